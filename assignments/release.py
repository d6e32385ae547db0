"""Write the students' versions of the assignments to assignments/release/.

nbgrader also notes the hidden tests in gradebook.db, from where it restores
them for marking. Marks that are already there stay.
"""

import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

COURSE = Path(__file__).resolve().parent


def main() -> None:
    if find_spec("nbgrader") is None:
        sys.exit("The assignments need nbgrader: pip install nbgrader")
    command = ["generate_assignment", "*", "--force", "--log-level=WARN"]
    run = subprocess.run(
        [sys.executable, "-m", "nbgrader", *command], cwd=COURSE
    )
    if run.returncode:
        sys.exit("nbgrader failed, so do not hand out what is in release/.")
    for path in sorted(COURSE.glob("release/*/*.ipynb")):
        print(path)


if __name__ == "__main__":
    main()
