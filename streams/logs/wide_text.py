"""UTF-16 and UTF-32 as UTF-8, even where a file changes from one to the other.

PowerShell's `>>` appends UTF-16 to any file, and other programs append UTF-8 to PowerShell's.
"""

import codecs
import re
from collections.abc import Iterator

from streams.fix.encodings import wide_encoding
from streams.fix.framing.wire import PROTOCOLS
from streams.logs.compression import peek

_NARROW_BEGIN = re.compile(b"8=" + PROTOCOLS)
_WIDE_BEGIN = re.compile(rb"8\0=\0(?:F\0I\0X|I\0M\0I\0X|S\0T\0E\0P)\0")
_CUT_NARROW_BEGIN = re.compile(rb"8(?:=[A-Z]{0,3})?\Z")
_CUT_WIDE_BEGIN = re.compile(rb"8(?:\0(?:=(?:\0[A-Z]?){0,4})?)?\Z")
_LONGEST_BEGIN = 12


def narrowed(chunks: Iterator[bytes]) -> Iterator[bytes]:
    """The encoding changes where a message begins in the other one."""
    head, chunks = peek(chunks)
    encoding = wide_encoding(head)
    decoder = _decoder(encoding)
    text = b""
    for chunk in chunks:
        text += chunk
        while (change := _to_wide(text) if decoder is None else _to_narrow(text)) is not None:
            at, encoding = change
            yield text[:at] if decoder is None else decoder.decode(text[:at], True).encode()
            text, decoder = text[at:], _decoder(encoding)
        cut_begin = _CUT_WIDE_BEGIN if decoder is None else _CUT_NARROW_BEGIN
        cut = cut_begin.search(text, max(0, len(text) - _LONGEST_BEGIN))
        ready, text = (text, b"") if cut is None else (text[: cut.start()], cut[0])
        yield ready if decoder is None else decoder.decode(ready).encode()
    if text or decoder is not None:
        yield text if decoder is None else decoder.decode(text, True).encode()


def _decoder(encoding: str | None) -> codecs.IncrementalDecoder | None:
    return None if encoding is None else codecs.getincrementaldecoder(encoding)("replace")


def _to_wide(text: bytes) -> tuple[int, str | None] | None:
    begin = _WIDE_BEGIN.search(text) if b"\0" in text else None
    if begin is None:
        return None
    at = begin.start()
    while at >= 2 and text[at - 2] and not text[at - 1] and text[at - 2] != 0xFF:
        at -= 2  # over the text before the message
    if text.endswith(codecs.BOM_UTF16_BE + b"\0", 0, at):
        return at - 1, "utf-16-be"
    return at, "utf-16-le"


def _to_narrow(text: bytes) -> tuple[int, str | None] | None:
    begin = _NARROW_BEGIN.search(text)
    if begin is None:
        return None
    at = text.rfind(b"\0", 0, begin.start()) + 1
    is_big_endian_line_end = text[at : at + 1] == b"\n"
    return at + is_big_endian_line_end, None
