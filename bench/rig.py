"""One application on a real broker: feed it, and see what that cost its process."""

import atexit
import os
import secrets
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing
from functools import cache
from pathlib import Path
from typing import NamedTuple, Self

import psutil
from confluent_kafka import Consumer, KafkaError, KafkaException, Message, Producer, TopicPartition
from confluent_kafka.admin import OffsetSpec
from prometheus_client.parser import text_string_to_metric_families

from bench.traffic import link
from streams.kafka.client.names import Names
from streams.kafka.log.clock import FeedMark
from streams.kafka.log.raw import FEED_HEADER
from streams.simulator import Sent
from tests.support.cluster import Cluster
from tests.support.processes import Child, free_port
from tests.support.product import COMMAND, http_get, variables

PARTITIONS = 4
PRODUCER = {"compression.type": "lz4", "linger.ms": 20, "partitioner": "murmur2_random"}
KEEP_FOR_EVER = {"retention.ms": "-1"}  # the traffic's timestamps are long past
MODES = {"keyed_by_link": True, "sequencer": False}

_PATIENCE_SECONDS = 120  # with no offset committed

Offsets = list[int]  # by partition


@cache
def broker() -> Cluster:
    """Started at the first use, and shared by every benchmark of the run."""
    stack = ExitStack()
    atexit.register(stack.close)
    settings = {"log.segment.delete.delay.ms": 0, "log.index.size.max.bytes": 10 << 20}
    return stack.enter_context(Cluster(full_speed=True, settings=settings))


class Cost(NamedTuple):
    messages: int
    cpu: float  # seconds, user and system, of every thread
    wall: float

    @property
    def per_cpu_second(self) -> float:
        return self.messages / self.cpu

    @property
    def per_second(self) -> float:
        return self.messages / self.wall


class Rig:
    """Every topic of the application has `app` in its name, and is deleted at the end."""

    def __init__(self) -> None:
        self.app = f"bench-{secrets.token_hex(4)}"
        self.names = Names(self.app)
        self.raw = broker().create_topic(f"{self.app}.raw", PARTITIONS, KEEP_FOR_EVER)
        self.servers = broker().bootstrap_servers
        self.stages = [(self.app, self.raw)]  # each a consumer group and what it reads
        self._scratch = tempfile.TemporaryDirectory(prefix="quote-streams-bench-")
        self.folder = Path(self._scratch.name)
        self.child: Child | None = None
        self._port = 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self.child:
            self.child.kill()
        self._scratch.cleanup()
        for deleted in broker().admin.delete_topics(self.topics()).values():
            deleted.result()

    def topics(self) -> list[str]:
        listed = broker().admin.list_topics(timeout=60).topics
        return sorted(topic for topic in listed if self.app in topic)

    def output_ends(self) -> dict[str, Offsets]:
        return {topic: list(_ends(topic).values()) for topic in self.topics() if topic != self.raw}

    def start(self, command: Sequence[str | Path], **settings: object) -> None:
        self.child = Child(command, self.folder / "log", os.environ | variables(**settings))
        self._process = psutil.Process(self.child.process.pid)

    def start_service(
        self, keyed: bool, command: Sequence[str] = (*COMMAND, "run"), **settings: object
    ) -> None:
        self._port = free_port()
        if not keyed:
            self.stages = [(self.names.sequencer_group, self.raw), (self.app, self.names.by_link)]
        settings |= {"bootstrap_servers": self.servers, "app_id": self.app, "input_topic": self.raw}
        self.start(command, keyed_by_link=keyed, metrics_port=self._port, **settings)

    def cpu(self) -> float:
        if sys.platform == "linux":
            # What psutil reads there is rounded to 10 ms, so a short run could cost nothing.
            # This is the clock that clock_getcpuclockid(3) names, which Python does not wrap.
            return time.clock_gettime(~self._process.pid << 3 | 2)
        times = self._process.cpu_times()
        return times.user + times.system

    def memory(self) -> int:
        return self._process.memory_info().rss

    def metric(self, name: str) -> float:
        """The sum over its labels; 0 while the service is not answering."""
        self.child.check_running()
        families = text_string_to_metric_families(http_get(self._port, "/metrics")[1])
        samples = (sample for family in families for sample in family.samples)
        return sum(sample.value for sample in samples if sample.name == f"quote_streams_{name}")

    def feed(self, messages: Sequence[Sent], *, more: bool = False) -> Cost:
        """Load a backlog behind an open transaction, so that it comes into view all at once.

        The cost runs from then until the processor has committed the last of it.

        With `more`, the service's log time waits for the next backlog, so live quotes stay live.
        """
        config = {"bootstrap.servers": self.servers, "transactional.id": f"{self.app}.feed"}
        config |= {"transaction.timeout.ms": 600_000, "log_level": 3}
        with Producer(config | PRODUCER) as producer:
            producer.init_transactions(60)
            producer.begin_transaction()
            before = _ends(self.raw)
            for message in messages:
                produce(producer, self.raw, message.data, link(message), message.time // 1000)
            producer.flush()
            ends = {p: end for p, end in _ends(self.raw).items() if end > before[p]}
            if more and self._port:  # the peers' clocks move only with their input
                self._hold_log_time(producer, messages[-1].time)
            cpu, began = self.cpu(), time.monotonic()
            producer.commit_transaction(60)
        for group, topic in self.stages:
            if topic != self.raw:  # its last offset is a transaction's marker, which none reads
                ends = {partition: end - 1 for partition, end in _ends(topic).items()}
            self._await_commits(group, topic, ends)
        return Cost(len(messages), self.cpu() - cpu, time.monotonic() - began)

    def _hold_log_time(self, producer: Producer, log_time: int) -> None:
        """Writes the empty records by which `quote-streams feed` says that its log goes on.

        They give no output, so their offsets are committed late, and are not waited for.
        """
        headers = {FEED_HEADER: FeedMark(log_time, 0, True).encode()}
        for partition in range(PARTITIONS):
            producer.produce(self.raw, b"", partition=partition, headers=headers)
        producer.flush()

    def _await_commits(self, group: str, topic: str, ends: dict[int, int]) -> None:
        config = {"bootstrap.servers": self.servers, "isolation.level": "read_uncommitted"}
        with closing(Consumer(config | {"group.id": group})) as consumer:
            offsets, moved = {}, time.monotonic()
            while any(offsets.get(p, 0) < end for p, end in ends.items()):
                time.sleep(0.05)
                self.child.check_running()
                if (latest := _committed(consumer, topic)) != offsets:
                    offsets, moved = latest, time.monotonic()
                elif time.monotonic() > moved + _PATIENCE_SECONDS:
                    log = self.child.output()[-4000:]
                    raise TimeoutError(f"{group} is stuck at {offsets} of {ends}:\n{log}")


def produce(producer: Producer, topic: str, value: bytes, key: str, millis: int = 0) -> None:
    while True:
        try:
            return producer.produce(topic, value, key, timestamp=millis)
        except BufferError:
            producer.poll(0.05)


def reader(servers: str, topics: Sequence[str]) -> Consumer:
    """Reads what is committed, from the beginning."""
    config = {"bootstrap.servers": servers, "group.id": "bench", "enable.auto.commit": False}
    config |= {"enable.partition.eof": True, "fetch.wait.max.ms": 50, "fetch.queue.backoff.ms": 10}
    consumer = Consumer(config)
    consumer.assign([TopicPartition(topic, p, 0) for topic in topics for p in range(PARTITIONS)])
    return consumer


def read_all(servers: str, topics: Sequence[str]) -> Iterator[Message]:
    unread = {(topic, partition) for topic in topics for partition in range(PARTITIONS)}
    with closing(reader(servers, topics)) as consumer:
        while unread:
            for record in consumer.consume(5000, 0.05):
                if (error := record.error()) is None:
                    yield record
                elif error.code() == KafkaError._PARTITION_EOF:
                    unread.discard((record.topic(), record.partition()))
                else:
                    raise KafkaException(error)


def _ends(topic: str) -> dict[int, int]:
    asked = {TopicPartition(topic, p): OffsetSpec.latest() for p in range(PARTITIONS)}
    answers = broker().admin.list_offsets(asked)
    return {place.partition: answers[place].result().offset for place in asked}


def _committed(consumer: Consumer, topic: str) -> dict[int, int]:
    try:
        places = consumer.committed([TopicPartition(topic, p) for p in range(PARTITIONS)], 60)
    except KafkaException as failure:
        if failure.args[0].code() != KafkaError.NOT_COORDINATOR:  # as on a new broker
            raise
        return {}
    return {place.partition: place.offset for place in places}
