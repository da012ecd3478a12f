"""Reads committed records from chosen offsets, outside any consumer group."""

from collections.abc import Collection, Mapping
from typing import Any, Final

import structlog
from confluent_kafka import OFFSET_BEGINNING, KafkaError, KafkaException, TopicPartition

from streams.kafka.client.config import Clients
from streams.kafka.client.failures import raise_if_lasting
from streams.kafka.client.joined import Joined
from streams.kafka.client.resuming import input_gone
from streams.kafka.log.batches import Batch, Consumed, Sorter

BATCH_RECORDS: Final = 2000
GATHER_SECONDS: Final = 0.02  # under load, a short wait makes fewer and larger batches

log = structlog.get_logger()


class Reader:
    def __init__(self, clients: Clients, group: str) -> None:
        self._consumer = clients.reader(group)
        self._positions: dict[tuple[str, int], int] = {}
        self._numbers: dict[tuple[str, int], int] = {}
        self._paused: set[tuple[str, int]] = set()
        self._batch_records = 1

    def start(self, topic: str, offsets: Mapping[int, int]) -> None:
        """`topic` may be several that are `Joined`."""
        places = {Joined(topic).place(number): number for number in offsets}
        wanted = [TopicPartition(*place, offsets[number]) for place, number in places.items()]
        self._consumer.incremental_assign(wanted)
        self._positions |= {place: max(offsets[number], 0) for place, number in places.items()}
        self._numbers |= places

    def start_at_beginning(self, topic: str, partition: int) -> None:
        self.start(topic, {partition: OFFSET_BEGINNING})

    def stop(self, topic: str, partition: int) -> None:
        place = Joined(topic).place(partition)
        if place in self._paused:  # a pause would outlive the assignment
            self._paused.remove(place)
            self._consumer.resume([TopicPartition(*place)])
        if self._positions.pop(place, None) is not None:
            self._consumer.incremental_unassign([TopicPartition(*place)])

    def pause_only(self, topic: str, partitions: Collection[int]) -> None:
        """Pause these partitions, and resume all others."""
        wanted = set(map(Joined(topic).place, partitions))
        if paused := wanted - self._paused:
            self._consumer.pause([TopicPartition(*place) for place in paused])
        if resumed := self._paused - wanted:
            self._consumer.resume([TopicPartition(*place) for place in resumed])
        self._paused = wanted

    def read(self, seconds: float) -> list[Batch]:
        """What arrives within `seconds`. A batch may have no records and only a new position."""
        sorter = Sorter(self._positions)
        sorter.sort(self._consume(seconds))
        for notice in sorter.notices:
            self._heed(notice, sorter)
        for place, batch in sorter.batches.items():
            self._positions[place] = batch.position
            batch.number = self._numbers[place]
        self._size_next_batch(sorter.batches.values())
        return list(sorter.batches.values())

    def group_metadata(self) -> Any:
        return self._consumer.consumer_group_metadata()

    def close(self) -> None:
        self._consumer.close()

    def _consume(self, seconds: float) -> list[Consumed]:
        """`consume()` waits for a full batch, so a quiet topic is awaited with `poll()`."""
        if self._batch_records > 1:
            return [*self._consumer.consume(self._batch_records, min(seconds, GATHER_SECONDS))]
        first = self._consumer.poll(seconds)
        return [] if first is None else [first, *self._consumer.consume(100, 0)]

    def _size_next_batch(self, batches: Collection[Batch]) -> None:
        """Aim at a megabyte, which bounds the work of one turn whatever the records' size."""
        count = sum(len(batch.records) for batch in batches)
        if count < 20:
            self._batch_records = 1
            return
        sample = [record for batch in batches for record in batch.records[:10]]
        size = 1 + sum(len(record.value() or b"") for record in sample) // len(sample)
        self._batch_records = min(BATCH_RECORDS, max(20, (1 << 20) // size))

    def _heed(self, notice: Consumed, sorter: Sorter) -> None:
        error: KafkaError = notice.error()
        topic, partition = notice.topic(), notice.partition()
        if error.code() == KafkaError._PARTITION_EOF:
            if batch := sorter.batch(topic, partition):
                batch.position = max(batch.position, notice.offset())
        elif error.code() in (KafkaError._AUTO_OFFSET_RESET, KafkaError._LOG_TRUNCATION):
            raise input_gone(topic, partition, error.str())
        elif error.fatal():
            raise KafkaException(error)
        else:
            raise_if_lasting(error, f"read {topic}")
            log.warning("cannot read for now", topic=topic, cause=error.str())
