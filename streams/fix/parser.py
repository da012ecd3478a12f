"""From the bytes of one message to a Message, or to the reason why it cannot be used."""

from typing import Final

from mypy_extensions import i64

from streams.fix.envelope import check_envelope
from streams.fix.faults import BadMessage, Fault
from streams.fix.grammar import Grammar
from streams.fix.layout import NOT_FOUND, Plan
from streams.fix.message import Message
from streams.fix.placement import Placer
from streams.fix.redaction import may_hold_password, redact
from streams.fix.rules import check_conditions, check_structure
from streams.fix.tags import Tag
from streams.fix.tokens import Tokenizer, Tokens
from streams.fix.versions import version_of
from streams.fix.warnings import FixWarning

_NO_LIMIT: Final = 1 << 40
_MAX_WARNINGS_DESCRIBED: Final = 5


class Limits:
    def __init__(self, message_bytes: i64, fields: i64, group_depth: i64) -> None:
        self.message_bytes = message_bytes
        self.fields = fields
        self.group_depth = group_depth


class Parser:
    """Takes SOH-delimited messages that start with `8=`, as framing gives them."""

    def __init__(self, grammar: Grammar, encoding: str, strict: bool, limits: Limits) -> None:
        self.grammar = grammar
        self.strict = strict
        self.limits = limits
        self.data_tags: dict[int, int] = grammar.data_tags
        self.tokenizer = Tokenizer(self.data_tags, encoding)
        self.plans: dict[str, Plan] = {}  # made at first use: a run meets few types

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
            tokens = self.tokenizer.cut(redact(tokens, msg_type, self.data_tags), _NO_LIMIT, [])
        placer = Placer(tokens, self._plan(msg_type), warnings)
        message = Message(msg_type, placer.place_all(), warnings)
        if placer.depth > max_depth:
            raise BadMessage(
                Fault.OVER_LIMIT,
                f"The message nests groups {placer.depth} deep; limits.group_depth is {max_depth}.",
            )
        version = version_of(message.begin_string, message.root.integer(Tag.APPL_VER_ID))
        check_structure(message.root, version, warnings)
        check_conditions(msg_type, message.root, version, warnings)
        return message

    def _plan(self, msg_type: str) -> Plan:
        plan = self.plans.get(msg_type)
        if plan is not None:
            return plan
        if msg_type and msg_type not in self.grammar.msg_types:
            return self._plan("")  # one plan for all the rest, so that input cannot grow the cache
        plan = self.plans[msg_type] = self.grammar.plan(msg_type)
        return plan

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
