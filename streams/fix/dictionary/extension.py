"""Adds what another dictionary defines to the standard one.

Members are only ever appended, so each schema stays compatible with what it was. The same merge
brings the older FIX versions into FIX Latest, and a counterparty's dictionary into the result.
"""

from typing import Final

from streams.fix.dictionary.model import (
    BODY_GROUPS,
    TOP_LEVEL,
    Block,
    Dictionary,
    Field,
    Member,
    MessageType,
    Owner,
    Required,
    member_of,
    unused_name,
)
from streams.fix.dictionary.quickfix_xml import identifier
from streams.fix.tags import Tag

_RECORD_FIELDS: Final = {"extra", "source", "warnings"}
_RECORD_TYPES: Final = {"extra", "source", "warning", "deadletter", "lifecycleevent", "outcome"}
# A required component that requires no field of its own still needs this one, or its like.
_KEY_FIELDS: Final = {"Instrument": Tag.SYMBOL, "OrderQtyData": Tag.ORDER_QTY}


def required_tags(block: Block, count_tag: int = TOP_LEVEL) -> Required:
    """What a block read from XML requires of itself and of the entries of its groups."""
    required = {count_tag: list(dict.fromkeys(_own_required_tags(block)))}
    for member in block.scope():
        if isinstance(member.part, Block):
            required |= required_tags(member.part, member.tag)
    return {scope: tags for scope, tags in required.items() if tags}


def _own_required_tags(block: Block) -> list[int]:
    tags = []
    for member in block.members:
        if member.required and member.field:
            tags.append(member.tag)
        elif member.required and isinstance(member.part, Block):
            key = [_KEY_FIELDS[member.name]] if member.name in _KEY_FIELDS else []
            tags += _own_required_tags(member.part) or key
    return tags


def new_type_name(dictionary: Dictionary, name: str, party: str) -> str:
    bodies = (message.body.name for message in dictionary.messages.values())
    taken = {used.lower() for used in (*dictionary.blocks, *bodies, *_RECORD_TYPES)}
    return unused_name(name, taken, party and identifier(party))


def merge_message(base: Dictionary, other: Dictionary, msg_type: str, party: str = "") -> None:
    """With a party, the new members are typed only in that party's messages of this type."""
    theirs = other.messages.get(msg_type)
    if msg_type not in base.messages:
        if theirs is None:
            return
        base.messages[msg_type] = MessageType(Block(new_type_name(base, theirs.body.name, party)))
    _Merge(base, msg_type, party).message(other, theirs.body.members if theirs else [])


class _Merge:
    def __init__(self, base: Dictionary, msg_type: str, party: str) -> None:
        self.base = base
        self.msg_type = msg_type
        self.party = party
        self.owner: Owner | None = (party, msg_type) if party else None
        self.body = base.messages[msg_type].body
        self.envelope = [*base.header.members, *base.trailer.members]
        self.open_blocks: list[Block] = []

    def message(self, other: Dictionary, members: list[Member]) -> None:
        members = [*other.header.members, *members, *other.trailer.members]
        present = self._by_tag(Block("", self.envelope + self.body.members))
        body_group = present.get(BODY_GROUPS.get(self.msg_type, TOP_LEVEL))
        if body_group and isinstance(body_group.part, Block):
            sent_tags = {member.tag for member in Block("", members).scope()}
            if body_group.tag not in sent_tags:
                present = self._by_tag(body_group.part) | present
        self._members(self.body, members, present)

    def _by_tag(self, block: Block) -> dict[int, Member]:
        return {member.tag: member for member in block.scope(self.owner)}

    def _members(self, target: Block, members: list[Member], present: dict[int, Member]) -> None:
        """`present` holds what the scope around `target` already has."""
        self.open_blocks.append(target)
        for member in list(members):
            part, field = member.part, member.field
            if field is None:
                assert isinstance(part, Block)
                self._members(self._component(target, part, present), part.members, present)
            elif self.base.untyped.get(field.tag) != field.name:
                if field.tag not in present:
                    present[field.tag] = self._add(target, self._adopt(target, part))
                ours = present[field.tag].part
                if isinstance(ours, Block) and isinstance(part, Block):
                    self._members(ours, part.members, self._by_tag(ours))
        self.open_blocks.pop()

    def _component(self, target: Block, theirs: Block, present: dict[int, Member]) -> Block:
        """The standard component of that name if it can be used; else the fields go in flat."""
        ours = self._reusable(theirs)
        if ours is None:
            return target
        if any(member.part is ours and member.is_for(self.owner) for member in target.members):
            return ours
        tags = self._by_tag(ours)
        if not present.keys().isdisjoint(tags):
            return target
        self._add(target, ours)
        present.update(tags)
        return ours

    def _reusable(self, theirs: Block) -> Block | None:
        ours = self.base.blocks.get(theirs.name)
        if ours is None or member_of(ours).tag != member_of(theirs).tag:
            return None
        return None if _reaches(ours, self.open_blocks, set()) else ours

    def _adopt(self, target: Block, part: Field | Block) -> Field | Block:
        if isinstance(part, Field):
            return self.base.fields[part.tag] if self.base.knows(part) else part
        assert part.count is not None
        count = self.base.fields[part.count.tag] if self.base.knows(part.count) else part.count
        for member in target.members:
            if isinstance(member.part, Block) and _same_field(member.field, count):
                return member.part
        if (group := self._reusable(part)) is None:
            group = Block(new_type_name(self.base, part.name, self.party), count=count)
            self.base.blocks[group.name] = group
        return group

    def _add(self, target: Block, part: Field | Block) -> Member:
        """Parties share a member if they agree on its tag, name and kind."""
        member = next((m for m in target.members if _same_part(m.part, part)), None)
        if member is None:
            member = member_of(part)
            member.owners = set() if self.owner else None
            siblings = [*target.members, *(self.envelope if target is self.body else ())]
            taken = {sibling.name.lower() for sibling in siblings} | _RECORD_FIELDS
            member.name = unused_name(member.name, taken, self.party and identifier(self.party))
            target.members.append(member)
        if member.owners is not None and self.owner:
            member.owners.add(self.owner)
        return member


def _same_field(ours: Field | None, theirs: Field) -> bool:
    if ours is None:
        return False
    return (ours.tag, ours.name, ours.kind) == (theirs.tag, theirs.name, theirs.kind)


def _same_part(ours: Field | Block, theirs: Field | Block) -> bool:
    if isinstance(ours, Field) and isinstance(theirs, Field):
        return _same_field(ours, theirs)
    return ours is theirs


def _reaches(block: Block, targets: list[Block], seen: set[Block]) -> bool:
    """Whether adding `block` to one of the targets would make it contain itself."""
    seen.add(block)
    inner = (member.part for member in block.members)
    return block in targets or any(
        isinstance(part, Block) and part not in seen and _reaches(part, targets, seen)
        for part in inner
    )
