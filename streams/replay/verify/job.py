"""Replays each lane as its worker ran it, and then reads what the workers published."""

import sqlite3
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from typing import Final

from streams.avro.reader import UnreadableRecord
from streams.errors import UserError
from streams.fix.source import Source
from streams.kafka.client.cluster import Cluster
from streams.kafka.client.names import Names
from streams.kafka.log.raw import LogItem
from streams.kafka.wire_format import record_reader
from streams.pipeline import Blueprint, Pipeline
from streams.records.declared import EVENT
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
        self._published = Extent(cluster, Names(settings.app_id).lifecycle, "Check --app-id.")
        # An event's own time says nothing of when it was written.
        since = 0 if settings.event_timestamps else span.earliest_output()
        self._starts = self._published.offsets_at(since)
        self._reader = record_reader(settings, blueprint, EVENT.name)
        self._done = 0
        self.topic = self._published.topic
        self.coverage = self._lanes.coverage
        self.may_have_lost = self._published.may_have_lost(self._starts)
        self.comparison = Comparison(
            database,
            span,
            lambda value: self._reader.read(value)[1],
        )

    def size(self) -> int:
        """Roughly: raw records to replay, and published ones to compare."""
        return self._span.size() + sum(self._published.ends.values()) - sum(self._starts.values())

    def run(self, advance: Advance) -> None:
        for lane in self._lanes.lanes:
            with closing(lane):
                self._replay(lane, advance)
        self._done = self._span.size()
        self._compare(advance)

    def _replay(self, lane: Iterable[LogItem], advance: Advance) -> None:
        pipeline = Pipeline(self._blueprint, records=False, outcomes=False, durable=False)
        horizon = Horizon(self._blueprint)
        self.comparison.begin_lane(horizon)
        for items in _gathered(lane):
            self.comparison.add_items(items)
            for output in apply(pipeline, (item for item in items if not item.cut_from)):
                self.comparison.add_replayed(output.events)
            self._done += sum(item.frame is not None for item in items)
            advance(min(self._done, self._span.size()), "replaying")
        horizon.stop(pipeline)

    def _compare(self, advance: Advance) -> None:
        for record in records(self._cluster, self.topic, self._starts, self._published.ends):
            value = record.value() or b""
            try:
                event = self._reader.read(value)[1]
            except UnreadableRecord as problem:
                place = Source(self.topic, record.partition(), record.offset())
                raise UserError(f"Cannot read {place}. {problem}") from None
            self.comparison.add_published(record.key() or b"", value, event)
            self._done += 1
            if self._done % _ITEMS_AT_ONCE == 0:
                advance(self._done, "comparing")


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
