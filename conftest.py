"""What holds for the tests, the doctests and the notebooks alike."""

import importlib.util
import os
import signal

import pytest

from pwtlib import datasets

NOT_COMPARED = "it ran, but its saved output needs the published files: run `pwt fetch`"


def pytest_configure(config):
    os.environ["PWT_OFFLINE"] = "1"  # no test downloads anything
    os.environ["TQDM_DISABLE"] = "1"  # no saved output holds a progress bar
    config.option.nbval_sanitize_with = config.rootpath / "tests" / "nbval.cfg"
    # A script's background job starts with Ctrl-C ignored, and the tests of interrupts need it.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    # Matplotlib's first scan of the fonts can print a message, which must not land in a notebook.
    if importlib.util.find_spec("matplotlib"):
        importlib.import_module("matplotlib.font_manager")


def pytest_ignore_collect(collection_path):
    """An assignment is unfinished on purpose, so nbval leaves it alone, wherever it is put."""
    if collection_path.suffix == ".ipynb" and b'"nbgrader"' in collection_path.read_bytes():
        return True


@pytest.fixture(autouse=True)
def scratch_folder_for_examples(request):
    """A docstring's example may write files, and draw figures that nobody sees."""
    if isinstance(request.node, pytest.DoctestItem):
        import matplotlib.pyplot as plt

        plt.switch_backend("Agg")
        monkeypatch = request.getfixturevalue("monkeypatch")
        monkeypatch.chdir(request.getfixturevalue("tmp_path"))
        monkeypatch.setattr("pwtlib.plots.show", lambda: None)
        request.addfinalizer(lambda: plt.close("all"))


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item):
    """A cell with the tag `published` was saved with the published instances. Without them it
    still runs, with its assertions, but its output cannot be compared. That counts as a skip."""
    cell = getattr(item, "cell", None)
    if cell is None or "published" not in cell.metadata.get("tags", []) or not datasets.missing():
        return (yield)
    item.options["check"] = False
    yield
    pytest.skip(NOT_COMPARED)
