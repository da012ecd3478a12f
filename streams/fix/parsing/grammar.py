"""Turns the dictionary into plans for one counterparty's messages."""

from typing import Final

from streams.fix.dictionary.extension import required_tags
from streams.fix.dictionary.kinds import Kind
from streams.fix.dictionary.model import (
    BODY_GROUPS,
    TOP_LEVEL,
    Block,
    Dictionary,
    Field,
    Owner,
    Required,
)
from streams.fix.parsing.layout import Codes, Layout, Plan, Shape, Slot
from streams.fix.tags import Tag
from streams.fix.versions import TRANSPORT, VERSIONS

_REQUIRED_HEADER: Final = [
    Tag.SENDER_COMP_ID,
    Tag.TARGET_COMP_ID,
    Tag.MSG_SEQ_NUM,
    Tag.SENDING_TIME,
]
_TENOR_TAGS: Final = (Tag.SETTL_TYPE, Tag.LEG_SETTL_TYPE)


def whole_message(dictionary: Dictionary, body: Block) -> Block:
    """The top level: header, the message's own members, trailer."""
    return Block(body.name, dictionary.header.members + body.members + dictionary.trailer.members)


class Grammar:
    def __init__(
        self,
        dictionary: Dictionary,
        msg_types: list[str],
        party: str = "",
        dialect: Dictionary | None = None,
    ) -> None:
        """`dialect` is the party's own dictionary, already merged into `dictionary`."""
        self.dictionary = dictionary
        self.msg_types = msg_types
        self.party = party
        self.dialect = dialect
        self.data_tags = dictionary.data_tags | (dialect.data_tags if dialect else {})

    def plan(self, msg_type: str) -> Plan:
        """A type that is not in `msg_types` gets a header and a trailer only."""
        known = msg_type in self.msg_types
        body = self.dictionary.messages[msg_type].body if known else Block("")
        required = self._required(msg_type) if known else [{} for _ in VERSIONS]
        builder = _Builder(self, (self.party, msg_type), required)
        layout = builder.layout(whole_message(self.dictionary, body), TOP_LEVEL)
        return Plan(layout, BODY_GROUPS.get(msg_type, 0))

    def field_name(self, tag: int) -> str:
        own = self.dialect.fields.get(tag) if self.dialect else None
        field = own or self.dictionary.fields.get(tag)
        return field.name if field else ""

    def codes(self, field: Field) -> Codes | None:
        own = self.dialect.fields.get(field.tag) if self.dialect else None
        if own is None:
            codes = field.codes
        elif field is self.dictionary.fields.get(field.tag):
            codes = field.codes and field.codes | own.codes
        else:
            codes = own.codes
        return Codes(codes, field.kind, field.tag in _TENOR_TAGS) if codes else None

    def _required(self, msg_type: str) -> list[Required]:
        """A version that lacks the message borrows from the first one that has it."""
        if self.dialect and msg_type in self.dialect.messages:
            return [required_tags(self.dialect.messages[msg_type].body)] * len(VERSIONS)
        known = self.dictionary.messages[msg_type].required
        first = next((known[v] for v in (*VERSIONS, TRANSPORT) if v in known), {})
        return [known.get(version, first) for version in VERSIONS]


class _Builder:
    def __init__(self, grammar: Grammar, owner: Owner, required: list[Required]) -> None:
        self.grammar = grammar
        self.owner = owner
        self.required = required

    def layout(self, block: Block, count_tag: int) -> Layout:
        slots: list[Slot] = []
        slot_of: dict[int, int] = {}
        shape = self._shape(block, slots, slot_of, visible=True)
        header = _REQUIRED_HEADER if count_tag == TOP_LEVEL else []
        required = [header + scopes.get(count_tag, []) for scopes in self.required]
        return Layout(slots, slot_of, shape, required)

    def _shape(
        self, block: Block, slots: list[Slot], slot_of: dict[int, int], visible: bool
    ) -> Shape:
        """Another party's member takes a slot too, since all share one schema, but no tag."""
        first = len(slots)
        positions: list[int] = []
        components: list[Shape | None] = []
        for position, member in enumerate(block.members):
            is_ours = visible and member.is_for(self.owner)
            part, field = member.part, member.field
            if field is None:
                assert isinstance(part, Block)
                components.append(self._shape(part, slots, slot_of, is_ours))
            else:
                components.append(None)
                if is_ours:
                    slot_of.setdefault(field.tag, len(slots))
                slots.append(self._slot(field, part))
            positions += [position] * (len(slots) - first - len(positions))
        return Shape(first, positions, components)

    def _slot(self, field: Field, part: Field | Block) -> Slot:
        if isinstance(part, Block):
            return Slot(field.tag, Kind.GROUP, None, self.layout(part, field.tag))
        return Slot(field.tag, field.kind, self.grammar.codes(field), None)
