"""Drive a pipeline through a bounded log."""

from collections.abc import Iterable, Iterator

from mypy_extensions import i64

from streams.logs.entries import Entry, present
from streams.pipeline import Output, Pipeline
from streams.pipeline.output import TIMINGS_INTERVAL


def process(pipeline: Pipeline, batches: Iterable[list[Entry]]) -> Iterator[Output]:
    """What each batch gives, before the next is read: the log may be a pipe that is waiting."""
    for batch in batches:
        now = present()
        taken: i64 = batch[0].log_time if batch else 0
        for entry in batch:
            if entry.log_time > taken + TIMINGS_INTERVAL:
                taken = entry.log_time
                yield pipeline.take()
            received = entry.log_time if entry.is_stray else now
            while not pipeline.process(entry.frame, entry.source, entry.log_time, received):
                yield pipeline.take()
        yield pipeline.take()


def replay(pipeline: Pipeline, batches: Iterable[list[Entry]], *, flush: bool) -> Iterator[Output]:
    """As `process`, and then what the end of the log releases."""
    yield from process(pipeline, batches)
    while not pipeline.finish(flush):
        yield pipeline.take()
    yield pipeline.take()
