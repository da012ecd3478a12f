"""The outlines that a parser has met, kept so that placement need not be done again."""

from typing import Final

from mypy_extensions import i64

from streams.fix.parsing.grammar import Grammar
from streams.fix.parsing.layout import Plan
from streams.fix.parsing.outline import Outline
from streams.fix.parsing.placement import Placer
from streams.fix.parsing.tokens import Tokens

MOST_FIELDS_KEPT: Final = 50_000  # in all outlines but the newest, which then take about 15 MB
_INDEX_FIELDS: Final = 20  # an outline's index takes as much memory as this many fields


class Outlines:
    def __init__(self, grammar: Grammar) -> None:
        self._fields_kept: i64 = 0
        self._grammar = grammar
        self._plans: Final[dict[str, Plan]] = {}  # made at first use: a run meets few types
        self._kept: Final[dict[int, Outline]] = {}  # by the signature of the tags

    def of(self, msg_type: str, tokens: Tokens) -> Outline:
        plan = self._plan(msg_type)
        key = tokens.signature + plan.number
        outline = self._kept.get(key)
        if outline is None or outline.root.layout is not plan.layout or not outline.fits(tokens):
            outline = Placer(tokens, plan).place_all()
            self._keep(key, outline)
        return outline

    def _keep(self, key: i64, outline: Outline) -> None:
        """When there is no room, all are forgotten: those in use are soon back."""
        if self._fields_kept > MOST_FIELDS_KEPT:
            self._kept.clear()
            self._fields_kept = 0
        outline.root.index(outline.tags)
        self._kept[key] = outline
        self._fields_kept += len(outline.tags) + _INDEX_FIELDS

    def _plan(self, msg_type: str) -> Plan:
        plan = self._plans.get(msg_type)
        if plan is not None:
            return plan
        if msg_type and msg_type not in self._grammar.msg_types:
            return self._plan("")  # one plan for all the rest, so that input cannot grow the cache
        plan = self._plans[msg_type] = self._grammar.plan(msg_type)
        plan.number = len(self._plans)
        return plan
