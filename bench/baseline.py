"""FIX to Avro with simplefix and fastavro, as a careful user of both would write it.

It writes the same schemas. It checks nothing and expects tidy input, which is in its favour.
"""

import io
from datetime import UTC, date, datetime
from decimal import Decimal

import fastavro
import simplefix


def _timestamp(raw: bytes) -> datetime:
    return datetime.fromisoformat(raw.decode()).replace(tzinfo=UTC)


CONVERTERS = {
    "string": bytes.decode,
    "bytes": bytes,
    "long": int,
    "boolean": lambda raw: raw == b"Y",
    "decimal": lambda raw: Decimal(raw.decode()),
    "date": lambda raw: date.fromisoformat(raw.decode()),
    "timestamp-micros": _timestamp,
}


def _places(record: dict, named: dict, path: tuple[str, ...] = ()) -> dict:
    """By tag: the components around it, its name, and a converter or the places of a group."""
    places = {}
    for field in record["fields"]:
        if field["name"] in ("extra", "source", "warnings"):
            continue
        outer = field["type"]
        inner = outer[1] if isinstance(outer, list) else outer["items"]
        inner = named.get(inner, inner) if isinstance(inner, str) else inner
        if "fixTag" not in field:
            places |= _places(inner, named, (*path, field["name"]))
        elif isinstance(outer, dict):
            places[field["fixTag"]] = (path, field["name"], _places(inner, named))
        else:
            convert = CONVERTERS[inner if isinstance(inner, str) else inner["logicalType"]]
            places[field["fixTag"]] = (path, field["name"], convert)
    return places


class Baseline:
    def __init__(self, schemas: dict[str, dict]) -> None:
        """`schemas` are by MsgType."""
        self.parser = simplefix.FixParser()
        self.plans = {}
        for msg_type, schema in schemas.items():
            named: dict = {}
            parsed = fastavro.parse_schema(schema, named)
            self.plans[msg_type.encode()] = parsed, _places(parsed, named)

    def parse(self, data: bytes) -> simplefix.FixMessage:
        self.parser.append_buffer(data)
        return self.parser.get_message()

    def to_avro(self, data: bytes, source: dict) -> bytes:
        message = self.parse(data)
        schema, places = self.plans[message.message_type]
        record = {"source": source}
        _fill(record, places, list(message), 0, is_entry=False)
        out = io.BytesIO()
        fastavro.schemaless_writer(out, schema, record)
        return out.getvalue()


def _fill(record: dict, places: dict, pairs: list, at: int, is_entry: bool) -> int:
    """Takes pairs from `at` on, and returns where the record ends."""
    start = at
    while at < len(pairs):
        tag, raw = pairs[at]
        if is_entry and (tag not in places or (at > start and tag == pairs[start][0])):
            break
        at += 1
        if tag not in places:
            record.setdefault("extra", []).append({"tag": tag, "value": raw.decode()})
            continue
        path, name, convert = places[tag]
        target = record
        for component in path:
            target = target.setdefault(component, {})
        if isinstance(convert, dict):
            target[name] = [{} for _ in range(int(raw))]
            for entry in target[name]:
                at = _fill(entry, convert, pairs, at, is_entry=True)
        else:
            target[name] = convert(raw)
    return at
