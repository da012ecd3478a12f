"""An Avro container file, with the schema of the service's topic."""

from collections.abc import Sequence
from typing import Any, BinaryIO

from fastavro.write import Writer as Container

from streams.replay.kinds import RecordKind


class AvroWriter:
    def __init__(self, file: BinaryIO, kind: RecordKind) -> None:
        self._as_dict = kind.as_dict
        self._container = Container(file, kind.schema, codec="deflate", sync_interval=1 << 18)

    def write(self, items: Sequence[Any]) -> None:
        for item in items:
            self._container.write(self._as_dict(item))

    def close(self) -> None:
        self._container.flush()
