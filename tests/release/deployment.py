"""An application on a real broker, seen only through its command, its topics and its groups."""

import io
import json
import re
from base64 import b64decode, b64encode
from collections.abc import Iterator
from contextlib import closing, contextmanager

import fastavro
from confluent_kafka import Consumer, KafkaError, Producer, TopicPartition
from confluent_kafka.admin import ConfigResource

from tests.release.surface import schemas_in
from tests.support.processes import Child, free_port, wait_for
from tests.support.product import http_get
from tests.support.tools import ROOT

MODES = ("sequencer", "keyed")

# Stored state names the raw topic, so every sample and every test uses the same application id.
_APP = "released-{mode}"
_PARTITIONS = 2
_SETTINGS = """
bootstrap_servers = "{servers}"
app_id = "{app}"
input_topic = "{app}.raw"
keyed_by_link = {keyed}
keying_confirmed = true
hubs = ["FUND"]
"""


class Deployment:
    """Topics and groups go by what follows the application id: ".changelog", or "" for workers."""

    def __init__(self, product, broker, mode, folder):
        self.product, self.broker, self.folder = product, broker, folder
        self.keyed = mode == "keyed"
        self.app = _APP.format(mode=mode)
        self.source = ".raw" if self.keyed else ".by-link"  # what the workers read
        self.config = folder / f"{mode}.toml"
        servers, keyed = broker.bootstrap_servers, json.dumps(self.keyed)
        self.config.write_text(_SETTINGS.format(servers=servers, app=self.app, keyed=keyed))
        self.port = free_port()

    def create(self, topic) -> None:
        policy = "compact" if topic == ".changelog" else "delete"
        self.broker.create_topic(self.app + topic, _PARTITIONS, {"cleanup.policy": policy})

    def feed(self, log) -> None:
        self.product.run("feed", "-", "--config", self.config, stdin=log)

    @contextmanager
    def running(self) -> Iterator[None]:
        flags = ["--config", self.config, "--metrics-port", str(self.port)]
        log = self.folder / f"{self.app}.log"
        with Child([*self.product.command, "run", *flags], log) as self._service:
            self._wait_until_ready()
            yield
            assert self._service.stop() == 0, self._service.output()

    def drain(self) -> None:
        """Wait until the output of all that is on the raw topic has been committed."""
        if not self.keyed:
            self._wait_until_read(".sequencer", ".raw")
        self._wait_until_read("", self.source)
        self._wait_until_ready()  # a partition with nothing new may still be restoring

    def _wait_until_ready(self) -> None:
        self._wait_for(lambda: http_get(self.port, "/readyz")[0] == 200, "readiness")

    def facts(self) -> Iterator[str]:
        """The routes, metrics and topics of the running service."""
        for route in ("/metrics", "/healthz", "/readyz"):
            yield f"{route} answers {http_get(self.port, route)[0]}"
        page = http_get(self.port, "/metrics")[1]
        for name, kind in re.findall(r"^# TYPE (quote_streams_\w+) (\w+)", page, re.MULTILINE):
            yield f"/metrics has the {kind} {name}"
        for label in re.findall(r'(\w+)="', re.search(r"build_info\{.*", page)[0]):
            yield f"/metrics labels the build with {label}"
        topics = [ConfigResource("topic", self.app + topic) for topic in self._topics()]
        for topic, answer in self.broker.admin.describe_configs(topics).items():
            policy = answer.result()["cleanup.policy"].value
            yield f"<app>{topic.name.removeprefix(self.app)} has cleanup.policy={policy}"

    def published(self) -> dict[str, list[dict]]:
        """Each output topic's records with their keys, in the order of each key.

        A reader that knows only the files in `schemas/` must be able to read them.
        """
        known = {f: fastavro.parse_schema(s) for f, s in schemas_in(ROOT / "schemas").items()}
        outputs = r"\.(lifecycle|expiry|outcomes|dead-letter|fix\..*)"
        topics = {topic: [] for topic in self._topics() if re.fullmatch(outputs, topic)}
        for message in sorted(self._read(*topics), key=lambda each: each.key() or b""):
            value = message.value()
            assert value[:2] == b"\xc3\x01" and value[2:10].hex() in known, message.topic()
            record = fastavro.schemaless_reader(io.BytesIO(value[10:]), known[value[2:10].hex()])
            record.pop("source", None)  # the offsets vary with the clock marks that `feed` adds
            record |= {"key": message.key(), "partition": message.partition()}
            topics[message.topic().removeprefix(self.app)].append(record)
        return json.loads(json.dumps(topics, default=str))

    def dump_topic(self, topic) -> list[dict]:
        return [
            {
                "partition": message.partition(),
                "key": _text(message.key()),
                "value": _text(message.value()),
                "headers": {name: value.decode() for name, value in message.headers() or []},
            }
            for message in self._read(topic)
        ]

    def dump_group(self, group, topic) -> dict:
        """Offsets are counted in records, since a copy of the topic has no transaction markers."""
        places = [(message.partition(), message.offset()) for message in self._read(topic)]
        positions = [
            {
                "partition": at.partition,
                "offset": sum(p == at.partition and offset < at.offset for p, offset in places),
                "metadata": at.metadata,
            }
            for at in self._committed(group, topic)
        ]
        return {"topic": topic, "positions": positions}

    def load(self, state) -> None:
        """Put back the dumps of topics and groups."""
        with Producer(self._client() | {"enable.idempotence": True}) as producer:
            for topic, records in state["topics"].items():
                self.create(topic)
                for record in records:
                    blobs = {part: _bytes(record[part]) for part in ("key", "value")}
                    producer.produce(self.app + topic, **record | blobs)
            assert producer.flush(60) == 0
        for group, dump in state["groups"].items():
            positions = [TopicPartition(self.app + dump["topic"], **at) for at in dump["positions"]]
            with self._consumer(group) as consumer:
                consumer.commit(offsets=positions, asynchronous=False)

    def _topics(self) -> list[str]:
        names = sorted(self.broker.admin.list_topics(timeout=60).topics)
        return [name.removeprefix(self.app) for name in names if name.startswith(f"{self.app}.")]

    def _client(self) -> dict:
        return {"bootstrap.servers": self.broker.bootstrap_servers, "log_level": 0}

    def _consumer(self, group):
        config = {
            "group.id": self.app + group,
            "enable.auto.commit": False,
            "enable.partition.eof": True,
            "fetch.wait.max.ms": 10,
        }
        return closing(Consumer(self._client() | config))

    def _read(self, *topics) -> list:
        unread = {(self.app + topic, n) for topic in topics for n in range(_PARTITIONS)}
        messages = []
        with self._consumer(".tests") as consumer:
            consumer.assign([TopicPartition(*place, 0) for place in unread])
            while unread:
                message = consumer.poll(60)
                assert message is not None, f"no answer from {unread}"
                if message.error() is None:
                    messages.append(message)
                elif message.error().code() == KafkaError._PARTITION_EOF:
                    unread.discard((message.topic(), message.partition()))
        return messages

    def _committed(self, group, topic) -> list[TopicPartition]:
        places = [TopicPartition(self.app + topic, n) for n in range(_PARTITIONS)]
        with self._consumer(group) as consumer:
            return consumer.committed(places, timeout=60)

    def _wait_until_read(self, group, topic) -> None:
        last = {message.partition(): message.offset() for message in self._read(topic)}

        def reached():
            positions = self._committed(group, topic)
            return all(at.offset > last.get(at.partition, -1) for at in positions)

        self._wait_for(reached, f"{self.app}{group} to read {self.app}{topic}")

    def _wait_for(self, condition, what) -> None:
        wait_for(lambda: self._service.check_running() or condition(), what)


def _text(blob):
    return None if blob is None else b64encode(blob).decode()


def _bytes(text):
    return None if text is None else b64decode(text)
