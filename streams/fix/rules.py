"""Fields that a message must have: always, or because of its other fields."""

from typing import Final

from mypy_extensions import i64

from streams.fix.message import Fields, Group
from streams.fix.tags import Tag
from streams.fix.versions import FIX_4_4
from streams.fix.warnings import FixWarning, WarningCode, warn

_TRADEABLE_QUOTE: Final = 1  # QuoteType(537)
_COUNTER_QUOTE: Final = 3
_HIT: Final = 1  # QuoteRespType(694)
_COUNTER: Final = 2
_DEFERRED_SPOT: Final = "d"  # QuoteQualifier(695)


def check_structure(fields: Fields, version: i64, warnings: list[FixWarning]) -> None:
    """Required fields and group counts, here and in every nested entry."""
    for tag in fields.layout.required[version]:
        if not _has(fields, tag):
            warn(warnings, WarningCode.MISSING_FIELD, tag)
    for group in fields.groups:
        if not group.is_body:
            _check_count(fields, group, warnings)
        for entry in group.entries:
            check_structure(entry, version, warnings)


def _check_count(fields: Fields, group: Group, warnings: list[FixWarning]) -> None:
    size: i64 = len(group.entries)
    if group.declared != size:
        warn(warnings, WarningCode.GROUP_COUNT, group.tag)
    if size == 0 or fields.tokens.integer(group.token) != size:
        fields.keep(group.token)  # the array's length does not say what was sent


def _has(fields: Fields, tag: i64) -> bool:
    """Some things can be said in more than one way."""
    if fields.has(tag):
        return True
    if tag == Tag.SYMBOL:
        return fields.has(Tag.SECURITY_ID)
    if tag == Tag.ORDER_QTY:
        return fields.has(Tag.CASH_ORDER_QTY) or fields.has(Tag.ORDER_PERCENT)
    if tag == Tag.MATURITY_MONTH_YEAR:
        return fields.has(Tag.MATURITY_DATE)
    return tag == Tag.PUT_OR_CALL and fields.has(Tag.CFI_CODE)


def check_conditions(msg_type: str, root: Fields, version: i64, warnings: list[FixWarning]) -> None:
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
    if not _has(fields, tag):
        warn(warnings, WarningCode.CONDITIONAL_FIELD, tag)


def _check_quote(quote: Fields, version: i64, warnings: list[FixWarning]) -> None:
    if not quote.has(Tag.OFFER_PX):
        _need(quote, Tag.BID_PX, warnings)
    if quote.has(Tag.REF_ORDER_ID):
        _need(quote, Tag.REF_ORDER_ID_SOURCE, warnings)
    quote_type = quote.integer(Tag.QUOTE_TYPE)
    is_firm = quote_type in (_TRADEABLE_QUOTE, _COUNTER_QUOTE)
    if is_firm and version >= FIX_4_4 and not quote.group(Tag.NO_LEGS):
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
    if not response.group(Tag.NO_LEGS):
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
    for qualifier in fields.group(Tag.NO_QUOTE_QUALIFIERS):
        if qualifier.text(Tag.QUOTE_QUALIFIER) == _DEFERRED_SPOT:
            _need(fields, Tag.STRIKE_TIME, warnings)
