"""The Avro schema of a message type.

Every field has a default, and a dictionary only ever appends members, so schemas stay compatible
in both directions as they grow.
"""

from typing import Any, Final

from streams.avro.binary import SOURCE_SCHEMA
from streams.fix.dictionary.kinds import Kind
from streams.fix.dictionary.model import Block, Dictionary, Field, Member
from streams.fix.parsing.grammar import whole_message
from streams.fix.values import PRECISION, SCALE

Schema = dict[str, Any]

NAMESPACE: Final = "quotestreams"

_TYPES: Final[dict[int, object]] = {
    Kind.TEXT: "string",
    Kind.WORDS: "string",
    Kind.INTEGER: "long",
    Kind.DECIMAL: {
        "type": "bytes",
        "logicalType": "decimal",
        "precision": PRECISION,
        "scale": SCALE,
    },
    Kind.BOOLEAN: "boolean",
    Kind.TIMESTAMP: {"type": "long", "logicalType": "timestamp-micros"},
    Kind.DATE: {"type": "int", "logicalType": "date"},
    Kind.DATA: "bytes",
}
_EXTRA: Final[Schema] = {
    "type": "record",
    "name": "Extra",
    "doc": "A field that no typed field holds exactly. Tag 0 is text that is not tag=value.",
    "fields": [
        {"name": "tag", "type": "int", "default": 0},
        {"name": "value", "type": "string", "default": ""},
    ],
}
_WARNING: Final[Schema] = {
    "type": "record",
    "name": "Warning",
    "doc": "Something that was off in the message, and the tag that it concerns.",
    "fields": [
        {"name": "code", "type": "string", "default": ""},
        {"name": "tag", "type": "int", "default": 0},
    ],
}
SOURCE_FIELD: Final[Schema] = {
    "name": "source",
    "type": SOURCE_SCHEMA,
    "default": dict.fromkeys(("topic", "partition", "offset", "file", "line")),
}


def message_schema(dictionary: Dictionary, msg_type: str) -> Schema:
    block = whole_message(dictionary, dictionary.messages[msg_type].body)
    builder = _Builder()
    fields = [*builder.scope_fields(block), SOURCE_FIELD, _array("warnings", _WARNING)]
    return {
        "type": "record",
        "name": block.name,
        "namespace": NAMESPACE,
        "doc": f"A FIX message with MsgType {msg_type}.",
        "fields": fields,
    }


class _Builder:
    """Avro defines a named type at its first use, and from then on only names it."""

    def __init__(self) -> None:
        self.defined: set[str] = set()

    def scope_fields(self, block: Block) -> list[Schema]:
        fields = [self._field(member) for member in block.members]
        extra = _EXTRA if self._is_new("Extra") else "Extra"
        return [*fields, _array("extra", extra)]

    def _field(self, member: Member) -> Schema:
        part = member.part
        if isinstance(part, Field):
            return _nullable(member.name, _TYPES[part.kind]) | {"fixTag": part.tag}
        if part.count is None:
            return _nullable(member.name, self._record(part))
        return _array(member.name, self._record(part)) | {"fixTag": part.count.tag}

    def _record(self, block: Block) -> Schema | str:
        if not self._is_new(block.name):
            return block.name
        is_entry = block.count is not None
        fields = self.scope_fields(block) if is_entry else [self._field(m) for m in block.members]
        return {"type": "record", "name": block.name, "fields": fields}

    def _is_new(self, name: str) -> bool:
        is_new = name not in self.defined
        self.defined.add(name)
        return is_new


def _nullable(name: str, avro_type: object) -> Schema:
    return {"name": name, "type": ["null", avro_type], "default": None}


def _array(name: str, items: object) -> Schema:
    return {"name": name, "type": {"type": "array", "items": items}, "default": []}
