"""FIX values from their text, exactly or not at all.

A time is microseconds since the epoch and a date is days since it. A decimal is `bytes`: the
unscaled value of a decimal(38, 18) as Avro stores it, so equal numbers are equal bytes.
"""

import re
from decimal import Decimal
from typing import Final, TypeVar

from librt.strings import BytesWriter
from librt.vecs import vec
from mypy_extensions import i64, u8

ABSENT: Final[i64] = -(1 << 62)  # no value, for times, dates and integers
MOST_SKEW: Final = 120_000_000  # a stamp further than this after the present is not believed
ZERO: Final = b"\x00"
ONE: Final[int] = 10**18  # unscaled
_TOO_LARGE: Final[int] = 10**38
PRECISION: Final = 38
SCALE: Final = 18

_DIGIT_0: Final = 48
_PLUS: Final = 43
_MINUS: Final = 45
_POINT: Final = 46
_COLON: Final = 58
_NO: Final = 78
_YES: Final = 89

_SAFE_DIGITS: Final = 18  # any number this long fits an i64
_POWERS_OF_TEN: Final = vec[i64]([10**n for n in range(_SAFE_DIGITS + 1)])
_LOW_30: Final = (1 << 30) - 1
_LOW_60: Final = (1 << 60) - 1
_INTEGER: Final = re.compile(rb"([+-]?)0*+([0-9]{0,19})")
_DECIMAL: Final = re.compile(rb"([+-]?)([0-9]*+)\.?([0-9]*+)(?:[eE]([+-]?[0-9]{1,9}))?")

_DATE_SIZE: Final = 8  # YYYYMMDD
_SECONDS_SIZE: Final = 17  # YYYYMMDD-HH:MM:SS
_MICROS_SIZE: Final = 24  # and .ssssss
_PICOS_SIZE: Final = 30
_DAYS_BEFORE_MONTH: Final = vec[i64]([0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365])
_DAYS_BEFORE_1970: Final = 719_162
_END_OF_9999: Final = 253_402_300_800_000_000


def _digits(data: bytes, start: i64, end: i64) -> i64:
    """The number in at most 18 digits, or -1 if one of them is not a digit."""
    number: i64 = 0
    for at in range(start, end):
        digit: i64 = data[at]
        digit -= _DIGIT_0
        if digit < 0 or digit > 9:
            return -1
        number = number * 10 + digit
    return number


def parse_integer(data: bytes, start: i64, end: i64) -> i64:
    if 0 < end - start <= _SAFE_DIGITS:
        number = _digits(data, start, end)
        if number >= 0:
            return number
    text = data[start:end]
    match = _INTEGER.fullmatch(text)
    if match is None or not text[-1:].isdigit():
        return ABSENT
    wide = int(match[1] + b"0" + match[2])
    return i64(wide) if -(1 << 62) < wide < 1 << 63 else ABSENT  # compared before it is narrowed


def parse_boolean(data: bytes, start: i64, end: i64) -> i64:
    """1 for Y and 0 for N."""
    if end - start != 1 or (data[start] != _YES and data[start] != _NO):
        return ABSENT
    return 1 if data[start] == _YES else 0


def parse_date(data: bytes, start: i64, end: i64) -> i64:
    if end - start != _DATE_SIZE:
        return ABSENT
    digits = _digits(data, start, end)
    year, month, day = digits // 10_000, digits // 100 % 100, digits % 100
    if year < 1 or month < 1 or month > 12 or day < 1:
        return ABSENT
    is_leap = year % 4 == 0 and (year % 100 != 0 or year % 400 == 0)
    day_of_year = _DAYS_BEFORE_MONTH[month - 1] + i64(is_leap and month > 2) + day
    if day_of_year > _DAYS_BEFORE_MONTH[month] + i64(is_leap and month >= 2):
        return ABSENT
    past = year - 1
    return past * 365 + past // 4 - past // 100 + past // 400 + day_of_year - 1 - _DAYS_BEFORE_1970


def parse_timestamp(data: bytes, start: i64, end: i64) -> i64:
    """Digits past the microsecond are dropped, and a leap second is the second after it."""
    if end - start < _SECONDS_SIZE or end - start > _PICOS_SIZE:
        return ABSENT
    if data[start + 8] != _MINUS or data[start + 11] != _COLON or data[start + 14] != _COLON:
        return ABSENT
    days = parse_date(data, start, start + _DATE_SIZE)
    hour = _digits(data, start + 9, start + 11)
    minute = _digits(data, start + 12, start + 14)
    second = _digits(data, start + 15, start + 17)
    micros = _microseconds(data, start + _SECONDS_SIZE, end)
    if days == ABSENT or (hour | minute | second | micros) < 0:
        return ABSENT
    if hour > 23 or minute > 59 or second > 60:
        return ABSENT
    time = (((days * 24 + hour) * 60 + minute) * 60 + second) * 1_000_000 + micros
    return time if time < _END_OF_9999 else ABSENT


def _microseconds(data: bytes, point: i64, end: i64) -> i64:
    if point == end:
        return 0
    fraction = _digits(data, point + 1, end)
    if fraction < 0 or data[point] != _POINT:
        return -1
    places = end - point - 1
    if places <= 6:
        return fraction * _POWERS_OF_TEN[6 - places]
    return fraction // _POWERS_OF_TEN[places - 6]


def timestamp_is_exact(data: bytes, start: i64, end: i64) -> bool:
    """Whether `parse_timestamp` kept all of a valid timestamp."""
    return data[start + 15] != _DIGIT_0 + 6 and _digits(data, start + _MICROS_SIZE, end) == 0


def parse_decimal(data: bytes, start: i64, end: i64) -> bytes | None:
    digits, places = _short_decimal(data, start, end)
    if digits < 0:
        return _any_decimal(data[start:end])
    out = BytesWriter()
    _append_product(out, digits, _POWERS_OF_TEN[SCALE - places], data[start] == _MINUS)
    return out.getvalue()


def _short_decimal(data: bytes, start: i64, end: i64) -> tuple[i64, i64]:
    """The digits, and how many follow the point, of the usual kind of price. Else -1 digits."""
    if start < end and (data[start] == _MINUS or data[start] == _PLUS):
        start += 1
    if end - start > _SAFE_DIGITS:
        return -1, 0
    digits: i64 = 0
    point: i64 = -1
    for at in range(start, end):
        byte: i64 = data[at]
        if _DIGIT_0 <= byte <= _DIGIT_0 + 9:
            digits = digits * 10 + byte - _DIGIT_0
        elif byte == _POINT and point < 0:
            point = at
        else:
            return -1, 0
    if point < 0:
        return (digits if end > start else -1), 0
    return (digits if end - start > 1 else -1), end - point - 1


def _append_product(out: BytesWriter, a: i64, b: i64, negative: bool) -> None:
    """Appends ±a·b in two's complement. Long multiplication in 30-bit limbs spares a big int."""
    a_low, a_high, b_low, b_high = a & _LOW_30, a >> 30, b & _LOW_30, b >> 30
    bottom = a_low * b_low
    middle = a_low * b_high + a_high * b_low + (bottom >> 30)
    low = (bottom & _LOW_30) | ((middle & _LOW_30) << 30)  # bits 0 to 59
    high = a_high * b_high + (middle >> 30)  # bits 60 and up
    shift: i64 = 0  # of the first byte, which leaves room for the sign bit
    rest = (high << 1 | low >> 59) >> 4
    if rest:
        shift = 56
    else:
        rest = (high << 60 | low) >> 7
    while rest:
        shift += 8
        rest >>= 8
    if negative:
        high = -high - (1 if low else 0)
        low = -low & _LOW_60
    while shift > 56:
        out.append(u8((high >> (shift - 60)) & 0xFF))
        shift -= 8
    if shift == 56:
        out.append(u8((high & 0xF) << 4 | low >> 56))
        shift -= 8
    while shift >= 0:
        out.append(u8((low >> shift) & 0xFF))
        shift -= 8


def _any_decimal(text: bytes) -> bytes | None:
    match = _DECIMAL.fullmatch(text)
    if match is None or not (match[2] or match[3]):
        return None
    digits = (match[2] + match[3]).lstrip(b"0")
    significant = digits.rstrip(b"0")
    if not significant:
        return ZERO
    zeros = SCALE + int(match[4] or b"0") - len(match[3]) + len(digits) - len(significant)
    if zeros < 0 or len(significant) + zeros > PRECISION:
        return None
    return from_unscaled(int(match[1] + significant + b"0" * zeros))


def to_unscaled(value: bytes) -> int:
    return int.from_bytes(value, "big", signed=True)


def from_unscaled(unscaled: int) -> bytes:
    return unscaled.to_bytes((unscaled.bit_length() + 8) // 8, "big", signed=True)


def held(unscaled: int) -> bytes | None:
    """As a decimal, if one can hold it."""
    return from_unscaled(unscaled) if abs(unscaled) < _TOO_LARGE else None


def total(one: bytes, other: bytes) -> bytes | None:
    return held(to_unscaled(one) + to_unscaled(other))


def difference(one: bytes | None, other: bytes | None) -> bytes | None:
    return None if one is None or other is None else held(to_unscaled(one) - to_unscaled(other))


def quotient(amount: int, divisor: int) -> bytes | None:
    """The decimal whose unscaled value that is, rounded half away from zero in the last place."""
    if divisor <= 0:
        return None
    size = (2 * abs(amount) + divisor) // (2 * divisor)
    return held(size if amount >= 0 else -size)


def decimal_text(value: bytes) -> str:
    """Plain notation with no trailing zeros."""
    unscaled = to_unscaled(value)
    digits = str(abs(unscaled)).rjust(SCALE + 1, "0")
    whole, fraction = digits[:-SCALE], digits[-SCALE:].rstrip("0")
    text = f"{whole}.{fraction}" if fraction else whole
    return "-" + text if unscaled < 0 else text


def to_decimal(value: bytes) -> Decimal:
    return Decimal(decimal_text(value))


def from_decimal(number: Decimal) -> bytes:
    """Raises ValueError if a decimal(38, 18) cannot hold the number exactly."""
    value = _any_decimal(str(number).encode())
    if value is None:
        raise ValueError(f"{number} does not fit a decimal({PRECISION}, {SCALE})")
    return value


T = TypeVar("T")


def either(own: T | None, inherited: T | None) -> T | None:
    return inherited if own is None else own


def differ(one: object, other: object) -> bool:
    return one is not None and other is not None and one != other


def adds(own: object, inherited: object) -> bool:
    return own is not inherited and own is not None and own != inherited
