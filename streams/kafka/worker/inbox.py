"""One partition of a worker's input, as items for the pipeline: by-link, or the raw topic."""

from collections import deque
from typing import Final

from mypy_extensions import i64

from streams.fix.framing.wire import DataTags
from streams.fix.source import Source
from streams.kafka.log.batches import Batch, Consumed
from streams.kafka.log.by_link import read_items
from streams.kafka.log.clock import LogClock
from streams.kafka.log.merge import EndOffsets, Merge
from streams.kafka.log.raw import LogItem

NO_RECORD: Final = -1


class Inbox:
    def __init__(self, topic: str, partition: int, data_tags: DataTags) -> None:
        self.topic = topic
        self.partition = partition
        self.data_tags = data_tags
        self.taken: i64 = NO_RECORD  # the offset of the record that the last items came from
        self.clock: LogClock | None = None

    def add(self, batch: Batch, now: i64) -> None:
        raise NotImplementedError

    def observe(self, ends: EndOffsets) -> None:
        raise NotImplementedError

    def take(self, begun: bool) -> list[LogItem] | None:
        """The items of the next record, which was `begun` before a restart, or None for now."""
        raise NotImplementedError

    def peek(self, ahead: i64) -> list[LogItem] | None:
        """The items that `take` gives after `ahead` other calls, if they are known already."""
        return None

    def position(self) -> int:
        """The offset of the first record not taken."""
        raise NotImplementedError


class ByLinkInbox(Inbox):
    """The sequencer has fixed the order and the time."""

    def __init__(self, topic: str, partition: int, data_tags: DataTags, start: int) -> None:
        super().__init__(topic, partition, data_tags)
        self._records: deque[Consumed] = deque()
        self._position = start

    def add(self, batch: Batch, now: i64) -> None:
        self._records.extend(batch.records)
        self._position = batch.position

    def observe(self, ends: EndOffsets) -> None:
        """Silence here may be a stalled sequencer, so it moves no clock."""

    def take(self, begun: bool) -> list[LogItem] | None:
        if not self._records:
            return None
        record = self._records.popleft()
        self.taken = record.offset()
        return read_items(record.value() or b"", self.data_tags)

    def position(self) -> int:
        return int(self._records[0].offset()) if self._records else self._position


class RawInbox(Inbox):
    """With `keyed_by_link`: the partition is a log of its own, with its own clock."""

    def __init__(
        self, topic: str, partition: int, data_tags: DataTags, start: int, clock: LogClock
    ) -> None:
        super().__init__(topic, partition, data_tags)
        self.clock = clock
        self._merge = Merge({partition: start}, clock, data_tags)

    def add(self, batch: Batch, now: i64) -> None:
        self._merge.add(batch, now)

    def observe(self, ends: EndOffsets) -> None:
        self._merge.observe(ends)

    def take(self, begun: bool) -> list[LogItem] | None:
        record = self._merge.next(begun)
        if record is not None:
            self.taken = record.source.position
            return record.items(self.data_tags)
        clock = self._merge.clock
        before = clock.log_time
        self._merge.pass_idle_time()
        if clock.log_time == before:
            return None
        self.taken = NO_RECORD
        source = Source(self.topic, self.partition, self.position())
        return [LogItem(None, source, clock.log_time, clock.log_time)]

    def peek(self, ahead: i64) -> list[LogItem] | None:
        record = self._merge.peek(ahead)
        return None if record is None else record.items(self.data_tags)

    def position(self) -> int:
        return self._merge.positions()[self.partition]
