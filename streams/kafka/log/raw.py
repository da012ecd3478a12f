"""A record of the raw topic, and the messages or the tick that it holds."""

from typing import Final

from mypy_extensions import i64, mypyc_attr

from streams.fix.framing.frames import Frame, split
from streams.fix.framing.wire import DataTags
from streams.fix.source import Source
from streams.fix.values import ABSENT
from streams.kafka.log.batches import Consumed
from streams.kafka.log.clock import FeedMark, decode_mark
from streams.pipeline import Decoded

FEED_HEADER: Final = "quote-streams.log-time"

_LATEST_MILLIS: Final = 1 << 48  # far enough for any clock, near enough for i64 microseconds
_OVERHEAD: Final = 300  # the memory that a record takes besides its value


@mypyc_attr(acyclic=True, free_list_len=1)
class LogItem:
    """A message at its log time. With no frame it is a tick, which only moves log time on."""

    def __init__(self, frame: Frame | None, source: Source, log_time: i64, received: i64) -> None:
        self.frame: Final = frame
        self.source = source
        self.log_time = log_time
        self.received = received  # the raw record's Kafka timestamp
        self.cut_from: i64 = 0  # if not 0: the size of a message too large for the by-link topic
        self.decoded: Decoded | None = None  # if that was done ahead of its turn


@mypyc_attr(acyclic=True)
class RawRecord:
    def __init__(self, record: Consumed, topic: str, partition: i64, now: i64) -> None:
        self.source = Source(topic, partition, record.offset())
        self.value: Final[bytes] = record.value() or b""
        self.size: i64 = len(self.value) + _OVERHEAD
        millis: i64 = record.timestamp()[1]
        self.received: i64 = now if millis < 0 else min(millis, _LATEST_MILLIS) * 1000
        self.timestamp: i64 = min(self.received, now)  # the future counts as the present
        self.mark: Final = _find_mark(record)
        self.known_since = now  # it was on the topic by then
        self.log_time: i64 = ABSENT  # set when its turn comes
        self._items: list[LogItem] | None = None

    def items(self, data_tags: DataTags) -> list[LogItem]:
        """At least one. A tick from `feed` has no frame."""
        if self._items is None:
            is_tick = self.mark is not None and not self.value
            if is_tick:
                self._items = [self._item(None)]
            else:
                self._items = [self._item(frame) for frame in split(self.value, data_tags)]
        return self._items

    def tie_breaker(self, data_tags: DataTags) -> i64:
        if self.mark is not None:
            return self.mark.log_time
        frame = self.items(data_tags)[0].frame
        assert frame is not None
        return frame.header(data_tags).sending_time

    def set_log_time(self, log_time: i64) -> None:
        self.log_time = log_time
        if self._items is not None:
            for item in self._items:
                item.log_time = log_time

    def _item(self, frame: Frame | None) -> LogItem:
        return LogItem(frame, self.source, self.log_time, self.received)


def _find_mark(record: Consumed) -> FeedMark | None:
    try:
        headers: list[tuple[str, bytes | None]] | None = record.headers()
    except (SystemError, UnicodeDecodeError):  # the client's answer to a name that is not UTF-8
        return None
    if headers is None:
        return None
    for name, value in headers:
        if name == FEED_HEADER and value is not None:
            return decode_mark(value)
    return None
