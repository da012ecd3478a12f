"""Schemas as `.avsc` files."""

import json
from collections.abc import Mapping
from pathlib import Path

from streams.avro.schema import Schema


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
