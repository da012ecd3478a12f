"""The raw partitions, merged into one log with its log time. No I/O: it is told what was read.

Records leave in the order of their timestamps, then SendingTime, then partition. A timestamp is
first corrected for its producer's clock, and one that its neighbours contradict takes their time.
A session that is spread over partitions keeps the order of its MsgSeqNum. While a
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
from streams.pipeline.log_time import JITTER, LEAP, NEIGHBOURS, Stamped, Upcoming, agreed

HOLD: Final = 150_000  # with the time between two looks at the ends, a record waits 200 ms
BUFFER_BYTES: Final = 128 << 20
_LEAST_QUEUE_BYTES: Final = 2 << 20
_SIGHTINGS: Final = 16
_LIVE: Final = 1_000_000  # a record is live if its partition was known to lack it so recently
_MOST_LOOKED_AT: Final = 1024  # of one partition, for stamps that contradict another
_MOST_FUTILE: Final = 8  # searches for a MsgSeqNum, each of which halves the depth of the next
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

    def __init__(self, partition: i64, position: i64, clock: LogClock) -> None:
        self.partition = partition
        self.clock = clock
        self.position = position  # the next offset to arrive
        self.stop: i64 = _NEVER
        self.released: i64 = 0  # one past the last record to leave
        self.read_through: i64 = ABSENT  # all that the partition held at that moment has arrived
        self.head: RawRecord | None = None
        self.turn: i64 = _NEVER  # the head's place in the order, once that has been worked out
        self.last_turn: i64 = ABSENT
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
        self.last_turn, self.turn = max(self.last_turn, self.turn), _NEVER
        self.released = head.source.position + 1
        self.head = self._rest.popleft() if self.size else None

    def peek(self, ahead: i64) -> RawRecord | None:
        if ahead == 0:
            return self.head
        return self._rest[ahead - 1] if ahead <= len(self._rest) else None

    def next_offset(self) -> i64:
        head = self.head
        return self.position if head is None else head.source.position


class Merge(Upcoming):
    def __init__(self, starts: dict[int, int], clock: LogClock, data_tags: DataTags) -> None:
        self.clock = clock
        self._data_tags = data_tags
        self._queues = [Queue(partition, starts[partition], clock) for partition in sorted(starts)]
        self._by_partition = {queue.partition: queue for queue in self._queues}
        self._in_hand: Queue | None = None  # if set, no other queue shares its clock
        self._sightings: list[EndOffsets] = []  # oldest first, until every queue has passed them

    def add(self, batch: Batch, now: i64) -> None:
        queue = self._by_partition[batch.number]
        is_live = now - _LIVE <= queue.read_through < _NEVER
        queue.turn = _NEVER  # its head may get neighbours
        for consumed in batch.records:
            record = RawRecord(consumed, batch.topic, batch.partition, now, is_live)
            if record.source.position < queue.stop:
                queue.push(record)
                if len(self._queues) > 1:
                    self._backdate(record, queue.partition)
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

    def separate_clocks(self) -> None:
        """Give each partition a log time of its own, as a replay with `keyed_by_link` must."""
        for queue in self._queues:
            queue.clock = LogClock(0)

    def finished(self) -> bool:
        return all(queue.next_offset() >= queue.stop for queue in self._queues)

    def next(self, already_timed: bool = False) -> RawRecord | None:
        """The next record if it may leave, with its log time.

        `already_timed` is for a record that the clock had reached before a restart.
        """
        first: Queue | None = None
        complete_until: i64 = _NEVER
        for queue in self._queues:
            if queue.head is None:
                complete_until = min(complete_until, queue.read_through)
            elif queue.turn == _NEVER and not self._find_turn(queue):
                return None
            elif first is None or self._precedes(queue, first):
                first = queue
        if first is None or first.head is None or first.head.known_since + HOLD > complete_until:
            return None
        if len(self._queues) > 1:
            first = self._in_sequence(first)
        record, clock = first.head, first.clock
        assert record is not None and record.header is not None
        first.release(record)
        if not record.header.resend:
            record.sender.seq_num = record.header.seq_num
        self._in_hand = None if clock is self.clock else first
        if not already_timed:
            record.move_clock(clock, self)
        record.set_log_time(clock.log_time)
        return record

    def runs(self) -> i64:
        return len(self._queues) if self._in_hand is None else 1

    def look(self, run: i64, ahead: i64) -> Stamped | None:
        queue = self._queues[run] if self._in_hand is None else self._in_hand
        return self._identified(queue, ahead) if ahead < _MOST_LOOKED_AT else None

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

    def _identified(self, queue: Queue, ahead: i64) -> RawRecord | None:
        record = queue.peek(ahead)
        if record is not None:
            record.identify(queue.clock, self._data_tags)
        return record

    def _find_turn(self, queue: Queue) -> bool:
        """False if its stamp leaps ahead, and the neighbours that may contradict it are unread."""
        head = self._identified(queue, 0)
        assert head is not None
        stamp, neighbours = head.stamp, head.stamp
        if stamp > queue.last_turn + LEAP:
            has_more = queue.read_through < head.known_since and not (head.is_live or queue.crowded)
            if has_more and queue.last_turn != ABSENT and queue.peek(NEIGHBOURS) is None:
                return False
            self._in_hand = queue
            neighbours = agreed(stamp, self, 0, 1)
        queue.turn = head.turn(queue.last_turn, neighbours)
        return True

    def _precedes(self, queue: Queue, other: Queue) -> bool:
        if queue.turn != other.turn:
            return queue.turn < other.turn
        return _tie_breaker(queue.head) < _tie_breaker(other.head)

    def _in_sequence(self, first: Queue) -> Queue:
        """If its head skips a MsgSeqNum, the queue that holds an earlier one goes first.

        That queue's own head may skip one too. A gap that nothing at hand fills is given up on.
        """
        for _ in range(len(self._queues)):
            earlier = self._queue_with_earlier(first)
            if earlier is None:
                break
            first = earlier
        return first

    def _queue_with_earlier(self, first: Queue) -> Queue | None:
        head = first.head
        assert head is not None and head.header is not None
        last, seq_num = head.sender.seq_num, head.header.seq_num
        if seq_num <= last + 1 or head.header.resend:
            return None
        depth = _MOST_LOOKED_AT >> head.sender.futile_searches  # a filtered log has gaps throughout
        for queue in self._queues:
            for ahead in range(0 if queue is first else depth):
                other = self._identified(queue, ahead)
                if other is None or other.header is None:
                    break
                is_earlier = last < other.header.seq_num < seq_num and not other.header.resend
                # One that was sent later is from after a sequence reset.
                is_same_session = other.header.sending_time <= head.header.sending_time + JITTER
                if other.sender is head.sender and is_earlier and is_same_session:
                    head.sender.futile_searches = 0
                    return queue
        head.sender.futile_searches = min(head.sender.futile_searches + 1, _MOST_FUTILE)
        return None

    def _backdate(self, record: RawRecord, partition: int) -> None:
        """A backlog was known to exist before it was read, so it is not held again."""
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


def _tie_breaker(record: RawRecord | None) -> i64:
    assert record is not None and record.header is not None
    return record.header.sending_time if record.mark is None else record.mark.log_time
