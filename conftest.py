"""What holds for the tests, the doctests and the notebooks alike."""

import signal

import pytest

from pwtlib import datasets


def pytest_configure():
    # A script's background job starts with Ctrl-C ignored, and the tests of interrupts need it.
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(autouse=True)
def scratch_folder_for_examples(request):
    """A docstring's example may write files."""
    if isinstance(request.node, pytest.DoctestItem):
        request.getfixturevalue("monkeypatch").chdir(request.getfixturevalue("tmp_path"))


def pytest_collection_modifyitems(items):
    """The table notebooks are saved with the published instances. On stand-ins nbval still runs
    them and their assertions, but has nothing to compare their outputs with."""
    if datasets.missing():
        for item in items:
            notebook = getattr(item.parent, "nb", None)
            if notebook is not None and notebook.metadata.get("needs_published_files"):
                item.options["check"] = False
