"""Find log files, and read each as plain bytes whatever its compression or encoding."""

import bz2
import codecs
import gzip
import io
import lzma
import os
import re
import select
import sys
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from streams.errors import UserError
from streams.fix.encodings import GZIP_MAGIC, wide_encoding

STANDARD_INPUT = Path("-")
CHUNK_BYTES = 1 << 16

_LEAST_HEAD = 8
_MOST_HEAD = 512  # more, if it is at hand
_DECOMPRESSORS: dict[bytes, Callable[[Any], io.BufferedIOBase]] = {
    GZIP_MAGIC: gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ\x00": lzma.open,
}
# By a pattern for the first bytes. Each may hold FIX, but not as one log.
_CONTAINERS = {
    rb"PK\x03\x04": "is a zip archive or a workbook. Unpack it, or export it as CSV",
    rb".{257}ustar(?:\x00|  \x00)": "is a tar archive. Unpack it, and name the folder",
    rb"\x28\xb5\x2f\xfd": "is compressed with zstd. Pipe it through `zstd -dc` and read -",
    rb"\xd4\xc3\xb2\xa1|\n\r\r\n": "is a packet capture. Export its TCP streams first",
}


class NoFix(UserError):
    """The file can be read, but no message can be found in it."""


class Container(NoFix):
    """Any messages in the file must first be taken out of it."""


@dataclass(frozen=True)
class LogFile:
    path: Path
    named: bool = True  # by the user, rather than found in a folder

    @property
    def name(self) -> str:
        """Fit for an Avro string, which a file's name need not be."""
        return os.fsencode(self.path).decode(errors="replace")

    @property
    def label(self) -> str:
        return "Standard input" if self.path == STANDARD_INPUT else self.name

    def size(self) -> int | None:
        """None for a pipe, which can be read only once."""
        is_regular = self.path != STANDARD_INPUT and self.path.is_file()
        return self.path.stat().st_size if is_regular else None

    def would_wait(self) -> bool:
        """Whether reading on might have to wait for its writer."""
        if self.path != STANDARD_INPUT:
            return not self.path.is_file()
        try:
            return not select.select([sys.stdin], [], [], 0)[0]
        except OSError:  # Windows can ask only of sockets
            return True

    def is_same_as(self, path: Path) -> bool:
        status = os.fstat(sys.stdin.fileno()) if self.path == STANDARD_INPUT else self.path.stat()
        return os.path.samestat(status, path.stat())

    def chunks(self, on_read: Callable[[int], None]) -> Iterator[bytes]:
        """The text as it becomes available. `on_read` is told of each read of stored bytes."""
        try:
            with ExitStack() as stack:
                is_stdin = self.path == STANDARD_INPUT
                stored: Any = (
                    sys.stdin.buffer if is_stdin else stack.enter_context(self.path.open("rb"))
                )
                yield from _narrowed(self._unpacked(_Peekable(stored, on_read)))
        except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
            cause = getattr(error, "strerror", None) or f"it is damaged or cut short ({error})"
            raise UserError(f"Cannot read {self.label}: {cause}.") from None

    def _unpacked(self, stored: "_Peekable") -> "_Peekable":
        plain = stored
        for magic, decompressor in _DECOMPRESSORS.items():
            if stored.head.startswith(magic):
                plain = _Peekable(decompressor(stored), lambda size: None)
        for pattern, problem in _CONTAINERS.items():
            if re.match(pattern, plain.head, re.DOTALL):
                raise Container(f"{self.label} {problem}.")
        return plain


def find_logs(paths: Sequence[Path]) -> list[LogFile]:
    """Each file once. A folder stands for the files below it that are not hidden."""
    found: dict[Path, LogFile] = {}
    for path in paths:
        if path != STANDARD_INPUT and not path.exists():
            raise UserError(f"Cannot read {path}: there is no such file or folder.")
        is_folder = path != STANDARD_INPUT and path.is_dir()
        files = sorted(_files_below(path), key=_natural_order) if is_folder else [path]
        if not files:
            raise UserError(f"The folder {path} holds no files.")
        for file in files:
            found.setdefault(file.resolve(), LogFile(file, named=not is_folder))
    return list(found.values())


def _files_below(folder: Path) -> Iterator[Path]:
    for path in folder.iterdir():
        if path.name.startswith("."):
            continue
        if path.is_file():
            yield path.absolute() if path == STANDARD_INPUT else path
        elif path.is_dir() and not path.is_symlink():
            yield from _files_below(path)


def _natural_order(path: Path) -> str:
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), str(path))


class _Peekable:
    """A stream whose first bytes are known, even if a pipe hands them over one at a time."""

    def __init__(self, stream: io.BufferedIOBase, on_read: Callable[[int], None]) -> None:
        self._stream = stream
        self._on_read = on_read
        self.head = self._unread = stream.read(_LEAST_HEAD) + stream.read1(_MOST_HEAD)

    def read(self, size: int) -> bytes:
        """Returns what is at hand, rather than wait for `size` bytes."""
        data, self._unread = self._unread[:size], self._unread[size:]
        data = data or self._stream.read1(size)
        self._on_read(len(data))
        return data


def _narrowed(stream: _Peekable) -> Iterator[bytes]:
    chunks = iter(lambda: stream.read(CHUNK_BYTES), b"")
    encoding = wide_encoding(stream.head)
    if encoding is None:
        return chunks
    return (text.encode() for text in codecs.iterdecode(chunks, encoding, "replace"))
