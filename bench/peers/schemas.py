"""The schemas that a user of a peer would write: the fields that the traffic has, and no more.

A generic Avro writer pays for every null field, so the product's schemas of hundreds of fields
would be a handicap that no such user would accept. Names and types are the product's.
"""

import json
import re
from functools import cache
from itertools import islice
from pathlib import Path

from streams.avro.catalog import Catalog
from streams.avro.reader import RecordReader
from streams.avro.wire import single_object_prefix
from streams.fix.source import Source
from streams.records.declared import EVENT
from streams.simulator import simulate

_EVENT_FIELDS = """
    event_id type time msg_type requester quoter dealer quote_req_id quote_id cl_ord_id symbol
    security_id side quantity currency settl_date bid_px offer_px bid_size offer_size price
    valid_until text response_time_us quote_age_us hold_time_us
"""
_SOURCE = [{"name": "partition", "type": "int"}, {"name": "offset", "type": "long"}]
_CUSTOM = {263: "SubscriptionRequestType"}  # on a message for which the standard has no such field
_TAG = re.compile(rb"\x01(\d+)=")


def write_schemas(folder: Path) -> list[str]:
    """Returns the names of the messages."""
    fields = [field for field in EVENT.schema()["fields"] if field["name"] in _EVENT_FIELDS.split()]
    (folder / "event.avsc").write_text(json.dumps({**EVENT.schema(), "fields": fields}))
    (folder / "messages.avsc").write_text(json.dumps(_message_schemas()))
    return [schema["name"] for schema in _message_schemas()]


@cache
def _message_schemas() -> list[dict]:
    catalog = Catalog()
    codec = catalog.codec("", "")
    shapes = {tuple(_TAG.findall(sent.data)): sent.data for sent in islice(simulate(), 20_000)}
    samples = [codec.parse(data) for data in shapes.values()]
    schemas = []
    for msg_type in sorted({message.msg_type for message in samples} & catalog.names.keys()):
        schema = catalog.schema(msg_type)
        prefix, reader = single_object_prefix(schema), RecordReader({schema["name"]: schema})
        records = [
            reader.read(codec.encode(message, Source("raw", 0, 0), prefix))[1]
            for message in samples
            if message.msg_type == msg_type
        ]
        fields = _used(schema, records, _named(schema), schema["name"]) + _SOURCE
        schemas.append(_record(schema["name"], fields) | {"msgType": msg_type})
    return schemas


def _used(schema: dict, records: list[dict], named: dict[str, dict], owner: str) -> list[dict]:
    """The fields that some record has, with components flattened."""
    fields = []
    for field in schema["fields"]:
        name, kind = field["name"], field["type"]
        values = [record[name] for record in records if record[name] not in (None, [])]
        if not values or name in ("source", "warnings"):
            continue
        if name == "extra":
            tags = sorted({pair["tag"] for value in values for pair in value})
            text = {"type": ["null", "string"], "default": None}
            fields += [
                {"name": _CUSTOM.get(tag, f"Tag{tag}"), "fixTag": tag, **text} for tag in tags
            ]
            continue
        inner = kind[1] if isinstance(kind, list) else kind["items"]
        inner = named.get(inner.rpartition(".")[2], inner) if isinstance(inner, str) else inner
        if "fixTag" not in field:
            fields += _used(inner, values, named, owner)
        elif isinstance(kind, list):
            fields.append(field)
        else:
            entries = [entry for value in values for entry in value]
            items = _record(owner + name, _used(inner, entries, named, owner + name))
            group = ["null", {"type": "array", "items": items}]
            fields.append({**field, "type": group, "default": None})
    return fields


def _named(node: object) -> dict[str, dict]:
    """Every record that a schema defines."""
    if isinstance(node, dict):
        own = {node["name"]: node} if node.get("type") == "record" else {}
        return own | _named(list(node.values()))
    if isinstance(node, list):
        return {name: record for child in node for name, record in _named(child).items()}
    return {}


def _record(name: str, fields: list[dict]) -> dict:
    return {"type": "record", "name": name, "fields": fields}
