"""The parts that many messages share, read into the core's own values."""

from typing import Final

from mypy_extensions import i64

from streams.fix.tags import Tag
from streams.fix.values import ABSENT, ZERO, differ
from streams.lifecycle.meaning.dialect import LONGEST_NAME, View, shorten
from streams.lifecycle.meaning.terms import (
    MOST_LEGS,
    Instrument,
    Terms,
    are_one_security,
    strip_quantity,
)
from streams.records.generated import Leg

LAST_TIME: Final = 253_402_300_799_999_999  # the end of the year 9999

_PLACEHOLDERS: Final = frozenset(("", "0", "*", "NONE", "N/A", "[N/A]", "* - ALL"))
_LONGEST_PLACEHOLDER: Final = 7

_SIDES: Final = {
    "1": "BUY",
    "2": "SELL",
    "3": "BUY_MINUS",
    "4": "SELL_PLUS",
    "5": "SELL_SHORT",
    "6": "SELL_SHORT_EXEMPT",
    "7": "UNDISCLOSED",
    "8": "CROSS",
    "9": "CROSS_SHORT",
    "A": "CROSS_SHORT_EXEMPT",
    "B": "AS_DEFINED",
    "C": "OPPOSITE",
    "D": "SUBSCRIBE",
    "E": "REDEEM",
    "F": "LEND",
    "G": "BORROW",
    "H": "SELL_UNDISCLOSED",
}
INDICATIVE: Final = "INDICATIVE"
TRADEABLE: Final = "TRADEABLE"
COUNTER: Final = "COUNTER"
_QUOTE_TYPES: Final = {
    "0": INDICATIVE,
    "1": TRADEABLE,
    "2": "RESTRICTED_TRADEABLE",
    "3": COUNTER,
    "4": "INITIALLY_TRADEABLE",
}
# Where QuotePriceType(692) numbers things differently from PriceType(423): yield spread, and yield.
_PRICE_TYPES: Final = {"9": "6", "10": "9"}
_SWAP_TYPES: Final = ("FXSWAP", "FXNDS")
_FOREX_SWAP: Final = "G"  # OrdType
_PUT_OR_CALL_BY_CFI: Final = {"OP": "0", "OC": "1"}  # FIX 4.3 has no PutOrCall(201)

_SECOND: Final = 1_000_000_000
_DAY: Final = 86_400 * _SECOND
_NANOSECONDS_BY_UNIT: Final[dict[int, int]] = {
    0: _SECOND,
    1: _SECOND // 10,
    2: _SECOND // 100,
    3: 1_000_000,
    4: 1_000,
    5: 1,
    10: 60 * _SECOND,
    11: 3_600 * _SECOND,
    12: _DAY,
    13: 7 * _DAY,
    14: 30 * _DAY,
    15: 365 * _DAY,
}


def read_id(view: View, tag: i64) -> str | None:
    text = view.unique_text(tag)
    if text is not None and len(text) <= _LONGEST_PLACEHOLDER and text.strip() in _PLACEHOLDERS:
        return None
    return text


def read_quote_type(view: View) -> str | None:
    code = view.text(Tag.QUOTE_TYPE)
    return None if code is None else _QUOTE_TYPES.get(code, code)


def read_terms(view: View, *, from_requester: bool = False) -> Terms:
    terms = Terms(read_instrument(view))
    terms.side = read_side(view, Tag.SIDE)
    terms.is_requesters_side = from_requester and terms.side is not None
    terms.quantity = view.decimal(Tag.ORDER_QTY)
    terms.account = view.text(Tag.ACCOUNT)
    terms.currency = view.text(Tag.CURRENCY)
    terms.settl_date = view.date(Tag.SETTL_DATE)
    terms.tenor = view.text(Tag.SETTL_TYPE)
    asked = view.text(Tag.QUOTE_PRICE_TYPE)
    terms.price_type = (
        view.text(Tag.PRICE_TYPE) if asked is None else _PRICE_TYPES.get(asked, asked)
    )
    terms.cash_quantity = view.decimal(Tag.CASH_ORDER_QTY)
    terms.far_settl_date = view.date(Tag.SETTL_DATE_2)
    if view.has_entries(Tag.NO_LEGS):
        terms.legs = tuple([_read_leg(leg) for leg in view.group(Tag.NO_LEGS)[:MOST_LEGS]])
        terms.are_requesters_legs = from_requester
    terms.is_swap = _is_swap(view, terms)
    if from_requester and terms.quantity is None:
        terms.quantity = legs_quantity(terms)
    return terms


def _read_leg(view: View) -> Leg:
    leg = Leg()
    leg.symbol, leg.security_id = (
        _read_name(view, Tag.LEG_SYMBOL),
        _read_name(view, Tag.LEG_SECURITY_ID),
    )
    leg.security_type = view.text(Tag.LEG_SECURITY_TYPE)
    leg.maturity = view.text(Tag.LEG_MATURITY_DATE) or view.text(Tag.LEG_MATURITY_MONTH_YEAR)
    leg.put_or_call, leg.strike = view.text(Tag.LEG_PUT_OR_CALL), view.decimal(Tag.LEG_STRIKE_PRICE)
    leg.side, leg.ratio = read_side(view, Tag.LEG_SIDE), view.decimal(Tag.LEG_RATIO_QTY)
    leg.quantity = view.decimal(Tag.LEG_ORDER_QTY) or view.decimal(Tag.LEG_QTY)
    leg.settl_date = view.date(Tag.LEG_SETTL_DATE)
    return leg


def _is_swap(view: View, terms: Terms) -> bool:
    security_type, legs = terms.instrument.security_type, terms.legs
    if (
        terms.far_settl_date != ABSENT
        or (security_type is not None and security_type in _SWAP_TYPES)
        or view.decimal(Tag.ORDER_QTY_2) not in (None, ZERO)
        or view.text(Tag.ORD_TYPE) == _FOREX_SWAP
    ):
        return True
    if len(legs) != 2 or not are_one_security(legs):
        return False
    one, other = legs[0], legs[1]
    is_dated = ABSENT not in (one.settl_date, other.settl_date) and one.strike is None
    return is_dated and one.settl_date != other.settl_date and differ(one.side, other.side)


def read_side(view: View, tag: i64) -> str | None:
    code = view.text(tag)
    return None if code is None else _SIDES.get(code, code)


def legs_quantity(terms: Terms) -> bytes | None:
    """A strip's total, or else that of the first leg, which is a swap's near one."""
    legs = terms.legs
    if not legs:
        return None
    whole = None if terms.is_swap else strip_quantity(legs, [leg.quantity for leg in legs])
    return whole or legs[0].quantity


def read_instrument(view: View) -> Instrument:
    instrument = Instrument()
    instrument.security_id = _read_name(view, Tag.SECURITY_ID)
    instrument.symbol = _read_name(view, Tag.SYMBOL)
    instrument.suffix = view.text(Tag.SYMBOL_SFX)
    instrument.security_type = view.text(Tag.SECURITY_TYPE)
    instrument.maturity = _read_maturity(view)
    instrument.put_or_call = view.text(Tag.PUT_OR_CALL)
    instrument.strike = view.decimal(Tag.STRIKE_PRICE)
    if instrument.put_or_call is None and instrument.strike is not None:
        instrument.put_or_call = _PUT_OR_CALL_BY_CFI.get((view.text(Tag.CFI_CODE) or "")[:2])
    instrument.exchange = view.text(Tag.SECURITY_EXCHANGE)
    instrument.issuer = view.text(Tag.ISSUER)
    is_listed = view.has_entries(Tag.NO_UNDERLYINGS)
    read_underlying(view.group(Tag.NO_UNDERLYINGS)[0] if is_listed else view, instrument)
    if not instrument.is_named():
        _imply_name(view, instrument)
    return instrument


def _imply_name(view: View, instrument: Instrument) -> None:
    instrument.security_id = instrument.underlying_id
    instrument.symbol = instrument.underlying_symbol
    if not instrument.is_named() and view.has_entries(Tag.NO_LEGS):
        name_by_legs(view.group(Tag.NO_LEGS), instrument)
    instrument.is_implied = instrument.is_named()


def name_by_legs(legs: list[View], instrument: Instrument) -> None:
    instrument.security_id = _joined_names(legs, Tag.LEG_SECURITY_ID)
    instrument.symbol = _joined_names(legs, Tag.LEG_SYMBOL)


def _joined_names(legs: list[View], tag: i64) -> str | None:
    names = dict.fromkeys([_read_name(leg, tag) or "" for leg in legs])
    return shorten("+".join([name for name in names if name]), LONGEST_NAME) or None


def read_underlying(view: View, instrument: Instrument) -> None:
    instrument.underlying_id = _read_name(view, Tag.UNDERLYING_SECURITY_ID)
    instrument.underlying_symbol = _read_name(view, Tag.UNDERLYING_SYMBOL)
    instrument.underlying_issuer = view.text(Tag.UNDERLYING_ISSUER)


def read_deadline(view: View, tag: i64, skew: i64) -> i64:
    """A deadline keeps its distance from a stamp that was corrected."""
    deadline = view.timestamp(tag)
    return deadline if deadline == ABSENT or not skew else max(0, deadline - skew)


def read_exposure_end(view: View, time: i64) -> i64:
    duration: int = view.integer(Tag.EXPOSURE_DURATION)  # an int, which cannot overflow
    if duration < 0:
        return ABSENT
    unit = _NANOSECONDS_BY_UNIT.get(view.integer(Tag.EXPOSURE_DURATION_UNIT), _SECOND)
    return min(int(time) + duration * unit // 1_000, LAST_TIME)


def _read_name(view: View, tag: i64) -> str | None:
    name = view.text(tag)
    return None if name is not None and name in ("N/A", "[N/A]") else name


def _read_maturity(view: View) -> str | None:
    date = view.text(Tag.MATURITY_DATE)
    if date is not None:
        return date.replace("-", "")
    month = view.text(Tag.MATURITY_MONTH_YEAR)
    day = None if month is None else view.text(Tag.MATURITY_DAY)
    return month if month is None or day is None else month + day.zfill(2)
