"""Commands that messages suggest, quoted for the shell of the user's system."""

import re
import shlex
import sys
from collections.abc import Iterable

_ON_WINDOWS = sys.platform == "win32"


def quote(word: str) -> str:
    """One argument. Windows' shells know only double quotes."""
    if not _ON_WINDOWS:
        return shlex.quote(word)
    if re.fullmatch(r"[\w.:/\\=+-]+", word):
        return word
    return '"' + word.replace('"', '""') + '"'


def join(words: Iterable[str]) -> str:
    return " ".join(map(quote, words))
