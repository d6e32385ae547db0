"""Fingerprints of the source that kernels are compiled from, so that no cache goes stale.

A kernel may use the code of its own part of the package, such as `solvers`, and of `SHARED`.
"""

import hashlib
from pathlib import Path

PACKAGE = Path(__file__).parent.parent
PARTS = ("evaluation", "generate", "solvers", "touring")  # those that hold kernels
SHARED = ("costs.py", "_support/checks.py", "geometry.py", "_support/jit.py")


def fingerprint(part: str) -> str:
    """A hash of the files that a part's kernels depend on, as they are on disk now."""
    paths = [PACKAGE / name for name in (*SHARED, f"{part}.py")]
    paths += sorted((PACKAGE / part).rglob("*.py"))
    contents = b"".join(path.read_bytes() for path in paths if path.is_file())
    return hashlib.sha256(contents).hexdigest()[:12]


# `import pwtlib` takes these before it loads anything else. Kernels are only loaded when needed.
AT_IMPORT = {part: fingerprint(part) for part in PARTS}
