"""Read text however it was saved, and write files whole or not at all."""

import codecs
import gzip
import io
import os
import zlib
from pathlib import Path
from typing import IO, Any

from .checks import InputError

PathLike = str | os.PathLike[str]

MAX_BYTES = 2**28  # unpacked; the benchmark's largest file has about 22 MB
_FORMULA = ("=", "+", "-", "@", "\t", "\r", "'")
_BOMS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_text(path: PathLike) -> str:
    """A file's text with plain line ends. Handles gzip, UTF-8, -16 and -32, and code pages."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected a file's path, not {type(path).__name__}")
    try:
        with open(path, "rb") as file:
            if os.fstat(file.fileno()).st_size > MAX_BYTES:
                raise _too_large()
            data = b"".join(_chunks(file))
        if data.startswith(b"\x1f\x8b"):
            for _ in _chunks(gzip.GzipFile(fileobj=io.BytesIO(data))):
                pass  # measure it before any of it is kept
            data = gzip.decompress(data)
        text = _decode(data)
    except (OSError, EOFError, ValueError, zlib.error) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"{path}: cannot be read: {cause}") from None
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    return text


def write_text(path: PathLike, text: str) -> None:
    """Write beside the target and then rename, so that a failure leaves the old file or none."""
    target = Path(os.path.realpath(path))
    partial = target.parent / f".{target.name}.{os.urandom(4).hex()}.part"
    data = text.encode()
    try:
        try:
            partial.write_bytes(gzip.compress(data, mtime=0) if target.suffix == ".gz" else data)
            if target.is_file():
                partial.chmod(target.stat().st_mode)
            os.replace(partial, target)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror or error}") from None


def as_cell(value: Any) -> Any:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    return f"'{value}" if isinstance(value, str) and value.startswith(_FORMULA) else value


def write_csv(frame: Any, path: PathLike) -> None:
    """Save a DataFrame, without its index, so that its text stays text in a spreadsheet."""
    safe = frame.map(as_cell).rename(columns=as_cell)
    write_text(path, safe.to_csv(index=False, lineterminator="\n"))


def _too_large() -> ValueError:
    return ValueError(f"it holds more than the limit of {MAX_BYTES // 2**20} MiB")


def _chunks(file: IO[bytes] | gzip.GzipFile) -> Any:
    size = 0
    while chunk := file.read(2**23):
        if (size := size + len(chunk)) > MAX_BYTES:
            raise _too_large()
        yield chunk


def _decode(data: bytes) -> str:
    for mark, encoding in _BOMS:
        if data.startswith(mark):
            return data.decode(encoding)
    even, odd = data[0:200:2].count(0), data[1:200:2].count(0)
    if 4 * max(even, odd) > len(data[:200]) and 4 * min(even, odd) < max(even, odd):
        return data.decode("utf-16-be" if even > odd else "utf-16-le")
    if b"\0" in data:
        raise ValueError("it is not a text file")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:  # code pages agree on digits, so only a name can come out wrong
        return data.decode("cp1252", errors="replace")
