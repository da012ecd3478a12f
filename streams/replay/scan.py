"""Reading a topic between known offsets, outside any consumer group."""

import time
from collections.abc import Generator, Mapping
from contextlib import closing
from itertools import islice
from typing import Final

from streams.errors import UserError
from streams.kafka.client.cluster import Cluster
from streams.kafka.client.names import Names
from streams.kafka.client.reader import Reader
from streams.kafka.log.batches import Batch, Consumed

PATIENCE_SECONDS: Final = 120  # twice what Kafka's clients give a transaction by default


class Scan:
    """Some partitions of one topic. It fails, rather than wait for ever."""

    def __init__(self, cluster: Cluster, topic: str, starts: Mapping[int, int]) -> None:
        self.topic = topic
        # The group is only named, never joined. This is one that the service's login may name.
        self._reader = Reader(cluster.clients, Names(cluster.settings.app_id).worker_group)
        self._reader.start(topic, starts)

    def read(self) -> list[Batch]:
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not (batches := self._reader.read(0.2)):
            if time.monotonic() > deadline:
                raise UserError(
                    f"Nothing more of {self.topic} could be read for {PATIENCE_SECONDS} s. Either "
                    "the brokers are away, or a producer has left a transaction open. Try again."
                )
        return batches

    def pause_only(self, partitions: list[int]) -> None:
        self._reader.pause_only(self.topic, partitions)

    def close(self) -> None:
        self._reader.close()


def records(
    cluster: Cluster, topic: str, starts: Mapping[int, int], stops: Mapping[int, int]
) -> Generator[Consumed, None, None]:
    """Each partition's committed records in order, the partitions mixed as they arrive."""
    unread = {partition: start for partition, start in starts.items() if start < stops[partition]}
    if not unread:
        return
    finished: list[int] = []
    with closing(Scan(cluster, topic, unread)) as scan:
        while unread:
            for batch in scan.read():
                stop = stops[batch.number]
                yield from (record for record in batch.records if record.offset() < stop)
                if batch.position >= stop and unread.pop(batch.number, None) is not None:
                    finished.append(batch.number)
                    scan.pause_only(finished)


def peek(
    cluster: Cluster, topic: str, partition: int, offsets: range, count: int = 1
) -> list[Consumed]:
    """The first few records among these offsets."""
    found = records(cluster, topic, {partition: offsets.start}, {partition: offsets.stop})
    with closing(found):
        return list(islice(found, count))
