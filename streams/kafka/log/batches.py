"""Consumed records, sorted by partition. Compiled, so it knows the client only by a protocol."""

from typing import Any, Protocol

from mypy_extensions import i64


class Consumed(Protocol):
    """What is used of `confluent_kafka.Message`."""

    def error(self) -> Any: ...
    def topic(self) -> Any: ...
    def partition(self) -> Any: ...
    def offset(self) -> Any: ...
    def key(self) -> Any: ...
    def value(self) -> Any: ...
    def headers(self) -> Any: ...
    def timestamp(self) -> Any: ...


class Batch:
    def __init__(self, topic: str, partition: i64) -> None:
        self.topic = topic
        self.partition = partition
        self.number = partition  # among the partitions of all the topics that are read as one
        self.records: list[Consumed] = []
        self.position: i64 = 0  # the next offset, past any transaction markers that were seen


class Sorter:
    """Sorts the result of one `consume()`, dropping records before a partition's position."""

    def __init__(self, positions: dict[tuple[str, int], int]) -> None:
        self._positions = positions
        self.batches: dict[tuple[str, int], Batch] = {}
        self.notices: list[Consumed] = []  # errors, and ends of partitions

    def sort(self, records: list[Consumed]) -> None:
        batch: Batch | None = None
        for record in records:
            if record.error() is not None:
                self.notices.append(record)
                continue
            topic: str = record.topic()
            partition: i64 = record.partition()
            if batch is None or partition != batch.partition or topic != batch.topic:
                batch = self.batch(topic, partition)
            offset: i64 = record.offset()
            if batch is not None and offset >= batch.position:
                batch.records.append(record)
                batch.position = offset + 1

    def batch(self, topic: str, partition: int) -> Batch | None:
        """None for a partition that is not being read."""
        place = (topic, partition)
        batch = self.batches.get(place)
        if batch is None and place in self._positions:
            batch = self.batches[place] = Batch(topic, partition)
            batch.position = self._positions[place]
        return batch
