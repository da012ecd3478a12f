"""A parsed message, and the lookups that read it."""

from __future__ import annotations

from typing import Final

from librt.vecs import vec
from mypy_extensions import i64, mypyc_attr

from streams.fix.parsing.layout import NO_LAYOUT, NOT_FOUND
from streams.fix.parsing.structure import ITEM_MASK, SLOT_SHIFT, Scope, Structure
from streams.fix.parsing.tokens import Tokens
from streams.fix.values import ABSENT, parse_date
from streams.fix.warnings import FixWarning

_MAX_LOOSE_ENTRY: Final = 64


@mypyc_attr(acyclic=True, free_list_len=1)
class Fields:
    """The values in one scope of a message.

    What is missing or malformed reads as None, or as ABSENT for a number or a time.
    """

    def __init__(self, tokens: Tokens, scope: Scope) -> None:
        self.tokens: Final = tokens
        self.scope: Final = scope

    def has(self, tag: i64) -> bool:
        return self.scope.has(tag)

    def text(self, tag: i64, is_unique: bool = False) -> str | None:
        token = self.scope.find(tag)
        if token == NOT_FOUND or self.tokens.start(token) == self.tokens.end(token):
            return None
        return self.tokens.unique_text(token) if is_unique else self.tokens.text(token)

    def integer(self, tag: i64) -> i64:
        token = self.scope.find(tag)
        return ABSENT if token == NOT_FOUND else self.tokens.integer(token)

    def timestamp(self, tag: i64) -> i64:
        token = self.scope.find(tag)
        return ABSENT if token == NOT_FOUND else self.tokens.timestamp(token)

    def date(self, tag: i64) -> i64:
        token = self.scope.find(tag)
        if token == NOT_FOUND:
            return ABSENT
        return parse_date(self.tokens.data, self.tokens.start(token), self.tokens.end(token))

    def decimal(self, tag: i64) -> bytes | None:
        token = self.scope.find(tag)
        return None if token == NOT_FOUND else self.tokens.word(token).decimal()

    def has_entries(self, count_tag: i64) -> bool:
        for group in self.scope.groups:
            if group.tag == count_tag:
                return len(group.entries) > 0
        return False

    def group(self, count_tag: i64) -> list[Fields]:
        for group in self.scope.groups:
            if group.tag == count_tag:
                return [Fields(self.tokens, entry) for entry in group.entries]
        return []

    def loose_group(self, count_tag: i64) -> list[Fields]:
        """Like `group`, but also reads one that the message type does not define here.

        Venues put Parties on anything. With no layout to go by, each entry starts with the tag
        that follows the count field, and the last runs on into whatever follows.
        """
        tokens, count = self.tokens, self.scope.stray(count_tag)
        entries = self.group(count_tag)
        if entries or count == NOT_FOUND:
            return entries
        declared = tokens.integer(count)
        size: i64 = 0
        for token in range(count + 1, tokens.count):
            if tokens.tag(token) == tokens.tag(count + 1):
                if len(entries) >= declared:
                    break
                entries.append(Fields(tokens, Scope(NO_LAYOUT)))
                size = 0
            size += 1
            if size > _MAX_LOOSE_ENTRY:
                break
            entries[-1].scope.add_stray(tokens.tag(token), token, True)
        return entries

    def pairs(self) -> list[tuple[int, bytes]]:
        """Its own tags and raw values in wire order: count fields, but not the entries' members."""
        tokens, scope = self.tokens, self.scope
        own = set(scope.extra)
        for placement in scope.placed:
            if scope.layout.slots[placement >> SLOT_SHIFT].entry is None:
                own.add(placement & ITEM_MASK)
        own.update([group.token for group in scope.groups if not group.is_body])
        pairs: dict[int, tuple[int, bytes]] = {t: (tokens.tag(t), tokens.raw(t)) for t in own}
        for group in scope.groups:
            if group.is_body and group.entries:
                pairs[group.token] = (group.tag, str(len(group.entries)).encode())
        return [pairs[token] for token in sorted(pairs)]


@mypyc_attr(acyclic=True, free_list_len=1)
class Message:
    def __init__(
        self, msg_type: str, tokens: Tokens, structure: Structure, warnings: list[FixWarning]
    ) -> None:
        self.data: Final = tokens.data  # with any password masked
        self.msg_type: Final = msg_type
        self.structure: Final = structure
        self.root: Final = Fields(tokens, structure.root)
        self.warnings: Final = warnings
        self._inexact: dict[Scope, list[int]] | None = None

    def keep_text(self, scope: Scope, token: i64) -> None:
        """The token has a typed field, which cannot hold this value exactly."""
        if self._inexact is None:
            self._inexact = {}
        self._inexact.setdefault(scope, []).append(token)

    def extra(self, scope: Scope) -> vec[i64]:
        """The scope's tokens that no typed field holds exactly, in wire order."""
        if self._inexact is None or scope not in self._inexact:
            return scope.extra
        return vec[i64](sorted([*scope.extra, *self._inexact[scope]]))
