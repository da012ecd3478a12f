"""The time zone in which a person reads and writes times. Records are always in UTC."""

import difflib
import re
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from functools import lru_cache
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError, available_timezones

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_MICROSECOND = timedelta(microseconds=1)
_MINUTE = 60_000_000
_OFFSET = re.compile(r"(?:UTC|GMT)?([+-])([01]?[0-9]|2[0-3])(?::?([0-5][0-9]))?", re.IGNORECASE)


def parse_zone(text: str) -> tzinfo:
    """Raises ValueError, which says what would do."""
    text = text.strip()
    if text.upper() in ("UTC", "Z"):
        return UTC
    if offset := _OFFSET.fullmatch(text):
        ahead = timedelta(hours=int(offset[2]), minutes=int(offset[3] or 0))
        return timezone(ahead if offset[1] == "+" else -ahead)
    try:
        return ZoneInfo(text)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise ValueError(f"{text!r} is not a time zone. {_advice(text)}") from None


def _advice(text: str) -> str:
    names = sorted(available_timezones())
    if not names:
        return "This machine has no list of them: install tzdata, or give an offset such as +09:00."
    by_city = {name.rpartition("/")[2].lower(): name for name in reversed(names)}
    city = text.rpartition("/")[2].lower().replace(" ", "_")
    if nearest := difflib.get_close_matches(city, by_city, n=1, cutoff=0.8):
        return f"Did you mean {by_city[nearest[0]]}?"
    return "Give a name such as America/New_York, or an offset such as +09:00."


def local(moment: datetime, zone: tzinfo) -> datetime:
    """A stamp at the very end of the calendar cannot be moved, and stays as it is."""
    try:
        return moment.astimezone(zone)
    except OverflowError:
        return moment


def wall_time(time: int, zone: tzinfo) -> int:
    """What the zone's clocks show, in microseconds since they showed the start of 1970."""
    return time if zone is UTC else time + _ahead(time // _MINUTE, zone)


@lru_cache(maxsize=256)
def _ahead(minute: int, zone: tzinfo) -> int:
    offset = local(_EPOCH + timedelta(minutes=minute), zone).utcoffset()
    return offset // _MICROSECOND if offset else 0
