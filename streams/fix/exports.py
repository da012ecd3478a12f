"""Messages inside the quoted strings of JSON, CSV and `key="value"` exports."""

import json
import re
from typing import Final

from mypy_extensions import i64

ESCAPED_BEGIN: Final = b"8\\u003dFIX"  # Gson, among others, escapes `=`
LONGEST_PREFIX: Final = 2048

_OPEN_STRING: Final = re.compile(rb'(?<![^\s,;:=\[(|])"(?:[^"\\\n]++|\\.|"")*+\Z')
_JSON_CONTEXT: Final = re.compile(rb"(?:[:=\[(]\s*|^ +|^\s*[{\[].*)\Z")
_JSON_STRING: Final = re.compile(rb'"((?:[^"\\\n]++|\\.)*+)"(?![^\s,;\])}|])')
_CSV_STRING: Final = re.compile(rb'"((?:[^"]++|"")*+)"(?![^\s,;\])}|])')
_ESCAPES: Final = re.compile(rb'(?:\\u[0-9a-fA-F]{4}|\\["\\/bfnrt])+')


class Quoted:
    """The string that a message lies in."""

    def __init__(self, text: bytes, opening: i64, message: i64) -> None:
        floor = max(0, opening - LONGEST_PREFIX)
        before = text[floor:opening].rpartition(b"\n")[2]
        self.is_json = before.startswith(b"{") or _JSON_CONTEXT.search(before[-80:]) is not None
        string = None if self.is_json else _CSV_STRING.match(text, opening)
        if string is None or (b'""' not in string[1] and b"\\u00" in text[message : message + 24]):
            escaped = _JSON_STRING.match(text, opening)
            if escaped is not None:
                string, self.is_json = escaped, True
        self.end: i64 = string.end() if string is not None and string.end() > message else -1
        self._inside = string[1] if string is not None else b""

    def content(self) -> bytes:
        if not self.is_json:
            return self._inside.replace(b'""', b'"')
        # SOH is by far the commonest escape. It cannot be mistaken unless `\\` comes before it.
        plain = (
            self._inside if b"\\\\" in self._inside else self._inside.replace(b"\\u0001", b"\x01")
        )
        return _ESCAPES.sub(_unescape, plain)


def quoted_around(text: bytes, floor: i64, message: i64) -> Quoted | None:
    """The string that opens between `floor` and `message` and is still open there, if any."""
    opening = _OPEN_STRING.search(text, max(floor, message - LONGEST_PREFIX), message)
    return None if opening is None else Quoted(text, opening.start(), message)


def _unescape(escapes: re.Match[bytes]) -> bytes:
    text: str = json.loads(b'"' + escapes[0] + b'"')
    return text.encode("utf-8", "replace")
