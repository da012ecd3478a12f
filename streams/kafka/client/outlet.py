"""Where compiled code hands records to the producer."""

from collections.abc import Callable
from typing import Final

from mypy_extensions import i64

BY_KEY: Final = -1


class Outlet:
    def __init__(
        self,
        produce: Callable[..., None],
        begin: Callable[[], None],
        make_room: Callable[[], None],
    ) -> None:
        self._produce = produce
        self._begin = begin
        self._make_room = make_room
        self.sent: i64 = 0  # in this transaction

    def send(
        self, topic: str, key: bytes | None, value: bytes | None, partition: int, millis: i64 = 0
    ) -> None:
        """`millis` is the record's Kafka timestamp; 0 stands for the present."""
        if self.sent == 0:
            self._begin()
        self.sent += 1
        while True:
            try:
                if millis == 0:
                    self._produce(topic, value, key, partition)
                else:
                    self._produce(topic, value, key, partition, timestamp=millis)
                return
            except BufferError:  # not queued
                self._make_room()
