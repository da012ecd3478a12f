"""From the bytes of one message to a Message, or to the reason why it cannot be used."""

from typing import Final

from mypy_extensions import i64

from streams.fix.faults import BadMessage, Fault
from streams.fix.parsing.checks import check_values
from streams.fix.parsing.envelope import check_envelope
from streams.fix.parsing.grammar import Grammar
from streams.fix.parsing.layout import NOT_FOUND, Plan
from streams.fix.parsing.message import Message
from streams.fix.parsing.passwords import mask_tokens, may_hold_password
from streams.fix.parsing.placement import Placer
from streams.fix.parsing.required import check_conditions, check_structure
from streams.fix.parsing.structure import Structure
from streams.fix.parsing.tokens import Tokenizer, Tokens
from streams.fix.tags import Tag
from streams.fix.versions import version_of
from streams.fix.warnings import FixWarning

MOST_FIELDS_KEPT: Final = 50_000  # in all structures but the newest: about 15 MB
_INDEX_FIELDS: Final = 20  # an index takes as much memory as this many fields
_NO_LIMIT: Final = 1 << 40
_MAX_WARNINGS_DESCRIBED: Final = 5


class Limits:
    def __init__(self, message_bytes: i64, fields: i64, group_depth: i64) -> None:
        self.message_bytes = message_bytes
        self.fields = fields
        self.group_depth = group_depth


class StructureCache:
    """The structures that a parser has met, kept so that placement need not be done again."""

    def __init__(self, grammar: Grammar) -> None:
        self._fields_kept: i64 = 0
        self._grammar = grammar
        self._plans: Final[dict[str, Plan]] = {}  # made at first use: a run meets few types
        self._kept: Final[dict[int, Structure]] = {}  # by the signature of the tags

    def of(self, msg_type: str, tokens: Tokens) -> Structure:
        plan = self._plan(msg_type)
        key = tokens.signature + plan.number
        kept = self._kept.get(key)
        if kept is not None and kept.root.layout is plan.layout and kept.fits(tokens):
            return kept
        structure = Placer(tokens, plan).place_all()
        self._keep(key, structure)
        return structure

    def _keep(self, key: i64, structure: Structure) -> None:
        """When there is no room, all are forgotten: those in use are soon back."""
        if self._fields_kept > MOST_FIELDS_KEPT:
            self._kept.clear()
            self._fields_kept = 0
        structure.root.index(structure.tags)
        self._kept[key] = structure
        self._fields_kept += len(structure.tags) + _INDEX_FIELDS

    def _plan(self, msg_type: str) -> Plan:
        plan = self._plans.get(msg_type)
        if plan is not None:
            return plan
        if msg_type and msg_type not in self._grammar.msg_types:
            return self._plan("")  # one plan for all the rest, so that input cannot grow the cache
        plan = self._plans[msg_type] = self._grammar.plan(msg_type)
        plan.number = len(self._plans)
        return plan


class Parser:
    """Takes SOH-delimited messages that start with `8=`, as framing gives them."""

    def __init__(self, grammar: Grammar, encoding: str, strict: bool, limits: Limits) -> None:
        self.grammar: Final = grammar
        self.strict = strict
        self.limits: Final = limits
        self.data_tags: Final[dict[int, int]] = grammar.data_tags
        self.tokenizer: Final = Tokenizer(self.data_tags, encoding)
        self._structures: Final = StructureCache(grammar)

    def parse(self, data: bytes) -> Message:
        """Raises BadMessage."""
        if len(data) > self.limits.message_bytes:
            raise BadMessage(
                Fault.OVER_LIMIT,
                f"The message has {len(data)} bytes;"
                f" limits.message_bytes is {self.limits.message_bytes}.",
            )
        if not data.startswith(b"8="):
            raise BadMessage(Fault.NOT_FIX, "This is not a FIX message: it has no `8=FIX`.")
        warnings: list[FixWarning] = []
        tokens = self.tokenizer.cut(data, self.limits.fields, warnings)
        check_envelope(tokens, warnings)
        message = self._read(tokens, self.limits.group_depth, warnings)
        if self.strict and warnings:
            raise BadMessage(Fault.STRICT, self._describe(warnings))
        return message

    def parse_leniently(self, data: bytes) -> Message:
        """With no limits, no BodyLength or CheckSum, and never strict. It needs a MsgType."""
        warnings: list[FixWarning] = []
        return self._read(self.tokenizer.cut(data, _NO_LIMIT, warnings), _NO_LIMIT, warnings)

    def _read(self, tokens: Tokens, max_depth: i64, warnings: list[FixWarning]) -> Message:
        msg_type = _msg_type(tokens)
        if may_hold_password(tokens):
            tokens = self.tokenizer.cut(
                mask_tokens(tokens, msg_type, self.data_tags), _NO_LIMIT, []
            )
        structure = self._structures.of(msg_type, tokens)
        if structure.depth > max_depth:
            raise BadMessage(
                Fault.OVER_LIMIT,
                f"The message nests groups {structure.depth} deep;"
                f" limits.group_depth is {max_depth}.",
            )
        message = Message(msg_type, tokens, structure, warnings)
        root = message.root
        version = version_of(root.text(Tag.BEGIN_STRING) or "", root.integer(Tag.APPL_VER_ID))
        check_values(message)
        check_structure(message, version)
        check_conditions(message, version)
        return message

    def _describe(self, warnings: list[FixWarning]) -> str:
        shown = warnings[:_MAX_WARNINGS_DESCRIBED]
        causes = [warning.describe(self.grammar.field_name(warning.tag)) for warning in shown]
        if len(warnings) > len(shown):
            causes.append(f"{len(warnings) - len(shown)} more")
        return f"Refused because `strict` is set: {'; '.join(causes)}."


def _msg_type(tokens: Tokens) -> str:
    token = tokens.find(Tag.MSG_TYPE)
    msg_type = "" if token == NOT_FOUND else tokens.text(token)
    if not msg_type:
        raise BadMessage(Fault.NO_MSG_TYPE, "The message has no MsgType(35).")
    return msg_type
