"""The raw topic's text for messages of which by-link has only the header.

That is all it keeps of a type that the service does not read. The settings under test may read it.
"""

from collections.abc import Generator
from typing import Final

from streams.fix.framing.frames import split
from streams.fix.framing.header import header_only, read_header
from streams.fix.source import Source
from streams.kafka.client.cluster import Cluster
from streams.kafka.log.batches import Consumed
from streams.kafka.log.raw import LogItem
from streams.pipeline import Blueprint
from streams.replay.scan import records
from streams.replay.span import Span

_MOST_HEADER_FIELDS: Final = 16  # spares most messages the exact test


class Originals:
    """A lane has each raw partition's records in order, so one pass over each is enough."""

    def __init__(self, cluster: Cluster, blueprint: Blueprint, span: Span) -> None:
        self._cluster = cluster
        self._blueprint = blueprint
        self._raw = span.raw
        self._cursors: dict[int, Generator[Consumed, None, None]] = {}
        self._current: dict[int, Consumed | None] = {}

    def restore(self, item: LogItem) -> LogItem:
        data_tags = self._blueprint.data_tags
        if item.frame is None or not self._is_stripped(item.frame.data):
            return item
        for frame in split(self._value(item.source), data_tags):
            if header_only(frame.data, data_tags) == item.frame.data:
                return LogItem(frame, item.source, item.log_time, item.received)
        return item

    def close(self) -> None:
        for cursor in self._cursors.values():
            cursor.close()

    def _is_stripped(self, data: bytes) -> bool:
        data_tags = self._blueprint.data_tags
        return (
            data.count(b"\x01") <= _MOST_HEADER_FIELDS
            and self._blueprint.reads(read_header(data, data_tags))
            and header_only(data, data_tags) == data
        )

    def _value(self, source: Source) -> bytes:
        """Empty if the record is not there."""
        partition, offset = self._raw.number(source), source.position
        if partition not in self._raw.ends:
            return b""
        if partition not in self._cursors:
            start = {partition: self._raw.clamp(partition, offset)}
            self._cursors[partition] = records(
                self._cluster, self._raw.topic, start, self._raw.ends
            )
            self._current[partition] = next(self._cursors[partition], None)
        while (record := self._current[partition]) is not None and record.offset() < offset:
            self._current[partition] = next(self._cursors[partition], None)
        return (record.value() or b"") if record is not None and record.offset() == offset else b""
