"""One partition being worked: its inbox, its pipeline, and how far it has got."""

from typing import Final

from mypy_extensions import i64

from streams.fix.faults import Fault
from streams.fix.source import Source
from streams.fix.values import ABSENT
from streams.kafka.log.batches import Batch
from streams.kafka.log.raw import LogItem
from streams.kafka.worker.inbox import NO_RECORD, Inbox
from streams.kafka.worker.journal import Journal
from streams.pipeline import Output, Pipeline
from streams.records.dead_letter import DeadLetter

# After this much the loop gets a turn, so that no input can hold a transaction past its timeout.
ITEMS_PER_TURN: Final = 500
_BYTES_PER_TURN: Final = 256 << 10
_BYTES_DECODED_AHEAD: Final = 16 << 10
_ITEM_BYTES: Final = 100  # so that empty items count too


class Task:
    def __init__(
        self, inbox: Inbox, pipeline: Pipeline, journal: Journal, items_done: int | None = None
    ) -> None:
        """`items_done` is how much of the inbox's first record was committed before."""
        self.inbox: Final = inbox
        self.pipeline: Final = pipeline
        self.journal: Final = journal
        self.busy = False  # it has more to do without reading more
        self.messages: i64 = 0  # since the last commit
        self.log_time: i64 = ABSENT  # of the last item done
        self._items: list[LogItem] = []
        self._done: i64 = 0
        self._resume = items_done
        self._start: Final = inbox.position()
        self._cut: list[DeadLetter] = []

    def add(self, batch: Batch, now: i64) -> None:
        self.inbox.add(batch, now)
        self.busy = True

    def run(self) -> Output:
        """Work for one turn. Raises BadByLinkRecord."""
        self.busy = self._work()
        output = self.pipeline.take()
        self.journal.early.withhold(output)
        self.journal.add_output(output)
        if self._cut:
            output.dead_letters.extend(self._cut)
            self._cut = []
        return output

    def position(self) -> tuple[int, int | None]:
        """The offset to go on from, and the items done of its record if it has been begun."""
        if self._done < len(self._items) and self.inbox.taken != NO_RECORD:
            return self.inbox.taken, self._done
        offset = self.inbox.position()
        return offset, self._resume if offset == self._start else None

    def source(self) -> Source:
        return Source(self.inbox.topic, self.inbox.partition, self.position()[0])

    def _work(self) -> bool:
        size: i64 = 0
        for _ in range(ITEMS_PER_TURN):
            while self._done >= len(self._items):
                if not self._take():
                    return False
            item = self._items[self._done]
            if not self._apply(item):
                self.journal.interrupt()
                break
            self.journal.add(item)
            item.decoded = None  # a record may have many more items to go
            self._done += 1
            self.log_time = item.log_time
            size += 0 if item.frame is None else len(item.frame.data)
            if size > _BYTES_PER_TURN:
                break
        return True

    def _take(self) -> bool:
        resume = self._resume
        items = self.inbox.take(resume is not None)
        if items is None:
            return False
        self._items = items
        self._done = 0
        if resume is not None and self.inbox.taken != NO_RECORD:
            self._done = resume if self.inbox.taken == self._start else 0
            self._resume = None
        return True

    def _apply(self, item: LogItem) -> bool:
        frame = item.frame
        if frame is None:
            return self.pipeline.advance(item.log_time)
        self.messages += 1
        if item.cut_from:
            if not self.pipeline.advance(item.log_time):
                return False
            self._cut.append(_too_large(item, frame.original))
            return True
        if item.decoded is None:
            self._decode_ahead()
        assert item.decoded is not None
        item.decoded.arrival.received = item.received  # its turn may have corrected that
        return self.pipeline.join(item.decoded, item.log_time)

    def _decode_ahead(self) -> None:
        """From the item in hand on. The CPU does two short loops faster than one long one."""
        items: list[LogItem] | None = self._items
        at = self._done
        peeked: i64 = 0
        size: i64 = 0
        while items is not None and size < _BYTES_DECODED_AHEAD:
            item = items[at]
            if item.frame is not None and item.decoded is None and not item.cut_from:
                item.decoded = self.pipeline.decode(item.frame, item.source, item.received)
            size += _ITEM_BYTES + (0 if item.frame is None else len(item.frame.original))
            at += 1
            if at == len(items):
                items, at = self.inbox.peek(peeked), 0
                peeked += 1


def _too_large(item: LogItem, start: bytes) -> DeadLetter:
    detail = (
        f"The message has {item.cut_from} bytes, more than the by-link topic's max.message.bytes "
        f"allows. Only its first {len(start)} are kept here."
    )
    return DeadLetter(Fault.OVER_LIMIT, detail, start, item.source, None)
