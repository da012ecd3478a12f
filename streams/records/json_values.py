"""Values as JSON, spelled as `avro.reader.to_json` spells them but without making a dict.

Each function first writes `name`: the field's name, with the punctuation around it.
"""

from datetime import date, timedelta
from json.encoder import encode_basestring_ascii
from typing import Final

from librt.strings import BytesWriter
from mypy_extensions import i64, u8

from streams.fix.source import Source
from streams.fix.values import ABSENT, decimal_text

_DAY: Final = 86_400_000_000
_MOST_CACHED: Final = 10_000
_QUOTE: Final = 34
_BACKSLASH: Final = 92
_DIGIT_ZERO: Final = 48

# The same few dates, sizes and prices recur, and are slow to spell.
_dates: Final[dict[int, bytes]] = {}
_decimals: Final[dict[bytes, bytes]] = {}


def json_source(out: BytesWriter, name: bytes, source: Source) -> None:
    out.write(name)
    if source.is_file():
        json_text(out, b'{"topic":null,"partition":null,"offset":null,"file":', source.name)
        json_number(out, b',"line":', source.position)
        out.write(b"}")
    else:
        json_text(out, b'{"topic":', source.name)
        json_number(out, b',"partition":', source.partition)
        json_number(out, b',"offset":', source.position)
        out.write(b',"file":null,"line":null}')


def json_text(out: BytesWriter, name: bytes, text: str | None) -> None:
    out.write(name)
    if text is None:
        out.write(b"null")
        return
    data = text.encode()
    if _is_plain(data):
        out.append(_QUOTE)
        out.write(data)
        out.append(_QUOTE)
    else:
        out.write(encode_basestring_ascii(text).encode())


def _is_plain(data: bytes) -> bool:
    for at in range(i64(len(data))):
        byte: i64 = data[at]
        if byte < 0x20 or byte > 0x7E or byte in (_QUOTE, _BACKSLASH):
            return False
    return True


def json_number(out: BytesWriter, name: bytes, number: i64) -> None:
    out.write(name)
    if number == ABSENT:
        out.write(b"null")
        return
    if number < 0:
        out.write(b"-")
        number = -number
    _digits(out, number, 1)


def _digits(out: BytesWriter, number: i64, least: i64) -> None:
    if number >= 10 or least > 1:
        _digits(out, number // 10, least - 1)
    out.append(u8(_DIGIT_ZERO + number % 10))


def json_decimal(out: BytesWriter, name: bytes, value: bytes | None) -> None:
    out.write(name)
    if value is None:
        out.write(b"null")
        return
    spelled = _decimals.get(value)
    if spelled is None:
        if len(_decimals) >= _MOST_CACHED:
            _decimals.clear()
        spelled = _decimals[value] = f'"{decimal_text(value)}"'.encode()
    out.write(spelled)


def json_date(out: BytesWriter, name: bytes, days: i64) -> None:
    out.write(name)
    if days == ABSENT:
        out.write(b"null")
    else:
        _open_date(out, days)
        out.append(_QUOTE)


def json_time(out: BytesWriter, name: bytes, time: i64) -> None:
    out.write(name)
    if time == ABSENT:
        out.write(b"null")
        return
    _open_date(out, time // _DAY)
    seconds = time % _DAY // 1_000_000
    out.write(b"T")
    _digits(out, seconds // 3600, 2)
    out.write(b":")
    _digits(out, seconds // 60 % 60, 2)
    out.write(b":")
    _digits(out, seconds % 60, 2)
    out.write(b".")
    _digits(out, time % 1_000_000, 6)
    out.write(b'Z"')


def _open_date(out: BytesWriter, days: i64) -> None:
    spelled = _dates.get(days)
    if spelled is None:
        if len(_dates) >= _MOST_CACHED:
            _dates.clear()
        spelled = _dates[days] = f'"{date(1970, 1, 1) + timedelta(days=int(days))}'.encode()
    out.write(spelled)
