"""A record of the raw topic, and the messages or the tick that it holds."""

from typing import Final

from mypy_extensions import i64, mypyc_attr

from streams.fix.framing.frames import Frame, split
from streams.fix.framing.header import Header
from streams.fix.framing.wire import DataTags
from streams.fix.source import Source
from streams.fix.values import ABSENT, MOST_SKEW
from streams.kafka.log.batches import Consumed
from streams.kafka.log.clock import FeedMark, LogClock, decode_mark
from streams.kafka.log.producers import learn_lead
from streams.pipeline import Decoded
from streams.pipeline.log_time import LEAP, Stamped, Upcoming

FEED_HEADER: Final = "quote-streams.log-time"

_LATEST_MILLIS: Final = 1 << 48  # far enough for any clock, near enough for i64 microseconds
_FIRST_SECOND: Final = 1_300_000_000  # of 2011: no Kafka record is older
_LAST_SECOND: Final = 4_000_000_000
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
        self.is_skipped = False  # it is only a header, whatever types are read by now
        self.decoded: Decoded | None = None  # if that was done ahead of its turn


@mypyc_attr(acyclic=True)
class RawRecord(Stamped):
    def __init__(
        self, record: Consumed, topic: str, partition: i64, now: i64, is_live: bool
    ) -> None:
        timestamp = _microseconds(record.timestamp()[1])
        super().__init__(now if timestamp == ABSENT and is_live else timestamp)
        self.source = Source(topic, partition, record.offset())
        self.value: Final[bytes] = record.value() or b""
        self.size: i64 = len(self.value) + _OVERHEAD
        self.received: i64 = now if timestamp == ABSENT else timestamp
        self.timestamp: i64 = min(self.received, now)  # the future counts as the present
        self.mark: Final = _find_mark(record)
        self.read_at: Final = now
        self.is_live: Final = is_live  # it had only just been written
        self.is_stray = False
        self._lead: i64 = 0  # what has been taken off its stamp for its producer's clock
        self._has_timestamp: Final = timestamp != ABSENT
        self.known_since = now  # it was on the topic by then
        self.header: Header | None = None  # of its first message, once the merge has looked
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

    def identify(self, clock: LogClock, data_tags: DataTags) -> Header:
        """Finds its session, and corrects its stamp by what is known of that one's producer."""
        header = self.header
        if header is None:
            items = self.items(data_tags)
            frame = items[0].frame
            header = self.header = Header() if frame is None else frame.header(data_tags)
            if _unpacked_size(items) > self.size:
                self._items = None  # it was compressed, and the queue has room only for that
            sender = self.sender = clock.sender(header.sender, header.target)
            if self.stamp != ABSENT and self.mark is None:
                if self.is_live:
                    learn_lead(sender, self.stamp, self.read_at)
                self._correct()
        return header

    def _correct(self) -> None:
        self.stamp += self._lead - self.sender.lead
        self._lead = self.sender.lead

    def turn(self, previous: i64, neighbours: i64) -> i64:
        """Its place in the order, given its predecessor's and the time of those after it.

        A stray timestamp gives way to the one that its session would usually have given it.
        """
        sender, stamp = self.sender, self.stamp
        sent = ABSENT if self.header is None or self.mark is not None else self.header.sending_time
        if sent != ABSENT:
            usual = sent + sender.transit
            # One with no timestamp has been given the present, but may be part of a history.
            follows_on = not self._has_timestamp and previous != ABSENT and usual > previous - LEAP
            is_ahead = (neighbours < stamp or follows_on) and usual < stamp - LEAP
            is_behind = stamp < min(previous, usual) - MOST_SKEW if previous != ABSENT else False
            if is_ahead or is_behind or stamp == ABSENT:
                self.is_stray = True
                self.stamp = neighbours = min(usual, neighbours) if is_ahead else usual
                sender.stray_by = 0 if stamp == ABSENT else stamp - self.stamp
        return previous if self.stamp == ABSENT else min(neighbours, self.read_at)

    def move_clock(self, clock: LogClock, upcoming: Upcoming) -> None:
        if self.mark is not None:
            clock.fed(self.timestamp, self.mark)
            return
        sender, header = self.sender, self.header
        if self.stamp != ABSENT:
            self._correct()  # a record behind it may have shown more since
        sent = ABSENT if header is None else header.sending_time
        if not self.is_stray and self.stamp != ABSENT and sent != ABSENT:
            sender.transit = self.stamp - sent
        if self.stamp == ABSENT and clock.log_time == ABSENT:
            self.stamp = self.read_at
        strays = sender.strays
        clock.record(self, upcoming, self.read_at, self.is_live)
        if self.is_stray or not self._has_timestamp or self.stamp > self.read_at + MOST_SKEW:
            sender.strays = strays + 1  # once, though the clock may have counted it too

    def set_log_time(self, log_time: i64) -> None:
        """A slow or stray Kafka timestamp must not make a message seem to be from the future."""
        self.log_time = log_time
        if self.mark is None:
            least = self.read_at if self.is_live else max(self.stamp, log_time)
            self.received = max(self.received, least)
        elif self.mark.is_stray:
            self.received = self.mark.log_time
        if self._items is not None:
            for item in self._items:
                item.log_time, item.received = log_time, self.received

    def _item(self, frame: Frame | None) -> LogItem:
        return LogItem(frame, self.source, self.log_time, self.received)


def _unpacked_size(items: list[LogItem]) -> i64:
    size: i64 = 0
    for item in items:
        size += 0 if item.frame is None else len(item.frame.original)
    return size


def _microseconds(timestamp: i64) -> i64:
    """Kafka's unit is milliseconds. In any other, the present is decades or millennia away."""
    if timestamp <= 0:
        return ABSENT
    if _FIRST_SECOND <= timestamp < _LAST_SECOND:
        return timestamp * 1_000_000
    if _FIRST_SECOND <= timestamp // 1_000_000 < _LAST_SECOND:
        return timestamp
    if _FIRST_SECOND <= timestamp // 1_000_000_000 < _LAST_SECOND:
        return timestamp // 1000
    return min(timestamp, _LATEST_MILLIS) * 1000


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
