"""Records as a workbook. A list of records, such as an outcome's dealers, has its own sheet."""

from collections.abc import Iterator, Sequence
from datetime import datetime, tzinfo
from typing import Any, BinaryIO, NamedTuple

from streams.avro.schema import Schema
from streams.query.zones import local
from streams.replay.kinds import RecordKind
from streams.replay.workbook import Cell, Table, Workbook


class _Column(NamedTuple):
    path: tuple[str, ...]  # to its value in the record
    kind: Any  # its Avro type

    def is_time(self) -> bool:
        return isinstance(self.kind, dict) and self.kind.get("logicalType") == "timestamp-micros"

    def listed(self) -> Schema | None:
        """The record that it is a list of, if it is."""
        items = self.kind.get("items") if isinstance(self.kind, dict) else None
        return items if isinstance(items, dict) else None


class XlsxWriter:
    def __init__(self, file: BinaryIO, kind: RecordKind, zone: tzinfo) -> None:
        self._as_dict = kind.as_dict
        self._book = Workbook(file)
        self._sheet = _Sheet(self._book, f"{kind.noun}s", kind.schema, zone)

    def write(self, items: Sequence[Any]) -> None:
        for item in items:
            self._sheet.add(self._as_dict(item))

    def close(self) -> None:
        self._book.close()


class _Sheet:
    def __init__(self, book: Workbook, title: str, schema: Schema, zone: tzinfo) -> None:
        self._zone = zone
        self._columns = [column for column in _columns(schema) if not column.listed()]
        heading = ["_".join(column.path) for column in self._columns]
        heading = [
            f"{name} ({zone})" if column.is_time() else name
            for name, column in zip(heading, self._columns, strict=True)
        ]
        widths = [
            max(len(name) + 4, 24 if column.is_time() else 14)
            for name, column in zip(heading, self._columns, strict=True)
        ]
        self._table = Table(book, title.capitalize(), heading, widths)
        self._id = schema["fields"][0]  # which leads each row of its lists
        self._lists = {
            column.path[0]: _Sheet(
                book, column.path[0], {"fields": [self._id, *listed["fields"]]}, zone
            )
            for column in _columns(schema)
            if (listed := column.listed())
        }

    def add(self, record: dict[str, Any]) -> None:
        self._table.add([self._cell(record, column.path) for column in self._columns])
        for name, sheet in self._lists.items():
            for item in record[name]:
                sheet.add({self._id["name"]: record[self._id["name"]], **item})

    def _cell(self, value: Any, path: tuple[str, ...]) -> Cell:
        for name in path:
            value = value and value[name]
        if isinstance(value, list):
            return " ".join(value) or None
        cell: Cell = local(value, self._zone) if isinstance(value, datetime) else value
        return cell


def _columns(schema: Schema) -> Iterator[_Column]:
    for field in schema["fields"]:
        kind = field["type"][-1] if isinstance(field["type"], list) else field["type"]
        if isinstance(kind, dict) and kind["type"] == "record":
            yield from (_Column((field["name"], *one.path), one.kind) for one in _columns(kind))
        else:
            yield _Column((field["name"],), kind)
