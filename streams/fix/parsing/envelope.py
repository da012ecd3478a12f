"""BodyLength and CheckSum: what they say about whether a message is whole."""

from mypy_extensions import i64

from streams.fix.faults import BadMessage, Fault
from streams.fix.framing.wire import checksum_of
from streams.fix.parsing.layout import NOT_FOUND
from streams.fix.parsing.tokens import Tokens
from streams.fix.tags import Tag
from streams.fix.values import ABSENT
from streams.fix.warnings import FixWarning, WarningCode, warn


def check_envelope(tokens: Tokens, warnings: list[FixWarning]) -> None:
    """Raises BadMessage if the message is cut short: its last value may be half a price."""
    length = tokens.find(Tag.BODY_LENGTH)
    checksum = tokens.count - 1
    if tokens.tag(checksum) != Tag.CHECK_SUM:
        checksum = tokens.find(Tag.CHECK_SUM)
    body_end = tokens.end(checksum - 1) + 1 if checksum > 0 else i64(len(tokens.data))
    if length == NOT_FOUND:
        warn(warnings, WarningCode.BODY_LENGTH, Tag.BODY_LENGTH)
    else:
        body_size = body_end - tokens.end(length) - 1
        if checksum == NOT_FOUND:
            _refuse_if_cut_short(tokens, length, body_size)
        if tokens.integer(length) != body_size:
            warn(warnings, WarningCode.BODY_LENGTH, Tag.BODY_LENGTH)
    if checksum == NOT_FOUND or tokens.integer(checksum) != checksum_of(tokens.data, body_end):
        warn(warnings, WarningCode.CHECKSUM, Tag.CHECK_SUM)


def _refuse_if_cut_short(tokens: Tokens, length: i64, body_size: i64) -> None:
    promised = tokens.integer(length)
    is_huge = promised == ABSENT and tokens.raw(length).isdigit()
    if promised > body_size or is_huge:
        raise BadMessage(
            Fault.TRUNCATED,
            f"The message is cut short: it has no CheckSum(10), and only {max(body_size, 0)} of"
            f" the {tokens.text(length)[:30]} bytes that BodyLength(9) promises.",
        )
