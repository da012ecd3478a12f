"""Log time: the records' own time, which runs on at wall speed while there are none."""

import time
from typing import Final

from mypy_extensions import i64

from streams.fix.values import ABSENT, MOST_SKEW

# How long a `feed` may be silent in mid-file before it is taken for dead and idle time counts.
FEED_PATIENCE: Final = 60_000_000


def wall_clock() -> i64:
    return time.time_ns() // 1000


class FeedMark:
    """The header by which `feed` carries a file's log time."""

    def __init__(self, log_time: i64, gap: i64, more: bool) -> None:
        self.log_time = log_time
        self.gap = gap  # the file's log time since its previous record on this partition
        self.more = more  # the file goes on

    def encode(self) -> bytes:
        return f"{self.log_time} {self.gap} {int(self.more)}".encode()


def decode_mark(header: bytes) -> FeedMark | None:
    """None for a header that `feed` cannot have written."""
    parts = header.split(b" ")
    if len(parts) != 3 or not all(part.isdigit() and len(part) <= 18 for part in parts):
        return None
    return FeedMark(int(parts[0]), int(parts[1]), parts[2] == b"1")


class LogClock:
    """At the moment `wall_time`, log time was `log_time`.

    Idle time counts from `wall_time`. The pair is committed with the offsets, so downtime counts
    too. A new application starts it at the present, so an old backlog never jumps to now.
    """

    def __init__(self, wall_time: i64, log_time: i64 = ABSENT, feeding: bool = False) -> None:
        self.wall_time = wall_time
        self.log_time = log_time  # ABSENT until the first record
        self.feeding = feeding

    def record(self, timestamp: i64, mark: FeedMark | None) -> None:
        """Move on to a record, whose Kafka timestamp is not in the future."""
        self.not_idle_before(timestamp)
        self.feeding = mark is not None and mark.more
        if mark is None:
            self._reach(timestamp)
            return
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
