"""Reads output records back with fastavro, and shows them as JSON."""

import io
import json
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from datetime import date, datetime
from decimal import Decimal
from typing import Any

import fastavro

from streams.avro import wire
from streams.avro.schema import Schema
from streams.errors import UserError
from streams.fix.text import decode_encoded, decode_text

Record = dict[str, Any]


class UnreadableRecord(UserError):
    """The bytes are not a record of any schema that the reader has."""


class RecordReader:
    """Reads either wire format. `lookup` fetches the schema of a registry id."""

    def __init__(
        self,
        schemas: Mapping[str, Schema] | Iterable[Schema],
        lookup: Callable[[int], Schema] | None = None,
    ) -> None:
        self._unindexed = list(schemas.values() if isinstance(schemas, Mapping) else schemas)
        self._lookup = lookup
        self._by_prefix: dict[bytes, Schema] = {}
        self._parsed: dict[bytes, Any] = {}

    def read(self, value: bytes) -> tuple[str, Record]:
        """The name of the record's schema, and the record. Raises UnreadableRecord."""
        is_registered = value.startswith(wire.REGISTRY_MAGIC)
        prefix = value[: wire.REGISTRY_SIZE if is_registered else wire.SINGLE_OBJECT_SIZE]
        if prefix not in self._parsed:
            schema = self._registered(prefix) if is_registered else self._fingerprinted(prefix)
            self._parsed[prefix] = fastavro.parse_schema(schema)
        return _read(io.BytesIO(value[len(prefix) :]), self._parsed[prefix])

    def _registered(self, prefix: bytes) -> Schema:
        if len(prefix) < wire.REGISTRY_SIZE:
            raise UnreadableRecord("The record is not Avro: it is too short to name a schema.")
        if self._lookup is None:
            raise UnreadableRecord("The record names a schema in a registry. Set registry.url.")
        return self._lookup(int.from_bytes(prefix[1:], "big"))

    def _fingerprinted(self, prefix: bytes) -> Schema:
        if not prefix.startswith(wire.SINGLE_OBJECT_MAGIC):
            raise UnreadableRecord(
                "The record is not Avro that starts by naming its schema. If it was written with "
                "plain_avro, set that."
            )
        while prefix not in self._by_prefix and self._unindexed:  # fingerprints are slow to make
            schema = self._unindexed.pop(0)
            self._by_prefix[wire.single_object_prefix(schema)] = schema
        if prefix not in self._by_prefix:
            raise UnreadableRecord(
                f"No schema has the record's fingerprint, {prefix[2:].hex()}. Use the release,"
                " dictionaries and extra_msg_types that it was written with."
            )
        return self._by_prefix[prefix]


class PlainReader(RecordReader):
    """Reads records that have no header, and so must all be of one schema."""

    def __init__(self, schema: Schema) -> None:
        self._schema = fastavro.parse_schema(schema)

    def read(self, value: bytes) -> tuple[str, Record]:
        body = io.BytesIO(value)
        with suppress(UnreadableRecord):
            found = _read(body, self._schema)
            if body.tell() == len(value):
                return found
        raise UnreadableRecord(
            "The record is not plain Avro of the schema that these settings give. Use the "
            "plain_avro, record_version and dictionaries that it was written with."
        )


def _read(body: io.BytesIO, schema: Any) -> tuple[str, Record]:
    name = schema["name"].rpartition(".")[2]
    try:
        record: Any = fastavro.schemaless_reader(body, schema, None)
    except (EOFError, IndexError, ValueError, ArithmeticError, MemoryError) as error:
        raise UnreadableRecord(f"The {name} record is damaged or cut short.") from error
    return name, record


def to_json(record: Record, *, sparse: bool = False, encoding: str = "latin-1") -> str:
    """One line of ASCII. Decimals are strings, times are ISO 8601 in UTC, and bytes are text.

    `sparse` leaves out nulls and empty lists. `encoding` is that of bytes that are not UTF-8.
    """
    message_encoding = record.get("MessageEncoding")

    def plain(name: str, value: Any) -> Any:
        if isinstance(value, dict):
            kept = ((k, v) for k, v in value.items() if not sparse or v not in (None, []))
            return {k: v if v is None else plain(k, v) for k, v in kept}
        if isinstance(value, list):
            return [plain(name, item) for item in value]
        if isinstance(value, bytes) and name.startswith("Encoded"):
            return decode_encoded(value, message_encoding, encoding)
        return decode_text(value, encoding) if isinstance(value, bytes) else _scalar(value)

    return json.dumps(plain("", record), separators=(",", ":"))


def _scalar(value: object) -> object:
    if isinstance(value, Decimal):
        text = format(value, "f")
        return text.rstrip("0").rstrip(".") if "." in text else text
    if isinstance(value, datetime):
        return value.isoformat(timespec="microseconds").replace("+00:00", "Z")
    return value.isoformat() if isinstance(value, date) else value
