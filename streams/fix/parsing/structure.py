"""The structure of a message: which group entry each field is in, whatever its value.

A counterparty sends the same few runs of tags over and over. So placement is done once for each
run, in token numbers, and every message that has those tags shares the result.
"""

from __future__ import annotations

from typing import Final

from librt.vecs import append, vec
from mypy_extensions import i16, i64, mypyc_attr

from streams.fix.parsing.layout import NOT_FOUND, Layout, Slot
from streams.fix.parsing.tokens import Tokens
from streams.fix.warnings import FixWarning

SLOT_SHIFT: Final = 32
ITEM_MASK: Final = (1 << SLOT_SHIFT) - 1

_INDEXED_TAGS: Final = 2048
_INDEXED_TOKENS: Final = 1 << 15  # what an i16 can number


@mypyc_attr(acyclic=True)
class Group:
    def __init__(self, tag: i64, layout: Layout, token: i64, declared: i64) -> None:
        self.tag = tag  # of its count field
        self.layout: Final = layout  # of each entry
        self.token = token  # its count field; if none was sent, its first member
        self.declared = declared  # what the count field says
        self.is_body = False  # no count field was sent: the message's body is the entry
        self.opener: i64 = NOT_FOUND  # the tag that its first entry starts with
        self.entries: Final[list[Scope]] = []


@mypyc_attr(acyclic=True)
class Scope:
    """The top level of a message or one entry of a group, with components flattened.

    A lookup also finds strays: tags that the layout has no place for, here or in nested entries.
    Own fields win, and so does the first of repeats.
    """

    def __init__(self, layout: Layout) -> None:
        self.layout: Final = layout
        # In slot order: slot << SLOT_SHIFT | item. The item is a token, or an index of `groups`.
        self.placed = vec[i64]()
        self.extra = vec[i64]()  # tokens that no typed field holds, in wire order
        self.groups: Final[list[Group]] = []
        self._strays: dict[int, int] | None = None  # token by tag; ~token if in a nested entry
        self._index = vec[i16]()  # token by tag
        self._is_all_indexed = False

    def has(self, tag: i64) -> bool:
        return self.find(tag) != NOT_FOUND

    def find(self, tag: i64) -> i64:
        """The tag's token, or NOT_FOUND."""
        if tag < len(self._index):
            return i64(self._index[tag])
        return NOT_FOUND if self._is_all_indexed else self._search(tag)

    def stray(self, tag: i64) -> i64:
        token = None if self._strays is None else self._strays.get(tag)
        if token is None:
            return NOT_FOUND
        return token if token >= 0 else ~token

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

    def add_stray(self, tag: i64, token: i64, is_own: bool) -> None:
        if self._strays is None:
            self._strays = {}
        known = self._strays.get(tag)
        if known is None or (is_own and known < 0):
            self._strays[tag] = token if is_own else ~token

    def index(self, tags: vec[i64]) -> None:
        """Makes `find` one array access. For a finished scope that will be used many times."""
        if len(tags) > _INDEXED_TOKENS:
            return
        index = vec[i16]([i16(NOT_FOUND)] * _INDEXED_TAGS)
        for tag in tags:
            if tag < _INDEXED_TAGS:
                index[tag] = i16(self._search(tag))
        self._index, self._is_all_indexed = index, all(tag < _INDEXED_TAGS for tag in tags)

    def _search(self, tag: i64) -> i64:
        slot = self.layout.slot_of.get(tag)
        item = NOT_FOUND if slot == NOT_FOUND else self.item_in(slot)
        if item == NOT_FOUND:
            return self.stray(tag)
        if self.layout.slots[slot].entry is None:
            return item
        group = self.groups[item]
        return NOT_FOUND if group.is_body else group.token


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
class Check:
    """A field that has a slot, and so is looked at in every message."""

    def __init__(self, token: i64, slot: Slot, scope: Scope, is_repeat: bool) -> None:
        self.token = token
        self.slot: Final = slot
        self.scope: Final = scope
        self.is_repeat = is_repeat  # an earlier field has the slot


@mypyc_attr(acyclic=True)
class Structure:
    def __init__(self, tokens: Tokens, layout: Layout) -> None:
        self.tags: Final = vec[i64]([tokens.tag(token) for token in range(tokens.count)])
        self.root: Final = Scope(layout)
        self.depth: i64 = 0  # the deepest that groups nest
        self.checks = vec[Check]()  # in wire order
        self.faults: Final[dict[int, list[FixWarning]]] = {}  # of its structure, by FIX version
        self.prepared: object = None  # whatever a writer has worked out for these messages
        self._counts = vec[i64]()  # each count field's token, then its value

    def read_count(self, tokens: Tokens, token: i64) -> i64:
        """Counts are the only values that placement goes by, so they must fit too."""
        count = tokens.integer(token)
        self._counts = append(append(self._counts, token), count)
        return count

    def fits(self, tokens: Tokens) -> bool:
        if tokens.count != len(self.tags):
            return False
        for token in range(tokens.count):
            if tokens.tag(token) != self.tags[token]:
                return False
        for at in range(0, len(self._counts), 2):
            if tokens.integer(self._counts[at]) != self._counts[at + 1]:
                return False
        return True
