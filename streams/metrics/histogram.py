"""A histogram of durations that is cheap to fill and can be added to another."""

from typing import Final

from mypy_extensions import i64

from streams.metrics.declarations import Metric

_BOUNDS: Final[dict[Metric, list[int]]] = {
    metric: [round(seconds * 1e6) for seconds in metric.value.buckets] for metric in Metric
}


class Histogram:
    def __init__(self, metric: Metric) -> None:
        self._bounds = _BOUNDS[metric]
        self.counts = [0] * (len(self._bounds) + 1)  # not cumulative; the last has no bound
        self.microseconds = 0.0

    def observe(self, microseconds: i64) -> None:
        """Counterparties' clocks differ, so a duration can be negative. It counts as zero."""
        bucket = 0
        for bound in self._bounds:
            if microseconds <= bound:
                break
            bucket += 1
        self.counts[bucket] += 1
        if microseconds > 0:
            self.microseconds += float(microseconds)

    def add(self, other: "Histogram") -> None:
        for bucket, count in enumerate(other.counts):
            self.counts[bucket] += count
        self.microseconds += other.microseconds
