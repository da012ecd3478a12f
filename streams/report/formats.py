"""Numbers, times and names as the page shows them."""

from datetime import UTC, datetime, timedelta, tzinfo
from decimal import Decimal

from streams.query.zones import local

NOTHING = "\N{EN DASH}"

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_EARLIEST, _LATEST = (
    (limit.replace(tzinfo=UTC) - _EPOCH) // timedelta(microseconds=1)
    for limit in (datetime.min, datetime.max)
)
_TIME_UNITS = ((86_400e6, "d"), (3_600e6, "h"), (60e6, "min"), (1e6, "s"), (1e3, "ms"))
_LONGEST_NAME = 64


def count(number: int) -> str:
    return f"{number:,}"


def percent(share: float | None) -> str:
    """Only none and all are shown as 0% and 100%."""
    if share is None:
        return NOTHING
    if 0 < share < 0.0005:
        return "<0.1%"
    return ">99.9%" if 0.9995 <= share < 1 else f"{share:.1%}"


def figure(value: float | None) -> str:
    """Three significant digits, in plain notation."""
    return NOTHING if value is None else f"{Decimal(f'{value:.3g}'):,f}"


def amount(money: Decimal | None) -> str:
    """In whole units, but for a sum so small that its hundredths matter."""
    if money is None:
        return NOTHING
    return f"{money:z,.2f}" if 0 < abs(money) < 10 and money % 1 else f"{money:z,.0f}"


def duration(microseconds: float | None) -> str:
    if microseconds is None:
        return NOTHING
    for size, unit in _TIME_UNITS:
        if microseconds >= size * 0.9995:
            return f"{figure(microseconds / size)} {unit}"
    return f"{figure(microseconds)} µs" if microseconds else "0 ms"


def compact(number: float) -> str:
    for size, letter in ((1e9, "G"), (1e6, "M"), (1e3, "k")):
        if number >= size:
            return figure(number / size) + letter
    return figure(number)


def moment(microseconds: int) -> datetime:
    return _EPOCH + timedelta(microseconds=min(max(microseconds, _EARLIEST), _LATEST))


def day(time: datetime) -> str:
    return f"{time.day} {time:%B} {time.year}"


def span(first: int, last: int, zone: tzinfo = UTC) -> str:
    start, end = local(moment(first), zone), local(moment(last), zone)
    end_day = "" if start.date() == end.date() else f"{day(end)}, "
    return f"{day(start)}, {start:%H:%M:%S} to {end_day}{end:%H:%M:%S} {zone}"


def visible(text: str) -> str:
    """Spells out control characters, such as those that turn the text around them backwards."""
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def name(text: str | None) -> str:
    """Of a party or an instrument. A long one loses its middle: names differ at either end."""
    if not text:
        return "All others" if text is None else "(no name)"
    half = _LONGEST_NAME // 2
    return visible(text if len(text) <= _LONGEST_NAME else f"{text[:half]}…{text[-half:]}")
