"""Schemas as text: `.avsc` files, and what a registry is given."""

import json
from collections.abc import Mapping
from pathlib import Path

from streams.avro.schema import Schema

# Java prints these first, and then any others as they came.
_RECORD_KEYS = ("type", "name", "namespace", "doc", "fields")
_OTHER_KEYS = ("name", "type", "items", "doc", "default")


def write_schemas(schemas: Mapping[str, Schema], folder: Path) -> list[Path]:
    folder.mkdir(parents=True, exist_ok=True)
    paths = []
    for name, schema in schemas.items():
        paths.append(folder / f"{name}.avsc")
        paths[-1].write_text(render(schema), encoding="utf-8", newline="\n")
    return paths


def render(schema: Schema) -> str:
    """JSON with one field a line, so that a thousand fields can be searched and compared."""
    return _render(schema, "") + "\n"


def as_java_prints(schema: Schema) -> str:
    """`Schema.toString()` of Java's Avro, which is what a Java client asks a registry for."""
    return json.dumps(_in_javas_order(schema), separators=(",", ":"), ensure_ascii=False)


def _in_javas_order(node: object) -> object:
    if isinstance(node, list):
        return [_in_javas_order(item) for item in node]
    if not isinstance(node, dict):
        return node
    order = _RECORD_KEYS if "fields" in node else _OTHER_KEYS
    ordered = {key: node[key] for key in order if key in node} | node
    for key in ordered.keys() & {"type", "fields", "items"}:
        ordered[key] = _in_javas_order(ordered[key])
    return ordered


def _render(node: object, indent: str) -> str:
    if isinstance(node, list):
        return "[" + ", ".join(_render(item, indent) for item in node) + "]"
    if not isinstance(node, dict):
        return json.dumps(node)
    members = []
    for key, value in node.items():
        if key == "fields":
            lines = (f"\n{indent}  {_render(field, indent + '  ')}" for field in value)
            members.append(f'"fields": [{",".join(lines)}\n{indent}]')
        else:
            members.append(f"{json.dumps(key)}: {_render(value, indent)}")
    return "{" + ", ".join(members) + "}"
