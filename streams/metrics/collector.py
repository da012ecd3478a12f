"""The series, in the form that prometheus-client exposes."""

import time
from itertools import accumulate

from prometheus_client import core
from prometheus_client.registry import Collector
from prometheus_client.utils import floatToGoString

from streams.metrics.declarations import Metric, MetricKind
from streams.metrics.histogram import Histogram
from streams.metrics.series import Series

YOUNG_SECONDS = 120
_MOST_SCRAPERS = 32

# How many series of each metric a scraper has been shown. Counters and histograms are never
# removed, so these are the first ones.
Shown = dict[Metric, int]


class Scrapers:
    """What each Prometheus server has been shown.

    Prometheus takes a series' first sample as its baseline, so a dealer's first trade would never
    count. Each server is therefore shown a new series as zero, once.
    """

    def __init__(self) -> None:
        self._started = time.monotonic()
        self._shown: dict[str, Shown] = {}

    def shown_to(self, address: str) -> Shown:
        """A server that is new to an old process may have moved: to it, zero would be a reset."""
        is_young = time.monotonic() < self._started + YOUNG_SECONDS
        if len(self._shown) >= _MOST_SCRAPERS:
            self._shown = {}
        return self._shown.setdefault(address, dict.fromkeys(Metric, 0) if is_young else {})


class SeriesCollector(Collector):
    def __init__(self, series: Series, app_id: str, shown: Shown | None = None) -> None:
        self._series = series
        self._app_id = app_id
        self._shown = {} if shown is None else shown

    def collect(self) -> list[core.Metric]:
        with self._series.lock:
            return [
                self._histograms(metric)
                if metric.value.kind is MetricKind.HISTOGRAM
                else self._numbers(metric)
                for metric in Metric
            ]

    def _first_new(self, metric: Metric, count: int) -> int:
        first, self._shown[metric] = self._shown.get(metric, count), count
        return first

    def _numbers(self, metric: Metric) -> core.Metric:
        declared = metric.value
        counts = declared.kind is MetricKind.COUNTER
        kind = core.CounterMetricFamily if counts else core.GaugeMetricFamily
        family = kind(declared.name, declared.help, labels=("app_id", *declared.labels))
        numbers = self._series.numbers[metric]
        first_new = self._first_new(metric, len(numbers)) if counts else len(numbers)
        for place, (labels, value) in enumerate(numbers.items()):
            family.add_metric((self._app_id, *labels), value if place < first_new else 0)
        return family

    def _histograms(self, metric: Metric) -> core.Metric:
        declared = metric.value
        family = core.HistogramMetricFamily(
            declared.name, declared.help, labels=("app_id", *declared.labels)
        )
        bounds = [*map(floatToGoString, declared.buckets), "+Inf"]
        histograms = self._series.histograms[metric]
        first_new = self._first_new(metric, len(histograms))
        for place, (labels, counted) in enumerate(histograms.items()):
            histogram = counted if place < first_new else Histogram(metric)
            buckets = list(zip(bounds, accumulate(histogram.counts), strict=True))
            family.add_metric((self._app_id, *labels), buckets, histogram.microseconds / 1e6)
        return family
