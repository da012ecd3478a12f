"""The latest messages on each partition of the raw topic."""

import time
from contextlib import closing
from typing import Final, NamedTuple

from streams.fix.framing.frames import Frame
from streams.fix.framing.header import Header
from streams.fix.framing.wire import DataTags
from streams.fix.source import Source
from streams.kafka.client.cluster import Cluster
from streams.kafka.client.joined import Joined
from streams.kafka.client.names import Names
from streams.kafka.client.reader import Reader
from streams.kafka.log.batches import Batch
from streams.kafka.log.clock import LogClock, wall_clock
from streams.kafka.log.merge import Merge
from streams.logs import Entry
from streams.pipeline.log_time import Sender

_MOST_BYTES: Final = 64 << 20  # it may run inside a pod, beside the service
_OVERHEAD: Final = 300  # the memory that a record takes besides its value
_MOST_SECONDS: Final = 20  # an open transaction can hold a partition's end back


class Sampled(NamedTuple):
    frame: Frame
    header: Header
    source: Source
    partition: int  # as `Joined` numbers it
    log_time: int

    def entry(self) -> Entry:
        return Entry(self.frame, self.source, self.log_time, self.header)


class Sample(NamedTuple):
    messages: list[Sampled]  # in the order that the sequencer would give them
    stalled: list[int]  # partitions that could not be read to their ends
    senders: list[Sender]  # with what their Kafka timestamps have shown


def take_sample(cluster: Cluster, data_tags: DataTags, count: int) -> Sample:
    """Of about `count` records."""
    batches, stalled = _latest_records(cluster, count)
    if not batches:
        return Sample([], stalled, [])
    merge = Merge({batch.number: 0 for batch in batches}, LogClock(0), data_tags)
    for batch in batches:
        merge.add(batch, wall_clock())
    merge.stop_at({batch.number: batch.position for batch in batches})
    number = Joined(cluster.settings.input_topic).number
    messages = [
        Sampled(
            frame,
            frame.header(data_tags),
            raw.source,
            number(raw.source.name, raw.source.partition),
            raw.log_time,
        )
        for raw in iter(merge.next, None)
        for item in raw.items(data_tags)
        if (frame := item.frame) is not None
    ]
    return Sample(messages, stalled, merge.clock.known_senders())


def _shares(sizes: dict[int, int], count: int) -> dict[int, int]:
    """Equal, except that what a short partition cannot give goes to the others."""
    shares: dict[int, int] = {}
    for partition in sorted(sizes, key=sizes.__getitem__):
        shares[partition] = min(sizes[partition], max(count // (len(sizes) - len(shares)), 1))
        count -= shares[partition]
    return shares


def _latest_records(cluster: Cluster, count: int) -> tuple[list[Batch], list[int]]:
    topic = cluster.settings.input_topic
    partitions = cluster.partitions(topic)
    if not partitions:
        return [], []
    starts, ends = cluster.starts(topic, partitions), cluster.ends(topic, partitions)
    shares = _shares({at: ends[at] - starts[at] for at in partitions}, count)
    unread = {at: ends[at] - share for at, share in shares.items() if share}

    batches: list[Batch] = []
    size = 0
    deadline = time.monotonic() + _MOST_SECONDS
    with closing(Reader(cluster.clients, Names(cluster.settings.app_id).worker_group)) as reader:
        reader.start(topic, unread)
        while unread and size < _MOST_BYTES and time.monotonic() < deadline:
            for batch in reader.read(0.5):
                batch.records[:] = [it for it in batch.records if it.offset() < ends[batch.number]]
                batches.append(batch)
                size += sum(len(record.value() or b"") + _OVERHEAD for record in batch.records)
                if batch.position >= ends[batch.number]:
                    del unread[batch.number]
                    reader.stop(topic, batch.number)
    return batches, sorted(unread) if size < _MOST_BYTES else []
