"""The raw topic in the service's order and with its log time, between known offsets."""

from collections.abc import Generator
from contextlib import closing
from dataclasses import dataclass
from typing import Final

from streams.fix.framing.wire import DataTags
from streams.kafka.client.cluster import Cluster
from streams.kafka.log.clock import LogClock, wall_clock
from streams.kafka.log.merge import Merge
from streams.kafka.log.raw import LogItem, RawRecord
from streams.pipeline.log_time import Sender
from streams.replay.bounds import Bound, Moment
from streams.replay.extent import Offsets
from streams.replay.scan import Scan
from streams.replay.span import Span

_STRETCH_ITEMS: Final = 2000
_STRETCH_BYTES: Final = 1 << 20


@dataclass
class Stretch:
    """Items that are all of the warm-up, or all of the range."""

    items: list[LogItem]
    is_warm_up: bool
    read: int  # how many offsets are behind it


class RawLog:
    def __init__(self, cluster: Cluster, data_tags: DataTags) -> None:
        self._cluster = cluster
        self._data_tags = data_tags
        self.senders: dict[Sender, None] = {}  # of all that has been read

    def records(self, starts: Offsets, stops: Offsets) -> Generator[RawRecord, None, None]:
        """With `keyed_by_link` each partition has a clock of its own, as in the service."""
        merge = Merge(starts, LogClock(0), self._data_tags)
        if self._cluster.settings.keyed_by_link:
            merge.separate_clocks()
        merge.stop_at(stops)
        with closing(Scan(self._cluster, self._cluster.settings.input_topic, starts)) as scan:
            while not merge.finished():
                scan.pause_only(merge.crowded())
                for batch in scan.read():
                    merge.add(batch, wall_clock())
                while (record := merge.next()) is not None:
                    if record.mark is None:
                        self.senders[record.sender] = None
                    yield record

    def stretches(self, span: Span) -> Generator[Stretch, None, None]:
        """Silence counts up to a bound that is a time, so each deadline falls on its own side."""
        positions = dict(span.warm.offsets)
        began = sum(positions.values())
        items: list[LogItem] = []
        size = 0
        is_warm_up, has_started = True, False
        last: RawRecord | None = None
        for record in self.records(span.warm.offsets, span.stop.offsets):
            precedes = span.precedes(record.source)
            if not precedes and not has_started:
                items += _silence(last, span.asked.start, record.log_time)
                has_started = True
            if precedes != is_warm_up or len(items) >= _STRETCH_ITEMS or size >= _STRETCH_BYTES:
                yield Stretch(items, is_warm_up, sum(positions.values()) - began)
                items, size, is_warm_up = [], 0, precedes
            items += record.items(self._data_tags)
            size += record.size
            positions[span.raw.number(record.source)] = record.source.position + 1
            last = record
        if not has_started:
            items += _silence(last, span.asked.start, wall_clock())
        yield Stretch(items, is_warm_up, span.size())
        yield Stretch(_silence(last, span.asked.stop, wall_clock()), False, span.size())


def _silence(last: RawRecord | None, until: Bound, latest: int) -> list[LogItem]:
    """The tick that the service would make if nothing came after `last`."""
    if last is None or not isinstance(until, Moment):
        return []
    if last.mark is None:
        clock = LogClock(max(last.timestamp, last.log_time), last.log_time)
    else:
        clock = LogClock(last.timestamp, last.log_time, last.mark.more)
    clock.idle_until(min(until.time, wall_clock()))
    log_time = min(clock.log_time, latest)
    return [LogItem(None, last.source, log_time, log_time)]
