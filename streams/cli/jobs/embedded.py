"""The service inside this process, on librdkafka's built-in mock broker."""

import heapq
import time
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager
from operator import itemgetter

from confluent_kafka import Producer

from streams.avro.reader import Record, RecordReader
from streams.compiled import is_compiled, version
from streams.errors import UserError
from streams.kafka.client.cluster import Cluster
from streams.kafka.client.names import Names
from streams.kafka.client.reader import Reader
from streams.kafka.service import Service
from streams.metrics.declarations import Metric
from streams.metrics.recorder import Metrics
from streams.pipeline import Blueprint
from streams.settings import Settings

_PATIENCE_SECONDS = 90
_QUIET_SECONDS = 0.3
_LONGEST_HOLD_SECONDS = 1
_KAFKA_SETTINGS = (
    "app_id",
    "input_topic",
    "keyed_by_link",
    "kafka",
    "registry",
    "token_provider",
    "plain_avro",
)


class _Bursts:
    """Partitions are fetched one by one. Holding a burst briefly lets it be shown in order."""

    def __init__(self) -> None:
        self._partitions: dict[int, list[Record]] = {}
        self._first = self._latest = 0.0

    def add(self, partition: int, events: list[Record]) -> None:
        if events:
            self._latest = time.monotonic()
            self._first = self._first if self._partitions else self._latest
            self._partitions.setdefault(partition, []).extend(events)

    def is_ripe(self) -> bool:
        due = min(self._latest + _QUIET_SECONDS, self._first + _LONGEST_HOLD_SECONDS)
        return bool(self._partitions) and time.monotonic() >= due

    def take(self) -> list[Record]:
        partitions, self._partitions = self._partitions, {}
        return list(heapq.merge(*partitions.values(), key=itemgetter("time")))


class Embedded:
    """A running service, and a consumer of its events and dead letters."""

    def __init__(
        self, cluster: Cluster, blueprint: Blueprint, metrics: Metrics, service: Service
    ) -> None:
        self.cluster = cluster
        self.on_events: Callable[[list[Record]], None] = lambda events: None
        self.on_dead_letter: Callable[[Record], None] = lambda letter: None
        self._metrics = metrics
        self._service = service
        self._names = Names(cluster.settings.app_id)
        self._records = RecordReader(blueprint.schemas())
        self._consumer = Reader(cluster.clients, "demo")
        self._running: Future[None] = Future()
        self._consumed = 0
        self._bursts = _Bursts()

    def start(self, threads: ThreadPoolExecutor) -> None:
        self._running = threads.submit(self._service.run)
        self.wait_for(self._is_ready, "start")
        for topic in (self._names.lifecycle, self._names.dead_letter):
            partitions = range(self.cluster.partition_count(topic))
            self._consumer.start(topic, dict.fromkeys(partitions, 0))

    def stop(self) -> None:
        """Stop the service, and consume all that it committed."""
        self._service.stop()
        self.wait_for(self._running.done, "stop")
        self._running.result()
        committed = self.total(Metric.EVENTS) + self.total(Metric.DEAD_LETTERS)
        self.wait_for(lambda: self._consumed >= committed, "deliver its events")
        self.on_events(self._bursts.take())

    def close(self) -> None:
        self._service.stop()
        self._consumer.close()

    def counts(self, metric: Metric) -> Counter[str]:
        """A metric's committed values, by its first label."""
        counts: Counter[str] = Counter()
        with self._metrics.series.lock:
            for labels, value in self._metrics.series.numbers[metric].items():
                counts[labels[0] if labels else ""] += int(value)
        return counts

    def total(self, metric: Metric) -> int:
        return self.counts(metric).total()

    def wait_for(self, condition: Callable[[], bool], doing: str) -> None:
        if not self.consume_until(condition, _PATIENCE_SECONDS):
            raise UserError(f"The service did not {doing} in {_PATIENCE_SECONDS} s.")

    def consume_until(self, condition: Callable[[], bool], seconds: float) -> bool:
        deadline = time.monotonic() + seconds
        while not condition():
            if (left := deadline - time.monotonic()) <= 0:
                return False
            if self._running.done():
                self._running.result()
            self._consume(min(left, 0.05))
        return True

    def consume_for(self, seconds: float) -> None:
        self.consume_until(lambda: False, seconds)

    def _is_ready(self) -> bool:
        running = self.counts(Metric.PARTITIONS)["running"]
        return bool(running and self.total(Metric.SEQUENCER_ACTIVE))

    def _consume(self, seconds: float) -> None:
        """If the broker dropped a record unread, the consumer raises: nothing goes unnoticed."""
        for batch in self._consumer.read(seconds):
            records = [self._records.read(record.value())[1] for record in batch.records]
            self._consumed += len(records)
            if batch.topic == self._names.lifecycle:
                self._bursts.add(batch.partition, records)
            else:
                for letter in records:
                    self.on_dead_letter(letter)
        if self._bursts.is_ripe():
            self.on_events(self._bursts.take())


@contextmanager
def embedded(settings: Settings, blueprint: Blueprint) -> Iterator[Embedded]:
    """Whatever the settings say about Kafka, no other broker or registry is contacted."""
    with ExitStack() as stack:
        host = stack.enter_context(Producer({"test.mock.num.brokers": 1, "log_level": 0}))
        (broker,) = host.list_topics(timeout=_PATIENCE_SECONDS).brokers.values()
        local = {name: getattr(Settings(), name) for name in _KAFKA_SETTINGS}
        local["bootstrap_servers"] = f"{broker.host}:{broker.port}"
        local["group_protocol"] = "consumer"  # the mock makes a classic group wait 3 s
        settings = settings.model_copy(update=local)
        metrics = Metrics(settings.app_id, version=version(), compiled=is_compiled())
        cluster = stack.enter_context(Cluster(settings))
        threads = stack.enter_context(ThreadPoolExecutor(1, "service"))
        service = Service(settings, blueprint, metrics)
        running = stack.enter_context(closing(Embedded(cluster, blueprint, metrics, service)))
        running.start(threads)
        yield running
