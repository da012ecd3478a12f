"""A parsed message, and the lookups that read it."""

from __future__ import annotations

from typing import Final

from librt.vecs import append, vec
from mypy_extensions import i64, mypyc_attr

from streams.fix.layout import NO_LAYOUT, NOT_FOUND, Layout
from streams.fix.tags import Tag
from streams.fix.tokens import Tokens
from streams.fix.values import ABSENT, parse_date, parse_decimal
from streams.fix.warnings import FixWarning

SLOT_SHIFT: Final = 32
ITEM_MASK: Final = (1 << SLOT_SHIFT) - 1
_MAX_LOOSE_ENTRY: Final = 64
_USUAL_FIELDS: Final = 16


@mypyc_attr(acyclic=True)
class Group:
    def __init__(self, tag: i64, layout: Layout, token: i64, declared: i64) -> None:
        self.tag = tag  # of its count field
        self.layout = layout  # of each entry
        self.token = token  # its count field; if none was sent, its first member
        self.declared = declared  # what the count field says
        self.is_body = False  # no count field was sent: the message's body is the entry
        self.opener: i64 = NOT_FOUND  # the tag that its first entry starts with
        self.entries: list[Fields] = []


@mypyc_attr(acyclic=True)
class Fields:
    """The top level of a message or one entry of a group, with components flattened.

    A lookup also finds strays: tags that the layout has no place for, here or in nested entries.
    Own fields win, and so does the first of repeats. What is missing or malformed reads as None,
    or as ABSENT for a number or a time.
    """

    def __init__(self, tokens: Tokens, layout: Layout) -> None:
        self.tokens = tokens
        self.layout = layout
        # In slot order: slot << SLOT_SHIFT | item. The item is a token, or an index of `groups`.
        self.placed = vec[i64](capacity=_USUAL_FIELDS)
        self.extra = vec[i64]()  # tokens that no typed field holds exactly, in wire order
        self.groups: list[Group] = []
        self.strays: dict[int, int] | None = None  # token by tag; ~token if in a nested entry

    def has(self, tag: i64) -> bool:
        return self.find(tag) != NOT_FOUND

    def text(self, tag: i64) -> str | None:
        token = self.find(tag)
        if token == NOT_FOUND or self.tokens.start(token) == self.tokens.end(token):
            return None
        return self.tokens.text(token)

    def integer(self, tag: i64) -> i64:
        token = self.find(tag)
        return ABSENT if token == NOT_FOUND else self.tokens.integer(token)

    def timestamp(self, tag: i64) -> i64:
        token = self.find(tag)
        return ABSENT if token == NOT_FOUND else self.tokens.timestamp(token)

    def date(self, tag: i64) -> i64:
        token, tokens = self.find(tag), self.tokens
        if token == NOT_FOUND:
            return ABSENT
        return parse_date(tokens.data, tokens.start(token), tokens.end(token))

    def decimal(self, tag: i64) -> bytes | None:
        token, tokens = self.find(tag), self.tokens
        if token == NOT_FOUND:
            return None
        return parse_decimal(tokens.data, tokens.start(token), tokens.end(token))

    def group(self, count_tag: i64) -> list[Fields]:
        for group in self.groups:
            if group.tag == count_tag:
                return group.entries
        return []

    def loose_group(self, count_tag: i64) -> list[Fields]:
        """Like `group`, but also reads one that the message type does not define here.

        Venues put Parties on anything. With no layout to go by, each entry starts with the tag
        that follows the count field, and the last runs on into whatever follows.
        """
        count = self._stray(count_tag)
        entries = self.group(count_tag)
        if entries or count == NOT_FOUND:
            return entries
        tokens, entries = self.tokens, []
        declared = tokens.integer(count)
        size: i64 = 0
        for token in range(count + 1, tokens.count):
            if tokens.tag(token) == tokens.tag(count + 1):
                if len(entries) >= declared:
                    break
                entries.append(Fields(tokens, NO_LAYOUT))
                size = 0
            size += 1
            if size > _MAX_LOOSE_ENTRY:
                break
            entries[-1].index_stray(token, True)
        return entries

    def pairs(self) -> list[tuple[int, bytes]]:
        """Its own tags and raw values in wire order: count fields, but not the entries' members."""
        tokens = self.tokens
        own = set(self.extra)
        for placement in self.placed:
            if self.layout.slots[placement >> SLOT_SHIFT].entry is None:
                own.add(placement & ITEM_MASK)
        own.update([group.token for group in self.groups if not group.is_body])
        pairs: dict[int, tuple[int, bytes]] = {t: (tokens.tag(t), tokens.raw(t)) for t in own}
        for group in self.groups:
            if group.is_body and group.entries:
                pairs[group.token] = (group.tag, str(len(group.entries)).encode())
        return [pairs[token] for token in sorted(pairs)]

    def find(self, tag: i64) -> i64:
        """The tag's token, or NOT_FOUND."""
        if not self.tokens.may_have(tag):
            return NOT_FOUND
        slot = self.layout.slot_of.get(tag)
        if slot == NOT_FOUND:
            return self._stray(tag)
        item = self.item_in(slot)
        if item == NOT_FOUND:
            return self._stray(tag)
        if self.layout.slots[slot].entry is None:
            return item
        group = self.groups[item]
        return NOT_FOUND if group.is_body else group.token

    def item_in(self, slot: i64) -> i64:
        low: i64 = 0
        high: i64 = len(self.placed)
        while low < high:
            middle = (low + high) >> 1
            placement = self.placed[middle]
            if placement >> SLOT_SHIFT == slot:
                return placement & ITEM_MASK
            if placement >> SLOT_SHIFT < slot:
                low = middle + 1
            else:
                high = middle
        return NOT_FOUND

    def place(self, slot: i64, item: i64) -> None:
        self.placed = _insert(self.placed, slot << SLOT_SHIFT | item)

    def keep(self, token: i64) -> None:
        self.extra = _insert(self.extra, token)

    def index_stray(self, token: i64, is_own: bool) -> None:
        tag = self.tokens.tag(token)
        if self.strays is None:
            self.strays = {}
        known = self.strays.get(tag)
        if known is None or (is_own and known < 0):
            self.strays[tag] = token if is_own else ~token

    def _stray(self, tag: i64) -> i64:
        if self.strays is None:
            return NOT_FOUND
        token = self.strays.get(tag)
        if token is None:
            return NOT_FOUND
        return token if token >= 0 else ~token


def _insert(ordered: vec[i64], value: i64) -> vec[i64]:
    """Fields come nearly in order, so the place is looked for from the end."""
    ordered = append(ordered, value)
    at: i64 = len(ordered) - 1
    while at > 0 and ordered[at - 1] > value:
        ordered[at] = ordered[at - 1]
        at -= 1
    ordered[at] = value
    return ordered


@mypyc_attr(acyclic=True)
class Message:
    def __init__(self, msg_type: str, root: Fields, warnings: list[FixWarning]) -> None:
        self.data = root.tokens.data  # with any password masked
        self.msg_type = msg_type
        self.begin_string: str = root.text(Tag.BEGIN_STRING) or ""
        self.root = root
        self.warnings = warnings
