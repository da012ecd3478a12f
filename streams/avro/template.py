"""The Avro record for one message structure, with blanks where the values go.

Most of a schema's fields are absent from any one message. A null and an empty array are both one
zero byte, and which fields those are follows from the tags alone. So all that lies between two
values is worked out once, and each message only fills in the blanks.
"""

from typing import Final

from librt.strings import BytesWriter
from librt.vecs import append, vec
from mypy_extensions import i64, mypyc_attr

from streams.avro.binary import NULL, PRESENT, write_long
from streams.fix.dictionary.kinds import Kind
from streams.fix.parsing.layout import NOT_FOUND, Shape
from streams.fix.parsing.structure import ITEM_MASK, SLOT_SHIFT, Scope, Structure

EXTRA: Final = -1  # as a kind: the `extra` array that ends every scope


@mypyc_attr(acyclic=True)
class Blank:
    def __init__(self, before: bytes, kind: i64, token: i64, scope: Scope) -> None:
        self.before: Final = before  # all since the last blank
        self.kind = kind
        self.token = token
        self.scope: Final = scope


@mypyc_attr(acyclic=True)
class Template:
    def __init__(self, structure: Structure) -> None:
        self.blanks = vec[Blank]()
        self._out: Final = BytesWriter()
        self._scope(structure.root)

    def _scope(self, scope: Scope) -> None:
        self._record(scope, scope.layout.shape, 0)
        self._blank(EXTRA, NOT_FOUND, scope)

    def _record(self, scope: Scope, shape: Shape, cursor: i64) -> i64:
        """Covers what lies in `shape` from `scope.placed[cursor]` on. Returns the next cursor."""
        written: i64 = 0
        while cursor < len(scope.placed):
            slot = scope.placed[cursor] >> SLOT_SHIFT
            if slot >= shape.end:
                break
            position = shape.positions[slot - shape.first]
            self._nulls(position - written)
            written = position + 1
            component = shape.components[position]
            if component is not None:
                self._out.append(PRESENT)
                cursor = self._record(scope, component, cursor)
                continue
            kind, item = scope.layout.slots[slot].kind, scope.placed[cursor] & ITEM_MASK
            if kind == Kind.GROUP:
                self._entries(scope.groups[item].entries)
            else:
                self._blank(kind, item, scope)
            cursor += 1
        self._nulls(len(shape.components) - written)
        return cursor

    def _entries(self, entries: list[Scope]) -> None:
        if entries:
            write_long(self._out, len(entries))
            for entry in entries:
                self._scope(entry)
        self._out.append(NULL)

    def _nulls(self, count: i64) -> None:
        for _ in range(count):
            self._out.append(NULL)

    def _blank(self, kind: i64, token: i64, scope: Scope) -> None:
        self.blanks = append(self.blanks, Blank(self._out.getvalue(), kind, token, scope))
        self._out.truncate(0)


def template_of(structure: Structure) -> Template:
    template = structure.prepared
    if not isinstance(template, Template):
        template = structure.prepared = Template(structure)
    return template
