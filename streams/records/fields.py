"""The terms in which a record is declared.

A declaration gives its Avro schema and its dict here, and from the schema come the CSV and Parquet
columns. `tools/generate.py` makes the rest from it: the class, its writers and its docs table.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from datetime import UTC, date, datetime, timedelta
from enum import StrEnum
from typing import Any, Final

from streams.avro.schema import NAMESPACE, SOURCE_FIELD, Schema
from streams.fix.source import Source
from streams.fix.values import ABSENT, PRECISION, SCALE, to_decimal

LATEST: Final = 1 << 30  # as a version: with every field

_EPOCH: Final = datetime(1970, 1, 1, tzinfo=UTC)


@dataclass(frozen=True)
class Type:
    """How one kind of value is held, written and read."""

    label: str  # in the docs
    avro: object
    python: str  # its annotation
    write: str  # it is written by `write_<this>` of `avro.binary`
    read: str  # the expression that reads it back
    json: str  # it is spelled by `json_<this>` of `json_values`
    plain: Callable[[Any], object] = lambda value: value  # to what fastavro would read
    default: object = ""  # in the schema, where it cannot be null
    item: Type | Record | None = None  # of a list
    record: Record | None = None  # if it is a single record


STRING: Final = Type("string", "string", "str", "string", "reader.string()", "text", str)
WORD: Final = replace(STRING, read="reader.word()")  # one of few values, so held only once
BYTES: Final = Type("bytes", "bytes", "bytes", "bytes", "reader.blob()", "")
BOOLEAN: Final = Type(
    "boolean", "boolean", "bool", "boolean", "reader.byte() != 0", "", bool, False
)
LONG: Final = Type("long", "long", "i64", "long", "reader.long()", "number", default=0)
TIME: Final = replace(
    LONG,
    label="timestamp",
    avro={"type": "long", "logicalType": "timestamp-micros"},
    json="time",
    plain=lambda time: _EPOCH + timedelta(microseconds=time),
)
DATE: Final = replace(
    LONG,
    label="date",
    avro={"type": "int", "logicalType": "date"},
    json="date",
    plain=lambda days: date(1970, 1, 1) + timedelta(days=days),
)
DECIMAL: Final = replace(
    BYTES,
    label="decimal",
    avro={"type": "bytes", "logicalType": "decimal", "precision": PRECISION, "scale": SCALE},
    json="decimal",
    plain=to_decimal,
)
SOURCE: Final = Type(
    "record", SOURCE_FIELD["type"], "Source", "source", "reader.source()", "source", Source.as_dict
)


def one_of(words: type[StrEnum]) -> Type:
    """To Avro it is a string, so that a later release can add words."""
    return replace(STRING, python=words.__name__, read=f"{words.__name__}(reader.string())")


def nested(record: Record) -> Type:
    """Only for what is stored, where it may be null."""
    return Type("record", None, record.python, "", "", "", record=record)


def list_of(item: Type | Record, *, shared: bool = False) -> Type:
    """Words, and records that are `shared`, are held in a tuple: the empty one costs nothing."""
    python = (
        f"tuple[{item.python}, ...]" if shared or isinstance(item, Type) else f"list[{item.python}]"
    )
    plain = item.plain if isinstance(item, Type) else item.as_dict
    return Type("list", None, python, "", "", "", lambda all_: [*map(plain, all_)], [], item)


@dataclass(frozen=True)
class Field:
    name: str
    type: Type
    doc: str = ""
    required: bool = False  # otherwise it may be null: None, or ABSENT for a number
    given: bool = False  # to the constructor
    inherited: bool = True  # taken from the base where a message omits it, if its record inherits
    since: int = 1  # the version that appended it

    def schema(self, version: int) -> Schema:
        kind, item = self.type.avro, self.type.item
        if self.type is SOURCE:
            return SOURCE_FIELD
        if item is not None:
            items = item.avro if isinstance(item, Type) else item.schema(version, is_nested=True)
            kind = {"type": "array", "items": items}
        return {
            "name": self.name,
            "type": kind if self.required else ["null", kind],
            "default": self.type.default if self.required else None,
            "doc": self.doc,
        }

    def plain(self, value: object) -> object:
        return None if value is None or value == ABSENT else self.type.plain(value)


@dataclass(frozen=True)
class Record:
    python: (
        str  # the name of its class. One that ends in Fields is the base of a class with methods
    )
    doc: str
    fields: list[Field]
    name: str = ""  # in Avro. A record with a name is published
    methods: list[str] = field(default_factory=list)  # which of the generator's it needs

    def schema(self, version: int = LATEST, *, is_nested: bool = False) -> Schema:
        return {
            "type": "record",
            "name": self.name,
            **({} if is_nested else {"namespace": NAMESPACE}),
            "doc": self.doc,
            "fields": [one.schema(version) for one in self.fields if one.since <= version],
        }

    def as_dict(self, record: object) -> dict[str, Any]:
        """As fastavro would read it. Not for the hot path."""
        return {one.name: one.plain(getattr(record, one.name)) for one in self.fields}
