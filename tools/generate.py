"""Writes all that follows from the declared records and from the table of states.

Each `declared.py` gets a `generated.py` beside it, because mypyc can compile only plain code. In
the docs, what stands between `<!-- generated: NAME -->` and `<!-- end -->` is replaced. With
`--check`, nothing is written, and it fails if anything is out of date.
"""

import importlib
import re
import subprocess
import sys
from collections.abc import Callable, Iterator
from pathlib import Path

from streams.avro import binary
from streams.avro.files import render
from streams.lifecycle.state import table
from streams.records import codes, declared, json_values
from streams.records.fields import Field, Record

ROOT = Path(__file__).parents[1]
Lines = Iterator[str]

# Whatever a file does not use, ruff takes out again.
HEADER = f'''"""Generated from declared.py by `make generate`. Do not edit."""
from __future__ import annotations
from librt.strings import BytesWriter
from mypy_extensions import i64, mypyc_attr
from streams.avro.binary import NULL, Reader, {", ".join(n for n in dir(binary) if "write_" in n)}
from streams.fix.source import Source
from streams.fix.values import ABSENT, adds, either
from streams.records.codes import {", ".join(n for n in dir(codes) if n[0].isupper())}
from streams.records.generated import Leg
from streams.records.json_values import {", ".join(n for n in dir(json_values) if "json_" in n)}
'''
EMPTY = {"str": '""', "i64": "0", "bool": "False", "list": "[]", "tuple": "()"}


def null(field: Field) -> str:
    return "ABSENT" if field.type.python == "i64" else "None"


def annotation(field: Field) -> str:
    return field.type.python + ("" if field.required or null(field) == "ABSENT" else " | None")


def init(record: Record) -> Lines:
    given = [f"{one.name}: {annotation(one)}" for one in record.fields if one.given]
    yield f"def __init__({', '.join(['self', *given])}) -> None:"
    for one in record.fields:
        empty = EMPTY.get(one.type.python.partition("[")[0]) if one.required else null(one)
        yield f"    self.{one.name}: {annotation(one)} = {one.name if one.given else empty}"


def by_version(record: Record, lines: Callable[[Field], Lines]) -> Lines:
    version = 1
    for one in record.fields:
        if one.since > version:
            yield f"    if version < {(version := one.since)}: return"
        yield from (f"    {line}" for line in lines(one))


def write(record: Record) -> Lines:
    """A published list ends in a zero, as Avro has it. A stored one only begins with its length."""

    def lines(one: Field) -> Lines:
        item, value = one.type.item, f"self.{one.name}"
        if one.type.record is not None:
            yield f"write_boolean(out, {value} is not None)"
            yield f"if {value} is not None: {value}.write(out, version)"
            return
        if item is None:
            yield f"write_{'' if one.required else 'optional_'}{one.type.write}(out, {value})"
            return
        each = f"one_of_{one.name}"
        yield (f"if {value}: " if record.name else "") + f"write_long(out, len({value}))"
        if isinstance(item, Record):
            yield f"for {each} in {value}: {each}.write(out, version)"
        else:
            yield f"for {each} in {value}: write_{item.write}(out, {each})"
        if record.name:
            yield "out.append(NULL)"

    yield "def write(self, out: BytesWriter, version: i64) -> None:"
    yield from by_version(record, lines)


def blank(record: Record) -> str:
    return f"{record.python}({', '.join('None' for field in record.fields if field.given)})"


def read(record: Record) -> Lines:
    def lines(one: Field) -> Lines:
        item, value = one.type.item, f"self.{one.name}"
        if one.type.record is not None:
            yield f"{value} = {blank(one.type.record)} if reader.byte() else None"
            yield f"if {value} is not None: {value}.read(reader, version)"
        elif item is not None:
            each = blank(item) if isinstance(item, Record) else item.read
            items = f"[{each} for _ in range(reader.long())]"
            yield f"{value} = {f'tuple({items})' if 'tuple' in one.type.python else items}"
            if isinstance(item, Record):
                yield f"for one_of_{one.name} in {value}: one_of_{one.name}.read(reader, version)"
            if record.name:
                yield f"if {value}: reader.long()"
        else:
            otherwise = "" if one.required else f" if reader.byte() else {null(one)}"
            yield f"{value} = {one.type.read}{otherwise}"

    yield "def read(self, reader: Reader, version: i64) -> None:"
    yield from by_version(record, lines)


def to_avro(record: Record) -> Lines:
    yield "def to_avro(self, prefix: bytes, version: i64) -> bytes:"
    yield "    out = BytesWriter(); out.write(prefix); self.write(out, version)"
    yield "    return out.getvalue()"


def write_json(record: Record) -> Lines:
    yield "def write_json(self, out: BytesWriter) -> None:"
    for at, one in enumerate(record.fields):
        item, name = one.type.item, f'{"," if at else "{"}"{one.name}":'
        if item is None:
            yield f"    json_{one.type.json}(out, b'{name}', self.{one.name})"
            continue
        each, comma = f"one_of_{one.name}", 'b"," if at else b""'
        yield f"    out.write(b'{name}[')"
        yield f"    for at, {each} in enumerate(self.{one.name}):"
        if isinstance(item, Record):
            yield f"        out.write({comma}); {each}.write_json(out)"
        else:
            yield f"        json_{item.json}(out, {comma}, {each})"
        yield '    out.write(b"]")'
    yield '    out.write(b"}")'


def to_json(record: Record) -> Lines:
    yield from write_json(record)
    yield "def to_json(self) -> str:"
    yield '    out = BytesWriter(); self.write_json(out); return out.getvalue().decode("ascii")'


def copy(record: Record) -> Lines:
    yield f"def copy(self) -> {record.python}:"
    given = ", ".join(f"self.{one.name}" for one in record.fields if one.given)
    yield f"    twin = {record.python}({given})"
    yield from (f"    twin.{one.name} = self.{one.name}" for one in record.fields if not one.given)
    yield "    return twin"


def inherit(record: Record) -> Lines:
    yield f"def inherit(self, own: {record.python}, base: {record.python}) -> None:"
    yield '    """Takes each field from `own`, or from `base` where `own` has none."""'
    for name, one in ((one.name, one) for one in record.fields if one.inherited):
        if one.type.item is not None or one.type.python == "bool":
            yield f"    self.{name} = own.{name} or base.{name}"
        elif null(one) == "ABSENT":
            yield f"    self.{name} = base.{name} if own.{name} == ABSENT else own.{name}"
        else:
            yield f"    self.{name} = either(own.{name}, base.{name})"


def adds_to(record: Record) -> Lines:
    def test(one: Field) -> str:
        own, base = f"self.{one.name}", f"base.{one.name}"
        if one.type.python == "bool":
            return f"({own} and not {base})"
        return (
            f"adds({own}, {base})"
            if null(one) == "None"
            else f"({own} != ABSENT and {own} != {base})"
        )

    tests = [test(one) for one in record.fields if one.inherited]
    yield f"def adds_to(self, base: {record.python}) -> bool:"
    yield '    """Whether it has a value that `base` does not."""'
    yield f"    return {' or '.join(tests)}"


def is_empty(record: Record) -> Lines:
    tests = (
        f"self.{one.name} is None" if one.type.item is None else f"not self.{one.name}"
        for one in record.fields
    )
    yield "def is_empty(self) -> bool:"
    yield f"    return {' and '.join(tests)}"


METHODS = {
    method.__name__: method
    for method in (read, to_avro, write_json, to_json, copy, inherit, adds_to, is_empty)
}


def module(declarations: Path) -> str:
    name = ".".join(declarations.relative_to(ROOT).with_suffix("").parts)
    own = importlib.import_module(name)
    lines = [HEADER.replace(f"from {own.__package__}.generated import Leg\n", "")]
    for record in vars(own).values():
        if isinstance(record, Record) and (own is declared or record is not declared.LEG):
            lines += ["@mypyc_attr(acyclic=True)", f"class {record.python}:"]
            lines.append(f'    """{record.doc}"""')
            for method in (init, write, *map(METHODS.__getitem__, record.methods)):
                lines += [f"    {line}" for line in method(record)]
    code = "\n".join(lines)
    for command in ("format", "check --fix-only --select F401,I", "format"):
        ruff = [sys.executable, "-m", "ruff", *command.split(), "--quiet", "-"]
        code = subprocess.check_output(ruff, input=code, text=True, cwd=ROOT)
    return code


def field_table(record: Record) -> Lines:
    yield "| Field | Type | Meaning |\n|---|---|---|"
    for one in record.fields:
        since = f" Since version {one.since}." if one.since > 1 else ""
        yield f"| `{one.name}` | {one.type.label} | {one.doc}{since} |"


def diagram(changes: table.Table) -> Lines:
    yield "```mermaid\nstateDiagram-v2\n    direction LR"
    for change in changes.changes:
        label = ", ".join(change.by) + (f" ({change.when})" if change.when else "")
        for before in change.before:
            if before is not table.Status.UNSEEN:
                start = "[*]" if before is table.Status.NEW else before.name
                yield f"    {start} --> {change.after.name}: {label}"
    yield "```"


def page(text: str) -> str:
    def block(marked: re.Match[str]) -> str:
        name = marked[1].removeprefix("states of ")
        is_record = name == marked[1]
        lines = field_table(vars(declared)[name]) if is_record else diagram(vars(table)[name])
        return "\n".join([f"<!-- generated: {marked[1]} -->", *lines, "<!-- end -->"])

    return re.sub(r"<!-- generated: (.*?) -->.*?<!-- end -->", block, text, flags=re.DOTALL)


def main() -> None:
    files = {path: page(path.read_text()) for path in ROOT.glob("docs/*.md")}
    for path in ROOT.glob("streams/**/declared.py"):
        files[path.with_name("generated.py")] = module(path)
    for record in (declared.EVENT, declared.OUTCOME):
        files[ROOT / f"schemas/v2/{record.name}.avsc"] = render(record.schema(2))
    files[ROOT / "schemas/Trade.avsc"] = render(declared.TRADE.schema())
    stale = [path for path, text in files.items() if not path.exists() or path.read_text() != text]
    if stale and "--check" in sys.argv:
        sys.exit(f"Out of date: {', '.join(map(str, stale))}. Run `make generate`.")
    for path in stale:
        path.write_text(files[path])


if __name__ == "__main__":
    main()
