"""What tells one row from another: hashes of instances, and descriptions of options."""

import hashlib
import json
import os
from collections.abc import Iterable, Mapping
from contextlib import suppress
from types import FunctionType

import cloudpickle
import numpy as np

from .._support.checks import InputError
from ..problem import Instance

_LONGEST = 200  # characters of one option that a row spells out


def digest(parts: Iterable[object]) -> str:
    """A job's key, from arrays and from other values whose `repr` tells them apart.

    Its first letter keeps a spreadsheet from seeing a number.
    """
    data = (p.tobytes() if isinstance(p, np.ndarray) else repr(p).encode() for p in parts)
    return "k" + hashlib.sha256(b"".join(data)).hexdigest()[:16]


def fingerprint(it: Instance) -> str:
    """A `digest` of an instance's name, and of all that a solver reads."""
    data = _data(it)
    return digest([it.name, *data])


def data_digest(instance: Instance) -> str:
    """A `digest` of all that a solver reads, by which an instance is known under any name."""
    return digest(_data(instance))


def row_key(instance: str, method: str, options: str, version: str = "") -> str:
    """A row's key, from its instance's `fingerprint` and its columns of these names."""
    return digest([instance, method, options, *filter(None, [version])])


def _data(it: Instance) -> list[object]:
    if not isinstance(it, Instance):
        raise InputError(f"instances must hold Instances, not {type(it).__name__}")
    curve = np.append(it.law.model.knots, it.law.model.slopes) if it.has_curve else 0
    numbers = it.n_legs, it.scale, it.capacity, it.renting_rate, it.v_min, it.v_max, it.law.empty
    return [numbers, it.distances, it.cities, it.profits, it.units, curve]


def as_json(options: Mapping[str, object]) -> str:
    """The text of the column `options`."""
    return json.dumps(options, sort_keys=True, default=_plain)


def _plain(value: object) -> object:
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if hasattr(value, "toDict"):  # a PuLP solver
        return value.toDict()
    return str(value)


def describe(option: object) -> object:
    """An option of a user's function, as a short value for JSON that changes when it does.

    A function at the top of a module is its name, since the version stands for its code.
    """
    if isinstance(option, FunctionType) and "<" not in option.__qualname__:
        return option.__qualname__
    if isinstance(option, os.PathLike):
        return os.fspath(option)
    with suppress(TypeError, ValueError):  # it is more than numbers, text, lists and dictionaries
        text = json.dumps(option, sort_keys=True, default=_short_array)
        if len(text) <= _LONGEST:
            return json.loads(text)
    try:
        content = cloudpickle.dumps(option)
    except Exception:  # such as an open file, which fails in a way of its own
        content = repr(option).encode()
    return f"{type(option).__name__} {hashlib.sha256(content).hexdigest()[:16]}"


def _short_array(value: object) -> object:
    if isinstance(value, np.ndarray | np.generic) and value.size <= _LONGEST:
        return value.tolist()
    raise TypeError
