"""The latest messages on each partition of the raw topic."""

import time
from contextlib import closing
from typing import Final, NamedTuple

from streams.fix.framing.frames import Frame
from streams.fix.framing.header import Header
from streams.fix.framing.wire import DataTags
from streams.fix.source import Source
from streams.kafka.client.cluster import Cluster
from streams.kafka.client.names import Names
from streams.kafka.client.reader import Reader
from streams.kafka.log.clock import wall_clock
from streams.kafka.log.raw import RawRecord

_MOST_BYTES: Final = 64 << 20  # it may run inside a pod, beside the service
_MOST_SECONDS: Final = 20  # an open transaction can hold a partition's end back


class Sampled(NamedTuple):
    frame: Frame
    header: Header
    source: Source
    partition: int
    timestamp: int


class Sample(NamedTuple):
    messages: list[Sampled]  # in the order of their timestamps
    stalled: list[int]  # partitions that could not be read to their ends


def take_sample(cluster: Cluster, data_tags: DataTags, count: int) -> Sample:
    """Of about `count` records."""
    records, stalled = _latest_records(cluster, count)
    messages = [
        Sampled(frame, frame.header(data_tags), raw.source, raw.source.partition, raw.timestamp)
        for raw in records
        for item in raw.items(data_tags)
        if (frame := item.frame) is not None
    ]
    return Sample(sorted(messages, key=lambda message: message.timestamp), stalled)


def _shares(sizes: dict[int, int], count: int) -> dict[int, int]:
    """Equal, except that what a short partition cannot give goes to the others."""
    shares: dict[int, int] = {}
    for partition in sorted(sizes, key=sizes.__getitem__):
        shares[partition] = min(sizes[partition], max(count // (len(sizes) - len(shares)), 1))
        count -= shares[partition]
    return shares


def _latest_records(cluster: Cluster, count: int) -> tuple[list[RawRecord], list[int]]:
    topic = cluster.settings.input_topic
    partitions = range(cluster.partition_count(topic))
    if not partitions:
        return [], []
    starts, ends = cluster.starts(topic, partitions), cluster.ends(topic, partitions)
    shares = _shares({at: ends[at] - starts[at] for at in partitions}, count)
    unread = {at: ends[at] - share for at, share in shares.items() if share}

    records: list[RawRecord] = []
    size = 0
    deadline = time.monotonic() + _MOST_SECONDS
    with closing(Reader(cluster.clients, Names(cluster.settings.app_id).worker_group)) as reader:
        reader.start(topic, unread)
        while unread and size < _MOST_BYTES and time.monotonic() < deadline:
            for batch in reader.read(0.5):
                for record in batch.records:
                    if record.offset() < ends[batch.partition]:
                        raw = RawRecord(record, topic, batch.partition, wall_clock(), False)
                        records.append(raw)
                        size += raw.size
                if batch.position >= ends[batch.partition]:
                    del unread[batch.partition]
                    reader.stop(topic, batch.partition)
    return records, sorted(unread) if size < _MOST_BYTES else []
