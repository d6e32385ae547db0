"""numba's cache on disk, made safe: a fault in it costs a compile and a warning, and no more.

numba itself raises on a cache that it cannot read or save, and runs damaged machine code.
"""

import logging
import pickle
import zlib
from contextlib import suppress

from numba.core import serialize
from numba.core.caching import CompileResultCacheImpl, FunctionCache, NullCache
from numba.core.compiler import CompileResult
from numba.core.dispatcher import Dispatcher

_has_warned = False


def attach(kernel: object) -> None:
    """Cache a kernel from now on."""
    if isinstance(kernel, Dispatcher):  # and not a plain function, under NUMBA_DISABLE_JIT
        try:
            vars(kernel)["_cache"] = _Cache(kernel.py_func)
        except (RuntimeError, OSError):  # a read-only install and home
            vars(kernel)["_cache"] = _NoCache()


def _warn(message: str) -> None:
    """Once, in one line. A log message cannot become an error, as a `UserWarning` can."""
    global _has_warned
    if not _has_warned:
        _has_warned = True
        logging.getLogger("pwtlib").warning("pwtlib: %s", message)


def _warn_unsaved(cause: object) -> None:
    fix = "set NUMBA_CACHE_DIR to a folder with room"
    _warn(f"compiled code cannot be saved ({cause}), so each run compiles it again: {fix}")


class _WithChecksum(CompileResultCacheImpl):  # type: ignore[misc]
    def reduce(self, compiled: CompileResult) -> tuple[int, bytes]:
        data = serialize.dumps(super().reduce(compiled))
        return zlib.crc32(data), data

    def rebuild(self, context: object, saved: tuple[int, bytes]) -> CompileResult:
        checksum, data = saved
        if zlib.crc32(data) != checksum:
            raise ValueError("wrong checksum")
        return super().rebuild(context, pickle.loads(data))


class _Cache(FunctionCache):  # type: ignore[misc]
    _impl_class = _WithChecksum

    def load_overload(self, types: tuple[object, ...], context: object) -> CompileResult | None:
        try:
            compiled = super().load_overload(types, context)
        except Exception:  # a damaged file fails in many ways
            _warn(f"compiled code in {self.cache_path} is damaged, and is compiled again")
            with suppress(OSError):
                self.flush()
            return None
        # After a save that broke off, the index may point to the code for other types.
        return compiled if compiled and compiled.signature.args == tuple(types) else None

    def save_overload(self, types: tuple[object, ...], compiled: CompileResult) -> None:
        try:
            super().save_overload(types, compiled)
        except Exception as error:  # a full disk, or an index that could not be replaced
            _warn_unsaved(getattr(error, "strerror", None) or type(error).__name__)


class _NoCache(NullCache):  # type: ignore[misc]
    def save_overload(self, types: tuple[object, ...], compiled: CompileResult) -> None:
        _warn_unsaved("no folder for it can be written")
