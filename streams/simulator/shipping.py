"""What the way to Kafka does to traffic: delays, batches, wrong clocks and stray timestamps."""

import heapq
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from random import Random
from typing import NamedTuple

from streams.simulator.sessions import SECOND, Sent

_STRAYS = (1800 * SECOND, -1800 * SECOND, 30 * SECOND, None)


class Shipped(NamedTuple):
    arrives: int  # when it is written to the topic
    timestamp: int | None  # what its producer stamps it with
    sent: Sent


@dataclass(frozen=True)
class Shipping:
    """Each session, or each sender's clock, gets a whole number of seconds up to these."""

    seed: int = 1
    delay: int = 0
    flush: int = 0  # its messages are written in batches, this far apart
    clock: int = 0  # either way
    strays: float = 0  # the share of timestamps that are far off, or missing

    def delay_of(self, sender: str, target: str) -> int:
        return self._seconds(0, self.delay, "delay", sender, target)

    def flush_of(self, sender: str, target: str) -> int:
        return self._seconds(0, self.flush, "flush", sender, target)

    def clock_of(self, sender: str) -> int:
        return self._seconds(-self.clock, self.clock, "clock", sender)

    def ship(self, traffic: Iterable[Sent]) -> Iterator[Shipped]:
        """In the order of arrival. Each session keeps its own order."""
        luck = Random(self.seed)
        ways: dict[tuple[str, str], tuple[int, int, int]] = {}
        under_way: list[tuple[int, int, Shipped]] = []
        for number, sent in enumerate(traffic):
            while under_way and under_way[0][0] <= sent.time:
                yield heapq.heappop(under_way)[2]
            way = sent.sender, sent.target
            if way not in ways:
                ways[way] = self.delay_of(*way), self.flush_of(*way), self.clock_of(sent.sender)
            delay, flush, clock = ways[way]
            arrives = sent.time + (-sent.time % flush if flush else 0) + delay
            error = luck.choice(_STRAYS) if luck.random() < self.strays else 0
            timestamp = None if error is None else arrives + clock + error
            heapq.heappush(under_way, (arrives, number, Shipped(arrives, timestamp, sent)))
        yield from (shipped for _, _, shipped in sorted(under_way))

    def _seconds(self, least: int, most: int, *of: str) -> int:
        return Random(" ".join([str(self.seed), *of])).randint(least, most) * SECOND
