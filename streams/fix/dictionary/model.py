"""Fields, components, groups and messages: the standard's, or those of a counterparty."""

from __future__ import annotations

from collections.abc import Container, Iterator
from dataclasses import dataclass, field
from typing import Final

from streams.fix.dictionary.kinds import kind_of
from streams.fix.tags import Tag

# Standard tags from here up describe derivative contracts. They would quadruple every schema, so
# they are left to `extra`.
FIRST_UNTYPED_TAG: Final = 40_000
TOP_LEVEL: Final = 0  # stands for the count tag of the scope that is not a group

# By MsgType, the group whose one entry is the body when a message sends no count field.
BODY_GROUPS: Final = {
    "R": Tag.NO_RELATED_SYM,
    "AG": Tag.NO_RELATED_SYM,
    "AH": Tag.NO_RELATED_SYM,
    "Z": Tag.NO_QUOTE_ENTRIES,
}

Owner = tuple[str, str]  # a party and a MsgType
Required = dict[int, list[int]]  # the tags that each scope must have, by its count tag


@dataclass(slots=True)
class Field:
    tag: int
    name: str
    type: str  # as QuickFIX spells it
    codes: frozenset[str] = frozenset()  # empty if any value will do
    former_names: tuple[str, ...] = ()

    @property
    def kind(self) -> int:
        return kind_of(self.type)


@dataclass(slots=True, eq=False)
class Block:
    """The members of a message, of a component, or of each entry of a group."""

    name: str
    members: list[Member] = field(default_factory=list)
    count: Field | None = None  # makes it a group

    def scope(self, owner: Owner | None = None) -> Iterator[Member]:
        """Its fields and groups with components flattened, as the owner sees them."""
        for member in self.members:
            if not member.is_for(owner):
                continue
            if isinstance(member.part, Block) and member.part.count is None:
                yield from member.part.scope(owner)
            else:
                yield member


@dataclass(slots=True, eq=False)
class Member:
    name: str
    part: Field | Block
    required: bool = False  # as an XML file marks it; decoding goes by `MessageType.required`
    owners: set[Owner] | None = None  # None: it is standard

    @property
    def field(self) -> Field | None:
        """The field that stands for it on the wire. A component has none."""
        return self.part.count if isinstance(self.part, Block) else self.part

    @property
    def tag(self) -> int:
        return self.field.tag if self.field else 0

    def is_for(self, owner: Owner | None) -> bool:
        return self.owners is None or owner in self.owners


@dataclass(slots=True)
class MessageType:
    body: Block  # named after the message
    required: dict[str, Required] = field(default_factory=dict)  # by version


@dataclass(slots=True)
class Dictionary:
    fields: dict[int, Field]
    blocks: dict[str, Block]  # components and groups
    header: Block
    trailer: Block
    messages: dict[str, MessageType]  # by MsgType
    data_tags: dict[int, int]  # length tag to data tag
    untyped: dict[int, str] = field(default_factory=dict)  # names, from FIRST_UNTYPED_TAG up

    def knows(self, other: Field) -> bool:
        """Whether another dictionary's field is one of these, perhaps under an older name."""
        own = self.fields.get(other.tag)
        return own is not None and (other.name == own.name or other.name in own.former_names)


def member_of(part: Field | Block, required: bool = False) -> Member:
    """A group is named after its count field, without the `No`."""
    if isinstance(part, Field) or part.count is None:
        return Member(part.name, part, required)
    name = part.count.name
    return Member(name[2:] if name[:2] == "No" and name[2:3].isupper() else name, part, required)


def unused_name(name: str, taken: Container[str], suffix: str = "") -> str:
    """`taken` is in lower case, since generated accessors and SQL columns ignore case."""
    if name.lower() in taken and suffix:
        name = f"{name}_{suffix}"
    candidate, number = name, 1
    while candidate.lower() in taken:
        number += 1
        candidate = f"{name}_{number}"
    return candidate
