"""The standard dictionary: FIX 4.0 to FIX Latest in one table, made by tools/make_dictionary.py."""

import json
from functools import cache
from pathlib import Path
from typing import Any, Final

from streams.fix.dictionary.model import Block, Dictionary, Field, MessageType, member_of

TABLE: Final = Path(__file__).with_name("standard.json")


@cache
def _table() -> Any:
    return json.loads(TABLE.read_bytes())


@cache
def _fields() -> dict[int, Field]:
    return {
        int(tag): Field(int(tag), name, fix_type, frozenset(codes), tuple(former_names))
        for tag, (name, fix_type, codes, *former_names) in _table()["fields"].items()
    }


def standard_name(tag: int) -> str:
    """Empty for a tag that has no typed standard field."""
    field = _fields().get(tag)
    return "" if field is None else field.name


def standard_dictionary() -> Dictionary:
    """A new copy, which counterparties' dictionaries may be merged into."""
    table, fields = _table(), _fields()
    blocks = {
        name: Block(name, count=fields.get(count)) for name, (count, _) in table["blocks"].items()
    }

    def fill(block: Block, parts: list[int | str]) -> Block:
        block.members = [member_of(fields[p] if isinstance(p, int) else blocks[p]) for p in parts]
        return block

    for name, (_, parts) in table["blocks"].items():
        fill(blocks[name], parts)
    messages = {
        msg_type: MessageType(
            fill(Block(name), parts),
            {version: dict(scopes) for version, scopes in required.items()},
        )
        for msg_type, (name, parts, required) in table["messages"].items()
    }
    return Dictionary(
        fields,
        blocks,
        fill(Block("Header"), table["envelope"]["header"]),
        fill(Block("Trailer"), table["envelope"]["trailer"]),
        messages,
        {int(length): data for length, data in table["data_tags"].items()},
        {int(tag): name for tag, name in table["untyped"].items()},
    )
