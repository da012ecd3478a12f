"""Makes the tables in streams/fix/dictionary/ from the `spec` folder of QuickFIX's source package.

pip download --no-deps --no-binary :all: quickfix==1.16.0 && tar xf quickfix-1.16.0.tar.gz
python -m tools.make_dictionary quickfix-1.16.0/spec
"""

import json
import sys
from pathlib import Path
from xml.etree import ElementTree

from streams.fix.dictionary.code_names import CODE_NAMES
from streams.fix.dictionary.extension import merge_message, required_tags
from streams.fix.dictionary.kinds import Kind
from streams.fix.dictionary.model import FIRST_UNTYPED_TAG, Block, Dictionary, Field, member_of
from streams.fix.dictionary.quickfix_xml import read_dictionary
from streams.fix.dictionary.standard import TABLE

# Newest first. QuickFIX keeps FIX50SP2.xml up to date with the extension packs: it is FIX Latest.
VERSIONS = {
    "FIX.5.0SP2": "FIX50SP2.xml",
    "FIXT.1.1": "FIXT11.xml",
    "FIX.5.0SP1": "FIX50SP1.xml",
    "FIX.5.0": "FIX50.xml",
    "FIX.4.4": "FIX44.xml",
    "FIX.4.3": "FIX43.xml",
    "FIX.4.2": "FIX42.xml",
    "FIX.4.1": "FIX41.xml",
    "FIX.4.0": "FIX40.xml",
}
NAMES = {327: "HaltReason"}  # where QuickFIX's is not the standard's
# Timestamps in FIX 5.0 SP2 as first published and dates since, which no one file shows.
TEXT_TAGS = {1492, 1493}
# Dropped from FIX before it had components, so no file says where they belong.
HOMES = {205: "Instrument", 314: "UnderlyingInstrument"}
# The listed codes are not all: IOIQty may be a number, and MsgType and RefMsgType a private type.
OPEN_CODE_SETS = {27, 35, 372}
# Reasons and statuses, which events give by name.
NAMED_CODE_SETS = {39, 102, 103, 127, 281, 297, 300, 368, 373, 380, 658, 694, 751, 1036, 1167, 1865}


def merge_field(forms: list[Field]) -> Field:
    """One field that holds every version's values, under its newest name."""
    newest = forms[0]
    kinds = {form.kind for form in forms}
    is_text = newest.kind in (Kind.INTEGER, Kind.DECIMAL) and Kind.TEXT in kinds
    was_free_text = newest.type == "STRING" and not all(form.codes for form in forms)
    is_closed = newest.codes and not was_free_text and newest.tag not in OPEN_CODE_SETS
    codes = frozenset().union(*(form.codes for form in forms))
    name = NAMES.get(newest.tag, newest.name)
    return Field(
        newest.tag,
        name,
        "STRING" if is_text or newest.tag in TEXT_TAGS else newest.type,
        codes if is_closed and newest.kind != Kind.BOOLEAN else frozenset(),
        tuple(sorted({form.name for form in forms} - {name})),
    )


def merge_versions(versions: dict[str, Dictionary]) -> Dictionary:
    tags = sorted({tag for version in versions.values() for tag in version.fields})
    fields = [merge_field([v.fields[t] for v in versions.values() if t in v.fields]) for t in tags]
    required = {
        (msg_type, name): required_tags(message.body)
        for name, version in versions.items()
        for msg_type, message in version.messages.items()
    }
    latest, transport, *older = versions.values()
    latest.fields = {field.tag: field for field in fields if field.tag < FIRST_UNTYPED_TAG}
    latest.untyped = {field.tag: field.name for field in fields if field.tag >= FIRST_UNTYPED_TAG}
    latest.header, latest.trailer = transport.header, transport.trailer
    for member in latest.header.members:
        if isinstance(member.part, Block):
            latest.blocks[member.part.name] = member.part
    for tag, component in HOMES.items():
        latest.blocks[component].members.append(member_of(latest.fields[tag]))
    for version in (transport, *older):
        latest.data_tags |= version.data_tags
        known = {member.tag for member in latest.header.members}
        latest.header.members += [m for m in version.header.members if m.tag not in known]
    for version in (transport, *older):
        for msg_type in version.messages:
            merge_message(latest, version, msg_type)
    for (msg_type, name), scopes in required.items():
        latest.messages[msg_type].required[name] = scopes
    return latest


def typed_parts(block: Block, blocks: dict[str, object]) -> list[int | str]:
    """The block's tags and the names of its blocks, which are added to `blocks`."""
    parts: list[int | str] = []
    for member in block.members:
        if member.tag >= FIRST_UNTYPED_TAG:
            continue
        if isinstance(member.part, Field):
            parts.append(member.tag)
        elif inner := typed_parts(member.part, blocks):
            blocks[member.part.name] = [member.tag, inner]
            parts.append(member.part.name)
    return parts


def table_of(dictionary: Dictionary) -> dict[str, dict]:
    blocks: dict[str, object] = {}
    messages = {
        msg_type: [
            message.body.name,
            typed_parts(message.body, blocks),
            {version: list(scopes.items()) for version, scopes in message.required.items()},
        ]
        for msg_type, message in sorted(dictionary.messages.items())
    }
    envelope = {
        "header": typed_parts(dictionary.header, blocks),
        "trailer": typed_parts(dictionary.trailer, blocks),
    }
    return {
        "fields": {
            tag: [field.name, field.type, sorted(field.codes), *field.former_names]
            for tag, field in dictionary.fields.items()
        },
        "blocks": dict(sorted(blocks.items())),
        "envelope": envelope,
        "messages": messages,
        "data_tags": dict(sorted(dictionary.data_tags.items())),
        "untyped": dictionary.untyped,
    }


def render(table: dict[str, dict]) -> str:
    """JSON with one fact a line, so that a change reads well in a diff."""

    def section(rows: dict) -> str:
        lines = (f'"{key}":{json.dumps(row, separators=(",", ":"))}' for key, row in rows.items())
        return "{\n" + ",\n".join(lines) + "\n}"

    return "{\n" + ",\n".join(f'"{name}":{section(rows)}' for name, rows in table.items()) + "\n}\n"


def code_names(spec: Path) -> dict[str, dict]:
    """A code has its newest name."""
    names: dict[str, dict] = {str(tag): {} for tag in sorted(NAMED_CODE_SETS)}
    for file in reversed(VERSIONS.values()):
        for field in ElementTree.parse(spec / file).iterfind("fields/field"):
            if field.attrib["number"] in names:
                named = {value.get("enum"): value.get("description") for value in field}
                names[field.attrib["number"]] |= named
    return names


def main(spec: Path) -> None:
    versions = {name: read_dictionary(spec / file) for name, file in VERSIONS.items()}
    TABLE.write_text(render(table_of(merge_versions(versions))))
    CODE_NAMES.write_text(render(code_names(spec)))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
