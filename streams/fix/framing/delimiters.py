"""Where a message begins, and what stands in for SOH in it.

The delimiter is whatever follows the BeginString, so each message is judged by itself.
"""

import re
from typing import Final

from mypy_extensions import i64

from streams.fix.framing.wire import PROTOCOLS

_BLANKS: Final = b" \t\r\n"
_OPENING: Final = re.compile(
    rb"8="
    + PROTOCOLS
    + rb"""T? \.? (?: (?<=STEP\.) \d\.\d\.?\d | \d\.?\d (?:\.?SP\d)? | Latest )
    (?: (?P<known> [ \t]{0,8} (?: \x01 | \| | \^A? | <SOH> | \\{1,4}(?:001|x01|u0001) | \#001 )
                   [ \t\r\n]{0,16} )
      | (?P<blank> [ \t\r\n]{1,16} ) (?= \d{1,9}= )
      | (?P<other> [^=\r\n]{0,11}? (?: [^=\d\r\n] | 01 ) ) (?= 9=\d | 35=\w )
    )""",
    re.VERBOSE,
)


class Delimiter:
    def __init__(self, spelling: bytes) -> None:
        self.spelling = spelling  # as first seen, such as ` | `
        self.spans_lines = b"\n" in spelling
        mark = spelling.strip(_BLANKS)
        self.is_blank = not mark
        self.mark = mark or (b"\n" if self.spans_lines else spelling[:1])
        self.padding: i64 = spelling.find(self.mark)  # blanks before the mark are not the value's
        self.is_soh = mark == b"\x01"


_COMMON: Final = {
    spelling: Delimiter(spelling) for spelling in (b"\x01", b"|", b" | ", b"^A", b"^", b" ")
}


def delimiter_at(text: bytes, start: i64) -> Delimiter | None:
    """The delimiter of the message that begins at `start`; None if none begins there."""
    opening = _OPENING.match(text, start)
    if opening is None or _is_a_value(text, start, opening.end()):
        return None
    spelling = opening["known"] or opening["blank"] or opening["other"]
    return _COMMON.get(spelling) or Delimiter(spelling)


def next_message(text: bytes, position: i64) -> i64:
    """Where the next message begins, or the end of the text."""
    while (opening := _OPENING.search(text, position)) is not None:
        start: i64 = opening.start()
        if not _is_a_value(text, start, opening.end()):
            return start
        position = start + 1
    return len(text)


def _is_a_value(text: bytes, start: i64, end: i64) -> bool:
    """After a digit, this is a field such as Text(58), or a message straight after a cut one."""
    after_digit = start > 0 and text[start - 1 : start].isdigit()
    after_trailer = after_digit and text.endswith(b"10=", 0, max(0, start - 3))
    return after_digit and not after_trailer and not text.startswith((b"9=", b"35="), end)
