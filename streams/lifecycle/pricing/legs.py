"""One level from the prices of several legs."""

from collections.abc import Sequence
from typing import Final

from mypy_extensions import i64

from streams.fix.values import ONE, difference, quotient, to_unscaled
from streams.lifecycle.meaning.generated import LegPrices
from streams.lifecycle.meaning.terms import BUYS, SELLS, are_one_security, far_leg
from streams.records.generated import Leg

_DERIVATIVES: Final = ("OPT", "FUT", "OOF")


def quoted(legs: Sequence[Leg], prices: Sequence[LegPrices], is_offer: bool) -> list[bytes | None]:
    """A swap's near leg often has one rate for both sides, given on either."""
    own = [leg.offer_px if is_offer else leg.bid_px for leg in prices]
    if len(own) == 2 and len(legs) == 2:
        near: i64 = 1 - far_leg(legs)
        own[near] = own[near] or prices[near].bid_px or prices[near].offer_px or prices[near].price
    return own


def swap_points(legs: Sequence[Leg], prices: Sequence[bytes | None]) -> bytes | None:
    """The far leg less the near."""
    if len(legs) != 2 or len(prices) != 2:
        return None
    far: i64 = far_leg(legs)
    return difference(prices[far], prices[1 - far])


def quoted_price(legs: Sequence[Leg], prices: Sequence[LegPrices], is_offer: bool) -> bytes | None:
    """Whoever buys a strategy sells some of its legs, and so gets their bids."""
    if len(legs) != len(prices):
        return None
    is_spread = _has_both_sides(legs)
    taken: list[bytes | None] = []
    for leg, price in zip(legs, prices, strict=True):
        is_sold = is_spread and leg.side in SELLS
        taken.append(price.offer_px if is_offer != is_sold else price.bid_px)
    return net_price(legs, taken)


def net_price(legs: Sequence[Leg], prices: Sequence[bytes | None]) -> bytes | None:
    """Legs on one side are weighted by quantity. On both, it is those bought less those sold."""
    if not legs or len(legs) != len(prices) or are_different_securities(legs):
        return None
    is_spread, weights = _has_both_sides(legs), ratios(legs)
    if not is_spread and not _are_on_one_side(legs):
        return None
    if not is_spread and all(leg.quantity is not None for leg in legs):
        weights = [to_unscaled(leg.quantity or b"") for leg in legs]
    amount = 0
    for leg, price, weight in zip(legs, prices, weights, strict=True):
        if price is None or (is_spread and leg.side not in BUYS and leg.side not in SELLS):
            return None
        amount += to_unscaled(price) * (-weight if is_spread and leg.side in SELLS else weight)
    return quotient(amount, ONE if is_spread else sum(weights))


def ratios(legs: Sequence[Leg]) -> list[int]:
    """Unscaled: LegRatioQty, else each leg's quantity over the smallest, else one."""
    quantities = [0 if leg.quantity is None else to_unscaled(leg.quantity) for leg in legs]
    least = min(quantities)
    if least > 0 and all(leg.ratio is None for leg in legs):
        return [quantity * ONE // least for quantity in quantities]
    return [ONE if leg.ratio is None else abs(to_unscaled(leg.ratio)) for leg in legs]


def are_different_securities(legs: Sequence[Leg]) -> bool:
    """As in a switch of two bonds. The options or futures of a strategy each have a name too."""
    is_strategy = all(_is_derivative(leg) for leg in legs)
    return not (is_strategy or are_one_security(legs))


def _is_derivative(leg: Leg) -> bool:
    has_contract_month = len(leg.maturity or "") == len("YYYYMM")  # a bond matures on a day
    return leg.strike is not None or leg.security_type in _DERIVATIVES or has_contract_month


def _has_both_sides(legs: Sequence[Leg]) -> bool:
    return any(leg.side in BUYS for leg in legs) and any(leg.side in SELLS for leg in legs)


def _are_on_one_side(legs: Sequence[Leg]) -> bool:
    return len(legs) == 1 or all(leg.side in BUYS or leg.side in SELLS for leg in legs)
