"""Find every file that a class has handed in, and give each NAME.x its NAME.f."""

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from typing import NamedTuple

_ENDING = re.compile(r"(.*)\.([xf])(\.txt)?(\.gz)?", re.IGNORECASE | re.DOTALL)


class HandIn(NamedTuple):
    file: str
    claims_file: str | None


def find_hand_ins(names: list[str]) -> list[HandIn]:
    """One for each file, except that a .f file goes with its .x file."""

    @cache
    def claims_in(folder: str) -> dict[str, list[str]]:
        by_stem: dict[str, list[str]] = {}
        with suppress(OSError):  # its .x file will say so
            for name in sorted(os.listdir(folder or ".")):
                if ending(name) == "f":
                    by_stem.setdefault(without_ending(name).casefold(), []).append(name)
        return by_stem

    files = {os.path.abspath(file): file for name in names for file in files_in(name)}
    hand_ins = []
    for file in files.values():
        folder, name = os.path.split(file)
        beside = (
            claims_in(folder).get(without_ending(name).casefold()) if ending(name) == "x" else None
        )
        claims = os.path.join(folder, _most_alike(beside, name)) if beside else None
        hand_ins.append(HandIn(file, claims))
    paired = {os.path.abspath(one.claims_file) for one in hand_ins if one.claims_file}
    return [one for one in hand_ins if os.path.abspath(one.file) not in paired]


def files_in(path: str, above: tuple[str, ...] = ()) -> Iterator[str]:
    """The files in and below a folder. A file, or a folder that yields none, stands for itself."""
    names = []
    real = os.path.realpath(path)
    if real not in above:  # or else a link leads in a circle
        with suppress(OSError):
            names = [name for name in os.listdir(path) if name[0] != "." and name != "__MACOSX"]
    if not names:
        yield path
    for name in sorted(names):
        yield from files_in(name if path == "." else os.path.join(path, name), (*above, real))


def ending(name: str) -> str:
    """Either x or f, in small letters, or nothing for any other file."""
    found = _ENDING.fullmatch(name)
    return found[2].lower() if found else ""


def without_ending(name: str) -> str:
    """Without .x or .f, and what may follow that."""
    return _ENDING.sub(r"\1", name)


def _most_alike(claims: list[str], name: str) -> str:
    """Where several .f files would do, the one with the same capitals and the same .gz."""
    return max(
        claims,
        key=lambda other: (without_ending(other) == without_ending(name), len(other) == len(name)),
    )
