"""A Parquet file with the Avro record's fields and exact decimals. It needs the `parquet` extra."""

from collections.abc import Sequence
from typing import Any, BinaryIO, Final

import pyarrow as pa
import pyarrow.parquet as pq

from streams.replay.kinds import RecordKind

_ROWS_AT_ONCE: Final = 2000  # as Python objects, which are large
_GROUP_BYTES: Final = 16 << 20  # a row group is held in memory until it is this large

_PLAIN: Final = {
    "string": pa.string(),
    "int": pa.int32(),
    "long": pa.int64(),
    "date": pa.date32(),
    "timestamp-micros": pa.timestamp("us", "UTC"),
}


class ParquetWriter:
    def __init__(self, file: BinaryIO, kind: RecordKind) -> None:
        self._as_dict = kind.as_dict
        self._schema = pa.schema(map(_field, kind.schema["fields"]))
        self._writer = pq.ParquetWriter(file, self._schema, compression="zstd")
        self._held: list[Any] = []
        self._held_bytes = 0

    def write(self, items: Sequence[Any]) -> None:
        for start in range(0, len(items), _ROWS_AT_ONCE):
            rows = [self._as_dict(item) for item in items[start : start + _ROWS_AT_ONCE]]
            self._held.append(pa.RecordBatch.from_pylist(rows, self._schema))
            self._held_bytes += self._held[-1].get_total_buffer_size()
            if self._held_bytes >= _GROUP_BYTES or len(self._held) >= _ROWS_AT_ONCE:
                self._write_group()

    def close(self) -> None:
        self._write_group()
        self._writer.close()

    def _write_group(self) -> None:
        if self._held:
            self._writer.write_table(pa.Table.from_batches(self._held))
        self._held, self._held_bytes = [], 0


def _field(field: dict[str, Any]) -> Any:
    kind = field["type"]
    is_optional = isinstance(kind, list)
    return pa.field(field["name"], _type(kind[-1] if is_optional else kind), is_optional)


def _type(kind: Any) -> Any:
    if isinstance(kind, str):
        return _PLAIN[kind]
    if kind["type"] == "record":
        return pa.struct(map(_field, kind["fields"]))
    if kind["type"] == "array":
        return pa.list_(_type(kind["items"]))
    if kind["logicalType"] == "decimal":
        return pa.decimal128(kind["precision"], kind["scale"])
    return _PLAIN[kind["logicalType"]]
