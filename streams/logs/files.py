"""Find log files, and read their bytes as they are stored."""

import os
import re
import select
import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

from streams.errors import UserError

STANDARD_INPUT = Path("-")
CHUNK_BYTES = 1 << 16

OnRead = Callable[[int], None]  # is told the size of each read of stored bytes

_COPIES: dict[Path, IO[bytes]] = {}  # of pipes. They have no name, and go when the process ends


class NoFix(UserError):
    """The file can be read, but no message can be found in it."""


class OtherForm(NoFix):
    """The file may hold messages, but they must first be taken out of it or converted."""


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
        if self.path in _COPIES:
            return os.fstat(_COPIES[self.path].fileno()).st_size
        is_regular = self.path != STANDARD_INPUT and self.path.is_file()
        return self.path.stat().st_size if is_regular else None

    def would_wait(self) -> bool:
        """Whether reading on might have to wait for its writer."""
        if self.path in _COPIES:
            return False
        if self.path != STANDARD_INPUT:
            return not self.path.is_file()
        try:
            return not select.select([sys.stdin], [], [], 0)[0]
        except OSError:  # Windows can ask only of sockets
            return True

    def is_same_as(self, path: Path) -> bool:
        status = os.fstat(sys.stdin.fileno()) if self.path == STANDARD_INPUT else self.path.stat()
        return os.path.samestat(status, path.stat())

    def chunks(self, on_read: OnRead) -> Iterator[bytes]:
        """The bytes as they become available."""
        if self.path in _COPIES:
            yield from _chunks_of_copy(_COPIES[self.path], on_read)
            return
        try:
            with ExitStack() as stack:
                is_stdin = self.path == STANDARD_INPUT
                stored: Any = (
                    sys.stdin.buffer if is_stdin else stack.enter_context(self.path.open("rb"))
                )
                while chunk := stored.read1(CHUNK_BYTES):
                    on_read(len(chunk))
                    yield chunk
        except OSError as error:
            raise UserError(f"Cannot read {self.label}: {error.strerror}.") from None


def _chunks_of_copy(copy: IO[bytes], on_read: OnRead) -> Iterator[bytes]:
    position = 0
    while copy.seek(position) == position and (chunk := copy.read(CHUNK_BYTES)):
        position += len(chunk)
        on_read(len(chunk))
        yield chunk


def copy_pipes(paths: Sequence[Path]) -> None:
    """Reads any pipe among them to its end, so that it can then be read as often as a file."""
    for log in find_logs(paths):
        if log.size() is None:
            copy = tempfile.TemporaryFile()  # noqa: SIM115
            copy.writelines(log.chunks(lambda _: None))
            copy.flush()
            _COPIES[log.path] = copy


def find_logs(paths: Sequence[Path]) -> list[LogFile]:
    """Each file once. A folder stands for the files below it that are not hidden."""
    found: dict[Path, LogFile] = {}
    for path in paths:
        if path != STANDARD_INPUT and not path.exists():
            raise UserError(f"Cannot read {path}: there is no such file or folder.")
        is_folder = path != STANDARD_INPUT and path.is_dir()
        files = sorted(_files_below(path), key=natural_order) if is_folder else [path]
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


def natural_order(path: Path | str) -> str:
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), str(path))
