"""The service's input again, one worker's partition at a time, and only as far as it committed."""

from collections.abc import Generator, Iterator
from contextlib import closing
from dataclasses import dataclass

from streams.errors import UserError
from streams.fix.source import Source
from streams.kafka.client.cluster import Cluster
from streams.kafka.client.names import Names
from streams.kafka.log.batches import Consumed
from streams.kafka.log.by_link import BadByLinkRecord, read_items
from streams.kafka.log.checkpoint import Checkpoint
from streams.kafka.log.raw import LogItem
from streams.pipeline import Blueprint
from streams.replay.extent import CLOCK_MARGIN, Extent, Offsets
from streams.replay.raw import RawLog
from streams.replay.scan import peek, records
from streams.replay.span import Span
from streams.replay.verify.originals import Originals

Lane = Generator[LogItem, None, None]

_WHICH_SERVICE = "Check --app-id, --input-topic and keyed_by_link, and that the service has run."


@dataclass
class Coverage:
    is_behind: bool = False  # the service has not committed the whole range
    order_is_lost: bool = False  # by-link no longer has the range


class Lanes:
    """Make it before looking at what was published: all that it covers is then there."""

    def __init__(self, cluster: Cluster, blueprint: Blueprint, span: Span) -> None:
        self.coverage = Coverage()
        self._cluster = cluster
        self._blueprint = blueprint
        self._span = span
        self._names = Names(cluster.settings.app_id)
        lanes = self._keyed() if cluster.settings.keyed_by_link else self._sequenced()
        self.lanes = [self._until_well_past(lane) for lane in lanes]

    def _keyed(self) -> list[Lane]:
        points = self._committed(self._names.worker_group, self._span.raw)
        self._note_lag(points)
        return [self._raw({partition: point}) for partition, point in sorted(points.items())]

    def _sequenced(self) -> list[Lane]:
        by_link = Extent(self._cluster, self._names.by_link, _WHICH_SERVICE)
        worked = self._committed(self._names.worker_group, by_link)
        sequenced = self._committed(self._names.sequencer_group, self._span.raw)
        self._note_lag(sequenced)
        done = by_link.starts | {at: by_link.clamp(at, one.offset) for at, one in worked.items()}
        starts = by_link.offsets_at(self._span.earliest_output())
        if by_link.may_have_lost(starts):
            self.coverage.order_is_lost = True
            return [self._before_backlog(self._raw(sequenced), by_link, done)]
        return [self._recorded(by_link, at, starts[at], done[at]) for at in by_link.partitions]

    def _recorded(self, by_link: Extent, partition: int, start: int, done: int) -> Lane:
        span, warm = self._span, self._span.warm.offsets
        found = records(self._cluster, by_link.topic, {partition: start}, by_link.ends)
        with closing(found), closing(Originals(self._cluster, self._blueprint, span)) as originals:
            for record in found:
                for item in self._items(record):
                    source = item.source
                    if item.frame is not None and source.position < warm.get(
                        span.raw.number(source), 0
                    ):
                        continue
                    if record.offset() < done:
                        yield originals.restore(item)
                    elif item.frame is not None:
                        self.coverage.is_behind |= not span.follows(source)
                        return

    def _raw(self, points: dict[int, Checkpoint]) -> Lane:
        data_tags = self._blueprint.data_tags
        starts = {partition: self._span.warm.offsets[partition] for partition in points}
        stops = {at: max(point.offset, starts[at]) for at, point in points.items()}
        with closing(RawLog(self._cluster, data_tags).records(starts, stops)) as found:
            for record in found:
                yield from record.items(data_tags)
        point = next(iter(points.values()))
        if point.clock is not None and point.items_done is None:  # the silence since then
            log_time = point.clock.log_time
            yield LogItem(None, Source(self._span.raw.topic, 0, 0), log_time, log_time)

    def _before_backlog(self, lane: Lane, by_link: Extent, done: Offsets) -> Lane:
        """The sequencer's offsets are ahead of the workers', by what by-link holds unworked."""
        unworked = [item.log_time for item in self._first_unworked(by_link, done)]
        with closing(lane):
            for item in lane:
                if unworked and item.log_time >= min(unworked):
                    is_wanted = item.frame is not None and not self._span.follows(item.source)
                    self.coverage.is_behind |= is_wanted
                    return
                yield item

    def _first_unworked(self, by_link: Extent, done: Offsets) -> Iterator[LogItem]:
        ends = self._cluster.ends(by_link.topic, by_link.partitions)
        for partition, offset in done.items():
            unread = range(offset, ends[partition])
            for record in peek(self._cluster, by_link.topic, partition, unread):
                yield from self._items(record)[:1]

    def _until_well_past(self, lane: Lane) -> Lane:
        """Records of the range may have arrived after later ones, so read on for a while."""
        end = self._span.stop.time
        with closing(lane):
            for item in lane:
                is_past = end is not None and min(item.received, item.log_time) > end + CLOCK_MARGIN
                if is_past and item.frame is not None and self._span.follows(item.source):
                    yield LogItem(None, item.source, item.log_time, item.received)
                    return
                yield item

    def _items(self, record: Consumed) -> list[LogItem]:
        try:
            return read_items(record.value() or b"", self._blueprint.data_tags)
        except BadByLinkRecord as problem:
            place = Source(record.topic(), record.partition(), record.offset())
            raise UserError(
                f"Cannot read {place}: {problem}. If a newer release wrote it, verify with that."
            ) from None

    def _committed(self, group: str, extent: Extent) -> dict[int, Checkpoint]:
        points = self._cluster.checkpoints(group, extent.topic, extent.partitions, stable=False)
        if not points:
            raise UserError(
                f"There is nothing to compare with: group {group} has committed no offsets on "
                f"{extent.topic}. {_WHICH_SERVICE}"
            )
        return points

    def _note_lag(self, points: dict[int, Checkpoint]) -> None:
        for partition, stop in self._span.stop.offsets.items():
            done = points[partition].offset if partition in points else 0
            self.coverage.is_behind |= max(done, self._span.start.offsets[partition]) < stop
