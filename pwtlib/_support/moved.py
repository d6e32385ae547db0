"""Modules in which earlier releases defined public names. Their imports and pickles still work."""

import sys

MOVED = {
    "pwtlib.checks": "pwtlib._support.checks",
    "pwtlib.formats.sheets": "pwtlib.planning",
    "pwtlib.formats.sheets.instance": "pwtlib.planning.instance",
    "pwtlib.formats.sheets.plan": "pwtlib.planning.plan",
    "pwtlib.formats.sheets.report": "pwtlib.planning.report",
    "pwtlib.touring.front": "pwtlib.touring.fronts.front",
}


def keep_old_paths() -> None:
    """Give each module its old name too. They must all have been imported."""
    for old, new in MOVED.items():
        parent, _, name = old.rpartition(".")
        sys.modules[old] = sys.modules[new]
        setattr(sys.modules[parent], name, sys.modules[new])
