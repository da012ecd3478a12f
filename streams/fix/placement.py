"""Puts each field in its scope: the top level, or an entry of a group.

A strict FIX engine ends a group at the first tag that it does not expect. Here an unknown tag
stays in its entry, members come in any order, and a repeated member starts the next entry.
"""

from mypy_extensions import i64, mypyc_attr

from streams.fix.kinds import Kind
from streams.fix.layout import NOT_FOUND, Plan, Slot
from streams.fix.message import Fields, Group
from streams.fix.tags import Tag
from streams.fix.tokens import Tokens
from streams.fix.values import (
    ABSENT,
    is_decimal,
    parse_boolean,
    parse_date,
    timestamp_is_exact,
)
from streams.fix.warnings import FixWarning, WarningCode, warn


@mypyc_attr(acyclic=True)
class Placer:
    def __init__(self, tokens: Tokens, plan: Plan, warnings: list[FixWarning]) -> None:
        self.tokens = tokens
        self.warnings = warnings
        self.root = Fields(tokens, plan.layout)
        self.open: list[Group] = []  # outermost first; all but the last have an entry
        self.depth: i64 = 0  # the deepest that groups have nested
        if plan.body_group and tokens.find(plan.body_group) == NOT_FOUND:
            self._add_body_group(plan.body_group)

    def place_all(self) -> Fields:
        for token in range(self.tokens.count):
            self._place(token, self.tokens.tag(token))
        return self.root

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

    def _scope(self, depth: i64) -> Fields:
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
            self._scope(outer).index_stray(token, outer == innermost)

    def _put_in_group(self, group: Group, slot: i64, token: i64) -> None:
        may_start = not group.is_body or self.tokens.tag(token) == group.opener
        if not group.entries or (may_start and group.entries[-1].item_in(slot) != NOT_FOUND):
            self._start_entry(group, token)
        self._put(group.entries[-1], slot, token)
        if group.is_body:
            self.root.index_stray(token, False)  # it was sent at the top level: find it there too

    def _start_entry(self, group: Group, token: i64) -> None:
        if group.opener == NOT_FOUND:
            group.opener = self.tokens.tag(token)
        if group.token == NOT_FOUND:
            group.token = token
        group.entries.append(Fields(self.tokens, group.layout))

    def _put(self, fields: Fields, index: i64, token: i64) -> None:
        slot = fields.layout.slots[index]
        taken = fields.item_in(index)
        if taken != NOT_FOUND:
            warn(self.warnings, WarningCode.REPEATED_TAG, slot.tag)
            fields.keep(token)
            if slot.kind == Kind.GROUP:
                self._continue_group(fields.groups[taken], self.tokens.integer(token))
        elif slot.kind == Kind.GROUP:
            group = self._add_group(fields, index, token, self.tokens.integer(token))
            if group.declared != 0:
                self._enter(group)
        else:
            fields.place(index, token)
            if not self._check_value(slot, token):
                fields.keep(token)

    def _add_group(self, fields: Fields, index: i64, token: i64, declared: i64) -> Group:
        slot = fields.layout.slots[index]
        assert slot.entry is not None
        group = Group(slot.tag, slot.entry, token, declared)
        fields.place(index, len(fields.groups))
        fields.groups.append(group)
        return group

    def _continue_group(self, group: Group, more: i64) -> None:
        """The group was sent in two parts, each with its count."""
        if more > 0:
            group.declared = min(group.declared, self.tokens.count) + min(more, self.tokens.count)
            self._enter(group)

    def _enter(self, group: Group) -> None:
        self.open.append(group)
        if len(self.open) > self.depth:
            self.depth = len(self.open)

    def _check_value(self, slot: Slot, token: i64) -> bool:
        """Warns of a bad value. True if the typed field holds it exactly."""
        data, start, end = self.tokens.data, self.tokens.start(token), self.tokens.end(token)
        if not _is_valid(slot.kind, self.tokens, token):
            warn(self.warnings, WarningCode.BAD_VALUE, slot.tag)
            return False
        codes = slot.codes
        if codes is not None and not codes.allows(data, start, end):
            warn(self.warnings, WarningCode.UNKNOWN_CODE, slot.tag)
        return slot.kind != Kind.TIMESTAMP or timestamp_is_exact(data, start, end)


def _has_room(group: Group, slot: i64) -> bool:
    """Whether the group can take the field without going past its count."""
    if len(group.entries) < group.declared or not group.entries:
        return True
    return group.entries[-1].item_in(slot) == NOT_FOUND


def _is_valid(kind: i64, tokens: Tokens, token: i64) -> bool:
    data, start, end = tokens.data, tokens.start(token), tokens.end(token)
    if kind == Kind.DECIMAL:
        return is_decimal(data, start, end)
    if kind == Kind.INTEGER:
        return tokens.integer(token) != ABSENT
    if kind == Kind.TIMESTAMP:
        return tokens.timestamp(token) != ABSENT
    if kind == Kind.DATE:
        return parse_date(data, start, end) != ABSENT
    if kind == Kind.BOOLEAN:
        return parse_boolean(data, start, end) != ABSENT
    return end > start or kind == Kind.DATA
