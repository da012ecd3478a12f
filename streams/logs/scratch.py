"""Room on disk for text that cannot be used in the order in which it is stored."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import IO

from streams.errors import UserError
from streams.logs.files import OnRead
from streams.zstd import zstd

_LENGTH_BYTES = 4


class Scratch:
    """Compressed blocks in a file with no name, which is gone however the job ends.

    A block's length is on both sides of it, so they are read either way with no index in memory.
    """

    def __init__(self) -> None:
        self.size = 0
        self._file: IO[bytes] | None = None

    def add(self, block: bytes) -> int:
        """Returns the room that it takes."""
        packed = zstd.compress(block, level=1)
        length = len(packed).to_bytes(_LENGTH_BYTES)
        with needing_room():
            self._file = self._file or tempfile.TemporaryFile()  # noqa: SIM115
            self._file.seek(self.size)
            written = self._file.write(length + packed + length)
            self._file.flush()
        self.size += written
        return written

    def forwards(self, start: int, end: int, on_read: OnRead) -> Iterator[bytes]:
        """The blocks that were added while `size` went from `start` to `end`."""
        while start < end:
            length = int.from_bytes(self._read(start, _LENGTH_BYTES))
            on_read(length + 2 * _LENGTH_BYTES)
            yield zstd.decompress(self._read(start + _LENGTH_BYTES, length))
            start += length + 2 * _LENGTH_BYTES

    def backwards(self) -> Iterator[bytes]:
        end = self.size
        while end > 0:
            length = int.from_bytes(self._read(end - _LENGTH_BYTES, _LENGTH_BYTES))
            end -= length + 2 * _LENGTH_BYTES
            yield zstd.decompress(self._read(end + _LENGTH_BYTES, length))

    def close(self) -> None:
        if self._file is not None:
            with suppress(OSError):  # a write that failed, and was reported, is tried again
                self._file.close()

    def _read(self, start: int, size: int) -> bytes:
        assert self._file is not None
        self._file.seek(start)
        return self._file.read(size)


@contextmanager
def needing_room() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise UserError(
            f"Cannot keep temporary data on disk: {error.strerror}."
            " Set TMPDIR to a folder with more room."
        ) from None
