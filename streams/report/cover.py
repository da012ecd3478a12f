"""Cover distances, on the scales where those of different instruments can be pooled."""

from enum import Enum

from streams.fix.values import to_decimal
from streams.records.codes import Result, TradeStatus, Unit
from streams.records.generated import Outcome, TradeRecord
from streams.report.money.worth import is_outright_price

BASIS_POINTS = 10_000


class Scale(Enum):
    """Each value heads a column of the scorecard."""

    PRICE = "bp of price"
    YIELD = "in yield"
    SPREAD = "in spread"
    DISCOUNT = "in discount"


# Swap points, and prices of any other PriceType(423), are shown only beside their instrument.
_AS_QUOTED = {Unit.YIELD: Scale.YIELD, Unit.SPREAD: Scale.SPREAD, Unit.DISCOUNT: Scale.DISCOUNT}
_PRICES = (None, "1", "2", "3", "20", "21")
_PRICE_TYPE_NAMES = {None: "price", "1": "% of par", "2": "price per unit", "3": "amount"}


def unit_name(outcome: Outcome) -> str:
    if outcome.unit is not None and outcome.unit is not Unit.PRICE:
        return outcome.unit.lower()
    return _PRICE_TYPE_NAMES.get(outcome.price_type) or f"PriceType {outcome.price_type}"


def as_quoted(outcome: Outcome) -> float | None:
    """The cover distance of a trade, in the units of its quotes."""
    if outcome.outcome is not Result.TRADED or outcome.cover_distance is None:
        return None
    return float(to_decimal(outcome.cover_distance))


def comparable(trade: TradeRecord) -> tuple[Scale, float] | None:
    is_traded = trade.status in (TradeStatus.TRADED, TradeStatus.DISPUTED)
    if not is_traded or trade.cover_distance is None or trade.cover_level is None:
        return None
    distance, cover = float(to_decimal(trade.cover_distance)), float(to_decimal(trade.cover_level))
    if trade.unit in _AS_QUOTED:
        return _AS_QUOTED[trade.unit], distance
    is_price = trade.unit is Unit.PRICE and trade.price_type in _PRICES and is_outright_price(trade)
    return (Scale.PRICE, distance / cover * BASIS_POINTS) if is_price and cover > 0 else None
