"""Messages inside the quoted strings of JSON, CSV and `key="value"` exports, and in base64."""

import json
import re
from typing import Final

from mypy_extensions import i64

from streams.fix.encodings import from_base64
from streams.fix.framing.wire import PROTOCOLS

ESCAPED_BEGIN: Final = rb"8\\u003[dD]" + PROTOCOLS  # a pattern: Gson, among others, escapes `=`
BASE64_BEGIN: Final = rb"OD1GSV|g9RklY|4PUZJW"  # `8=FIX`, from each byte of a group of three
LONGEST_PREFIX: Final = 32 << 10  # of a message, inside its string

_LONGEST_CONTEXT: Final = 2048  # of a string or a run of base64

# BF is the last byte of a byte-order mark.
_OPEN_STRING: Final = re.compile(rb'(?<![^\s,;:=\[(|\xbf])"(?:[^"\\\n]++|\\.|"")*+\Z')
_JSON_CONTEXT: Final = re.compile(rb"(?:[:=\[(]\s*|^ +|^\t+|^\s*[{\[].*)\Z")
_JSON_STRING: Final = re.compile(rb'"((?:[^"\\\n]++|\\.)*+)"(?![^\s,;\])}|])')
_CSV_STRING: Final = re.compile(rb'"((?:[^"]++|"")*+)"(?![^\s,;\])}|])')
_ONLY_IN_JSON: Final = re.compile(rb"\\(?:/|u[0-9a-fA-F]{4})")
_ESCAPES: Final = re.compile(rb'(?:\\u[0-9a-fA-F]{4}|\\["\\/bfnrt])+')
_KEY: Final = re.compile(rb'"([^"]*)"\s*:\s*\Z')
_MOST_KEYS: Final = 64  # an export may be one vast object, with a key for each message
_LETTERS: Final = re.compile(rb"[\w+/-]*")
_PLACE_IN_GROUP: Final = {b"O": 0, b"g": 2, b"4": 3}  # of each BASE64_BEGIN's first letter


class Quoted:
    """The string that a message lies in."""

    def __init__(self, text: bytes, floor: i64, opening: i64, message: i64) -> None:
        before = text[max(0, opening - _LONGEST_CONTEXT) : opening].rpartition(b"\n")[2]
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
        key = _KEY.search(before[-80:]) if self.is_json else None
        self.key: bytes = b"" if key is None else key[1]
        self.opens_line = before.startswith(b"{") and len(before) <= opening - floor

    def content(self) -> bytes:
        if not self.is_json:
            return self._inside.replace(b'""', b'"')
        # SOH is by far the commonest escape. It cannot be mistaken unless `\\` comes before it.
        plain = (
            self._inside if b"\\\\" in self._inside else self._inside.replace(b"\\u0001", b"\x01")
        )
        return _ESCAPES.sub(_unescape, plain)


class Copies:
    """Knows a message that one JSON object holds under two keys, as Logstash's do."""

    def __init__(self) -> None:
        self._keys: set[bytes] = set()
        self._earlier: set[bytes] = set()
        self._current: list[bytes] = []

    def enter(self, string: Quoted) -> None:
        """A key that comes again, or a brace at the start of a line, means another object."""
        is_another = not string.key or string.key in self._keys or string.opens_line
        if is_another or len(self._keys) == _MOST_KEYS:
            self._keys.clear()
            self._earlier.clear()
        else:
            self._earlier.update(self._current)
        self._keys.add(string.key)
        self._current = []

    def is_copy(self, message: bytes) -> bool:
        self._current.append(message)
        return message in self._earlier


def base64_around(text: bytes, floor: i64, begin: i64) -> tuple[bytes, int]:
    """What the base64 that has BASE64_BEGIN at `begin` stands for, and where it ends."""
    before = text[max(floor, begin - _LONGEST_CONTEXT // 2) : begin][::-1]
    lead = _letters_end(before, 0)
    lead -= (lead - _PLACE_IN_GROUP[text[begin : begin + 1]]) % 4  # to the start of a group
    end = _letters_end(text, begin)
    return from_base64(text[begin - lead : end]), end


def _letters_end(text: bytes, start: int) -> int:
    letters = _LETTERS.match(text, start)
    return start if letters is None else letters.end()


def quoted_around(text: bytes, floor: i64, message: i64) -> Quoted | None:
    """The string that opens between `floor` and `message` and is still open there, if any."""
    earliest = max(floor, message - LONGEST_PREFIX)
    opening = _OPEN_STRING.search(
        text, max(earliest, text.rfind(b"\n", earliest, message)), message
    )
    return None if opening is None else Quoted(text, floor, opening.start(), message)


def _has_json_escapes(cell: bytes) -> bool:
    return b'""' not in cell and _ONLY_IN_JSON.search(cell) is not None


def _unescape(escapes: re.Match[bytes]) -> bytes:
    text: str = json.loads(b'"' + escapes[0] + b'"')
    return text.encode("utf-8", "replace")
