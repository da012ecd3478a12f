"""Drive a pipeline through items from Kafka, and keep a warm-up's results out of the output."""

from collections.abc import Iterable, Iterator

from xxhash import xxh3_128_digest

from streams.kafka.log.raw import LogItem
from streams.pipeline import Output, Pipeline
from streams.pipeline.output import TIMINGS_INTERVAL
from streams.records.codes import EventType
from streams.records.fields import LATEST
from streams.records.generated import TradeRecord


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
    """A final outcome or trade comes long after its dialog, so it may be one of the warm-up's.

    An outcome belongs to the range if any event of its request does, and a trade if it changed.
    """

    def __init__(self) -> None:
        self._untouched: dict[tuple[str | None, str | None], set[str]] = {}
        self._trades: set[bytes] | None = None  # as they stood at the end of the warm-up

    def end(self, pipeline: Pipeline) -> None:
        """Only the first call counts."""
        if self._trades is None:
            self._trades = set(map(_digest, pipeline.open_trades()))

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
        if self._trades:
            output.trades = [one for one in output.trades if _digest(one) not in self._trades]
        return output


def _digest(trade: TradeRecord) -> bytes:
    return xxh3_128_digest(trade.to_avro(b"", LATEST))
