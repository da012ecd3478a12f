"""One partition being worked: its inbox, its pipeline, and how far it has got."""

from typing import Final

from mypy_extensions import i64

from streams.fix.faults import DeadLetter, Fault
from streams.fix.source import Source
from streams.kafka.log.batches import Batch
from streams.kafka.log.raw import Step
from streams.kafka.worker.inbox import NO_RECORD, Inbox
from streams.pipeline import Output, Pipeline

# After this much the loop gets a turn, so that no input can hold a transaction past its timeout.
STEPS_PER_TURN: Final = 500
_BYTES_PER_TURN: Final = 256 << 10
_BYTES_DECODED_AHEAD: Final = 16 << 10
_STEP_BYTES: Final = 100  # so that empty steps count too


class Task:
    def __init__(self, inbox: Inbox, pipeline: Pipeline, steps_done: int | None = None) -> None:
        """`steps_done` is how much of the inbox's first record was committed before."""
        self.inbox: Final = inbox
        self.pipeline: Final = pipeline
        self.busy = False  # it has more to do without reading more
        self.messages: i64 = 0  # since the last commit
        self._steps: list[Step] = []
        self._done: i64 = 0
        self._resume = steps_done
        self._start: Final = inbox.position()
        self._cut: list[DeadLetter] = []

    def add(self, batch: Batch, now: i64) -> None:
        self.inbox.add(batch, now)
        self.busy = True

    def run(self) -> Output:
        """Work for one turn. Raises UnreadableRecord."""
        self.busy = self._work()
        output = self.pipeline.take()
        if self._cut:
            output.dead_letters.extend(self._cut)
            self._cut = []
        return output

    def position(self) -> tuple[int, int | None]:
        """The offset to go on from, and the steps done of its record if it has been begun."""
        if self._done < len(self._steps) and self.inbox.taken != NO_RECORD:
            return self.inbox.taken, self._done
        offset = self.inbox.position()
        return offset, self._resume if offset == self._start else None

    def source(self) -> Source:
        return Source(self.inbox.topic, self.inbox.partition, self.position()[0])

    def _work(self) -> bool:
        size: i64 = 0
        for _ in range(STEPS_PER_TURN):
            while self._done >= len(self._steps):
                if not self._take():
                    return False
            step = self._steps[self._done]
            if not self._apply(step):
                break
            self._done += 1
            size += 0 if step.frame is None else len(step.frame.data)
            if size > _BYTES_PER_TURN:
                break
        return True

    def _take(self) -> bool:
        resume = self._resume
        steps = self.inbox.take(resume is not None)
        if steps is None:
            return False
        self._steps = steps
        self._done = 0
        if resume is not None and self.inbox.taken != NO_RECORD:
            self._done = resume if self.inbox.taken == self._start else 0
            self._resume = None
        return True

    def _apply(self, step: Step) -> bool:
        frame = step.frame
        if frame is None:
            return self.pipeline.advance(step.log_time)
        self.messages += 1
        if step.cut_from:
            self._cut.append(_too_large(step, frame.original))
            return True
        if step.decoded is None:
            self._decode_ahead()
        assert step.decoded is not None
        if not self.pipeline.join(step.decoded, step.log_time):
            return False
        step.decoded = None  # a record may have many more steps to go
        return True

    def _decode_ahead(self) -> None:
        """From the step in hand on. The CPU does two short loops faster than one long one."""
        steps: list[Step] | None = self._steps
        at = self._done
        peeked: i64 = 0
        size: i64 = 0
        while steps is not None and size < _BYTES_DECODED_AHEAD:
            step = steps[at]
            if step.frame is not None and step.decoded is None:
                step.decoded = self.pipeline.decode(step.frame, step.source, step.received)
            size += _STEP_BYTES + (0 if step.frame is None else len(step.frame.original))
            at += 1
            if at == len(steps):
                steps, at = self.inbox.peek(peeked), 0
                peeked += 1


def _too_large(step: Step, start: bytes) -> DeadLetter:
    detail = (
        f"The message has {step.cut_from} bytes, more than the by-link topic's max.message.bytes "
        f"allows. Only its first {len(start)} are kept here."
    )
    return DeadLetter(Fault.OVER_LIMIT, detail, start, step.source, None)
