"""What the service's loops call to report on themselves."""

from collections.abc import Callable, Collection, Mapping
from enum import StrEnum
from typing import Final

from streams.fix.faults import Fault
from streams.metrics.declarations import Metric
from streams.metrics.health import Health
from streams.metrics.histogram import Histogram
from streams.metrics.labels import LabelValues
from streams.metrics.series import Series
from streams.metrics.sessions import SessionMetrics
from streams.metrics.tally import TransactionTally
from streams.pipeline import Output, Sizes

MAX_DEALERS: Final = 200
MAX_MSG_TYPES: Final = 200

_EVICTED_KINDS: Final = (
    "live_quotes",
    "closed_quotes",
    "open_requests",
    "closed_requests",
    "hits",
    "waiting",
    "parked",
    "queued",
    "repeats",
)


class Rebalance(StrEnum):
    ASSIGNED = "assigned"
    REVOKED = "revoked"
    LOST = "lost"


class StageMetrics:
    """Counters start at zero, or Prometheus would miss their first increase."""

    def __init__(self, stage: str, series: Series, health: Health) -> None:
        self._stage = stage
        self._series = series
        self._health = health
        self.sessions = SessionMetrics(series)
        self.beat()
        series.add(Metric.ABORTS, 0, stage)
        series.merge(Metric.COMMIT_DURATION, Histogram(Metric.COMMIT_DURATION), stage)
        for kind in Rebalance:
            series.add(Metric.REBALANCES, 0, stage, kind.value)

    def beat(self) -> None:
        """Call on every turn of the loop, and on every retry while the brokers are away."""
        self._health.beat(self._stage)

    def committed(self, seconds: float) -> None:
        """Publish what was counted in this transaction, whose commit took `seconds`."""
        duration = Histogram(Metric.COMMIT_DURATION)
        duration.observe(round(seconds * 1e6))
        self._series.merge(Metric.COMMIT_DURATION, duration, self._stage)

    def aborted(self) -> None:
        """Forget what was counted in this transaction."""
        self._series.add(Metric.ABORTS, 1, self._stage)

    def rebalanced(self, kind: Rebalance) -> None:
        self._series.add(Metric.REBALANCES, 1, self._stage, kind.value)

    def lag(
        self,
        records: Mapping[int, int],
        seconds: Mapping[int, float],
        label: Callable[[int], str] = str,
    ) -> None:
        """The lag of each partition now owned. Those left out disappear."""
        for metric, values in ((Metric.LAG_RECORDS, records), (Metric.LAG_SECONDS, seconds)):
            self._series.replace(metric, self._stage, {label(at): values[at] for at in values})


class WorkerMetrics(StageMetrics):
    def __init__(self, series: Series, health: Health) -> None:
        super().__init__("worker", series, health)
        self._dealers = LabelValues(MAX_DEALERS)
        self._msg_types = LabelValues(MAX_MSG_TYPES)
        self._tally = self._new_tally()
        self._tally.publish(series)
        for fault in Fault:
            series.add(Metric.DEAD_LETTERS, 0, fault.value)
        for kind in _EVICTED_KINDS:
            series.add(Metric.EVICTIONS, 0, kind)
        series.add(Metric.RESTORED, 0)
        self.state([])
        self.partitions(running=0, restoring=0, remaining=0)

    def count(self, output: Output) -> None:
        self._tally.count(output)
        self.sessions.count(output)

    def committed(self, seconds: float) -> None:
        with self._series.lock:
            super().committed(seconds)
            self._tally.publish(self._series)
        self._tally = self._new_tally()

    def aborted(self) -> None:
        super().aborted()
        self._tally = self._new_tally()

    def restored(self, records: int) -> None:
        """A restore that advances is alive, however long it takes."""
        self._series.add(Metric.RESTORED, records)
        if records:
            self.beat()

    def partitions(self, *, running: int, restoring: int, remaining: int) -> None:
        """`remaining` is how many changelog offsets the restoring partitions have yet to read."""
        self._series.set(Metric.PARTITIONS, running, "running")
        self._series.set(Metric.PARTITIONS, restoring, "restoring")
        self._series.set(Metric.RESTORE_REMAINING, remaining)
        self._health.restoring = restoring > 0

    def state(self, sizes: Collection[Sizes]) -> None:
        """The sizes of every running partition's state, as committed."""
        series = self._series
        series.set(Metric.LIVE_QUOTES, sum(size.live_quotes for size in sizes))
        series.set(Metric.OPEN_REQUESTS, sum(size.open_requests for size in sizes))
        series.set(Metric.WAITING, sum(size.waiting for size in sizes))
        for kind in ("live_quotes", "closed_quotes", "requests", "hits", "waiting", "links"):
            series.set(Metric.STATE_ENTRIES, sum(getattr(size, kind) for size in sizes), kind)
        self.sessions.links(sizes)

    def _new_tally(self) -> TransactionTally:
        return TransactionTally(self._dealers, self._msg_types)


class SequencerMetrics(StageMetrics):
    def __init__(self, series: Series, health: Health) -> None:
        super().__init__("sequencer", series, health)
        self._messages = 0
        series.add(Metric.SEQUENCED, 0)
        self.active(False)

    def active(self, active: bool) -> None:
        self._series.set(Metric.SEQUENCER_ACTIVE, int(active))
        if not active:
            self.lag({}, {})
            self.sessions.producers([])

    def count(self, messages: int) -> None:
        self._messages += messages

    def committed(self, seconds: float) -> None:
        super().committed(seconds)
        self._series.add(Metric.SEQUENCED, self._messages)
        self._messages = 0

    def aborted(self) -> None:
        super().aborted()
        self._messages = 0


class Metrics:
    """The metrics of one process."""

    def __init__(self, app_id: str, *, version: str, compiled: bool) -> None:
        self.app_id = app_id
        self.series = Series()
        self.health = Health()
        self.series.set(Metric.BUILD, 1, version, str(compiled).lower())

    def worker(self) -> WorkerMetrics:
        return WorkerMetrics(self.series, self.health)

    def sequencer(self) -> SequencerMetrics:
        """Not called with `keyed_by_link`, so that no alert then misses a sequencer."""
        return SequencerMetrics(self.series, self.health)
