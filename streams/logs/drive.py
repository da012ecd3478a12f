"""Drive a pipeline through a bounded log."""

from collections.abc import Iterable, Iterator

from streams.logs.entries import Entry, present
from streams.pipeline import Output, Pipeline


def process(pipeline: Pipeline, batches: Iterable[list[Entry]]) -> Iterator[Output]:
    """What each batch gives, before the next is read: the log may be a pipe that is waiting."""
    for batch in batches:
        now = present()
        for entry in batch:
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
