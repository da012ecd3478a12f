"""The series, in the form that prometheus-client exposes."""

from itertools import accumulate

from prometheus_client import core
from prometheus_client.registry import Collector
from prometheus_client.utils import floatToGoString

from streams.metrics.declarations import Metric, MetricKind
from streams.metrics.series import Series


class SeriesCollector(Collector):
    def __init__(self, series: Series, app_id: str) -> None:
        self._series = series
        self._app_id = app_id

    def collect(self) -> list[core.Metric]:
        with self._series.lock:
            return [
                self._histograms(metric)
                if metric.value.kind is MetricKind.HISTOGRAM
                else self._numbers(metric)
                for metric in Metric
            ]

    def _numbers(self, metric: Metric) -> core.Metric:
        declared = metric.value
        counts = declared.kind is MetricKind.COUNTER
        kind = core.CounterMetricFamily if counts else core.GaugeMetricFamily
        family = kind(declared.name, declared.help, labels=("app_id", *declared.labels))
        for labels, value in self._series.numbers[metric].items():
            family.add_metric((self._app_id, *labels), value)
        return family

    def _histograms(self, metric: Metric) -> core.Metric:
        declared = metric.value
        family = core.HistogramMetricFamily(
            declared.name, declared.help, labels=("app_id", *declared.labels)
        )
        bounds = [*map(floatToGoString, declared.buckets), "+Inf"]
        for labels, histogram in self._series.histograms[metric].items():
            buckets = list(zip(bounds, accumulate(histogram.counts), strict=True))
            family.add_metric((self._app_id, *labels), buckets, histogram.microseconds / 1e6)
        return family
