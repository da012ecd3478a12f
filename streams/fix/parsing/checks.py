"""Whether each field's value is one that its type, and its list of codes, allows."""

from mypy_extensions import i64

from streams.fix.dictionary.kinds import Kind
from streams.fix.parsing.layout import Codes, Slot
from streams.fix.parsing.message import Message
from streams.fix.parsing.tokens import Tokens
from streams.fix.values import ABSENT, parse_boolean, parse_date, timestamp_is_exact
from streams.fix.warnings import FixWarning, WarningCode, warn


def check_values(message: Message) -> None:
    for check in message.structure.checks:
        if check.is_repeat:
            warn(message.warnings, WarningCode.REPEATED_TAG, check.slot.tag)
        elif not _check_value(check.slot, message.root.tokens, check.token, message.warnings):
            message.keep_text(check.scope, check.token)


def _check_value(slot: Slot, tokens: Tokens, token: i64, warnings: list[FixWarning]) -> bool:
    """Warns of a bad value. True if the typed field holds it exactly."""
    start, end = tokens.start(token), tokens.end(token)
    if not _is_valid(slot.kind, tokens, token, start, end):
        warn(warnings, WarningCode.BAD_VALUE, slot.tag)
        return False
    if slot.codes is not None and not _is_listed(slot.codes, tokens, token):
        warn(warnings, WarningCode.UNKNOWN_CODE, slot.tag)
    return slot.kind != Kind.TIMESTAMP or timestamp_is_exact(tokens.data, start, end)


def _is_listed(codes: Codes, tokens: Tokens, token: i64) -> bool:
    if tokens.end(token) - tokens.start(token) == 1:
        return codes.single[tokens.data[tokens.start(token)]]
    return codes.allows(tokens.word(token).raw)


def _is_valid(kind: i64, tokens: Tokens, token: i64, start: i64, end: i64) -> bool:
    if kind == Kind.DECIMAL:
        return tokens.word(token).decimal() is not None
    if kind == Kind.INTEGER:
        return tokens.integer(token) != ABSENT
    if kind == Kind.TIMESTAMP:
        return tokens.timestamp(token) != ABSENT
    if kind == Kind.DATE:
        return parse_date(tokens.data, start, end) != ABSENT
    if kind == Kind.BOOLEAN:
        return parse_boolean(tokens.data, start, end) != ABSENT
    return end > start or kind == Kind.DATA
