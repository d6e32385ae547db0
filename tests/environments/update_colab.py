"""Set the versions in colab.txt to those of Colab's own pip-freeze.txt.

Usage: update_colab.py PIP_FREEZE_FILE
"""

import re
import sys
from pathlib import Path

PIN = re.compile(r"^([\w.-]+)==([^\s;]+)", re.MULTILINE)


def updated(ours: str, freeze: str) -> str:
    versions = {name.lower().replace("-", "_"): version for name, version in PIN.findall(freeze)}
    if "numpy" not in versions:
        sys.exit("That is not Colab's list of packages: it has no NumPy.")
    return PIN.sub(lambda pin: f"{pin[1]}=={versions.get(pin[1], pin[2])}", ours)


if __name__ == "__main__":
    pins = Path(__file__).with_name("colab.txt")
    pins.write_text(updated(pins.read_text(), Path(sys.argv[1]).read_text()))
