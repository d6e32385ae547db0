"""The entries of `run`'s list of methods: the library's by name, and functions of the user's."""

import inspect
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import cache, cached_property, partial
from typing import NamedTuple

import cloudpickle
import numpy as np
from numpy.typing import ArrayLike

from .._support.checks import InputError
from .._support.compiling import clock
from ..problem import Instance
from ..solution import Solution
from ..solvers import METHODS, SHARED_OPTIONS, find_method, solve
from .keys import as_json, describe

Packer = Callable[..., ArrayLike | Solution]  # type: ignore[explicit-any]  # it may take options
Options = Mapping[str, object]
Method = str | Packer | tuple[str | Packer, Options]


class LibraryMethod:
    """One of `METHODS`, with its options. A wrong name is refused before any work."""

    def __init__(self, name: str, options: Options) -> None:
        find_method(name, options)
        self.name = name
        self.options = options

    def solve(self, instance: Instance, seed: Options) -> Solution:
        _warm_up(self.name)
        return solve(instance, self.name, **{"progress": False, **self.options})  # type: ignore[arg-type]


class OwnMethod:
    """A user's function, with its options. We time it, and score its packing."""

    def __init__(self, function: Packer, options: Options) -> None:
        self.leading: tuple[object, ...] = ()  # arguments before the instance
        if isinstance(function, partial):  # what it binds tells its rows apart, as options do
            options = {**function.keywords, **options}
            self.leading = function.args
            function = function.func
        self.function = function
        self.name: str = getattr(function, "__name__", type(function).__name__)
        if self.name in METHODS:  # a row called "dp" is always the library's
            module = function.__module__.rpartition(".")[2]
            self.name = f"my {self.name}" if module == "__main__" else f"{module}.{self.name}"
        self.parameters = set(inspect.signature(function).parameters)
        unwanted = set(SHARED_OPTIONS) - self.parameters
        self.options = {name: value for name, value in options.items() if name not in unwanted}

    def check(self, seed: Options) -> None:
        try:
            inspect.signature(self.function).bind(
                *self.leading, "an instance", **self.options, **seed
            )
        except TypeError as error:
            raise InputError(f"{self.name} cannot be called with an instance: {error}") from None

    def solve(self, instance: Instance, seed: Options) -> Solution:
        """Only a `Solution` of this very instance can claim a bound, or to be optimal."""
        where = f"{self.name} on {instance!r}"
        start = clock()
        try:
            result = self.function(*self.leading, instance, **self.options, **seed)
        except Exception as error:
            error.add_note(f"This happened in {where}.")
            raise
        seconds = clock() - start
        try:
            found = _scored(result, instance)
        except InputError as error:
            raise InputError(f"{where}: {error}", "methods") from None
        details = found.details | {"epsilon": self.options.get("epsilon")}
        return replace(found, method=self.name, seconds=seconds, details=details)

    @cached_property
    def _pickled(self) -> bytes:
        return bytes(cloudpickle.dumps(vars(self)))

    def __getstate__(self) -> bytes:
        """Another process cannot import a function from a notebook, so its code is sent along."""
        return self._pickled

    def __setstate__(self, state: bytes) -> None:
        vars(self).update(cloudpickle.loads(state))


class Entry(NamedTuple):
    """What makes one row for each instance."""

    method: LibraryMethod | OwnMethod
    seed: Options  # {"seed": 3}, if that is one of the run's `seeds`
    options: str  # all of them, as JSON


def entries(methods: Iterable[Method], shared: Options, seeds: Iterable[int] | None) -> list[Entry]:
    """An entry for each method, and for each seed if it is a function that takes one."""
    seeded = None if seeds is None else _checked_seeds(seeds)
    descriptions: dict[int, object] = {}  # by id, so that a large option is hashed only once
    found = []
    for method in [_method(given, shared) for given in methods]:
        if isinstance(method, LibraryMethod):
            found.append(Entry(method, {}, as_json(method.options)))
            continue
        given = {f"argument {k}": one for k, one in enumerate(method.leading, 1)} | method.options
        for value in given.values():
            if id(value) not in descriptions:
                descriptions[id(value)] = describe(value)
        described = {name: descriptions[id(value)] for name, value in given.items()}
        is_random = "seed" in method.parameters and "seed" not in method.options
        for seed in seeded if seeded and is_random else [{}]:
            method.check(seed)
            found.append(Entry(method, seed, as_json({**described, **seed})))
    if seeded and not any(entry.seed for entry in found):
        raise InputError("seeds are for a function with a parameter `seed`, and none is", "seeds")
    _check_that_functions_differ(found)
    return found


def _checked_seeds(seeds: Iterable[int]) -> list[Options]:
    given = list(seeds) if isinstance(seeds, Iterable) else []
    if not given or not all(isinstance(seed, int | np.integer) for seed in given):
        raise InputError(f"seeds must be whole numbers, as in range(10), not {seeds!r}", "seeds")
    return [{"seed": int(seed)} for seed in given]


def _method(given: Method, shared: Options) -> LibraryMethod | OwnMethod:
    if isinstance(given, Mapping):
        raise InputError("methods is a list, so write a pair as [(method, options)]", "methods")
    method, own = (given, {}) if isinstance(given, str) or callable(given) else given
    options = {**shared, **own}
    return OwnMethod(method, options) if callable(method) else LibraryMethod(method, options)


def _check_that_functions_differ(found: list[Entry]) -> None:
    """A reader of the rows can tell two entries apart only by their names and options."""
    functions: dict[str, Packer] = {}
    seen = set()
    for method, _, options in found:
        if isinstance(method, OwnMethod):
            if functions.setdefault(method.name, method.function) != method.function:
                fix = "rename one, or give one function twice, each time in a pair with its options"
                raise InputError(f"two of the functions have the same name: {fix}", "methods")
            if (method.name, options) in seen:
                fix = "to repeat a random method, give it a parameter `seed`, and pass seeds="
                raise InputError(f"{method.name} is given twice with the same options: {fix}")
            seen.add((method.name, options))


def _scored(result: ArrayLike | Solution | None, instance: Instance) -> Solution:
    if result is None:
        raise InputError("it returned nothing: end it with `return packing`")
    if not isinstance(result, Solution):
        return Solution(instance, instance.as_packing(result))
    if result.instance is instance:
        return result
    for field in ("distances", "cities", "profits", "weights"):
        if not np.array_equal(getattr(result.instance, field), getattr(instance, field)):
            fix = "return its `packing` to have that scored on the given instance"
            raise InputError(
                f"its Solution is for another route or other items ({field} differ): {fix}, "
                "or study tours with experiments.record"
            )
    return Solution(instance, result.packing)


@cache
def _warm_up(method: str) -> None:
    """A first call also pays for imports and set-up, which are no part of any row's time."""
    solve(Instance([1, 1], [0, 0, 1], [5, 7, 4], [2, 3, 2], 4, 0.1), method)
