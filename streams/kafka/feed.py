"""Puts a log on the raw topic so that the service sees it as a replay of the file would.

Records carry the present as their Kafka timestamp, or retention would delete an old log at once.
The file's log time goes in a header. Its order needs none: Kafka keeps the order of a partition,
so the whole log goes to one, or with `keyed_by_link` each link does.
"""

import time
from collections.abc import Iterable, Iterator
from typing import Final, Self

from confluent_kafka import KafkaError, KafkaException, Message, murmur2

from streams.errors import UserError
from streams.fix.source import Source
from streams.kafka.client.cluster import Cluster
from streams.kafka.client.failures import error_of, raise_if_lasting
from streams.kafka.log.clock import FeedMark
from streams.kafka.log.raw import FEED_HEADER
from streams.kafka.topics import create_missing, record_limit
from streams.logs import Entry
from streams.pipeline import Blueprint

NEW_TOPIC_PARTITIONS: Final = 6
_TICK_SECONDS: Final = 0.1
_HEADER_BYTES: Final = 80


class Feed:
    """Use it in a `with` block, whose end waits until the brokers have everything."""

    def __init__(self, cluster: Cluster, blueprint: Blueprint) -> None:
        settings = cluster.settings
        self.topic = cluster.input_topics[0]
        self.sent = 0
        self.too_large: list[Source] = []
        self.created = not cluster.partition_count(self.topic)
        create_missing(cluster, {self.topic: {}}, settings.partitions or NEW_TOPIC_PARTITIONS)
        self.max_bytes = _limit(cluster, self.topic)
        self._blueprint = blueprint
        self._producer = cluster.clients.producer(self.max_bytes)
        used = cluster.partition_count(self.topic) if settings.keyed_by_link else 1
        self._partitions = range(used)
        self._marks: dict[int, FeedMark] = {}  # the latest on each partition
        self._ticked = 0.0
        self._log_time = 0
        self._failure: KafkaError | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, *_: object) -> None:
        """Also after an interruption, say that the log has ended, so that time runs on."""
        try:
            if self._marks and self._failure is None:
                self._tick(self._log_time, more=False)
            while self._producer.flush(0.5) and kind is None:
                self._check()
            self._check()
        finally:
            self._producer.purge()
            self._producer.flush(1)

    def send(
        self, entries: Iterable[Entry], *, speed: float | None = None, piped: bool = False
    ) -> None:
        """`speed` is how many times faster than the log's own pace; None is as fast as can be.

        A log that is `piped` is not read ahead of what is sent, as its next line may be far off.
        """
        began, first = time.monotonic(), None
        for entry, more in _with_more(entries, look_ahead=not piped):
            if first is None:
                first, began = entry.log_time, time.monotonic()
            if speed is not None:
                self._pace(began, first, entry.log_time, speed)
            self._log_time = entry.log_time
            self._send(entry, more)
            if len(self._partitions) > 1 and time.monotonic() > self._ticked + _TICK_SECONDS:
                self._tick(entry.log_time, more=True)

    def _send(self, entry: Entry, more: bool) -> None:
        key = self._blueprint.route(entry.header.sender, entry.header.target).partition_key
        value = entry.frame.original
        if len(key) + len(value) + _HEADER_BYTES > self.max_bytes:
            self.too_large.append(entry.source)
            return
        self._produce(
            murmur2(key, len(self._partitions)), key, value, entry.log_time, more, entry.is_stray
        )
        self.sent += 1

    def _pace(self, began: float, first: int, log_time: int, speed: float) -> None:
        """Wait for a message's turn, and let the service's clock follow meanwhile."""
        while (reached := first + int((time.monotonic() - began) * speed * 1e6)) < log_time:
            if time.monotonic() > self._ticked + _TICK_SECONDS:
                self._log_time = max(self._log_time, reached)
                self._tick(self._log_time, more=True)
            self._producer.poll(min((log_time - reached) / speed / 1e6, _TICK_SECONDS))

    def _tick(self, log_time: int, *, more: bool) -> None:
        """Bring each partition that is behind up to date, with a record that is only a mark."""
        self._ticked = time.monotonic()
        for partition in self._partitions:
            mark = self._marks.get(partition)
            if mark is None or mark.log_time < log_time or (mark.more and not more):
                self._produce(partition, b"", b"", log_time, more)

    def _produce(
        self,
        partition: int,
        key: bytes,
        value: bytes,
        log_time: int,
        more: bool,
        is_stray: bool = False,
    ) -> None:
        previous = self._marks.get(partition)
        mark = FeedMark(log_time, log_time - previous.log_time if previous else 0, more, is_stray)
        self._marks[partition] = mark
        headers: list[tuple[str, str | bytes | None]] = [(FEED_HEADER, mark.encode())]
        while True:
            try:
                self._producer.produce(
                    self.topic, value, key, partition, on_delivery=self._delivered, headers=headers
                )
                break
            except BufferError:
                self._producer.poll(0.1)
        self._producer.poll(0)
        self._check()

    def _delivered(self, error: KafkaError | None, _: Message) -> None:
        self._failure = self._failure or error

    def _check(self) -> None:
        if self._failure is not None:
            raise_if_lasting(self._failure, f"write to {self.topic}")
            raise UserError(
                f"Cannot write to {self.topic}: {self._failure.str()}. Part of the log may be "
                "there already. Check the brokers."
            )


def _limit(cluster: Cluster, topic: str) -> int:
    """A login that may only write cannot read the topic's limit: assume the usual one."""
    try:
        config = cluster.topic_configs([topic])[topic]
    except UserError:
        config = {}
    except KafkaException as failure:
        if error_of(failure).code() != KafkaError.UNKNOWN_TOPIC_OR_PART:  # made a moment ago
            raise
        config = {}
    return record_limit(cluster, topic, config)


def _with_more(entries: Iterable[Entry], *, look_ahead: bool) -> Iterator[tuple[Entry, bool]]:
    """Each entry, and whether another may follow."""
    held = None
    for entry in entries:
        if held is not None:
            yield held, True
        if look_ahead:
            held = entry
        else:
            yield entry, True
    if held is not None:
        yield held, False
