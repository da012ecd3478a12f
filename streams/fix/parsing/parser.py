"""From the bytes of one message to a Message, or to the reason why it cannot be used."""

from typing import Final

from mypy_extensions import i64

from streams.fix.faults import BadMessage, Fault
from streams.fix.parsing.checks import check_values
from streams.fix.parsing.envelope import check_envelope
from streams.fix.parsing.grammar import Grammar
from streams.fix.parsing.layout import NOT_FOUND
from streams.fix.parsing.message import Message
from streams.fix.parsing.outlines import Outlines
from streams.fix.parsing.redaction import may_hold_password, redact
from streams.fix.parsing.required import check_conditions, check_structure
from streams.fix.parsing.tokens import Tokenizer, Tokens
from streams.fix.tags import Tag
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
        self.grammar: Final = grammar
        self.strict = strict
        self.limits: Final = limits
        self.data_tags: Final[dict[int, int]] = grammar.data_tags
        self.tokenizer: Final = Tokenizer(self.data_tags, encoding)
        self._outlines: Final = Outlines(grammar)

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
        outline = self._outlines.of(msg_type, tokens)
        if outline.depth > max_depth:
            raise BadMessage(
                Fault.OVER_LIMIT,
                f"The message nests groups {outline.depth} deep;"
                f" limits.group_depth is {max_depth}.",
            )
        message = Message(msg_type, tokens, outline, warnings)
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
