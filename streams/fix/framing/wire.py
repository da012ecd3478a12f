"""The bytes of FIX's tag=value encoding."""

from typing import Final

from librt.strings import read_i64_le
from mypy_extensions import i64

SOH: Final = 1
EQUALS: Final = 61
BEGIN: Final = b"8=FIX"
# A pattern. China's IMIX and STEP are FIX under other names.
PROTOCOLS: Final = rb"(?:FIX|IMIX|STEP)"
TRAILER_SIZE: Final = 7  # `10=nnn` and its delimiter

_MOST_DIGITS: Final = 9
_ONES: Final[i64] = 0x01_01_01_01_01_01
_LANES: Final = 0x00FF_00FF_00FF_00FF


class DataTags:
    """The fields that may hold any byte, and so come after a field that gives their length."""

    def __init__(self, pairs: dict[int, int]) -> None:
        self.pairs: Final = pairs  # length tag -> data tag
        # Every field is looked up, and indexing bytes costs far less than hashing an integer.
        self._is_length: Final = bytes([tag in pairs for tag in range(1024)])

    def after(self, length_tag: i64) -> i64:
        """The data tag whose length this tag gives, or -1."""
        if 0 <= length_tag < 1024 and not self._is_length[length_tag]:
            return -1
        return self.pairs.get(length_tag, -1)


def digits_end(text: bytes, start: i64, limit: i64) -> i64:
    """Where the digits at `start` stop. Takes no more than are sure to fit an i64."""
    if limit > start + _MOST_DIGITS:
        limit = start + _MOST_DIGITS
    while start < limit:
        byte: i64 = text[start]
        if byte < 48 or byte > 57:
            break
        start += 1
    return start


def number(text: bytes, start: i64, end: i64) -> i64:
    """The unsigned integer that fills `text[start:end]`, or -1."""
    if start >= end:
        return -1
    value: i64 = 0
    while start < end:
        byte: i64 = text[start]
        if byte < 48 or byte > 57 or value >= 100_000_000_000_000_000:
            return -1
        value = value * 10 + byte - 48
        start += 1
    return value


def tag_end(text: bytes, start: i64, limit: i64) -> i64:
    """The place of the `=` if a field begins at `start`, or -1."""
    end = digits_end(text, start, limit)
    return end if start < end < limit and text[end] == EQUALS else -1


def value_end(data: bytes, position: i64) -> i64:
    """The next SOH, or the end. Compiled, this loop beats a call to `find` on short values."""
    size: i64 = len(data)
    while position < size:
        byte: i64 = data[position]
        if byte == SOH:
            break
        position += 1
    return position


def may_hold(data: bytes, three: bytes, start: i64, end: i64) -> bool:
    """False only if these three bytes are not in the range. Compiled, it beats `find` by far.

    Six places are tried at once: where all three match, a byte of `misfit` is zero.
    """
    last: i64 = len(data) - 8
    if last < 0:
        return True
    first, second, third = _ONES * i64(three[0]), _ONES * i64(three[1]), _ONES * i64(three[2])
    for at in range(start, end, 6):
        word = read_i64_le(data, min(at, last))
        misfit = ((word ^ first) | (word >> 8 ^ second) | (word >> 16 ^ third)) & 0xFF * _ONES
        if (misfit - _ONES) & ~misfit & 0x80 * _ONES:
            return True
    return False


def checksum_of(data: bytes, end: i64) -> i64:
    """The sum of the bytes before `end`, modulo 256. It adds eight at a time, in four lanes."""
    lanes: i64 = 0
    whole = end & ~7
    for at in range(0, whole, 8):
        word = read_i64_le(data, at)
        lanes = (lanes + (word & _LANES) + (word >> 8 & _LANES)) & _LANES
    total = lanes + (lanes >> 16) + (lanes >> 32) + (lanes >> 48)
    for at in range(whole, end):
        total += i64(data[at])
    return total & 0xFF


def with_envelope(begin_string: bytes, body: bytes) -> bytes:
    """A whole message: the body between its BodyLength and its CheckSum."""
    message = b"8=%b\x019=%d\x01%b" % (begin_string, len(body), body)
    return message + b"10=%03d\x01" % checksum_of(message, len(message))


def has_right_checksum(message: bytes) -> bool:
    body_end = max(len(message) - TRAILER_SIZE, 0)
    return message.endswith(b"\x0110=%03d\x01" % checksum_of(message, body_end))
