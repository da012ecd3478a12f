"""The product, tenor and size that a request or a trade is counted under."""

import re
from bisect import bisect_left, bisect_right
from datetime import date
from typing import NamedTuple

from streams.fix.values import ABSENT
from streams.lifecycle.pricing.sides import currency_pair
from streams.records.codes import Unit
from streams.records.event import Event
from streams.records.generated import TradeRecord
from streams.report.history import DAY
from streams.report.money.worth import Money, pair_traded, quantity_currency

DIMENSIONS = PRODUCT, TENOR, SIZE = "Product", "Tenor", "Size"

# The most days from the trade. They allow for a tenor being counted from spot, and for holidays.
_TENORS = {
    6: "spot or sooner",
    38: "up to 1 month",
    100: "1 to 3 months",
    375: "3 to 12 months",
    1_836: "1 to 5 years",
    3_662: "5 to 10 years",
}
_TENOR_NAMES = (*_TENORS.values(), "over 10 years", "not stated")
_SIZES = (1_000_000, 5_000_000, 25_000_000)
_SIZE_NAMES = ("under 1M", "1M to 5M", "5M to 25M", "25M and over")
_SOON = ("0", "1", "2", "3", "4", "5", "9", "C", "SP", "SPOT", "TOD", "TOM", "ON", "TN", "SN")
_PERIOD = re.compile(r"([DWMY])([0-9]{1,3})|([0-9]{1,3})([DWMY])")  # FIX writes M3, and desks 3M
_DAYS_IN = {"D": 1, "W": 7, "M": 30, "Y": 365}
_EPOCH = date(1970, 1, 1)


class Segment(NamedTuple):
    dimension: str
    family: str  # the product of a tenor, and the currency of a size
    order: int = 0
    band: str = ""

    @property
    def name(self) -> str:
        return f"{self.family}, {self.band}" if self.band else self.family


class Asked(NamedTuple):
    """What a request says that its outcome does not repeat."""

    product: str
    tenor: int | None  # a place in _TENOR_NAMES. Only for FX, since an event has no maturity
    currency: str | None  # of its quantity


def asked_in(event: Event) -> Asked:
    pair = currency_pair(event.symbol, event.security_type)
    is_swap = event.far_settl_date != ABSENT
    return Asked(
        _product(pair is not None, is_swap, event.security_type),
        _fx_tenor(event, is_swap or event.security_type == "FXSWAP") if pair else None,
        quantity_currency(pair, event.security_type, event.currency),
    )


def of_request(asked: Asked, size: Money | None) -> list[Segment]:
    return _segments(asked.product, asked.tenor, size)


def of_trade(trade: TradeRecord, size: Money | None) -> list[Segment]:
    is_fx = pair_traded(trade) is not None
    is_swap = trade.unit is Unit.POINTS or trade.far_settl_date != ABSENT
    tenor = _fx_tenor(trade, is_swap) if is_fx else _tenor(_days_to_maturity(trade))
    segments = _segments(_product(is_fx, is_swap, trade.security_type), tenor, size)
    return segments if size else [*segments, Segment(SIZE, "Not known")]


def _segments(product: str, tenor: int | None, size: Money | None) -> list[Segment]:
    segments = [Segment(PRODUCT, product)]
    if tenor is not None:
        segments.append(Segment(TENOR, product, tenor, _TENOR_NAMES[tenor]))
    if size is not None:
        band = bisect_right(_SIZES, size.amount)
        segments.append(Segment(SIZE, size.currency, band, _SIZE_NAMES[band]))
    return segments


def _product(is_fx: bool, is_swap: bool, security_type: str | None) -> str:
    if is_fx:
        return "FX swap" if is_swap or security_type == "FXSWAP" else "FX outright"
    return security_type or "No SecurityType"


def _fx_tenor(record: Event | TradeRecord, is_swap: bool) -> int:
    """By the date of settlement, else by SettlType(63)."""
    settles, code = record.far_settl_date if is_swap else record.settl_date, record.tenor or ""
    if settles != ABSENT:
        return _tenor(settles - record.time // DAY)
    if period := _PERIOD.fullmatch(code):
        return _tenor(_DAYS_IN[period[1] or period[4]] * int(period[2] or period[3]))
    return _tenor(0 if code in _SOON and not is_swap else None)


def _days_to_maturity(trade: TradeRecord) -> int | None:
    text = trade.maturity or ""
    try:
        matures = date.fromisoformat(text if len(text) == 8 and text.isdigit() else f"{text[:6]}15")
    except ValueError:
        return None
    return int((matures - _EPOCH).days - trade.time // DAY)


def _tenor(days: int | None) -> int:
    return len(_TENOR_NAMES) - 1 if days is None else bisect_left([*_TENORS], days)
