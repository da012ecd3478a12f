"""The raw partitions, merged into one log with its log time. No I/O: it is told what was read.

Records leave in the order of their timestamps, then SendingTime, then partition. While a
partition has nothing queued, a record leaves only once that partition has been read up to
where it ended `HOLD` after the record was known to exist.
"""

from collections import deque
from typing import Final

from mypy_extensions import i64

from streams.fix.framing.wire import DataTags
from streams.fix.values import ABSENT
from streams.kafka.log.batches import Batch
from streams.kafka.log.clock import LogClock
from streams.kafka.log.raw import RawRecord

HOLD: Final = 150_000  # with the time between two looks at the ends, a record waits 200 ms
BUFFER_BYTES: Final = 128 << 20
_LEAST_QUEUE_BYTES: Final = 2 << 20
_SIGHTINGS: Final = 16
_NEVER: Final = 1 << 62


class EndOffsets:
    """Where the partitions ended at some moment between `asked` and `answered`."""

    def __init__(self, offsets: dict[int, int], asked: i64, answered: i64, steady: bool) -> None:
        self.offsets = offsets
        self.asked = asked
        self.answered = answered
        self.steady = steady  # False just after an outage, when producers may not be back yet


class Queue:
    """One partition's records that have been read and have not left."""

    def __init__(self, partition: i64, position: i64) -> None:
        self.partition = partition
        self.position = position  # the next offset to arrive
        self.stop: i64 = _NEVER
        self.released: i64 = 0  # one past the last record to leave
        self.read_through: i64 = ABSENT  # all that the partition held at that moment has arrived
        self.head: RawRecord | None = None
        self.size: i64 = 0
        self.crowded = False
        self._rest: deque[RawRecord] = deque()

    def push(self, record: RawRecord) -> None:
        self.size += record.size
        if self.head is None:
            self.head = record
        else:
            self._rest.append(record)

    def release(self, head: RawRecord) -> None:
        self.size -= head.size
        self.released = head.source.position + 1
        self.head = self._rest.popleft() if self.size else None

    def peek(self, ahead: i64) -> RawRecord | None:
        if ahead == 0:
            return self.head
        return self._rest[ahead - 1] if ahead <= len(self._rest) else None

    def next_offset(self) -> i64:
        head = self.head
        return self.position if head is None else head.source.position


class Merge:
    def __init__(self, starts: dict[int, int], clock: LogClock, data_tags: DataTags) -> None:
        self.clock = clock
        self._data_tags = data_tags
        self._queues = [Queue(partition, starts[partition]) for partition in sorted(starts)]
        self._by_partition = {queue.partition: queue for queue in self._queues}
        self._sightings: list[EndOffsets] = []  # oldest first, until every queue has passed them

    def add(self, batch: Batch, now: i64) -> None:
        queue = self._by_partition[batch.partition]
        for consumed in batch.records:
            record = RawRecord(consumed, batch.topic, batch.partition, now)
            if record.source.position < queue.stop:
                queue.push(record)
                if len(self._queues) > 1:
                    self._backdate(record)
        queue.position = min(batch.position, queue.stop)
        self._note_progress(queue)

    def observe(self, ends: EndOffsets) -> None:
        if len(self._sightings) == _SIGHTINGS:
            self._sightings.pop()
        self._sightings.append(ends)
        for queue in self._queues:
            self._note_progress(queue)

    def stop_at(self, ends: dict[int, int]) -> None:
        """Bound the log, for a replay: call it first, and never `observe`."""
        for queue in self._queues:
            queue.stop = ends[queue.partition]
            self._note_progress(queue)

    def finished(self) -> bool:
        return all(queue.next_offset() >= queue.stop for queue in self._queues)

    def next(self, already_timed: bool = False) -> RawRecord | None:
        """The next record if it may leave, with its log time.

        `already_timed` is for a record that the clock had reached before a restart.
        """
        first: RawRecord | None = None
        first_queue = self._queues[0]
        complete_until: i64 = _NEVER
        for queue in self._queues:
            head = queue.head
            if head is None:
                complete_until = min(complete_until, queue.read_through)
            elif first is None or self._precedes(head, first):
                first = head
                first_queue = queue
        if first is None or first.known_since + HOLD > complete_until:
            return None
        first_queue.release(first)
        if not already_timed:
            self.clock.record(first.timestamp, first.mark)
        first.set_log_time(self.clock.log_time)
        return first

    def peek(self, ahead: i64) -> RawRecord | None:
        """With one partition, the record that leaves after `ahead` others."""
        return self._queues[0].peek(ahead)

    def pass_idle_time(self) -> None:
        """Let the clock run through the time in which the topic is known to have been silent."""
        while self._sightings and self._passed(self._sightings[0]):
            ends = self._sightings.pop(0)
            if any(queue.released > ends.offsets[queue.partition] for queue in self._queues):
                self.clock.not_idle_before(ends.asked - HOLD)
            elif ends.steady:
                self.clock.idle_until(ends.asked - HOLD)

    def positions(self) -> dict[int, int]:
        """Where to go on after a restart."""
        return {queue.partition: queue.next_offset() for queue in self._queues}

    def holds_records(self) -> bool:
        return any(queue.head is not None for queue in self._queues)

    def crowded(self) -> list[int]:
        """The partitions to pause: each from when it fills its share until half of that is left."""
        share = max(BUFFER_BYTES // len(self._queues), _LEAST_QUEUE_BYTES)
        for queue in self._queues:
            queue.crowded = queue.size > (share // 2 if queue.crowded else share)
        return [
            queue.partition
            for queue in self._queues
            if queue.crowded or queue.position >= queue.stop
        ]

    def _precedes(self, record: RawRecord, other: RawRecord) -> bool:
        if record.timestamp != other.timestamp:
            return record.timestamp < other.timestamp
        return record.tie_breaker(self._data_tags) < other.tie_breaker(self._data_tags)

    def _backdate(self, record: RawRecord) -> None:
        """A backlog was known to exist before it was read, so it is not held again."""
        partition: int = record.source.partition
        for ends in self._sightings:
            if record.source.position < ends.offsets[partition]:
                record.known_since = min(record.known_since, ends.answered)
                return

    def _note_progress(self, queue: Queue) -> None:
        if queue.position >= queue.stop:
            queue.read_through = _NEVER
        for ends in self._sightings:
            if queue.position >= ends.offsets[queue.partition]:
                queue.read_through = max(queue.read_through, ends.asked)

    def _passed(self, ends: EndOffsets) -> bool:
        return all(queue.next_offset() >= ends.offsets[queue.partition] for queue in self._queues)
