"""The table notebooks are saved with the published instances. On stand-ins nbval still runs them
and their assertions, but has nothing to compare their outputs with."""

from pwtlib import datasets


def pytest_collection_modifyitems(items):
    if datasets.missing():
        for item in items:
            notebook = getattr(item.parent, "nb", None)
            if notebook is not None and notebook.metadata.get("needs_published_files"):
                item.options["check"] = False
