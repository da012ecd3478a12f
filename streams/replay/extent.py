"""What a topic holds at one moment, and where in it a time falls."""

from bisect import bisect_left
from statistics import median_high
from typing import Final

from confluent_kafka.admin import OffsetSpec

from streams.errors import UserError
from streams.fix.source import Source
from streams.kafka.client.cluster import SETUP_SECONDS, Cluster
from streams.kafka.client.joined import Joined
from streams.replay.scan import peek

Offsets = dict[int, int]  # by partition

# How far apart the clocks of producers and the service are taken to be, at most.
CLOCK_MARGIN: Final = 300_000_000

_NEVER: Final = 1 << 62
_NEIGHBOURS: Final = 9


class Extent:
    def __init__(self, cluster: Cluster, topic: str, if_missing: str = "") -> None:
        self.topic = topic
        self.joined = Joined(topic)
        self.partitions = cluster.partitions(topic)
        for name in self.joined.names:
            if self.joined.number(name, 0) not in self.partitions:
                servers = cluster.settings.bootstrap_servers
                raise UserError(
                    f"The topic {name} does not exist on {servers}. {if_missing}".strip()
                )
        self._cluster = cluster
        self.starts = cluster.starts(topic, self.partitions)
        self.ends = cluster.ends(topic, self.partitions)

    def number(self, source: Source) -> int:
        """Which of `partitions` it was read from."""
        return self.joined.number(source.name, source.partition)

    def clamp(self, partition: int, offset: int) -> int:
        return min(max(offset, self.starts[partition]), self.ends[partition])

    def offsets_at(self, time: int) -> Offsets:
        """Where each partition reaches `time`, by its records' timestamps."""
        spec = OffsetSpec.for_timestamp(max(-(-time // 1000), 0))
        found = self._cluster.offsets(self.topic, self.partitions, spec, SETUP_SECONDS)
        return self.ends | {
            at: self.clamp(at, offset) for at, offset in found.items() if offset >= 0
        }

    def offsets_past_strays(self, time: int) -> Offsets:
        """The brokers answer with the first record at or after `time`.

        One stamped ahead of its neighbours would be the answer for every time up to its own,
        and hide all that follows it. So the line goes where most records agree that it is.
        """
        return {at: self._line(at, offset, time) for at, offset in self.offsets_at(time).items()}

    def time_at(self, partition: int, offset: int) -> int | None:
        """The timestamp of the first record from `offset` on, if there is one."""
        return next(iter(self._times(partition, offset, 1).values()), None)

    def may_have_lost(self, offsets: Offsets) -> bool:
        """Whether retention has deleted right up to any of these offsets."""
        return any(0 < start >= offsets[partition] for partition, start in self.starts.items())

    def _line(self, partition: int, offset: int, time: int) -> int:
        times = self._times(partition, offset, 2 * _NEIGHBOURS)
        if _typical(times) < time:
            rest = range(offset, self.ends[partition])
            offset += bisect_left(rest, time, key=lambda at: _typical(self._times(partition, at)))
            times = self._times(partition, offset, 2 * _NEIGHBOURS)
        balance = best = 0  # records rightly left behind the line, less those wrongly
        for at, stamp in times.items():
            balance += 1 if stamp < time else -1
            if balance > best:
                best, offset = balance, at + 1
        return offset

    def _times(self, partition: int, offset: int, count: int = _NEIGHBOURS) -> dict[int, int]:
        """By offset."""
        offsets = range(offset, self.ends[partition])
        found = peek(self._cluster, self.topic, partition, offsets, count)
        return {record.offset(): record.timestamp()[1] * 1000 for record in found}


def _typical(times: dict[int, int]) -> int:
    return median_high(list(times.values())[:_NEIGHBOURS]) if times else _NEVER
