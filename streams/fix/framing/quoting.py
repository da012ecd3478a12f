"""A message whose Text(58) quotes another, when both are written with the same delimiter.

Rejects do this. Only BodyLength and CheckSum tell it from a cut message and then a whole one.
"""

import re
from typing import Final

from streams.fix.framing.delimiters import next_message
from streams.fix.framing.wire import checksum_of

_TRAILER: Final = re.compile(rb"\x0110=(\d{3})\Z")
_HEAD: Final = re.compile(rb"[^\x01]*\x019=(\d{1,9})\x01")
_QUOTED_END: Final = re.compile(rb"\x0110=\d{3}\x01*(?=\x01)")


def quoting_message(text: bytes, quoted: int, mark: bytes) -> bytes | None:
    """The message with SOH delimiters; None if what begins at `quoted` is not part of it.

    `text` runs to where its BodyLength says that the digits of its CheckSum end.
    """
    plain = text.replace(mark, b"\x01")
    trailer = _TRAILER.search(plain, quoted)
    if trailer is None or b"\n" in text or next_message(text, quoted + 1) < len(text):
        return None
    body_end = trailer.start()
    head = _HEAD.match(plain, quoted)
    if head is not None and head.end() + int(head[1]) == body_end + 1:
        return None  # the trailer is the second message's own
    end = _end_by_checksum(plain, quoted, body_end, mark, int(trailer[1]))
    if end < 0:
        quoted_end = _QUOTED_END.search(plain, quoted)
        if quoted_end is None:
            return None
        end = quoted_end.end()
    return plain[:quoted] + text[quoted:end] + plain[end:] + b"\x01"


def _end_by_checksum(plain: bytes, quoted: int, body_end: int, mark: bytes, checksum: int) -> int:
    """Where Text ends, or -1. Each mark that is text, rather than an SOH, changes the sum."""
    total = int(checksum_of(plain, body_end + 1))
    end = plain.find(b"\x01", quoted, body_end + 1)
    while end >= 0 and total % 256 != checksum:
        total += mark[0] - 1
        end = plain.find(b"\x01", end + 1, body_end + 1)
    return end
