"""Counts over time, in periods that lengthen as the input does."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import UTC, tzinfo

from streams.query.zones import wall_time
from streams.report.distribution import Distribution
from streams.report.funnel import Funnel

SECOND = 1_000_000
DAY = 86_400 * SECOND

MOST_SHOWN = 72
_MOST_KEPT = 500
_STRAY_SHARE = 0.01  # of all that is counted, at either end
_STRAY_STRETCH = 10  # how many times longer strays must make the axis to be left off it

# Each is a multiple of the one before, so periods merge exactly. After a day, they double.
_SECONDS = (1, 5, 10, 30, 60, 300, 600, 1800, 3600, 3 * 3600, 6 * 3600, 12 * 3600, 24 * 3600)


@dataclass
class Period:
    requests: Funnel = field(default_factory=Funnel)
    prices: int = 0  # new quotes and updates
    trades: int = 0
    rejects: int = 0
    response: Distribution = field(default_factory=Distribution)

    def merge(self, other: "Period") -> None:
        self.requests.merge(other.requests)
        self.prices += other.prices
        self.trades += other.trades
        self.rejects += other.rejects
        self.response.merge(other.response)

    def size(self) -> int:
        return self.requests.requests + self.prices + self.trades + self.rejects


@dataclass
class Stretch:
    """Consecutive periods, the empty ones included."""

    start: int
    width: int
    periods: list[Period]
    left_off: int  # what lies so far outside it that a clock was probably wrong


class History:
    """Periods are by the zone's clocks, so that a day starts at its midnight."""

    def __init__(self, zone: tzinfo = UTC) -> None:
        self._zone = zone
        self._width = SECOND
        self._periods: defaultdict[int, Period] = defaultdict(Period)  # by start

    def at(self, time: int) -> Period:
        while len(self._periods) > _MOST_KEPT:
            self._width = _longer(self._width)
            self._periods = _merged(self._periods, self._width)
        time = wall_time(time, self._zone)
        return self._periods[time - time % self._width]

    def stretch(self) -> Stretch | None:
        if not self._periods:
            return None
        first, last = self._extent()
        width = self._width
        while last // width - first // width >= MOST_SHOWN:
            width = _longer(width)
        merged = _merged(self._periods, width)
        start = first - first % width
        periods = [merged.pop(time, Period()) for time in range(start, last + 1, width)]
        return Stretch(start, width, periods, sum(period.size() for period in merged.values()))

    def _extent(self) -> tuple[int, int]:
        """One message stamped 1970 must not squeeze the whole day into one bar."""
        starts = sorted(self._periods)
        first, last = next(self._past_strays(starts)), next(self._past_strays(starts[::-1]))
        bulk = max(last - first, MOST_SHOWN * self._width)
        near = [time for time in starts if max(first - time, time - last) <= _STRAY_STRETCH * bulk]
        return near[0], near[-1]

    def _past_strays(self, starts: list[int]) -> Iterator[int]:
        allowance = _STRAY_SHARE * sum(period.size() for period in self._periods.values())
        for start in starts:
            allowance -= self._periods[start].size()
            if allowance <= 0:
                yield start


def _longer(width: int) -> int:
    return next((seconds * SECOND for seconds in _SECONDS if seconds * SECOND > width), 2 * width)


def _merged(periods: dict[int, Period], width: int) -> defaultdict[int, Period]:
    merged: defaultdict[int, Period] = defaultdict(Period)
    for start, period in periods.items():
        merged[start - start % width].merge(period)
    return merged
