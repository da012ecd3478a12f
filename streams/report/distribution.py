"""Percentiles in bounded memory: exact for few values, and within 1% for many."""

import math
from array import array
from bisect import bisect_right
from collections import Counter
from itertools import accumulate

EXACT_UP_TO = 1_000
RELATIVE_ERROR = 0.01

_GROWTH = (1 + RELATIVE_ERROR) / (1 - RELATIVE_ERROR)  # from one bucket's bound to the next


class Distribution:
    """Past EXACT_UP_TO values, each is counted in a bucket on a logarithmic scale (DDSketch)."""

    def __init__(self) -> None:
        self.count = 0
        self._exact = array("d")
        self._buckets: Counter[float] = Counter()

    def add(self, value: float) -> None:
        self.count += 1
        self._exact.append(value)
        if len(self._exact) > EXACT_UP_TO:
            self._round_off()

    def merge(self, other: "Distribution") -> None:
        self.count += other.count
        self._exact += other._exact
        self._buckets += other._buckets
        if len(self._exact) > EXACT_UP_TO:
            self._round_off()

    @property
    def median(self) -> float | None:
        return self.percentile(50)

    @property
    def p99(self) -> float | None:
        return self.percentile(99)

    def percentile(self, percent: int) -> float | None:
        """Between the two nearest values, as a spreadsheet's PERCENTILE has it."""
        if not self.count:
            return None
        values, counts = zip(*sorted((self._buckets + Counter(self._exact)).items()), strict=True)
        ranks = list(accumulate(counts))
        rank, hundredths = divmod((self.count - 1) * percent, 100)
        below: float = values[bisect_right(ranks, rank)]
        above: float = values[bisect_right(ranks, rank + bool(hundredths))]
        return below + (above - below) * hundredths / 100

    def _round_off(self) -> None:
        self._buckets.update(map(_middle_of_bucket, self._exact))
        del self._exact[:]


def _middle_of_bucket(value: float) -> float:
    if value == 0:
        return 0
    upper = _GROWTH ** math.ceil(math.log(abs(value), _GROWTH))
    return math.copysign(2 * upper / (_GROWTH + 1), value)
