"""Messages inside the quoted strings of JSON, CSV and `key="value"` exports."""

import json
import re
from typing import Final

from mypy_extensions import i64

ESCAPED_BEGIN: Final = rb"8\\u003[dD]FIX"  # a pattern: Gson, among others, escapes `=`
LONGEST_PREFIX: Final = 2048

# BF is the last byte of a byte-order mark.
_OPEN_STRING: Final = re.compile(rb'(?<![^\s,;:=\[(|\xbf])"(?:[^"\\\n]++|\\.|"")*+\Z')
_JSON_CONTEXT: Final = re.compile(rb"(?:[:=\[(]\s*|^ +|^\t+|^\s*[{\[].*)\Z")
_JSON_STRING: Final = re.compile(rb'"((?:[^"\\\n]++|\\.)*+)"(?![^\s,;\])}|])')
_CSV_STRING: Final = re.compile(rb'"((?:[^"]++|"")*+)"(?![^\s,;\])}|])')
_ONLY_IN_JSON: Final = re.compile(rb"\\(?:/|u[0-9a-fA-F]{4})")
_ESCAPES: Final = re.compile(rb'(?:\\u[0-9a-fA-F]{4}|\\["\\/bfnrt])+')


class Quoted:
    """The string that a message lies in."""

    def __init__(self, text: bytes, opening: i64, message: i64) -> None:
        floor = max(0, opening - LONGEST_PREFIX)
        before = text[floor:opening].rpartition(b"\n")[2]
        self.is_json = before.startswith(b"{") or _JSON_CONTEXT.search(before[-80:]) is not None
        string = (_JSON_STRING if self.is_json else _CSV_STRING).match(text, opening)
        # What is around the string is only a hint. Its own escapes can overrule that.
        if self.is_json and string is None:
            cell = _CSV_STRING.match(text, opening)
            if cell is not None and b'""' in cell[1]:
                string, self.is_json = cell, False
        elif not self.is_json and (string is None or _has_json_escapes(string[1])):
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


def _has_json_escapes(cell: bytes) -> bool:
    return b'""' not in cell and _ONLY_IN_JSON.search(cell) is not None


def _unescape(escapes: re.Match[bytes]) -> bytes:
    text: str = json.loads(b'"' + escapes[0] + b'"')
    return text.encode("utf-8", "replace")
