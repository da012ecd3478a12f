"""The current value of every series: written by the loop, read by the HTTP server's threads."""

import threading
from collections.abc import Mapping

from streams.metrics.declarations import Metric
from streams.metrics.histogram import Histogram

Labels = tuple[str, ...]


class Series:
    def __init__(self) -> None:
        self.lock = threading.RLock()  # hold it to make several changes appear as one
        self.numbers: dict[Metric, dict[Labels, float]] = {metric: {} for metric in Metric}
        self.histograms: dict[Metric, dict[Labels, Histogram]] = {metric: {} for metric in Metric}

    def add(self, metric: Metric, amount: float, *labels: str) -> None:
        with self.lock:
            numbers = self.numbers[metric]
            numbers[labels] = numbers.get(labels, 0) + amount

    def set(self, metric: Metric, value: float, *labels: str) -> None:
        with self.lock:
            self.numbers[metric][labels] = value

    def set_only(self, metric: Metric, values: Mapping[str, float]) -> None:
        """Keep only `values`, by the metric's one label."""
        with self.lock:
            self.numbers[metric] = {(label,): value for label, value in values.items()}

    def replace(self, metric: Metric, first_label: str, values: Mapping[str, float]) -> None:
        """Keep only `values`, by second label, among the series with this first label."""
        with self.lock:
            old = self.numbers[metric]
            kept = {labels: value for labels, value in old.items() if labels[0] != first_label}
            kept.update(((first_label, label), value) for label, value in values.items())
            self.numbers[metric] = kept

    def merge(self, metric: Metric, histogram: Histogram, *labels: str) -> None:
        with self.lock:
            histograms = self.histograms[metric]
            if labels not in histograms:
                histograms[labels] = Histogram(metric)
            histograms[labels].add(histogram)
