"""A running broker, however it was started, and the settings that make one quick to test on."""

import os
from collections.abc import Mapping
from functools import cached_property
from typing import Self

from confluent_kafka.admin import AdminClient, NewTopic

from tests.support.processes import wait_for

KAFKA_VERSION = os.environ.get("TEST_KAFKA_VERSION", "4.4.0")

QUICK_SETTINGS: Mapping[str, object] = {
    "auto.create.topics.enable": "false",
    "offsets.topic.num.partitions": 2,
    "transaction.state.log.num.partitions": 2,
    "transaction.abort.timed.out.transaction.cleanup.interval.ms": 500,
    "group.initial.rebalance.delay.ms": 0,
    "group.min.session.timeout.ms": 1000,
    # Under the KIP-848 protocol the broker, not the client, sets these.
    "group.consumer.min.session.timeout.ms": 1000,
    "group.consumer.session.timeout.ms": 6000,
    "group.consumer.min.heartbeat.interval.ms": 100,
    "group.consumer.heartbeat.interval.ms": 500,
    "broker.heartbeat.interval.ms": 500,
    "broker.session.timeout.ms": 6000,
    "log.cleaner.backoff.ms": 500,
    "log.cleaner.dedupe.buffer.size": 16 << 20,
    "log.index.size.max.bytes": 1 << 20,
}


def replication_settings(nodes: int) -> dict[str, object]:
    replicas = min(nodes, 3)
    in_sync = replicas // 2 + 1
    return {
        "default.replication.factor": replicas,
        "offsets.topic.replication.factor": replicas,
        "transaction.state.log.replication.factor": replicas,
        "share.coordinator.state.topic.replication.factor": replicas,
        "min.insync.replicas": in_sync,
        "transaction.state.log.min.isr": in_sync,
        "share.coordinator.state.topic.min.isr": in_sync,
    }


class Broker:
    def __init__(self, bootstrap_servers: str) -> None:
        self.bootstrap_servers = bootstrap_servers

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self.__dict__.pop("admin", None)  # or it would go on trying to reconnect

    @cached_property
    def admin(self) -> AdminClient:
        return AdminClient({"bootstrap.servers": self.bootstrap_servers, "log_level": 0})

    def create_topic(
        self, name: str, partitions: int = 1, config: Mapping[str, str] | None = None
    ) -> str:
        """Create a topic, wait until every partition has a leader, and return its name."""
        topic = NewTopic(name, partitions, config=dict(config or {}))
        self.admin.create_topics([topic], operation_timeout=60)[name].result()
        wait_for(lambda: self._led_partitions(name) == partitions, f"leaders of {name}")
        return name

    def _led_partitions(self, name: str) -> int:
        partitions = self.admin.list_topics(name, timeout=60).topics[name].partitions
        return sum(partition.leader >= 0 for partition in partitions.values())
