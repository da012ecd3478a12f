"""Log time: the records' own time, which runs on at wall speed while there are none."""

import time
from typing import Final

from mypy_extensions import i64

from streams.fix.values import ABSENT, MOST_SKEW
from streams.kafka.log.producers import STEADY
from streams.pipeline.log_time import JITTER, LogTime, Stamped, Upcoming

# How long a `feed` may be silent in mid-file before it is taken for dead and idle time counts.
FEED_PATIENCE: Final = 60_000_000


def wall_clock() -> i64:
    return time.time_ns() // 1000


class FeedMark:
    """The header by which `feed` carries a file's log time."""

    def __init__(self, log_time: i64, gap: i64, more: bool, is_stray: bool = False) -> None:
        self.log_time = log_time
        self.gap = gap  # the file's log time since its previous record on this partition
        self.more = more  # the file goes on
        self.is_stray = is_stray  # the file contradicts the stamp of this message

    def encode(self) -> bytes:
        return f"{self.log_time} {self.gap} {int(self.more) + 2 * int(self.is_stray)}".encode()


def decode_mark(header: bytes) -> FeedMark | None:
    """None for a header that `feed` cannot have written."""
    parts = header.split(b" ")
    if len(parts) != 3 or not all(part.isdigit() and len(part) <= 18 for part in parts):
        return None
    return FeedMark(
        int(parts[0]), int(parts[1]), parts[2] in (b"1", b"3"), parts[2] in (b"2", b"3")
    )


class LogClock(LogTime):
    """At the moment `wall_time`, log time was `log_time`.

    Idle time counts from `wall_time`. The pair is committed with the offsets, so downtime counts
    too. A new application starts it at the present, so an old backlog never jumps to now.
    """

    def __init__(self, wall_time: i64, log_time: i64 = ABSENT, feeding: bool = False) -> None:
        super().__init__(log_time)
        self.wall_time = wall_time
        self.feeding = feeding
        self._paced_since = wall_time  # log time has kept the wall's pace from then
        self._paced_until = wall_time  # to then, as records that came live have shown

    def record(self, record: Stamped, upcoming: Upcoming, now: i64, is_live: bool) -> None:
        """Move on to a record that was read at `now`. A live one had only just been written."""
        before, self.feeding = self.log_time, False
        self.advance(record, upcoming, self._ceiling(record, now, is_live))
        if before != ABSENT:  # time that records have accounted for is not idle time too
            self.not_idle_before(min(self.wall_time + self.log_time - before, now))
        self.not_idle_before(min(record.stamp, now))

    def _ceiling(self, record: Stamped, now: i64, is_live: bool) -> i64:
        """While log time keeps the wall's pace, a stamp of the present cannot make it leap.

        The records before that one were from a slow clock. Without the pace, they were history.
        """
        if self.log_time == ABSENT:
            self._paced_since = self._paced_until = now
            return now
        paced = self.log_time + max(0, now - self.wall_time) + JITTER
        leap = 0 if record.stamp == ABSENT else record.stamp - record.sender.offset - paced
        is_short = leap <= MOST_SKEW and now >= self._paced_since + JITTER
        is_steady = is_short or self._paced_until >= self._paced_since + STEADY
        if is_live:
            self._paced_until = now
        if leap > 0 and is_live and is_steady and record.stamp >= now - MOST_SKEW:
            return min(paced, now)
        if leap > JITTER:
            self._paced_since = now
        return now

    def fed(self, timestamp: i64, mark: FeedMark) -> None:
        """Move on to a record from `feed`, whose Kafka timestamp is not in the future."""
        self.not_idle_before(timestamp)
        self.feeding = mark.more
        if self.log_time != ABSENT:
            # A file older than log time keeps its pace, as far as there is room before now.
            self._reach(min(self.log_time + mark.gap, timestamp))
        self._reach(min(mark.log_time, timestamp + MOST_SKEW))

    def not_idle_before(self, moment: i64) -> None:
        """A record that has been read was not yet on the topic at `moment`."""
        if moment > self.wall_time:
            self.wall_time = moment

    def idle_until(self, moment: i64) -> None:
        """Everything that was on the topic at `moment` has been read, and nothing more."""
        idle = moment - self.wall_time
        if idle <= 0 or (self.feeding and idle < FEED_PATIENCE):
            return
        self.feeding = False
        self.wall_time = moment
        if self.log_time != ABSENT:
            self.log_time += idle

    def _reach(self, log_time: i64) -> None:
        if log_time > self.log_time:
            self.log_time = log_time
