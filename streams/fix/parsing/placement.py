"""Puts each field in its scope: the top level, or an entry of a group.

A strict FIX engine ends a group at the first tag that it does not expect. Here an unknown tag
stays in its entry, members come in any order, and a repeated member starts the next entry.
"""

from typing import Final

from librt.vecs import append
from mypy_extensions import i64

from streams.fix.dictionary.kinds import Kind
from streams.fix.parsing.layout import NOT_FOUND, Plan
from streams.fix.parsing.structure import Check, Group, Scope, Structure
from streams.fix.parsing.tokens import Tokens
from streams.fix.tags import Tag


class Placer:
    def __init__(self, tokens: Tokens, plan: Plan) -> None:
        self.tokens: Final = tokens
        self.structure: Final = Structure(tokens, plan.layout)
        self.root: Final = self.structure.root
        self.open: Final[list[Group]] = []  # outermost first; all but the last have an entry
        if plan.body_group and tokens.find(plan.body_group) == NOT_FOUND:
            self._add_body_group(plan.body_group)

    def place_all(self) -> Structure:
        for token in range(self.tokens.count):
            self._place(token, self.tokens.tag(token))
        self._keep_odd_counts(self.root)
        return self.structure

    def _add_body_group(self, tag: i64) -> None:
        slot = self.root.layout.slot_of.get(tag)
        if slot != NOT_FOUND:
            group = self._add_group(self.root, slot, NOT_FOUND, self.tokens.count)
            group.is_body = True
            group.opener = Tag.SYMBOL

    def _place(self, token: i64, tag: i64) -> None:
        depth: i64 = len(self.open)
        while depth > 0:
            group = self.open[depth - 1]
            slot = group.layout.slot_of.get(tag)
            if slot != NOT_FOUND and (
                _has_room(group, slot) or not self._defined_above(depth, tag)
            ):
                self._close_to(depth)
                self._put_in_group(group, slot, token)
                return
            depth -= 1
        slot = self.root.layout.slot_of.get(tag)
        if slot != NOT_FOUND:
            self._close_to(0)
            self._put(self.root, slot, token)
        elif not self._resume_group(token, tag):
            self._keep_stray(token, tag)

    def _defined_above(self, depth: i64, tag: i64) -> bool:
        for outer in range(depth):
            if self._scope(outer).layout.slot_of.get(tag) != NOT_FOUND:
                return True
        return False

    def _scope(self, depth: i64) -> Scope:
        return self.root if depth == 0 else self.open[depth - 1].entries[-1]

    def _close_to(self, depth: i64) -> None:
        while len(self.open) > depth:
            self.open.pop()

    def _resume_group(self, token: i64, tag: i64) -> bool:
        """A field of an outer scope came between a group's members, and the group goes on."""
        depth: i64 = len(self.open)
        if depth > 0 and not self.open[-1].entries:
            depth -= 1
        while depth >= 0:
            for group in self._scope(depth).groups:
                slot = group.layout.slot_of.get(tag)
                if slot != NOT_FOUND and _has_room(group, slot):
                    self._close_to(depth)
                    self._enter(group)
                    self._put_in_group(group, slot, token)
                    return True
            depth -= 1
        return False

    def _keep_stray(self, token: i64, tag: i64) -> None:
        if self.open and self.open[-1].is_body:
            self.open.pop()
        for depth in range(len(self.open)):
            group = self.open[depth]
            # Some venues start each entry with a tag of their own.
            if not group.entries or (tag == group.opener and len(group.entries) < group.declared):
                self._close_to(depth + 1)
                self._start_entry(group, token)
                break
        innermost: i64 = len(self.open)
        self._scope(innermost).keep(token)
        for outer in range(innermost + 1):
            self._scope(outer).add_stray(tag, token, outer == innermost)

    def _put_in_group(self, group: Group, slot: i64, token: i64) -> None:
        tag = self.tokens.tag(token)
        may_start = not group.is_body or tag == group.opener
        if not group.entries or (may_start and group.entries[-1].item_in(slot) != NOT_FOUND):
            self._start_entry(group, token)
        self._put(group.entries[-1], slot, token)
        if group.is_body:
            self.root.add_stray(tag, token, False)  # sent at the top level, so found there too

    def _start_entry(self, group: Group, token: i64) -> None:
        if group.opener == NOT_FOUND:
            group.opener = self.tokens.tag(token)
        if group.token == NOT_FOUND:
            group.token = token
        group.entries.append(Scope(group.layout))

    def _put(self, scope: Scope, index: i64, token: i64) -> None:
        structure, slot, taken = self.structure, scope.layout.slots[index], scope.item_in(index)
        if taken != NOT_FOUND:
            structure.checks = append(structure.checks, Check(token, slot, scope, True))
            scope.keep(token)
            if slot.kind == Kind.GROUP:
                self._continue_group(scope.groups[taken], structure.read_count(self.tokens, token))
        elif slot.kind == Kind.GROUP:
            group = self._add_group(scope, index, token, structure.read_count(self.tokens, token))
            if group.declared != 0:
                self._enter(group)
        else:
            structure.checks = append(structure.checks, Check(token, slot, scope, False))
            scope.place(index, token)

    def _add_group(self, scope: Scope, index: i64, token: i64, declared: i64) -> Group:
        slot = scope.layout.slots[index]
        assert slot.entry is not None
        group = Group(slot.tag, slot.entry, token, declared)
        scope.place(index, len(scope.groups))
        scope.groups.append(group)
        return group

    def _continue_group(self, group: Group, more: i64) -> None:
        """The group was sent in two parts, each with its count."""
        if more > 0:
            group.declared = min(group.declared, self.tokens.count) + min(more, self.tokens.count)
            self._enter(group)

    def _enter(self, group: Group) -> None:
        self.open.append(group)
        self.structure.depth = max(self.structure.depth, len(self.open))

    def _keep_odd_counts(self, scope: Scope) -> None:
        """Those where the array's length does not say what was sent."""
        for group in scope.groups:
            size: i64 = len(group.entries)
            if not group.is_body and (size == 0 or self.tokens.integer(group.token) != size):
                scope.keep(group.token)
            for entry in group.entries:
                self._keep_odd_counts(entry)


def _has_room(group: Group, slot: i64) -> bool:
    """Whether the group can take the field without going past its count."""
    if len(group.entries) < group.declared or not group.entries:
        return True
    return group.entries[-1].item_in(slot) == NOT_FOUND
