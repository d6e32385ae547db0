"""What nbval does not check: the notebooks' form, and the worked answers in their prose."""

import ast
import os
import re
import shutil
import subprocess
import symtable
import sys
from pathlib import Path

import nbformat
import numpy as np
import pandas as pd
import pytest
from jupyter_client.manager import start_new_kernel
from reader import FOLDER, NOTEBOOKS, cells, run_notebook, worked_answers

from pwtlib import InputError, datasets
from pwtlib.exercises import answers, check

each_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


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
    assert path.stat().st_size < 1e6


@each_notebook
def test_functions_have_docstrings_and_drawing_is_folded_in_jupyterlab(path):
    for cell in cells(path, "code"):
        is_folded = cell["metadata"].get("jupyter", {}).get("source_hidden", False)
        assert is_folded == ("hide-input" in cell["tags"])
        assert not is_folded or cell["source"].startswith("# ")  # the line that stays in sight
        for node in ast.parse(cell["source"]).body:
            if isinstance(node, ast.FunctionDef) and "remove-output" not in cell["tags"]:
                assert ast.get_docstring(node), node.name


def names_of(source):
    """The global names that a cell sets, and those that it reads without setting them."""
    table = symtable.symtable(source, "<cell>", "exec")
    scopes, read = [table], set()
    for scope in scopes:
        scopes += scope.get_children()
        read |= {s.get_name() for s in scope.get_symbols() if s.is_global() and s.is_referenced()}
    own = {s.get_name() for s in table.get_symbols() if s.is_assigned() or s.is_imported()}
    return own, read - own


@each_notebook
def test_no_cell_replaces_a_name_that_an_earlier_cell_reads(path):
    """Or else the earlier cell would do something else when it is run again."""
    read_so_far = set()
    for cell in cells(path, "code"):
        own, read = names_of(cell["source"])
        assert not own & read_so_far, cell["source"]
        read_so_far |= read


def prose_of(path):
    if path.suffix == ".md":
        return path.read_text("utf-8")
    return "\n".join(cell["source"] for cell in cells(path, "markdown"))


@pytest.mark.parametrize("path", [*NOTEBOOKS, *FOLDER.glob("*.md")], ids=lambda path: path.stem)
def test_anchors_are_spelt_as_jupyterlab_needs_them(path):
    for page, anchor in re.findall(r"\]\((?!http)([^)#]*)#([^) ]+)", prose_of(path)):
        headings = re.findall(r"^#+ (.*)", prose_of(FOLDER / page if page else path), re.MULTILINE)
        assert anchor in [heading.replace(" ", "-") for heading in headings], page


def nbval(folder, *arguments, **settings):
    """Run nbval from this folder, in a copy of the project's settings."""
    (folder.parent / "tests").mkdir(exist_ok=True)
    for name in ("conftest.py", "pyproject.toml", "tests/nbval.cfg"):
        shutil.copy(FOLDER.parent / name, folder.parent / name)
    command = [sys.executable, "-m", "pytest", "-q", *arguments]
    env = os.environ | settings
    return subprocess.run(command, cwd=folder, env=env, capture_output=True, text=True).stdout


@pytest.mark.slow
def test_nbval_notices_a_changed_digit_or_says_that_it_could_not(tmp_path, published):
    notebook = nbformat.read(NOTEBOOKS[4], as_version=4)
    place = next(k for k, cell in enumerate(notebook.cells) if "show_values" in cell.source)
    del notebook.cells[place + 1 :]
    text = nbformat.writes(notebook)
    optimum = f"{datasets.paper('table1')['opt'].iloc[-1]:.4f}"
    assert optimum in text
    folder = tmp_path / "notebooks"
    folder.mkdir()
    changed = optimum[:-1] + str((int(optimum[-1]) + 1) % 10)
    (folder / "changed.ipynb").write_text(text.replace(optimum, changed), "utf-8")
    shutil.copy(FOLDER.parent / "assignments/source/3-fptas/3-fptas.ipynb", folder)

    assert "1 failed, 2 passed in" in nbval(folder)
    said = nbval(folder, PWT_DATA="", XDG_CACHE_HOME=str(tmp_path), HOME=str(tmp_path))
    assert "2 passed, 1 skipped in" in said and "pwt fetch" in said


@each_notebook
def test_each_figure_has_a_cell_of_its_own_and_alt_text(path):
    for cell in cells(path, "code"):
        figures = sum("image/png" in output.get("data", {}) for output in cell["outputs"])
        alt = cell["metadata"].get("mystnb", {}).get("image", {}).get("alt", "")
        assert figures == (len(alt.split()) >= 5), cell["source"]


@each_notebook
def test_one_cell_holds_the_data_and_every_assertion_says_what_is_false(path):
    code = cells(path, "code")
    assert sum("parameters" in cell["tags"] for cell in code[:3]) == 1
    for source in [cell["source"] for cell in code] + worked_answers(path):
        for node in ast.walk(ast.parse(source)):
            assert not isinstance(node, ast.Assert) or node.msg, ast.unparse(node)


@each_notebook
def test_worked_answers_run_and_are_right(path):
    prose = "\n".join(cell["source"] for cell in cells(path, "markdown"))
    exercises = re.findall(r"^\*\*(\d+(?:\.\d|[a-z]))\*\*", prose, re.MULTILINE)
    assert prose.count("<details>") >= len(exercises) >= 3
    run = run_notebook(path, only="definitions")
    for answer in worked_answers(path):
        run.execute(answer)
    code = "\n".join(cell["source"] for cell in cells(path, "code"))
    checked = re.findall(r'^check\("(\S+)"', code, re.MULTILINE)
    assert re.findall(r"Exercise (\S+): correct", run.text) == checked
    assert len(checked) >= 2 and set(checked) <= set(exercises)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:Proactor event loop:RuntimeWarning")  # pyzmq's, on Windows
def test_the_fast_clock_reaches_a_notebooks_kernel():
    startup = Path(__file__).parents[1] / "fast_clock.py"
    manager, client = start_new_kernel(env=os.environ | {"PYTHONSTARTUP": str(startup)})
    code = "import time; from pwtlib._support.compiling import clock\n"
    code += "start = clock(); time.sleep(0.2); assert clock() - start > 1.9"
    try:
        assert client.execute_interactive(code)["content"]["status"] == "ok"
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)


@pytest.mark.parametrize(
    ("number", "attempt", "message"),
    [
        ("1a", ..., "not attempted"),
        ("1a", 58.33, "58.33 is not it. Hint"),
        ("1a", "tea", "one number"),
        ("1a", "20,74", "one number"),
        ("1a", [20, 74], "one number"),
        ("1b", 5, "pass the function itself"),
        ("1b", lambda instance, item: instance.profits[item], "you return 45.0, not 23.57"),
        ("3b", lambda km: [km][99], "raised IndexError"),
    ],
)
def test_a_wrong_attempt_gets_a_useful_message(capsys, number, attempt, message):
    check(number, attempt)
    assert message in capsys.readouterr().out


def l_need_not_fit(instance, loss):
    nu = (instance.v_max - instance.v_min) / instance.capacity
    speeds = instance.v_max - nu * instance.weights
    ahead = instance.distances[::-1].cumsum()[::-1][instance.cities]
    gains = instance.profits - instance.renting_rate * ahead * (1 / speeds - 1 / instance.v_max)
    return min(1, loss / gains.max())


def keeps_the_old_packing(km):
    return datasets.towns().replace(distances=[10, 5, 5, 10 + km]).benefit([0, 1, 0, 1, 0, 1])


@pytest.mark.parametrize(
    ("number", "mistake"),
    [
        ("1a", 30 / (15 / 5 - 15 / 8)),  # forgets that the figs delay the tea
        ("2a", 28),
        ("3a", 30),  # tries the jam only on the optimum
        ("3b", keeps_the_old_packing),
        ("4a", 32),  # drops every item under r
        ("4b", l_need_not_fit),
        ("5a", 0.1857 / 0.0447),  # the best gain, not the rent
        ("5b", lambda times, k, factor: np.mean([t[k] <= factor * min(t) for t in times])),
        ("6a", 6.25),
        ("6b", lambda optimum: (115 - optimum) / 5.375),  # keeps the old packing
        ("7b", lambda error: np.ceil(10 / (12 - (12**-0.5 + error**0.5) ** -2))),  # the wrong end
    ],
)
def test_a_typical_mistake_is_rejected(capsys, number, mistake):
    check(number, mistake)
    said = capsys.readouterr().out
    assert "Hint" in said and "raised" not in said


def test_a_function_may_round_to_the_two_decimals_that_are_asked_for(capsys):
    def lone_gain(instance, item):
        return round(instance.gain(np.arange(instance.n_items) == item), 2)

    check("1b", lone_gain)
    assert "correct" in capsys.readouterr().out


def test_every_exercise_has_a_hint():
    hints = pd.read_csv(datasets.data_file("self-check-hints.csv"))
    assert sorted(hints.dropna()["exercise"]) == sorted(answers.ANSWERS)


def test_an_unknown_exercise():
    with pytest.raises(InputError, match="no check"):
        check("1.3", 0)
