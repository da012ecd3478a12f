"""Replays each lane as its worker ran it, and then reads what the workers published."""

import sqlite3
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from typing import Final

from streams.avro.reader import Record, RecordReader, UnreadableRecord
from streams.errors import NotAllowed, UserError
from streams.fix.source import Source
from streams.kafka.client.cluster import Cluster
from streams.kafka.client.names import Names
from streams.kafka.log.batches import Consumed
from streams.kafka.log.raw import LogItem
from streams.kafka.trades_topic import has_trades_topic
from streams.kafka.wire_format import record_reader
from streams.pipeline import Blueprint, Pipeline
from streams.records.declared import EVENT, TRADE
from streams.replay.drive import apply
from streams.replay.extent import Extent
from streams.replay.scan import records
from streams.replay.span import Span
from streams.replay.verify.comparison import Comparison
from streams.replay.verify.horizon import Horizon
from streams.replay.verify.lanes import Lanes

Advance = Callable[[int, str], None]

_ITEMS_AT_ONCE: Final = 2000
_BYTES_AT_ONCE: Final = 1 << 20


class Verification:
    def __init__(
        self, cluster: Cluster, blueprint: Blueprint, span: Span, database: sqlite3.Connection
    ) -> None:
        settings = cluster.settings
        self._cluster = cluster
        self._blueprint = blueprint
        self._span = span
        self._lanes = Lanes(cluster, blueprint, span)
        names = Names(settings.app_id)
        self._published = Extent(cluster, names.lifecycle, "Check --app-id.")
        # An event's own time says nothing of when it was written.
        self._since = 0 if settings.event_timestamps else span.earliest_output()
        self._starts = self._published.offsets_at(self._since)
        self._reader = record_reader(settings, blueprint, EVENT.name)
        self._trade_reader = record_reader(settings, blueprint, TRADE.name)
        self._done = 0
        self.trades_topic = names.trades
        self.why_no_trades: str | None = None
        self.topic = self._published.topic
        self.coverage = self._lanes.coverage
        self.may_have_lost = self._published.may_have_lost(self._starts)
        self.comparison = Comparison(
            database,
            span,
            lambda value: self._reader.read(value)[1],
            lambda value: self._trade_reader.read(value)[1],
        )

    def size(self) -> int:
        """Roughly: raw records to replay, and published ones to compare."""
        return self._span.size() + sum(self._published.ends.values()) - sum(self._starts.values())

    def run(self, advance: Advance) -> None:
        for lane in self._lanes.lanes:
            with closing(lane):
                self._replay(lane, advance)
        self._done = self._span.size()
        try:
            self._read_trades()
        except NotAllowed as refusal:
            self.why_no_trades = str(refusal)
        self._compare(advance)

    def _replay(self, lane: Iterable[LogItem], advance: Advance) -> None:
        pipeline = Pipeline(self._blueprint, records=False, durable=False)
        horizon = Horizon(self._blueprint)
        self.comparison.begin_lane(horizon)
        for items in _gathered(lane):
            self.comparison.add_items(items)
            for output in apply(pipeline, (item for item in items if not item.cut_from)):
                self.comparison.add_replayed(output.events)
                self.comparison.trades.add_replayed(output.trades)
            self._done += sum(item.frame is not None for item in items)
            advance(min(self._done, self._span.size()), "replaying")
        horizon.stop(pipeline)

    def _read_trades(self) -> None:
        cluster, topic = self._cluster, self.trades_topic
        if not has_trades_topic(cluster, Names(cluster.settings.app_id)):
            self.why_no_trades = f"There is no output topic {topic} that this login may see."
            return
        extent = Extent(cluster, topic)
        for record in records(cluster, topic, extent.offsets_at(self._since), extent.ends):
            if value := record.value():  # not a tombstone
                trade_id = _read(self._trade_reader, record)["trade_id"]
                self.comparison.trades.add_published(trade_id, value)

    def _compare(self, advance: Advance) -> None:
        # Asked for anew, so that they take in the events behind every trade that was read.
        ends = self._cluster.ends(self.topic, self._published.partitions)
        for record in records(self._cluster, self.topic, self._starts, ends):
            value, event = record.value() or b"", _read(self._reader, record)
            self.comparison.add_published(record.key() or b"", value, event)
            self._done += 1
            if self._done % _ITEMS_AT_ONCE == 0:
                advance(self._done, "comparing")


def _read(reader: RecordReader, record: Consumed) -> Record:
    try:
        return reader.read(record.value() or b"")[1]
    except UnreadableRecord as problem:
        place = Source(record.topic(), record.partition(), record.offset())
        raise UserError(f"Cannot read {place}. {problem}") from None


def _gathered(lane: Iterable[LogItem]) -> Iterator[list[LogItem]]:
    items: list[LogItem] = []
    size = 0
    for item in lane:
        items.append(item)
        size += 0 if item.frame is None else len(item.frame.data)
        if len(items) == _ITEMS_AT_ONCE or size >= _BYTES_AT_ONCE:
            yield items
            items, size = [], 0
    yield items
