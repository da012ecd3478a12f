"""Drive a pipeline through items from Kafka, and keep a warm-up's results out of the output."""

from collections.abc import Iterable, Iterator

from streams.kafka.log.raw import LogItem
from streams.pipeline import Output, Pipeline
from streams.pipeline.output import TIMINGS_INTERVAL
from streams.records.codes import EventType


def apply(pipeline: Pipeline, items: Iterable[LogItem]) -> Iterator[Output]:
    taken = None
    for item in items:
        if taken is None:
            taken = item.log_time
        elif item.log_time > taken + TIMINGS_INTERVAL:
            taken = item.log_time
            yield pipeline.take()
        if item.frame is None:
            while not pipeline.advance(item.log_time):
                yield pipeline.take()
        else:
            while not pipeline.process(item.frame, item.source, item.log_time, item.received):
                yield pipeline.take()
    yield pipeline.take()


class WarmUp:
    """An outcome comes long after its request is over, so it may be one of the warm-up's.

    It belongs to the range if any event of its request does.
    """

    def __init__(self) -> None:
        self._untouched: dict[tuple[str | None, str | None], set[str]] = {}

    def swallow(self, output: Output) -> None:
        for event in output.events:
            if event.type is EventType.REQUESTED:
                request = (event.requester, event.quote_req_id)
                self._untouched.setdefault(request, set()).add(event.event_id)

    def strip(self, output: Output) -> Output:
        if self._untouched:
            for event in output.events:
                if event.type is not EventType.REQUESTED:
                    self._untouched.pop((event.requester, event.quote_req_id), None)
            output.outcomes = [
                one
                for one in output.outcomes
                if one.outcome_id not in self._untouched.get((one.requester, one.quote_req_id), ())
            ]
        return output
