"""Put simulated traffic on the raw topic."""

from collections.abc import Iterable

from confluent_kafka import KafkaError, Message

from streams.errors import UserError
from streams.fix.framing.header import read_header
from streams.fix.framing.wire import DataTags
from streams.kafka.client.cluster import Cluster
from streams.kafka.feed import NEW_TOPIC_PARTITIONS
from streams.kafka.topics import create_missing
from streams.simulator.sessions import MILLISECOND
from streams.simulator.shipping import Shipped
from streams.simulator.traffic import paced

_BATCH_BYTES = 1 << 16
_MOST_QUEUED = 50_000
_FLUSH_SECONDS = 30
_PRESENT, _NO_TIMESTAMP = 0, -1  # as the client takes them

_DATA_TAGS = DataTags({212: 213})  # XmlData is the only such field that the simulator writes


class LiveSender:
    """Records are keyed by link, which suits the service with `keyed_by_link` on or off."""

    def __init__(self, cluster: Cluster) -> None:
        settings = cluster.settings
        self._topic = cluster.input_topics[0]
        create_missing(cluster, {self._topic: {}}, settings.partitions or NEW_TOPIC_PARTITIONS)
        self._producer = cluster.clients.producer(_BATCH_BYTES)
        self._failure: KafkaError | None = None

    def send(self, messages: Iterable[Shipped], *, keyed: bool = True) -> None:
        """Send each message when it is to arrive, and wait until the brokers have them all."""
        producer = self._producer
        try:
            for arrives, timestamp, message in paced(messages, self._pause):
                while len(producer) > _MOST_QUEUED:
                    self._poll(0.1)
                key = link_key(message.data) if keyed else None
                producer.produce(
                    self._topic,
                    message.data,
                    key,
                    on_delivery=self._delivered,
                    timestamp=_milliseconds(arrives, timestamp),
                )
                self._poll(0)
        finally:
            undelivered = producer.flush(_FLUSH_SECONDS)
        self._poll(0)
        if undelivered:
            raise UserError(f"{undelivered} messages did not reach Kafka. Check the brokers.")

    def _pause(self, seconds: float) -> None:
        self._poll(min(seconds, 0.1))

    def _poll(self, seconds: float) -> None:
        self._producer.poll(seconds)
        if self._failure is not None:
            raise UserError(f"Cannot write to {self._topic}: {self._failure.str()}.")

    def _delivered(self, error: KafkaError | None, _: Message) -> None:
        self._failure = self._failure or error


def _milliseconds(arrives: int, timestamp: int | None) -> int:
    if timestamp is None:
        return _NO_TIMESTAMP
    return _PRESENT if timestamp == arrives else timestamp // MILLISECOND


def link_key(data: bytes) -> str:
    """The same for both directions, and for a drop copy of one of the link's fills."""
    header = read_header(data, _DATA_TAGS)
    return "|".join(sorted((header.sender, header.target)))
