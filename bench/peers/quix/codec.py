"""FIX in by simplefix, Avro out by fastavro. Each schema is turned into a plan once."""

import io
import json
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path

import fastavro
import simplefix
from fastavro.schema import fingerprint, to_parsing_canonical_form

EPOCH = date(1970, 1, 1).toordinal()

# Times and dates are made as Avro stores them, and so also suit the JSON state.
CONVERTERS = {
    "string": bytes.decode,
    "long": int,
    "decimal": lambda raw: Decimal(raw.decode()),
    "date": lambda raw: date.fromisoformat(raw.decode()).toordinal() - EPOCH,
    "timestamp-micros": lambda raw: round(
        datetime.fromisoformat(raw.decode() + "Z").timestamp() * 1e6
    ),
}


class Format:
    def __init__(self, schema: dict) -> None:
        self.topic = f"fix.{schema['name']}"
        self.plan = _plan(schema)
        self._schema = fastavro.parse_schema(schema)
        digest = fingerprint(to_parsing_canonical_form(schema), "CRC-64-AVRO")
        self._prefix = b"\xc3\x01" + bytes.fromhex(digest)

    def encode(self, record: dict) -> bytes:
        out = io.BytesIO()
        fastavro.schemaless_writer(out, self._schema, record)
        return self._prefix + out.getvalue()


class Codec:
    def __init__(self, folder: Path) -> None:
        schemas = json.loads((folder / "messages.avsc").read_text())
        self.messages = {schema["msgType"].encode(): Format(schema) for schema in schemas}
        self.events = Format(json.loads((folder / "event.avsc").read_text()))
        self._parser = simplefix.FixParser()

    def decode(self, raw: bytes) -> tuple[Format, dict] | None:
        self._parser.append_buffer(raw)
        message = self._parser.get_message()
        form = self.messages.get(message.message_type)
        return form and (form, _read(form.plan, message.pairs, 0)[0])


def _plan(schema: dict) -> dict:
    """By tag: the field's name, and its converter or the plan of its entries."""
    plan = {}
    for field in schema["fields"]:
        if "fixTag" in field:
            kind = field["type"][1]
            name = kind if isinstance(kind, str) else kind.get("logicalType")
            convert = CONVERTERS[name] if name else _plan(kind["items"])
            plan[b"%d" % field["fixTag"]] = field["name"], convert
    return plan


def _read(plan: dict, pairs: list[tuple[bytes, bytes]], at: int) -> tuple[dict, int]:
    record: dict = {}
    while at < len(pairs):
        tag, raw = pairs[at]
        name, convert = plan.get(tag, (None, None))
        if name is None or name in record:
            break
        at += 1
        if isinstance(convert, dict):
            entries = record[name] = []
            for _ in range(int(raw)):
                entry, at = _read(convert, pairs, at)
                entries.append(entry)
        else:
            record[name] = convert(raw)
    return record, at
