"""The service's series and warnings on sessions that are late or have a wrong clock."""

import time
from collections.abc import Collection, Iterable, Mapping
from typing import Final

import structlog

from streams.metrics import timekeeping
from streams.metrics.declarations import Metric
from streams.metrics.labels import LabelValues
from streams.metrics.series import Series
from streams.metrics.timekeeping import Drift
from streams.pipeline import Output, Sizes
from streams.pipeline.log_time import LogTime

MAX_SESSIONS: Final = 200
WARNING_SECONDS: Final = 600  # between two warnings of one kind about one session
FUTURE_SECONDS: Final = 120  # for which one stamp from the future counts as its session's skew

_WARNINGS: Final = {
    Metric.SESSION_DELAY: "session is late",
    Metric.SESSION_SKEW: "session's clock is skewed",
    Metric.TIMESTAMP_ERROR: "producer's clock is wrong",
    Metric.STRAY_TIMESTAMPS: "stray timestamps",
}

log = structlog.get_logger()


class SessionMetrics:
    """A gauge has a series only for the sessions that are off now."""

    def __init__(self, series: Series) -> None:
        self._series = series
        self._labels = LabelValues(MAX_SESSIONS)
        self._future: dict[str, tuple[float, Drift]] = {}  # by label: until when, and how far
        self._warned: dict[tuple[Metric, str], tuple[float, float]] = {}  # when, and of how much

    def count(self, output: Output) -> None:
        for session, drift in timekeeping.future_drifts(output).items():
            self._future[self._labels.label(session)] = time.monotonic() + FUTURE_SECONDS, drift

    def links(self, sizes: Collection[Sizes]) -> None:
        """Of every running partition."""
        timings = [timing for size in sizes for timing in size.timings]
        usual = timekeeping.usual_skew(timings, sum(size.links for size in sizes))
        # If most are ahead, a slow producer holds log time back. If most are behind, they are late.
        drifts = timekeeping.drifts(timings, max(usual, 0))
        now = time.monotonic()
        self._future = {key: held for key, held in self._future.items() if sizes and held[0] > now}
        drifts |= {label: drift for label, (_, drift) in self._future.items()}
        self._show(Metric.SESSION_DELAY, {name: one.delay for name, one in drifts.items()})
        self._show(Metric.SESSION_SKEW, {name: one.skew for name, one in drifts.items()})

    def producers(self, clocks: Iterable[LogTime]) -> None:
        """Of every clock that times the raw topic here, as committed. It takes their strays."""
        errors: dict[str, int] = {}
        for clock in clocks:
            senders = clock.known_senders()
            errors |= timekeeping.timestamp_errors(senders)
            for sender in senders:
                if strays := int(sender.strays):
                    label = self._labels.label(timekeeping.session_name(sender.name, sender.target))
                    self._series.add(Metric.STRAY_TIMESTAMPS, strays, label)
                    self._warn(Metric.STRAY_TIMESTAMPS, label, "records", strays)
                    sender.strays = 0
        self._show(Metric.TIMESTAMP_ERROR, errors)

    def _show(self, metric: Metric, microseconds: Mapping[str, int]) -> None:
        """Sessions that share a label show as the worst of them."""
        seconds: dict[str, float] = {}
        for session, amount in microseconds.items():
            if amount:
                label = self._labels.label(session)
                seconds[label] = max(seconds.get(label, 0), round(amount / 1e6, 3), key=abs)
        self._series.set_only(metric, seconds)
        for label, value in seconds.items():
            self._warn(metric, label, "seconds", value)

    def _warn(self, metric: Metric, label: str, unit: str, amount: float) -> None:
        """Again after a while, or sooner if it has become more than twice as bad."""
        now, last = time.monotonic(), self._warned.get((metric, label))
        if last is None or now > last[0] + WARNING_SECONDS or abs(amount) > 2 * last[1]:
            self._warned[metric, label] = now, abs(amount)
            log.warning(_WARNINGS[metric], session=label, **{unit: amount})
