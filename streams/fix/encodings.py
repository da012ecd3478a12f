"""Gzip, UTF-16 and UTF-32, recognised by their first bytes; and base64."""

import base64
import codecs
import zlib
from typing import Final

GZIP_MAGIC: Final = b"\x1f\x8b"

_MOST_INFLATED: Final = 8 << 20


def wide_encoding(head: bytes) -> str | None:
    """UTF-16 or UTF-32, if the text that starts with `head` is in one of them."""
    if head.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    even, odd = head[0:8:2], head[1:8:2]
    if len(odd) == 4 and all(even) and not any(odd):
        return "utf-16-le"
    if len(odd) == 4 and all(odd) and not any(even):
        return "utf-16-be"
    return None


def plain_bytes(record: bytes) -> bytes:
    """A record as plain bytes. One that is damaged or inflates to too much is left as it is."""
    if record.startswith(GZIP_MAGIC):
        record = _gunzip(record)
    encoding = wide_encoding(record)
    return record if encoding is None else record.decode(encoding, "replace").encode()


def from_base64(letters: bytes) -> bytes:
    """Letters of either alphabet, with no padding. The last one may have been cut off."""
    whole = letters[:-1] if len(letters) % 4 == 1 else letters
    return base64.urlsafe_b64decode(whole + b"==")


def _gunzip(record: bytes) -> bytes:
    inflater = zlib.decompressobj(wbits=31)
    try:
        plain = inflater.decompress(record, _MOST_INFLATED)
    except zlib.error:
        return record
    return plain if inflater.eof and not inflater.unused_data else record
