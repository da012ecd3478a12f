"""A range, pinned to offsets of the raw topic."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from streams.errors import UserError
from streams.fix.source import Source
from streams.kafka.client.cluster import Cluster
from streams.kafka.log.clock import wall_clock
from streams.replay.bounds import EARLIEST, LATEST, Bound, Moment, Offset, Range
from streams.replay.extent import CLOCK_MARGIN, Extent, Offsets


@dataclass(frozen=True)
class Cut:
    """A line across the partitions."""

    offsets: Offsets
    time: int | None  # None at the topic's beginning or end


@dataclass(frozen=True)
class Span:
    asked: Range
    raw: Extent
    warm: Cut  # where reading begins
    start: Cut  # where output begins
    stop: Cut

    def size(self) -> int:
        """In offsets, with the warm-up."""
        return sum(self.stop.offsets.values()) - sum(self.warm.offsets.values())

    def is_empty(self) -> bool:
        return self.start.offsets == self.stop.offsets

    def has_history(self) -> bool:
        """Whether the topic ever held anything before the warm-up."""
        return any(self.warm.offsets.values())

    def precedes(self, source: Source) -> bool:
        return source.position < self.start.offsets.get(self.raw.number(source), 0)

    def follows(self, source: Source) -> bool:
        return source.position >= self.stop.offsets.get(self.raw.number(source), 0)

    def earliest_output(self) -> int:
        """Nothing made from these records can have been written to a topic before this time."""
        return 0 if self.warm.time is None else min(self.warm.time, wall_clock()) - CLOCK_MARGIN


def locate(cluster: Cluster, asked: Range) -> Span:
    raw = Extent(cluster, cluster.settings.input_topic, "Name another with --input-topic.")
    start, stop = _cut(raw, asked.start, min), _cut(raw, asked.stop, max)
    pairs = [(start.offsets[partition], stop.offsets[partition]) for partition in raw.partitions]
    if any(first > last for first, last in pairs) and all(first >= last for first, last in pairs):
        raise UserError(f"The range ends at {asked.stop}, before it starts at {asked.start}.")
    stop = Cut(dict(zip(raw.partitions, map(max, pairs), strict=True)), stop.time)
    return Span(asked, raw, _warm_up(raw, start, asked.warm_up), start, stop)


def _cut(raw: Extent, bound: Bound, choose: Callable[[Iterable[int]], int]) -> Cut:
    """`choose` picks the time of a cut from those of the records at its offsets."""
    if isinstance(bound, Moment):
        return Cut(raw.offsets_past_strays(bound.time), bound.time)
    if bound in (EARLIEST, LATEST):
        return Cut(raw.starts if bound == EARLIEST else raw.ends, None)
    if len(raw.joined.names) > 1:
        raise UserError(
            f"An offset cannot bound a range of several topics: give a time for {bound}."
        )
    if isinstance(bound, Offset):
        named = dict.fromkeys(raw.partitions, bound.offset)
    else:
        named = bound.offsets
    if (highest := max(named)) not in raw.partitions:
        raise UserError(
            f"{raw.topic} has no partition {highest}: the last is {raw.partitions[-1]}."
        )
    named = {partition: raw.clamp(partition, offset) for partition, offset in named.items()}
    times = [time for at in named.items() if (time := raw.time_at(*at)) is not None]
    if not times:
        return Cut(raw.ends | named, None)
    others = {} if len(named) == len(raw.partitions) else raw.offsets_past_strays(choose(times))
    return Cut(others | named, choose(times))


def _warm_up(raw: Extent, start: Cut, length: int) -> Cut:
    if start.time is None or not length:
        return start
    time = start.time - length
    offsets = raw.offsets_past_strays(time)
    return Cut({at: min(offset, start.offsets[at]) for at, offset in offsets.items()}, time)
