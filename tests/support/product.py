"""Running the product as its users do, and reading what it published."""

import os
import subprocess
import sys
import urllib.error
import urllib.request
from collections.abc import Iterable, Mapping
from contextlib import closing
from pathlib import Path

from confluent_kafka import Consumer, KafkaError, Producer, TopicPartition

from streams.simulator import Sent
from tests.support.processes import Child, free_port, wait_for

COMMAND = (sys.executable, "-m", "streams")

Variables = Mapping[str, str]


def variables(**settings: object) -> dict[str, str]:
    """`kafka__sasl_username="a"` gives QUOTE_STREAMS_KAFKA__SASL_USERNAME=a."""
    return {f"QUOTE_STREAMS_{name.upper()}": str(value) for name, value in settings.items()}


def quote_streams(*args: str | Path, env: Variables) -> subprocess.CompletedProcess[str]:
    return subprocess.run(
        [*COMMAND, *args], env=os.environ | env, capture_output=True, text=True, timeout=180
    )


def http_get(port: int, path: str) -> tuple[int, str]:
    """The status and the body. The status is 0 if nothing listens."""
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    try:
        with direct.open(f"http://127.0.0.1:{port}{path}", timeout=30) as response:
            return response.status, response.read().decode()
    except urllib.error.HTTPError as error:
        with error:
            return error.code, error.read().decode()
    except (urllib.error.URLError, ConnectionError):
        return 0, ""


class RunningService(Child):
    """`quote-streams run`, or other arguments that serve metrics on `port`."""

    def __init__(self, log: Path, env: Variables, args: Iterable[str] = (), port: int = 0) -> None:
        self.port = port or free_port()
        args = args or ("run", "--metrics-port", str(self.port))
        super().__init__([*COMMAND, *args], log, os.environ | env)

    def wait_until_ready(self) -> None:
        def ready() -> bool:
            self.check_running()
            return http_get(self.port, "/readyz")[0] == 200

        wait_for(ready, "the service to be ready")


def send(servers: str, topic: str, records: Iterable[tuple[str, bytes]]) -> None:
    with Producer({"bootstrap.servers": servers, "enable.idempotence": True}) as producer:
        for key, value in records:
            producer.produce(topic, value, key)
        assert producer.flush(120) == 0


def keyed_by_sender(traffic: Iterable[Sent]) -> list[tuple[str, bytes]]:
    return [(message.sender, message.data) for message in traffic]


def committed_values(servers: str, topic: str) -> list[bytes]:
    config = {
        "bootstrap.servers": servers,
        "group.id": "tests",
        "enable.auto.commit": False,
        "enable.partition.eof": True,
        "fetch.wait.max.ms": 10,
    }
    values = []
    with closing(Consumer(config)) as consumer:
        unread = set(consumer.list_topics(topic, timeout=60).topics[topic].partitions)
        consumer.assign([TopicPartition(topic, partition, 0) for partition in unread])
        while unread:
            record = consumer.poll(60)
            assert record is not None, f"no answer from {topic}"
            if record.error() is None:
                values.append(record.value())
            elif record.error().code() == KafkaError._PARTITION_EOF:
                unread.discard(record.partition())
    return values
