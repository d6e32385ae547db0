"""Read text however it was saved, and write files whole or not at all."""

import csv
import errno
import gzip
import io
import os
import sys
import zlib
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from pathlib import Path
from typing import BinaryIO

from . import interrupts
from .checks import InputError

PathLike = str | os.PathLike[str]

MAX_BYTES = 2**28  # unpacked; the benchmark's largest file has about 22 MB
SEPARATORS = ",;\t|"  # that a CSV file may have
_GZIP = b"\x1f\x8b"


def read_bytes(path: PathLike) -> bytes:
    """A file's content, unpacked if it is gzip."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected a file's path, not {type(path).__name__}")
    try:
        with open(path, "rb") as file:
            data = b"".join(_chunks(file))
        if data.startswith(_GZIP):
            for _ in _chunks(gzip.GzipFile(fileobj=io.BytesIO(data))):
                pass  # measure it before any of it is kept
            data = gzip.decompress(data)
    except (OSError, EOFError, ValueError, zlib.error) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"{path}: cannot be read: {cause}") from None
    return data


def decode(data: bytes, path: PathLike, encoding: str = "cp1252") -> str:
    """Text with plain line ends. `encoding` is for bytes that are not Unicode's."""
    if data.isascii():  # as nearly all files are, and it spares an import of 60 ms
        text = data.decode()
    else:
        from bs4 import UnicodeDammit

        text = UnicodeDammit(data, user_encodings=["utf-8", encoding]).unicode_markup or ""
    if "\0" in text:
        raise InputError(f"{path}: cannot be read: it is not a text file, so save it as UTF-8")
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    return text


def read_text(path: PathLike) -> str:
    """A file's text. Handles gzip, any line ends, UTF-8, -16 and -32, and code pages."""
    return decode(read_bytes(path), path)


def csv_rows(lines: Iterable[str], separator: str) -> Iterator[list[str]]:
    """The cells of each row, without the blanks that follow a separator."""
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def is_stream(path: PathLike) -> bool:
    """Whether it is a pipe or a device, or like /dev/stdout may lead to a file that is open."""
    special = os.path.exists(path) and not (os.path.isfile(path) or os.path.isdir(path))
    return special or str(path).startswith(("/dev/std", "/dev/fd/"))


def check_writable(path: PathLike) -> None:
    """Raise InputError now if `write_text` would refuse this path. Nothing is changed."""
    with writing(path):
        target = _target(path)
        if not _is_written_in_place(path):
            with _scratch_file_beside(target) as scratch:
                scratch.touch()


def write_text(path: PathLike, text: str | Iterable[str]) -> None:
    """Write UTF-8. A long text may come in pieces, which are never all in memory."""
    pieces = [text] if isinstance(text, str) else text
    write_bytes(path, (piece.encode() for piece in pieces))


def write_bytes(path: PathLike, data: bytes | Iterable[bytes]) -> None:
    """Write beside the target and then rename, so that a failure leaves the old file or none."""
    with staged(path, [data] if isinstance(data, bytes) else data):
        pass


@contextmanager
def staged(path: PathLike, pieces: Iterable[bytes]) -> Iterator[None]:
    """Write a file now, but let it replace the old one only if the block succeeds."""
    with writing(path), undisturbed(path):
        target = _target(path)
        if _is_written_in_place(path):
            sys.stdout.flush()
            with open(path, "ab" if is_stream(path) else "wb") as file:
                _write_pieces(file, pieces, target.suffix == ".gz")
            yield
            return
        with _scratch_file_beside(target) as scratch:
            with open(scratch, "wb") as file:
                _write_pieces(file, pieces, target.suffix == ".gz")
            if target.is_file():
                scratch.chmod(target.stat().st_mode)
            yield
            os.replace(scratch, target)


def undisturbed(path: PathLike) -> AbstractContextManager[None]:
    """Ctrl-C waits for a file to be written. But not for a pipe, which may block for ever."""
    return nullcontext() if is_stream(path) else interrupts.held()


def _write_pieces(file: BinaryIO, pieces: Iterable[bytes], compress: bool) -> None:
    with gzip.GzipFile("", "wb", fileobj=file, mtime=0) if compress else nullcontext(file) as out:
        for piece in pieces:
            out.write(piece)


def _chunks(file: io.BufferedIOBase) -> Iterator[bytes]:
    size = 0
    while chunk := file.read(2**23):
        size += len(chunk)
        if size > MAX_BYTES:
            raise ValueError(f"it holds more than the limit of {MAX_BYTES // 2**20} MiB")
        yield chunk


@contextmanager
def writing(path: PathLike) -> Iterator[None]:
    """Turn an OSError into an InputError that names the file."""
    try:
        yield
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror or error}") from None


def _target(path: PathLike) -> Path:
    """The file that a path leads to. Renaming would replace a read-only one, so we look first."""
    target = Path(os.path.realpath(path))
    if target.is_dir() or str(path).endswith(("/", os.sep)):
        raise OSError(errno.EISDIR, "it is a folder")
    if not is_stream(path) and target.exists():
        if not target.stat().st_mode & 0o222:  # the superuser could write it all the same
            raise OSError(errno.EACCES, "it is read-only")
        open(target, "ab").close()  # fails if it is another's, or open in Excel
    return target


def _is_written_in_place(path: PathLike) -> bool:
    """Renaming would destroy a pipe, a device or a hard link."""
    return is_stream(path) or (os.path.exists(path) and os.stat(path).st_nlink > 1)


@contextmanager
def _scratch_file_beside(target: Path) -> Iterator[Path]:
    scratch = target.with_name(f".{target.name[:40]}.{os.urandom(4).hex()}.part")
    try:
        yield scratch
    finally:
        scratch.unlink(missing_ok=True)
