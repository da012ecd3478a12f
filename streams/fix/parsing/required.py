"""Fields that a message must have: always, or because of its other fields."""

from typing import Final

from mypy_extensions import i64

from streams.fix.parsing.message import Fields, Message
from streams.fix.parsing.structure import Scope
from streams.fix.tags import Tag
from streams.fix.versions import FIX_4_4
from streams.fix.warnings import FixWarning, WarningCode, warn

_TRADEABLE_QUOTE: Final = 1  # QuoteType(537)
_COUNTER_QUOTE: Final = 3
_HIT: Final = 1  # QuoteRespType(694)
_COUNTER: Final = 2
_DEFERRED_SPOT: Final = "d"  # QuoteQualifier(695)


def check_structure(message: Message, version: i64) -> None:
    """Required fields and group counts, which are the same for every message of a structure."""
    faults = message.structure.faults.get(version)
    if faults is None:
        faults = message.structure.faults[version] = []
        _check_scope(message.structure.root, version, faults)
    for fault in faults:
        warn(message.warnings, fault.code, fault.tag)


def _check_scope(scope: Scope, version: i64, warnings: list[FixWarning]) -> None:
    for tag in scope.layout.required[version]:
        if not _has(scope, tag):
            warn(warnings, WarningCode.MISSING_FIELD, tag)
    for group in scope.groups:
        if not group.is_body and group.declared != len(group.entries):
            warn(warnings, WarningCode.GROUP_COUNT, group.tag)
        for entry in group.entries:
            _check_scope(entry, version, warnings)


def _has(scope: Scope, tag: i64) -> bool:
    """Some things can be said in more than one way."""
    if scope.has(tag):
        return True
    if tag == Tag.SYMBOL:
        return scope.has(Tag.SECURITY_ID)
    if tag == Tag.ORDER_QTY:
        return scope.has(Tag.CASH_ORDER_QTY) or scope.has(Tag.ORDER_PERCENT)
    if tag == Tag.MATURITY_MONTH_YEAR:
        return scope.has(Tag.MATURITY_DATE)
    return tag == Tag.PUT_OR_CALL and scope.has(Tag.CFI_CODE)


def check_conditions(message: Message, version: i64) -> None:
    msg_type, root, warnings = message.msg_type, message.root, message.warnings
    if msg_type == "S":
        _check_quote(root, version, warnings)
        _check_instrument(root, warnings)
    elif msg_type == "AJ":
        _check_response(root, warnings)
        _check_instrument(root, warnings)
    elif msg_type == "AI":
        _check_instrument(root, warnings)
    elif msg_type == "R":
        for entry in root.group(Tag.NO_RELATED_SYM):
            _check_instrument(entry, warnings)


def _need(fields: Fields, tag: i64, warnings: list[FixWarning]) -> None:
    if not _has(fields.scope, tag):
        warn(warnings, WarningCode.CONDITIONAL_FIELD, tag)


def _check_quote(quote: Fields, version: i64, warnings: list[FixWarning]) -> None:
    if not quote.has(Tag.OFFER_PX):
        _need(quote, Tag.BID_PX, warnings)
    if quote.has(Tag.REF_ORDER_ID):
        _need(quote, Tag.REF_ORDER_ID_SOURCE, warnings)
    quote_type = quote.integer(Tag.QUOTE_TYPE)
    is_firm = quote_type in (_TRADEABLE_QUOTE, _COUNTER_QUOTE)
    if is_firm and version >= FIX_4_4 and not quote.has_entries(Tag.NO_LEGS):
        _need(quote, Tag.SIDE, warnings)
        _need(quote, Tag.ORDER_QTY, warnings)
    if quote.text(Tag.SECURITY_TYPE) == "FXNDF":
        _need(quote, Tag.SETTL_DATE, warnings)
        _need(quote, Tag.SETTL_CURRENCY, warnings)


def _check_response(response: Fields, warnings: list[FixWarning]) -> None:
    response_type = response.integer(Tag.QUOTE_RESP_TYPE)
    if response_type != _HIT and response_type != _COUNTER:
        return
    _need(response, Tag.CL_ORD_ID, warnings)
    if not response.has_entries(Tag.NO_LEGS):
        _need(response, Tag.SIDE, warnings)
        if response_type == _COUNTER:
            _need(response, Tag.ORDER_QTY, warnings)


def _check_instrument(fields: Fields, warnings: list[FixWarning]) -> None:
    security_type = fields.text(Tag.SECURITY_TYPE)
    if security_type == "FUT" or security_type == "OPT":
        _need(fields, Tag.MATURITY_MONTH_YEAR, warnings)
    if security_type == "OPT":
        _need(fields, Tag.PUT_OR_CALL, warnings)
        _need(fields, Tag.STRIKE_PRICE, warnings)
    if fields.has_entries(Tag.NO_QUOTE_QUALIFIERS):
        for qualifier in fields.group(Tag.NO_QUOTE_QUALIFIERS):
            if qualifier.text(Tag.QUOTE_QUALIFIER) == _DEFERRED_SPOT:
                _need(fields, Tag.STRIKE_TIME, warnings)
