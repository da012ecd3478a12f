"""Put simulated traffic on the raw topic."""

from collections.abc import Iterable

from confluent_kafka import KafkaError, KafkaException, Message, Producer

from streams.errors import UserError
from streams.settings import Settings
from streams.simulator.sessions import Sent
from streams.simulator.traffic import paced

_PATIENCE_SECONDS = 30


def send_live(settings: Settings, messages: Iterable[Sent]) -> None:
    """Send each message at its time, keyed by link, which suits `keyed_by_link` on or off."""
    producer = _connect(settings)
    try:
        for message in paced(messages, producer.poll):
            key = "|".join(sorted((message.sender, message.target)))
            while len(producer) > 50_000:
                producer.poll(0.1)
            producer.produce(settings.input_topic, message.data, key)
            producer.poll(0)
    finally:
        undelivered = producer.flush(_PATIENCE_SECONDS)
    if undelivered:
        raise UserError(f"{undelivered} messages did not reach Kafka. Check the brokers.")


def _connect(settings: Settings) -> Producer:
    def check_delivery(error: KafkaError | None, _: Message) -> None:
        if error is not None:
            raise UserError(f"Cannot write to {settings.input_topic}: {error.str()}.")

    try:
        producer = Producer(
            {
                "enable.idempotence": True,
                "partitioner": "murmur2_random",
                "log_level": 0,
                **settings.librdkafka(),
                "on_delivery": check_delivery,
                "delivery.report.only.error": True,
            }
        )
        producer.list_topics(timeout=10)
    except KafkaException as error:
        raise UserError(
            f"Cannot reach Kafka at {settings.bootstrap_servers}: {error.args[0].str()}."
        ) from None
    return producer
