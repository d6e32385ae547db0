"""What nbval does not check: the notebooks' form, and the worked answers in their prose."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from pwtlib import InputError
from pwtlib.exercises import check

NOTEBOOKS = sorted((Path(__file__).parent.parent / "notebooks").glob("*.ipynb"))
each_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


def cells(path, kind):
    found = json.loads(path.read_text("utf-8"))["cells"]
    return [
        cell | {"source": "".join(cell["source"]), "tags": cell["metadata"].get("tags", [])}
        for cell in found
        if cell["cell_type"] == kind
    ]


@each_notebook
def test_saved_from_one_clean_run(path):
    code = cells(path, "code")
    assert [cell["execution_count"] for cell in code] == list(range(1, len(code) + 1))
    assert max(len(cell["source"].splitlines()) for cell in code) <= 30
    for cell in code:
        assert not any(
            o["output_type"] == "error" or o.get("name") == "stderr" for o in cell["outputs"]
        )
        if "nbval-ignore-output" in cell["tags"]:
            assert {"timing", "widget"} & set(cell["tags"]) and "assert" not in cell["source"]
    assert path.stat().st_size < 1e6 and "Running on STAND-INS" not in str(
        [c["outputs"] for c in code]
    )


@each_notebook
def test_worked_answers_run_and_are_right(path, tmp_path):
    prose = "\n".join(cell["source"] for cell in cells(path, "markdown"))
    exercises = re.findall(r"^\*\*(\d+(?:\.\d|[a-z]))\*\*", prose, re.MULTILINE)
    answers = re.findall(r"<details>.*?```python\n(.*?)```", prose, re.DOTALL)
    assert len(answers) == len(exercises) >= 3
    setup = [cell["source"] for cell in cells(path, "code") if "definitions" in cell["tags"]]
    (tmp_path / "answers.py").write_text("\n".join(setup + answers), "utf-8")
    env = os.environ | {"MPLBACKEND": "Agg"}
    run = subprocess.run(
        [sys.executable, tmp_path / "answers.py"], capture_output=True, text=True, env=env
    )
    assert run.returncode == 0, run.stderr
    code = "\n".join(cell["source"] for cell in cells(path, "code"))
    checked = re.findall(r'^check\("(\S+)"', code, re.MULTILINE)
    assert re.findall(r"Exercise (\S+): correct", run.stdout) == checked
    assert len(checked) >= 2 and set(checked) <= set(exercises)


@pytest.mark.parametrize(
    ("number", "attempt", "message"),
    [
        ("1.1", ..., "not attempted"),
        ("1.1", 58.33, "58.33 is not it. Hint"),
        ("1.1", "tea", "'tea' is not it"),
        ("1.2", 5, "pass the function itself"),
        ("1.2", lambda instance, item: instance.profits[item], "you return 45.0, not 23.57"),
        ("3.2", sorted, "you return [(0, 0), (2, 6), (3, 5), (4, 9)], not"),
        ("3.2", lambda states: states[99], "raised IndexError"),
    ],
)
def test_a_wrong_attempt_gets_a_useful_message(capsys, number, attempt, message):
    check(number, attempt)
    assert message in capsys.readouterr().out


def test_an_unknown_exercise():
    with pytest.raises(InputError, match="no check"):
        check("1.3", 0)
