"""What holds for the tests, the doctests and the notebooks alike."""

import signal

import pytest

from pwtlib import datasets


def pytest_configure():
    # A script's background job starts with Ctrl-C ignored, and the tests of interrupts need it.
    signal.signal(signal.SIGINT, signal.default_int_handler)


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


def pytest_collection_modifyitems(items):
    """The table notebooks are saved with the published instances. On stand-ins nbval still runs
    them and their assertions, but has nothing to compare their outputs with."""
    if datasets.missing():
        for item in items:
            notebook = getattr(item.parent, "nb", None)
            if notebook is not None and notebook.metadata.get("needs_published_files"):
                item.options["check"] = False
