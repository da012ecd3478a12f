"""Keeps asking the brokers where a topic ends, without blocking the loop."""

import time
from collections.abc import Sequence
from typing import Final

import structlog
from confluent_kafka import KafkaException

from streams.fix.values import ABSENT
from streams.kafka.client.cluster import REQUEST_SECONDS, Answers, Cluster, offsets_in
from streams.kafka.client.failures import error_of
from streams.kafka.log.batches import Batch
from streams.kafka.log.clock import LogClock, wall_clock
from streams.kafka.log.merge import EndOffsets

IDLE_INTERVAL: Final = 0.25
_LONG_SILENCE: Final = 2_000_000  # this long without an answer may have been an outage
_RECOVERY: Final = 5_000_000  # how long producers get after one to deliver what they held

log = structlog.get_logger()


class EndWatcher:
    def __init__(self, cluster: Cluster, topic: str, partitions: Sequence[int]) -> None:
        self._cluster = cluster
        self._topic = topic
        self._partitions = partitions
        self._answers: Answers = {}
        self._asked = 0
        self._asked_monotonic = 0.0
        self._answered = 0
        self._steady_from = 0
        self._warned = 0

    def resume(self, clock: LogClock | None) -> None:
        """A clock that ran before the first answer may have been stopped by an outage."""
        if clock is not None and clock.log_time != ABSENT and not self._answered:
            self._steady_from = wall_clock() + _RECOVERY

    def poll(self, interval: float) -> EndOffsets | None:
        """Ask every `interval` seconds, and return each answer once."""
        ends = None
        if self._answers and all(answer.done() for answer in self._answers.values()):
            ends = self._collect()
        if not self._answers and time.monotonic() >= self._asked_monotonic + interval:
            self._asked, self._asked_monotonic = wall_clock(), time.monotonic()
            self._answers = self._cluster.ask_ends(self._topic, self._partitions, REQUEST_SECONDS)
        return ends

    def seconds_to_wait(self, interval: float) -> float:
        """How long the loop may sleep before it polls again."""
        waited = time.monotonic() - self._asked_monotonic
        return min(0.01 + waited, interval) if self._answers else max(interval - waited, 0)

    def _collect(self) -> EndOffsets | None:
        answers, self._answers = self._answers, {}
        now = wall_clock()
        try:
            offsets = offsets_in(answers, self._topic)
        except KafkaException as failure:
            if now > self._warned + _RECOVERY:
                self._warned = now
                cause = error_of(failure).str()
                log.warning("cannot see where the topic ends", topic=self._topic, cause=cause)
            self._steady_from = now + _RECOVERY
            return None
        if now - (self._answered or self._asked) > _LONG_SILENCE:
            self._steady_from = now + _RECOVERY
        self._answered = now
        return EndOffsets(offsets, self._asked, now, self._asked >= self._steady_from)


class Lag:
    """How far a stage is behind the ends, in records and in seconds."""

    def __init__(self) -> None:
        self._ends: dict[int, int] = {}
        self._waiting_since: dict[int, float] = {}

    def read(self, batch: Batch) -> None:
        if batch.records:
            stamped = batch.records[-1].timestamp()[1] / 1000
            self._not_waiting_before(batch.number, min(stamped, time.time()))

    def observe(self, ends: EndOffsets) -> None:
        self._ends = ends.offsets

    def measure(self, positions: dict[int, int]) -> tuple[dict[int, int], dict[int, float]]:
        now = time.time()
        records = {at: max(self._ends.get(at, 0) - offset, 0) for at, offset in positions.items()}
        for partition, behind in records.items():
            if not behind and self._ends:
                self._not_waiting_before(partition, now)
        return records, {at: now - self._waiting_since.get(at, now) for at in positions}

    def _not_waiting_before(self, partition: int, moment: float) -> None:
        self._waiting_since[partition] = max(self._waiting_since.get(partition, 0), moment)
