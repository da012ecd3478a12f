"""Cover distances, on the scales where those of different instruments can be pooled."""

from enum import Enum

from streams.fix.values import to_decimal
from streams.records.codes import Result
from streams.records.generated import Outcome

_BASIS_POINTS = 10_000


class Scale(Enum):
    """Each value heads a column of the scorecard."""

    PRICE = "bp of price"
    YIELD = "in yield"
    SPREAD = "in spread"
    DISCOUNT = "in discount"


# By PriceType(423). Any other is shown only beside its instrument.
_SCALES = {
    **dict.fromkeys((None, "1", "2", "3", "20", "21"), Scale.PRICE),
    "4": Scale.DISCOUNT,
    "6": Scale.SPREAD,
    "9": Scale.YIELD,
}
_PRICE_TYPE_NAMES = {None: "price", "1": "% of par", "2": "price per unit", "3": "amount"} | {
    code: scale.name.lower() for code, scale in _SCALES.items() if scale is not Scale.PRICE
}


def price_type_name(price_type: str | None) -> str:
    return _PRICE_TYPE_NAMES.get(price_type) or f"PriceType {price_type}"


def as_quoted(outcome: Outcome) -> float | None:
    """The cover distance of a trade, in the units of its quotes."""
    if outcome.outcome is not Result.TRADED or outcome.cover_distance is None:
        return None
    return float(to_decimal(outcome.cover_distance))


def comparable(outcome: Outcome) -> tuple[Scale, float] | None:
    distance, scale = as_quoted(outcome), _SCALES.get(outcome.price_type)
    if distance is None or scale is None or outcome.cover_price is None:
        return None
    if scale is not Scale.PRICE:
        return scale, distance
    cover = float(to_decimal(outcome.cover_price))
    return (scale, distance / cover * _BASIS_POINTS) if cover > 0 else None
