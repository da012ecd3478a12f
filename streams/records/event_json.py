"""The event as a line of JSON: what `to_json` makes of its record, without making the record."""

from datetime import date, timedelta
from json.encoder import encode_basestring_ascii
from typing import Final

from librt.strings import BytesWriter
from mypy_extensions import i64, u8

from streams.fix.source import Source
from streams.fix.values import ABSENT, decimal_text
from streams.records.event import Event

_DAY: Final = 86_400_000_000
_MOST_CACHED: Final = 10_000
_QUOTE: Final = 34
_BACKSLASH: Final = 92
_DIGIT_ZERO: Final = 48

# The same few dates, sizes and prices recur, and are slow to spell.
_dates: Final[dict[int, bytes]] = {}
_decimals: Final[dict[bytes, bytes]] = {}


def event_json(event: Event) -> str:
    out = BytesWriter()
    _text(out, b'{"event_id":', event.event_id)
    _text(out, b',"type":', event.type)
    _time(out, b',"time":', event.time)
    _text(out, b',"reason":', event.reason)
    out.write(b',"flags":[')
    for at, flag in enumerate(event.flags):
        _text(out, b"," if at else b"", flag)
    _text(out, b'],"msg_type":', event.msg_type)
    _source(out, event.source)
    _text(out, b',"requester":', event.requester)
    _text(out, b',"quoter":', event.quoter)
    _text(out, b',"dealer":', event.dealer)
    _text(out, b',"quote_req_id":', event.quote_req_id)
    _text(out, b',"quote_id":', event.quote_id)
    _text(out, b',"quote_entry_id":', event.quote_entry_id)
    _text(out, b',"quote_msg_id":', event.quote_msg_id)
    _text(out, b',"quote_resp_id":', event.quote_resp_id)
    _text(out, b',"cl_ord_id":', event.cl_ord_id)
    _text(out, b',"ioi_id":', event.ioi_id)
    _text(out, b',"rfq_req_id":', event.rfq_req_id)
    _text(out, b',"symbol":', event.symbol)
    _text(out, b',"security_id":', event.security_id)
    _text(out, b',"side":', event.side)
    _decimal(out, b',"quantity":', event.quantity)
    _text(out, b',"currency":', event.currency)
    _date(out, b',"settl_date":', event.settl_date)
    _text(out, b',"quote_type":', event.quote_type)
    _decimal(out, b',"bid_px":', event.bid_px)
    _decimal(out, b',"offer_px":', event.offer_px)
    _decimal(out, b',"bid_size":', event.bid_size)
    _decimal(out, b',"offer_size":', event.offer_size)
    _decimal(out, b',"price":', event.price)
    _decimal(out, b',"cover_price":', event.cover_price)
    _time(out, b',"valid_until":', event.valid_until)
    _text(out, b',"code":', event.code)
    _text(out, b',"text":', event.text)
    _number(out, b',"response_time_us":', event.response_time_us)
    _number(out, b',"quote_age_us":', event.quote_age_us)
    _number(out, b',"hold_time_us":', event.hold_time_us)
    out.write(b"}")
    return out.getvalue().decode("ascii")


def _source(out: BytesWriter, source: Source) -> None:
    if source.is_file():
        _text(out, b',"source":{"topic":null,"partition":null,"offset":null,"file":', source.name)
        _number(out, b',"line":', source.position)
        out.write(b"}")
    else:
        _text(out, b',"source":{"topic":', source.name)
        _number(out, b',"partition":', source.partition)
        _number(out, b',"offset":', source.position)
        out.write(b',"file":null,"line":null}')


def _text(out: BytesWriter, name: bytes, text: str | None) -> None:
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


def _number(out: BytesWriter, name: bytes, number: i64) -> None:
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


def _decimal(out: BytesWriter, name: bytes, value: bytes | None) -> None:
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


def _date(out: BytesWriter, name: bytes, days: i64) -> None:
    out.write(name)
    if days == ABSENT:
        out.write(b"null")
    else:
        _open_date(out, days)
        out.append(_QUOTE)


def _time(out: BytesWriter, name: bytes, time: i64) -> None:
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
