"""Run methods on instances, into one tidy DataFrame that can be saved and resumed: notebook 5."""

from .entries import Method
from .keys import digest, fingerprint
from .reading import COLUMNS, FORMAT, load
from .recording import machine, record
from .running import run

__all__ = [
    "COLUMNS", "FORMAT", "Method", "digest", "fingerprint", "load", "machine", "record", "run",
]  # fmt: skip
