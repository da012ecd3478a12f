"""What the way to Kafka does to traffic: delays, batches, wrong clocks and stray timestamps."""

import heapq
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from datetime import UTC, datetime
from random import Random
from typing import NamedTuple

from streams.fix.framing.wire import with_envelope
from streams.simulator.sessions import SECOND, Sent, stamp

_STRAYS = (1800 * SECOND, -1800 * SECOND, 30 * SECOND, None)
_FIX_STAMP = re.compile(rb"\d{8}-\d\d:\d\d:\d\d\.\d{3}")
_SENDING_TIME = re.compile(rb"(?<=\x01)52=[^\x01]*\x01")


class Shipped(NamedTuple):
    time: int  # when it is written to the topic
    timestamp: int | None  # what its producer stamps it with
    sent: Sent

    def as_logged(self) -> bytes:
        """A file has no timestamps, so there the error is in SendingTime."""
        if self.timestamp == self.time:
            return self.sent.data
        if self.timestamp is None:
            return _rewritten(self.sent.data, _SENDING_TIME, lambda _: b"")
        error = self.timestamp - self.time
        return _rewritten(self.sent.data, _SENDING_TIME, lambda field: _shifted(field, error))


@dataclass(frozen=True)
class Shipping:
    """Each session, or each sender's clock, gets a whole number of seconds up to these."""

    seed: int = 1
    delay: int = 0
    flush: int = 0  # its messages are written in batches, this far apart
    clock: int = 0  # its producer's clock is off, either way
    strays: float = 0  # the share of timestamps that are far off, or missing
    skew: int = 0  # the clock that stamps its FIX messages is off, either way

    def delay_of(self, sender: str, target: str) -> int:
        return self._seconds(0, self.delay, "delay", sender, target)

    def flush_of(self, sender: str, target: str) -> int:
        return self._seconds(0, self.flush, "flush", sender, target)

    def clock_of(self, sender: str) -> int:
        return self._seconds(-self.clock, self.clock, "clock", sender)

    def skew_of(self, sender: str) -> int:
        return self._seconds(-self.skew, self.skew, "skew", sender)

    def ship(self, traffic: Iterable[Sent]) -> Iterator[Shipped]:
        """In the order of arrival. Each session keeps its own order."""
        luck = Random(self.seed)
        ways: dict[tuple[str, str], tuple[int, int, int, int]] = {}
        under_way: list[tuple[int, int, Shipped]] = []
        for number, sent in enumerate(traffic):
            while under_way and under_way[0][0] <= sent.time:
                yield heapq.heappop(under_way)[2]
            way = sent.sender, sent.target
            if way not in ways:
                clocks = self.clock_of(sent.sender), self.skew_of(sent.sender)
                ways[way] = self.delay_of(*way), self.flush_of(*way), *clocks
            delay, flush, clock, skew = ways[way]
            arrives = sent.time + (-sent.time % flush if flush else 0) + delay
            error = luck.choice(_STRAYS) if luck.random() < self.strays else 0
            timestamp = None if error is None else arrives + clock + error
            heapq.heappush(
                under_way, (arrives, number, Shipped(arrives, timestamp, _skewed(sent, skew)))
            )
        yield from (shipped for _, _, shipped in sorted(under_way))

    def _seconds(self, least: int, most: int, *of: str) -> int:
        return Random(" ".join([str(self.seed), *of])).randint(least, most) * SECOND


def _skewed(sent: Sent, skew: int) -> Sent:
    if not skew:
        return sent
    return sent._replace(data=_rewritten(sent.data, _FIX_STAMP, lambda text: _shifted(text, skew)))


def _rewritten(data: bytes, part: re.Pattern[bytes], change: Callable[[bytes], bytes]) -> bytes:
    """With BodyLength and CheckSum to match."""
    begin, _, fields = data[: data.rindex(b"10=")].split(b"\x01", 2)
    return with_envelope(begin[2:], part.sub(lambda found: change(found[0]), fields))


def _shifted(text: bytes, by: int) -> bytes:
    """A stamp, alone or in its field."""

    def shift(found: re.Match[bytes]) -> bytes:
        moment = datetime.strptime(found[0].decode(), "%Y%m%d-%H:%M:%S.%f").replace(tzinfo=UTC)
        return stamp(round(moment.timestamp() * 1000) * 1000 + by).encode()

    return _FIX_STAMP.sub(shift, text)
