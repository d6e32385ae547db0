"""Read text however it was saved, and write files whole or not at all."""

import codecs
import gzip
import io
import os
import re
import sys
import zlib
from pathlib import Path
from typing import Any

from .checks import InputError

PathLike = str | os.PathLike[str]

MAX_BYTES = 2**28  # unpacked; the benchmark's largest file has about 22 MB
_FORMULA = ("=", "+", "-", "@", "\t", "\r", "'")
_WINDOWS = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}


def read_bytes(path: PathLike) -> bytes:
    """A file's content, unpacked if it is gzip."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected a file's path, not {type(path).__name__}")
    try:
        with open(path, "rb") as file:
            data = b"".join(_chunks(file))
        if data.startswith(b"\x1f\x8b"):
            for _ in _chunks(gzip.GzipFile(fileobj=io.BytesIO(data))):
                pass  # measure it before any of it is kept
            data = gzip.decompress(data)
    except (OSError, EOFError, ValueError, zlib.error) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"{path}: cannot be read: {cause}") from None
    return data


def decode(data: bytes, path: PathLike, encoding: str | None = None) -> tuple[str, bool]:
    """Text with plain line ends, and whether bytes that are no UTF-8 were read as Windows-1252."""
    even, odd = data[0:200:2].count(0), data[1:200:2].count(0)
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encoding = "utf-32"
    elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif 4 * max(even, odd) > len(data[:200]) and 4 * min(even, odd) < max(even, odd):
        encoding = "utf-16-be" if even > odd else "utf-16-le"
    try:
        text = data.decode("utf-8-sig", "surrogateescape")
        guessed = not text.isascii() and bool(re.search("[\udc80-\udcff]", text))
        if encoding and (guessed or "\0" in text):
            text, guessed = data.decode(encoding), False
        text = text.translate(_WINDOWS) if guessed else text  # code pages agree on digits
        if "\0" in text:
            raise ValueError("it is not a text file")
    except (ValueError, LookupError) as error:
        raise InputError(f"{path}: cannot be read: {error}") from None
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text, guessed


def read_text(path: PathLike) -> str:
    """A file's text. Handles gzip, any line ends, UTF-8, -16 and -32, and code pages."""
    return decode(read_bytes(path), path)[0]


def is_stream(path: PathLike) -> bool:
    """Whether it is a pipe or a device, or like /dev/stdout may lead to a file that is open."""
    special = os.path.exists(path) and not (os.path.isfile(path) or os.path.isdir(path))
    return special or str(path).startswith(("/dev/std", "/dev/fd/"))


def write_text(path: PathLike, text: str | bytes) -> None:
    """Write beside the target and then rename, so that a failure leaves the old file or none.

    Renaming would destroy a pipe, a device or a hard link, so those are written in place.
    """
    target, data = Path(os.path.realpath(path)), text.encode() if isinstance(text, str) else text
    data = gzip.compress(data, mtime=0) if target.suffix == ".gz" else data
    partial = target.parent / f".{target.name}.{os.urandom(4).hex()}.part"
    try:
        if is_stream(path) or (target.exists() and target.stat().st_nlink > 1):
            sys.stdout.flush()
            with open(path, "ab" if is_stream(path) else "wb") as file:
                file.write(data)
            return
        try:
            partial.write_bytes(data)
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


def write_csv(frame: Any, path: PathLike, mark: bool = False) -> None:
    """Save a DataFrame so that its text stays text in a spreadsheet. `mark` tells Excel UTF-8."""
    safe = frame.map(as_cell).rename(columns=as_cell)
    write_text(path, "\ufeff" * mark + safe.to_csv(index=False, lineterminator="\n"))


def _chunks(file: Any) -> Any:
    size = 0
    while chunk := file.read(2**23):
        if (size := size + len(chunk)) > MAX_BYTES:
            raise ValueError(f"it holds more than the limit of {MAX_BYTES // 2**20} MiB")
        yield chunk
