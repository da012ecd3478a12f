"""Where each tag of a message belongs, in the form that the parser and the writer look up."""

from __future__ import annotations

from typing import Final

from librt.vecs import vec
from mypy_extensions import i32, i64

from streams.fix.dictionary.kinds import Kind
from streams.fix.values import parse_integer

NOT_FOUND: Final[i64] = -1
_DENSE_TAGS: Final = 10_000


class TagTable:
    """A map from tag to number. Nearly all tags are small, and an array spares them the hashing."""

    def __init__(self, numbers: dict[int, int]) -> None:
        small = [tag for tag in numbers if tag < _DENSE_TAGS]
        self.dense: Final = vec[i32]([i32(NOT_FOUND)] * (max(small, default=0) + 1))
        for tag in small:
            self.dense[tag] = i32(numbers[tag])
        self.sparse: Final = {tag: number for tag, number in numbers.items() if tag >= _DENSE_TAGS}

    def get(self, tag: i64) -> i64:
        if tag < len(self.dense):
            return i64(self.dense[tag])
        return NOT_FOUND if tag < _DENSE_TAGS else self.sparse.get(tag, NOT_FOUND)


class Codes:
    """The values that an enumerated field may take."""

    def __init__(self, codes: frozenset[str], kind: i64, allows_tenor: bool) -> None:
        self.codes: Final = {code.encode() for code in codes}
        self.kind = kind
        self.allows_tenor = allows_tenor  # D3, W1, M6, Y2
        self.single: Final = vec[bool]([False] * 256)  # most codes are one byte
        for code in self.codes:
            if len(code) == 1:
                self.single[code[0]] = True

    def allows(self, value: bytes) -> bool:
        if value in self.codes:
            return True
        if self.kind == Kind.INTEGER:
            return str(parse_integer(value, 0, len(value))).encode() in self.codes
        if self.kind == Kind.WORDS:
            return self.codes.issuperset(value.split())
        return self.allows_tenor and value[:1] in b"DWMY" and value[1:].isdigit()


class Slot:
    """The place for one field, or for one group."""

    def __init__(self, tag: i64, kind: i64, codes: Codes | None, entry: Layout | None) -> None:
        self.tag = tag
        self.kind = kind
        self.codes: Final = codes
        self.entry: Final = entry  # of a group


class Shape:
    """How a run of slots nests into components."""

    def __init__(self, first: i64, positions: list[int], components: list[Shape | None]) -> None:
        self.first = first
        self.end: i64 = first + len(positions)
        self.positions = vec[i64](positions)  # for each slot, the member that is it or holds it
        self.components = vec[Shape | None](components)  # by member; None for a field or group


class Layout:
    """The top level of a message, or an entry of a group. Slots are in the dictionary's order."""

    def __init__(
        self, slots: list[Slot], slot_of: dict[int, int], shape: Shape, required: list[list[int]]
    ) -> None:
        self.slots: Final = vec[Slot](slots)
        self.slot_of: Final = TagTable(slot_of)
        self.shape: Final = shape
        self.required: Final = vec[vec[i64]]([vec[i64](tags) for tags in required])  # by version


class Plan:
    """How to read one MsgType."""

    def __init__(self, layout: Layout, body_group: i64) -> None:
        self.layout: Final = layout
        self.body_group = body_group  # the count tag of the group that the body may stand for
        self.number: i64 = 0  # tells apart the structures of two types that have the same tags


NO_LAYOUT: Final = Layout([], {}, Shape(0, [], []), [])
