"""The latest messages on each partition of the raw topic."""

import time
from contextlib import closing
from typing import Final, NamedTuple

from streams.fix.framing import DataTags, Frame
from streams.fix.header import Header
from streams.fix.source import Source
from streams.kafka.clock import wall_clock
from streams.kafka.cluster import Cluster
from streams.kafka.names import Names
from streams.kafka.raw import RawRecord
from streams.kafka.reader import Reader

_MOST_BYTES: Final = 64 << 20  # it may run inside a pod, beside the service
_MOST_SECONDS: Final = 20  # an open transaction can hold a partition's end back


class Sampled(NamedTuple):
    frame: Frame
    header: Header
    source: Source
    partition: int
    timestamp: int


def take_sample(cluster: Cluster, data_tags: DataTags, records: int) -> list[Sampled]:
    """About `records` records, as messages in the order of their timestamps."""
    sample = [
        Sampled(frame, frame.header(data_tags), raw.source, partition, raw.timestamp)
        for partition, raw in _latest_records(cluster, records)
        for step in raw.steps(data_tags)
        if (frame := step.frame) is not None
    ]
    return sorted(sample, key=lambda message: message.timestamp)


def _latest_records(cluster: Cluster, count: int) -> list[tuple[int, RawRecord]]:
    topic = cluster.settings.input_topic
    partitions = range(cluster.partition_count(topic))
    if not partitions:
        return []
    starts, ends = cluster.starts(topic, partitions), cluster.ends(topic, partitions)
    share = max(count // len(partitions), 1)
    unread = {at: max(starts[at], ends[at] - share) for at in partitions if ends[at] > starts[at]}

    records: list[tuple[int, RawRecord]] = []
    size = 0
    deadline = time.monotonic() + _MOST_SECONDS
    with closing(Reader(cluster.clients, Names(cluster.settings.app_id).worker_group)) as reader:
        reader.start(topic, unread)
        while unread and size < _MOST_BYTES and time.monotonic() < deadline:
            for batch in reader.read(0.5):
                for record in batch.records:
                    if record.offset() < ends[batch.partition]:
                        raw = RawRecord(record, topic, batch.partition, wall_clock())
                        records.append((batch.partition, raw))
                        size += raw.size
                if batch.position >= ends[batch.partition]:
                    del unread[batch.partition]
                    reader.stop(topic, batch.partition)
    return records
