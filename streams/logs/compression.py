"""Compressed bytes, recognised by how they begin."""

import bz2
import gzip
import io
import lzma
import re
import zlib
from collections.abc import Callable, Iterator
from itertools import chain
from typing import Any

from streams.errors import UserError
from streams.fix.encodings import GZIP_MAGIC
from streams.logs.files import CHUNK_BYTES
from streams.zstd import zstd

__all__ = ["DAMAGE", "Stream", "decompressed", "peek"]

DAMAGE = (OSError, EOFError, zlib.error, lzma.LZMAError, zstd.ZstdError)

_LEAST_HEAD = 8
_DECOMPRESSORS: dict[bytes, Callable[[Any], io.BufferedIOBase]] = {
    GZIP_MAGIC: gzip.open,
    rb"BZh": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
    rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18": zstd.open,  # pzstd starts with a frame to skip
}


class Stream:
    """Chunks as a file, for the libraries that want one."""

    def __init__(self, chunks: Iterator[bytes]) -> None:
        self._chunks = chunks
        self._unread = b""

    def read(self, size: int) -> bytes:
        """What is at hand, since a pipe may be waiting. Only a few bytes are waited for."""
        while len(self._unread) < min(size, _LEAST_HEAD) and (chunk := next(self._chunks, b"")):
            self._unread += chunk
        data, self._unread = self._unread[:size], self._unread[size:]
        return data


def peek(chunks: Iterator[bytes]) -> tuple[bytes, Iterator[bytes]]:
    """The first bytes, even if a pipe hands them over one at a time; and all of them."""
    head = b""
    while len(head) < _LEAST_HEAD and (chunk := next(chunks, b"")):
        head += chunk
    return head, chain([head] if head else [], chunks)


def decompressed(stored: Iterator[bytes], label: str) -> Iterator[bytes]:
    head, stored = peek(stored)
    opener = next((one for magic, one in _DECOMPRESSORS.items() if re.match(magic, head)), None)
    if opener is None:
        yield from stored
        return
    try:
        with opener(Stream(stored)) as plain:
            while chunk := plain.read1(CHUNK_BYTES):
                yield chunk
    except DAMAGE as error:
        raise UserError(f"Cannot read {label}: it is damaged or cut short ({error}).") from None
