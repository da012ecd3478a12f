"""From files to logs: an archive stands for the files inside it, as a folder does."""

import re
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

from streams.errors import UserError
from streams.logs.archives import Member, tar_members, zip_members
from streams.logs.compression import decompressed, peek
from streams.logs.files import LogFile, OnRead, OtherForm, natural_order
from streams.logs.scratch import Scratch, needing_room

MOST_MEMBERS = 100_000
DEEPEST = 3  # archives, each inside the last

_ROOM = 64 << 20  # on disk for any archive,
_ROOM_PER_BYTE = 100  # and for each byte of it
_ZIP = re.compile(rb"PK\x03\x04")
_TAR = re.compile(rb".{257}ustar(?:\x00|  \x00)", re.DOTALL)
_HIDDEN = re.compile(r"(?:^|/)(?:\.(?!\.?/)|__MACOSX/)")
_UNPACK = "Unpack it, and name the folder"
_NOT_READ = {
    rb"7z\xbc\xaf\x27\x1c": f"is a 7-Zip archive. {_UNPACK}",
    rb"Rar!\x1a\x07": f"is a RAR archive. {_UNPACK}",
    rb"\x04\x22\x4d\x18": "is compressed with LZ4. Pipe it through `lz4 -dc` and read -",
    rb"\xd0\xcf\x11\xe0": "is a workbook or a document. Export it as CSV or text",
    rb"\xd4\xc3\xb2\xa1|\n\r\r\n": "is a packet capture. Export its TCP streams first",
}


@dataclass(frozen=True)
class Log:
    name: str
    label: str
    named: bool  # by the user, rather than found in a folder or an archive
    size: int | None  # its part of the bytes that are stored; None if it can be read only once
    chunks: Callable[[OnRead], Iterator[bytes]]  # with no compression
    would_wait: Callable[[], bool] = lambda: False


class Unpacker:
    """An archive's files are merged by time, so all are first copied to where each can be read."""

    def __init__(self, scratch: Scratch, cautions: list[str]) -> None:
        self._scratch = scratch
        self._cautions = cautions
        self._spans: list[tuple[str, int, int]] = []  # of the members of the present file
        self._members = 0
        self._room = 0
        self._label = ""

    def logs(self, file: LogFile) -> list[Log]:
        self._spans, self._members, self._room, self._label = [], 0, _ROOM, file.label
        size, start = file.size(), self._scratch.size
        try:
            head, chunks = peek(_plain(file, self._earn_room))
            if not self._unpack(head, chunks, file.name, file.label, 0):
                text = (lambda _: chunks) if size is None else partial(_plain, file)
                return [Log(file.name, file.label, file.named, size, text, file.would_wait)]
            if not self._spans:
                raise OtherForm(f"{file.label} is an archive that holds no logs.")
        except OtherForm as reason:
            if file.named:
                raise
            self._cautions.append(f"Not read: {reason}")
        scale = (size or 0) / max(1, self._scratch.size - start)
        spans = sorted(self._spans, key=lambda span: natural_order(span[0]))
        return [self._member(*span, scale) for span in spans]

    def _member(self, name: str, start: int, end: int, scale: float) -> Log:
        def chunks(on_read: OnRead) -> Iterator[bytes]:
            return self._scratch.forwards(start, end, lambda read: on_read(int(read * scale)))

        return Log(name, name, False, int((end - start) * scale), chunks)

    def _unpack(
        self, head: bytes, chunks: Iterator[bytes], name: str, label: str, depth: int
    ) -> bool:
        """False if it is no archive."""
        for magic, problem in _NOT_READ.items():
            if re.match(magic, head):
                raise OtherForm(f"{label} {problem}.")
        if not _ZIP.match(head) and not _TAR.match(head):
            return False
        if depth == DEEPEST:
            raise self._over_limit(f"has archives nested more than {DEEPEST} deep")
        members = self._zipped(chunks, label) if _ZIP.match(head) else tar_members(chunks, label)
        for inner, stored in members:
            self._members += 1
            if self._members > MOST_MEMBERS:
                raise self._over_limit(f"holds more than {MOST_MEMBERS:,} files")
            if not _HIDDEN.search(inner):
                self._keep(f"{name}/{inner.removeprefix('./')}", stored, depth + 1)
        return True

    def _keep(self, name: str, stored: Iterator[bytes], depth: int) -> None:
        head, chunks = peek(decompressed(stored, name))
        try:
            if self._unpack(head, chunks, name, name, depth):
                return
        except OtherForm as reason:
            self._cautions.append(f"Not read: {reason}")
            return
        start = self._scratch.size
        for chunk in chunks:
            self._use_room(self._scratch.add(chunk))
        self._spans.append((name, start, self._scratch.size))

    def _zipped(self, chunks: Iterator[bytes], label: str) -> Iterator[Member]:
        """A zip archive's index is at its end, and this one may come from a pipe."""
        with needing_room(), tempfile.TemporaryFile() as copy:
            for chunk in chunks:
                self._use_room(copy.write(chunk))
            copy.flush()
            yield from zip_members(copy, label)

    def _earn_room(self, size: int) -> None:
        self._room += size * _ROOM_PER_BYTE

    def _use_room(self, size: int) -> None:
        self._room -= size
        if self._room < 0:
            raise self._over_limit(f"needs over {_ROOM_PER_BYTE} times its size on disk")

    def _over_limit(self, problem: str) -> UserError:
        return UserError(f"Cannot read {self._label}: it {problem}. {_UNPACK}.")


def _plain(file: LogFile, on_read: OnRead) -> Iterator[bytes]:
    return decompressed(file.chunks(on_read), file.label)
