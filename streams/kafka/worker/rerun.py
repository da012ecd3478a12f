"""Runs a journal again, which takes the saved state to where the last commit left it.

With the same settings and release, that gives just what was published. With others it may not.
What it then gives beyond that is published now, and what it has yet to give is not repeated later.
"""

from collections import deque
from typing import Final

from librt.strings import read_i64_le
from mypy_extensions import i64

from streams.avro.binary import Reader
from streams.fix.framing.wire import DataTags
from streams.kafka.log.by_link import read_items
from streams.kafka.log.raw import LogItem
from streams.kafka.worker.journal import EARLY, Early, event_digest, results_digest
from streams.pipeline import Output, Pipeline
from streams.records.generated import Outcome, TradeRecord

_STEP: Final = 200  # items between two pauses
_LONGEST_EARLY: Final = 7 * 86_400_000_000  # of log time: a changed timeout may be days longer


class Rerun:
    def __init__(self, pipeline: Pipeline, journal: bytes, data_tags: DataTags) -> None:
        self.early: Final = Early()
        self.messages: i64 = 0
        self._pipeline: Final = pipeline
        self._data_tags: Final = data_tags
        self._records: Final[deque[bytes]] = deque()
        self._items: Final[deque[LogItem]] = deque()
        self._log_time: i64 = 0
        self._published: Final[dict[int, int]] = {}  # how often, by event, less those given again
        self._results: i64 = 0  # comes back to 0 if they are the same
        self._amends: Final = Output()
        self._outcomes: Final[dict[str, Outcome]] = {}
        self._trades: Final[dict[str, TradeRecord]] = {}
        reader = Reader(journal)
        while not reader.at_end():
            self._read_entry(reader)

    def step(self) -> bool:
        """A few milliseconds of it. False while there is more."""
        if self._records and not self._items:
            self._items.extend(read_items(self._records.popleft(), self._data_tags))
        for _ in range(min(_STEP, len(self._items))):
            if not self._apply(self._items[0]):
                break
            self._items.popleft()
        self._compare(self._pipeline.take())
        return not (self._records or self._items)

    def finish(self) -> Output | None:
        """What is to be published to make up for a difference. None if there was none."""
        amends = self._amends
        if not (self._published or self._results or amends.events or amends.dead_letters):
            return None
        self.early.digests.update(self._published)
        self.early.until = self._log_time + _LONGEST_EARLY
        amends.outcomes, amends.trades = list(self._outcomes.values()), list(self._trades.values())
        return amends

    def _read_entry(self, reader: Reader) -> None:
        if reader.byte() == EARLY:
            self.early.until = reader.long()
            self.early.digests.update(_digests(reader.blob()))
            return
        if items := reader.blob():
            self._records.append(items)
        for digest in _digests(reader.blob()):
            self._published[digest] = self._published.get(digest, 0) + 1
        self._results ^= reader.long()

    def _apply(self, item: LogItem) -> bool:
        self._log_time = item.log_time
        if item.frame is None:
            return self._pipeline.advance(item.log_time)
        read = self._pipeline.skim if item.is_skipped else self._pipeline.decode
        is_done = self._pipeline.join(read(item.frame, item.source, item.received), item.log_time)
        self.messages += is_done
        return is_done

    def _compare(self, output: Output) -> None:
        self.early.withhold(output)
        for event in output.events:
            digest = event_digest(event)
            times = self._published.pop(digest, 0)
            if times == 0:
                self._amends.events.append(event)
            elif times > 1:
                self._published[digest] = times - 1
        self._amends.dead_letters.extend(output.dead_letters)
        self._results ^= results_digest(output)
        for outcome in output.outcomes:
            self._outcomes[outcome.outcome_id] = outcome
        for trade in output.trades:
            self._trades[trade.trade_id] = trade


def _digests(packed: bytes) -> list[int]:
    return [read_i64_le(packed, at) for at in range(0, len(packed), 8)]
