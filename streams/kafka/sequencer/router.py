"""The sequencer's work on each message: to its link's partition, with no password in it."""

from collections.abc import Callable
from typing import Final

from mypy_extensions import i64

from streams.fix.framing.frames import Frame
from streams.fix.framing.header import Header
from streams.fix.passwords import mask_passwords
from streams.kafka.client.outlet import Outlet
from streams.kafka.log.by_link import OVERHEAD, ByLinkWriter
from streams.kafka.log.merge import Merge
from streams.kafka.log.raw import LogItem
from streams.kafka.sequencer.passwords import PasswordMasker
from streams.pipeline import Blueprint

_RECORD_BYTES: Final = 64 << 10
_BYTES_PER_TURN: Final = 4 << 20  # as read and as unpacked: a small gzip can hold a lot
_KEPT_OF_A_CUT: Final = 4 << 10
_CACHED_KEYS: Final = 10_000


class Router:
    def __init__(
        self,
        blueprint: Blueprint,
        outlet: Outlet,
        partitioner: Callable[[bytes, int], int],
        *,
        raw_topic: str,
        topic: str,
        partitions: int,
        max_bytes: int,
    ) -> None:
        self.busy = False  # more may leave the merge without reading more
        self._blueprint = blueprint
        self._masker = PasswordMasker(blueprint)
        self._outlet = outlet
        self._partitioner = partitioner
        self._topic = topic
        self._writers = [ByLinkWriter(raw_topic) for _ in range(partitions)]
        self._partitions: dict[bytes, int] = {}
        self._max_message: i64 = max_bytes - OVERHEAD
        self._full: i64 = min(_RECORD_BYTES, self._max_message)

    def route(self, merge: Merge) -> int:
        """Pass on what may leave the merge, for one turn. Returns how many messages that was."""
        data_tags = self._blueprint.data_tags
        messages = 0
        size: i64 = 0
        while size < _BYTES_PER_TURN and (record := merge.next()) is not None:
            size += record.size
            for item in record.items(data_tags):
                if item.frame is not None:
                    self._write(item, item.frame, item.frame.header(data_tags))
                    size += len(item.frame.original)
                    messages += 1
        self.busy = size >= _BYTES_PER_TURN
        return messages

    def tick(self, log_time: i64) -> None:
        """Send what is gathered, and tell every partition the time."""
        for partition, writer in enumerate(self._writers):
            writer.tick(log_time)
            self._outlet.send(self._topic, None, writer.take(), partition)

    def _write(self, item: LogItem, frame: Frame, header: Header) -> None:
        partition = self._partition(header)
        writer = self._writers[partition]
        message = self._masker.mask(frame, header)
        size: i64 = len(message)
        if writer.size() > 0 and writer.size() + size > self._full:
            self._outlet.send(self._topic, None, writer.take(), partition)
        if size <= self._max_message:
            writer.message(item, message)
        else:
            kept = min(_KEPT_OF_A_CUT, self._max_message)
            writer.cut(item, mask_passwords(message)[:kept], size)

    def _partition(self, header: Header) -> int:
        key = self._blueprint.route(header.sender, header.target).partition_key
        partition = self._partitions.get(key)
        if partition is None:
            partition = self._partitioner(key, len(self._writers))
            if len(self._partitions) < _CACHED_KEYS and len(key) < 1000:
                self._partitions[key] = partition
        return partition
