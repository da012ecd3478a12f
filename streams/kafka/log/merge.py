"""The raw partitions, merged into one log with its log time. No I/O: it is told what was read.

Records leave in the order of their timestamps, then SendingTime, then partition. While a
partition has nothing queued, a record leaves only once that partition has been read up to
where it ended `HOLD` after the record was known to exist.
"""

from collections import deque
from typing import Final

from mypy_extensions import i64

from streams.fix.framing.frames import DataTags
from streams.fix.values import ABSENT
from streams.kafka.log.batches import Batch
from streams.kafka.log.clock import LogClock
from streams.kafka.log.raw import RawRecord

HOLD: Final = 150_000  # with the time between two looks at the ends, a record waits 200 ms
BUFFER_BYTES: Final = 128 << 20
_LEAST_LANE_BYTES: Final = 2 << 20
_SIGHTINGS: Final = 16
_NEVER: Final = 1 << 62


class Ends:
    """Where the partitions ended at some moment between `asked` and `answered`."""

    def __init__(self, offsets: dict[int, int], asked: i64, answered: i64, steady: bool) -> None:
        self.offsets = offsets
        self.asked = asked
        self.answered = answered
        self.steady = steady  # False just after an outage, when producers may not be back yet


class Lane:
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
        self._lanes = [Lane(partition, starts[partition]) for partition in sorted(starts)]
        self._by_partition: dict[int, Lane] = {lane.partition: lane for lane in self._lanes}
        self._sightings: list[Ends] = []  # oldest first, until every lane has passed them

    def add(self, batch: Batch, now: i64) -> None:
        lane = self._by_partition[batch.partition]
        for consumed in batch.records:
            record = RawRecord(consumed, batch.topic, batch.partition, now)
            if record.source.position < lane.stop:
                lane.push(record)
                if len(self._lanes) > 1:
                    self._backdate(record)
        lane.position = min(batch.position, lane.stop)
        self._note_progress(lane)

    def observe(self, ends: Ends) -> None:
        if len(self._sightings) == _SIGHTINGS:
            self._sightings.pop()
        self._sightings.append(ends)
        for lane in self._lanes:
            self._note_progress(lane)

    def stop_at(self, ends: dict[int, int]) -> None:
        """Bound the log, for a replay: call it first, and never `observe`."""
        for lane in self._lanes:
            lane.stop = ends[lane.partition]
            self._note_progress(lane)

    def finished(self) -> bool:
        return all(lane.next_offset() >= lane.stop for lane in self._lanes)

    def next(self, already_timed: bool = False) -> RawRecord | None:
        """The next record if it may leave, with its log time.

        `already_timed` is for a record that the clock had reached before a restart.
        """
        first: RawRecord | None = None
        first_lane = self._lanes[0]
        complete_until: i64 = _NEVER
        for lane in self._lanes:
            head = lane.head
            if head is None:
                complete_until = min(complete_until, lane.read_through)
            elif first is None or self._precedes(head, first):
                first = head
                first_lane = lane
        if first is None or first.known_since + HOLD > complete_until:
            return None
        first_lane.release(first)
        if not already_timed:
            self.clock.record(first.timestamp, first.mark)
        first.set_log_time(self.clock.log_time)
        return first

    def peek(self, ahead: i64) -> RawRecord | None:
        """With one partition, the record that leaves after `ahead` others."""
        return self._lanes[0].peek(ahead)

    def pass_idle_time(self) -> None:
        """Let the clock run through the time in which the topic is known to have been silent."""
        while self._sightings and self._passed(self._sightings[0]):
            ends = self._sightings.pop(0)
            if any(lane.released > ends.offsets[lane.partition] for lane in self._lanes):
                self.clock.not_idle_before(ends.asked - HOLD)
            elif ends.steady:
                self.clock.idle_until(ends.asked - HOLD)

    def positions(self) -> dict[int, int]:
        """Where to go on after a restart."""
        return {lane.partition: lane.next_offset() for lane in self._lanes}

    def holds_records(self) -> bool:
        return any(lane.head is not None for lane in self._lanes)

    def crowded(self) -> list[int]:
        """The partitions to pause: each from when it fills its share until half of that is left."""
        share = max(BUFFER_BYTES // len(self._lanes), _LEAST_LANE_BYTES)
        for lane in self._lanes:
            lane.crowded = lane.size > (share // 2 if lane.crowded else share)
        return [
            lane.partition for lane in self._lanes if lane.crowded or lane.position >= lane.stop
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

    def _note_progress(self, lane: Lane) -> None:
        if lane.position >= lane.stop:
            lane.read_through = _NEVER
        for ends in self._sightings:
            if lane.position >= ends.offsets[lane.partition]:
                lane.read_through = max(lane.read_through, ends.asked)

    def _passed(self, ends: Ends) -> bool:
        return all(lane.next_offset() >= ends.offsets[lane.partition] for lane in self._lanes)
