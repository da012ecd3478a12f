"""Writing messages briefly, and reading their records back with plain fastavro."""

import io
from collections.abc import Iterator
from functools import cache

import fastavro

from streams.avro.catalog import Catalog
from streams.fix.framing.wire import with_envelope
from streams.fix.source import Source
from tests.support.maven import classpath
from tests.support.tools import Unavailable, skip_or_fail

SOURCE = Source("fix.raw", 3, 42)
HEADER = "49=BANK|56=FUND|34=7|52=20240115-10:30:00"


def soh(text: str) -> bytes:
    """`|` stands for SOH, and each other character for one byte."""
    return text.replace("|", "\x01").encode("latin-1")


def fix(msg_type: str, body: str, version: str = "FIX.4.4") -> bytes:
    return with_envelope(version.encode(), soh(f"35={msg_type}|{HEADER}|{body}|"))


def quote(more: str = "") -> bytes:
    """A faultless Quote, and more fields after its own."""
    return fix("S", "117=Q1|55=EUR/USD|132=1.25" + (f"|{more}" if more else ""))


class Decoder:
    def __init__(self, **options) -> None:
        self.catalog = Catalog(**options)
        self._parsed: dict[str, dict] = {}
        self._plain: dict[str, dict] = {}

    def schema(self, msg_type: str) -> dict:
        if msg_type not in self._parsed:
            self._parsed[msg_type] = fastavro.parse_schema(self.catalog.schema(msg_type))
        return self._parsed[msg_type]

    def linked_schema(self, msg_type: str) -> dict:
        if msg_type not in self._plain:
            self._plain[msg_type] = linked(self.catalog.schema(msg_type))
        return self._plain[msg_type]

    def parse(self, data: bytes, party: str = ""):
        return self.catalog.codec(party, "").parse(data)

    def encode(self, data: bytes, party: str = "") -> bytes:
        return self.catalog.codec(party, "").encode(self.parse(data, party), SOURCE, b"")

    def record(self, data: bytes, party: str = "") -> dict:
        stream = io.BytesIO(self.encode(data, party))
        record = fastavro.schemaless_reader(stream, self.schema(self.parse(data, party).msg_type))
        assert not stream.read()
        return record


@cache
def stock() -> Decoder:
    return Decoder()


def decode(data: bytes) -> dict:
    return stock().record(data)


def warnings(record: dict) -> list[tuple[str, int]]:
    return [(warning["code"], warning["tag"]) for warning in record["warnings"]]


def extra(record: dict) -> list[tuple[int, str]]:
    return [(field["tag"], field["value"]) for field in record["extra"]]


def java_classpath(*artifacts: str) -> str:
    try:
        return classpath(*artifacts)
    except Unavailable as error:
        skip_or_fail(str(error))


def linked(schema: dict) -> dict:
    """Each field's `type` without its union or array, and each record's name resolved."""
    records: dict[str, dict] = {}

    def link(avro_type):
        if isinstance(avro_type, list):
            return link(avro_type[1])
        if isinstance(avro_type, str):
            return records.get(avro_type, avro_type)
        if avro_type["type"] == "array":
            return link(avro_type["items"])
        if avro_type["type"] != "record":
            return avro_type.get("logicalType", avro_type["type"])
        fields = [field | {"type": link(field["type"])} for field in avro_type["fields"]]
        records[avro_type["name"]] = {field["name"]: field for field in fields}
        return records[avro_type["name"]]

    return link(schema)


def is_group(field: dict) -> bool:
    return "fixTag" in field and isinstance(field["type"], dict)


def scope_fields(fields: dict, path: tuple[str, ...] = ()) -> Iterator[tuple[tuple, dict]]:
    """The fields and groups of a linked record, each with its path through the components."""
    for name, field in fields.items():
        if "fixTag" in field:
            yield (*path, name), field
        elif name not in ("extra", "source", "warnings"):
            yield from scope_fields(field["type"], (*path, name))


def present(fields: dict, record: dict) -> Iterator[tuple[dict, object]]:
    """The typed fields and groups of one scope that have a value."""
    for name, value in record.items():
        if value is None or value == [] or name in ("extra", "source", "warnings"):
            continue
        if "fixTag" in fields[name]:
            yield fields[name], value
        else:
            yield from present(fields[name]["type"], value)
