"""Times as a user writes them, and the period between two of them."""

import re
from datetime import UTC, datetime, time, timedelta, tzinfo

from streams.fix.values import ABSENT, parse_timestamp
from streams.query.zones import local
from streams.settings.types import microseconds, parse_duration

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_FIX_DATE = re.compile(r"[0-9]{8}-")
_TIME_OF_DAY = re.compile(r"([0-9]{1,2})(:[0-9]{2}.*)")

When = str | datetime


class UnclearTime(ValueError):
    """The zone's clocks skipped it, or showed it twice."""


def as_time(moment: datetime) -> int:
    return microseconds(moment - _EPOCH)


def as_moment(time: int) -> datetime:
    return _EPOCH + timedelta(microseconds=time)


def parse_time(when: When, now: int, zone: tzinfo, day: int | None = None) -> int:
    """A time of day is on the date of `day`, and needs one. Raises ValueError."""
    try:
        moment = when if isinstance(when, datetime) else _read(when.strip(), now, zone, day)
        if moment.tzinfo is None:
            moment = moment.replace(tzinfo=zone)
            if moment.replace(fold=0).utcoffset() != moment.replace(fold=1).utcoffset():
                raise UnclearTime(
                    f"the clocks of {zone} changed at {moment:%Y-%m-%d %H:%M}, so give it with an"
                    f" offset, such as {moment.isoformat()}"
                )
        return max(as_time(moment.astimezone(UTC)), 0)
    except UnclearTime:
        raise
    except (ValueError, OverflowError):
        raise ValueError(
            f"cannot read {when!r}: give a time such as 2025-03-03T08:00:00Z, 20250303-08:00:00,"
            " 08:00, -2h or now"
        ) from None


def _read(text: str, now: int, zone: tzinfo, day: int | None) -> datetime:
    if text.lower() == "now":
        return as_moment(now)
    if text.startswith("-"):
        return as_moment(now) - parse_duration(text[1:])
    if _FIX_DATE.match(text):  # as pasted from a message, and so in UTC
        stamp = text.encode()
        if (stamped := parse_timestamp(stamp, 0, len(stamp))) != ABSENT:
            return as_moment(stamped)
    if day is not None and (clock := _TIME_OF_DAY.fullmatch(text)):
        date = local(as_moment(day), zone).date()
        return datetime.combine(date, time.fromisoformat(clock[1].zfill(2) + clock[2]))
    return datetime.fromisoformat(text)


class Period:
    """From `start` up to but not including `stop`. Either may be None, for no limit."""

    def __init__(self, start: When | None, stop: When | None, now: int, zone: tzinfo) -> None:
        """Raises ValueError."""
        self._asked, self._now, self._zone = (start, stop), now, zone
        self.start: int | None = None
        self.stop: int | None = None
        are_dated = [not _TIME_OF_DAY.fullmatch(str(one).strip()) for one in self._asked]
        self._read_ends(0)  # 1 January 1970 will do to check a time of day
        if all(are_dated):
            self._check_order()

    def __bool__(self) -> bool:
        return self._asked != (None, None)

    def __str__(self) -> str:
        ends = zip(("from", "before"), (self.start, self.stop), strict=True)
        shown = [f"{word} {self.show(end)}" for word, end in ends if end is not None]
        return f"{' and '.join(shown)} {self._zone}"

    def show(self, time: int) -> str:
        moment = local(as_moment(time), self._zone).replace(tzinfo=None)
        return moment.isoformat(" ", "milliseconds" if moment.microsecond else "seconds")

    def start_on(self, first: int) -> None:
        """Puts times of day on the date of the log's first message. Raises ValueError."""
        self._read_ends(first)
        self._check_order()

    def overlaps(self, first: int, last: int) -> bool:
        is_after = self.stop is not None and first >= self.stop
        return not is_after and (self.start is None or last >= self.start)

    def _read_ends(self, day: int) -> None:
        self.start, self.stop = (
            None if end is None else parse_time(end, self._now, self._zone, day)
            for end in self._asked
        )

    def _check_order(self) -> None:
        if self.start is not None and self.stop is not None and self.start >= self.stop:
            raise ValueError(
                f"the start ({self.show(self.start)}) must be before the end"
                f" ({self.show(self.stop)})"
            )
