"""An application under test: its raw topic, its `run` processes, and what they wrote."""

import json
import os
import subprocess
import sys
from collections.abc import Iterable, Mapping, Sequence
from contextlib import closing, suppress
from pathlib import Path
from typing import Self

from confluent_kafka import (
    OFFSET_BEGINNING,
    Consumer,
    IsolationLevel,
    KafkaError,
    KafkaException,
    Message,
    Producer,
    TopicPartition,
)
from confluent_kafka.admin import OffsetSpec

from streams.avro.reader import RecordReader
from streams.kafka.client.names import Names
from streams.pipeline import Blueprint
from streams.settings import load_settings
from streams.settings.build import build_blueprint
from tests.support.broker import Broker
from tests.support.processes import Child, wait_for

PRODUCT = (sys.executable, "-m", "streams")
QUICK_TIMEOUTS = {"session.timeout.ms": 4000}


class App:
    def __init__(self, broker: Broker, app_id: str, folder: Path, **settings: object) -> None:
        self.broker = broker
        self.names = Names(app_id)
        self.raw = f"{app_id}.raw"
        self.folder = folder
        self.config = folder / f"{app_id}.toml"
        self.processes: list[Child] = []
        self.settings = {
            "bootstrap_servers": broker.bootstrap_servers,
            "app_id": app_id,
            "input_topic": self.raw,
            "metrics_port": 0,
            "kafka": QUICK_TIMEOUTS,
        }
        self.configure(**settings)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for process in self.processes:
            process.kill()
            print(f"--- {process.log}\n{process.output()[-3000:]}")  # shown if the test failed
        with suppress(KafkaException):
            topics = self.broker.admin.list_topics(timeout=10).topics
            if ours := [name for name in topics if name.startswith(f"{self.names.app_id}.")]:
                for answer in self.broker.admin.delete_topics(ours, request_timeout=30).values():
                    answer.result()

    def configure(self, **settings: object) -> None:
        self.settings = {k: v for k, v in (self.settings | settings).items() if v is not None}
        self.config.write_text("".join(f"{k} = {_toml(v)}\n" for k, v in self.settings.items()))

    @property
    def keyed(self) -> bool:
        return bool(self.settings.get("keyed_by_link"))

    def blueprint(self) -> Blueprint:
        return build_blueprint(load_settings(self.config))

    def create_raw(self, partitions: int = 3, config: Mapping[str, str] | None = None) -> None:
        self.broker.create_topic(self.raw, partitions, {"retention.ms": "-1", **(config or {})})

    def start(self, instance_id: str | None = None, program: Sequence[str] = PRODUCT) -> Child:
        log = self.folder / f"{self.names.app_id}-{len(self.processes)}.log"
        env = {**os.environ, "QUOTE_STREAMS_INSTANCE_ID": instance_id or ""}
        self.processes.append(Child([*program, "run", "--config", self.config], log, env))
        return self.processes[-1]

    def stop(self) -> None:
        running = [process for process in self.processes if process.running]
        for process in running:
            process.process.terminate()
        for process in running:
            assert process.process.wait(90) == 0, process.output()

    def command(self, name: str, *arguments: object) -> subprocess.CompletedProcess[str]:
        return subprocess.run(
            [*PRODUCT, name, "--config", self.config, *map(str, arguments)],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            timeout=200,
        )

    def refusal(self) -> str:
        """Start the service, and return the error with which it gives up."""
        result = self.command("run")
        assert result.returncode == 1 and "Traceback" not in result.stderr, result.stderr
        return result.stderr.rpartition("Error: ")[2]

    def producer(self, **config: object) -> Producer:
        servers = self.broker.bootstrap_servers
        base = {"bootstrap.servers": servers, "enable.idempotence": True, "log_level": 0}
        return Producer(base | {name.replace("_", "."): value for name, value in config.items()})

    def send(self, *values: bytes | None, topic: str | None = None, **fields: object) -> None:
        errors = []
        producer = self.producer(message_max_bytes=1 << 24, batch_size=100_000)
        for value in values:
            producer.produce(
                topic or self.raw,
                value,
                on_delivery=lambda error, _: errors.append(error),
                **{"partition": 0, **fields},
            )
        assert producer.flush(90) == 0 and not any(errors), errors

    def ends(self, *topics: str) -> dict[tuple[str, int], int]:
        admin = self.broker.admin
        places = {
            TopicPartition(topic, partition): OffsetSpec.latest()
            for topic in topics
            for partition in admin.list_topics(topic, timeout=60).topics[topic].partitions
        }
        if not places:
            return {}
        answers = admin.list_offsets(places, isolation_level=IsolationLevel.READ_UNCOMMITTED)
        return {(at.topic, at.partition): answer.result().offset for at, answer in answers.items()}

    def consumer(
        self, places: Iterable[tuple[str, int]], isolation="read_committed", group="tests"
    ) -> Consumer:
        consumer = Consumer(
            {
                "bootstrap.servers": self.broker.bootstrap_servers,
                "group.id": group,
                "enable.auto.commit": False,
                "enable.partition.eof": True,
                "isolation.level": isolation,
                "fetch.wait.max.ms": 50,
                "fetch.queue.backoff.ms": 10,
                "reconnect.backoff.max.ms": 500,
                "log_level": 0,
            }
        )
        consumer.assign([TopicPartition(*place, OFFSET_BEGINNING) for place in places])
        return consumer

    def read(self, *topics: str, isolation: str = "read_committed") -> list[Message]:
        """All that the topics hold now, once every transaction in them has been settled."""
        unread = {place: end for place, end in self.ends(*topics).items() if end}
        records = []
        with closing(self.consumer(unread, isolation)) as consumer:
            while unread:
                for record in consumer.consume(10_000, 0.05):
                    place = (record.topic(), record.partition())
                    if record.error() is None:
                        records.append(record)
                    elif record.error().code() != KafkaError._PARTITION_EOF:
                        continue
                    if record.offset() + (record.error() is None) >= unread.get(place, 0):
                        unread.pop(place, None)
        return records

    def decoded(self, topic: str) -> list[dict]:
        if not hasattr(self, "_reader"):
            self._reader = RecordReader(self.blueprint().schemas())
        return [self._reader.read(record.value())[1] for record in self.read(topic)]

    def events(self) -> list[dict]:
        return self.decoded(self.names.lifecycle)

    def wait_for(self, condition, what: str, timeout: float = 150):
        """As `wait_for`, but it rides out an outage and fails at once if a process gives up."""

        def check():
            for process in self.processes:
                assert (process.process.poll() or 0) <= 0, process.output()[-4000:]
            with suppress(KafkaException):
                return condition()

        return wait_for(check, what, timeout)

    def wait_for_events(self, count: int) -> list[dict]:
        def enough():
            events = self.events()
            return events if len(events) >= count else None

        return self.wait_for(enough, f"{count} events")

    def wait_until_drained(self) -> None:
        """Until the output of all that is now on the raw topic has been committed."""
        last = {(r.topic(), r.partition()): r.offset() + 1 for r in self.read(self.raw)}
        if not self.keyed:
            self.wait_for_offsets(self.names.sequencer_group, last)
            last = self.wait_for(lambda: self.ends(self.names.by_link), "the ends of by-link")
        self.wait_for_offsets(self.names.worker_group, last)

    def wait_for_offsets(
        self, group: str, wanted: Mapping[tuple[str, int], int], timeout: float = 150
    ) -> None:
        places = [TopicPartition(*place) for place in wanted]
        with closing(self.consumer([], "read_uncommitted", group)) as consumer:

            def reached() -> bool:
                found = consumer.committed(places, timeout=10)
                return all(at.offset >= wanted[at.topic, at.partition] for at in found)

            self.wait_for(reached, f"group {group} to reach {wanted}", timeout)


def logged(process: Child, event: str) -> list[dict]:
    lines = [line for line in process.output().split("\n")[:-1] if line.startswith("{")]
    return [entry for entry in map(json.loads, lines) if entry["event"] == event]


def _toml(value: object) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f'"{key}" = {_toml(item)}' for key, item in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_toml, value)) + "]"
    return json.dumps(value)
