"""How far a dealer was from winning, where the requester told it."""

from streams.fix.values import to_decimal
from streams.lifecycle.meaning.terms import BUYS, SELLS
from streams.lifecycle.pricing.sides import currency_pair
from streams.records.codes import Reason, Unit
from streams.records.event import Event
from streams.report.cover import BASIS_POINTS, Scale
from streams.report.money.worth import BONDS, SHARES

_FURTHEST = 0.2  # as a share of the dealer's level. What is further off is in some other unit


def behind(event: Event, told: bytes | None) -> tuple[Scale, float] | None:
    """By how much the quote of a COVERED or DONE_AWAY event was worse than the level `told`.

    The quote's own level, sent back, tells nothing unless it was a tie.
    """
    is_offer = _is_offer(event)
    level = event.offer_level if is_offer else event.bid_level
    if is_offer is None or level is None or told is None:
        return None
    if told == level and event.reason is not Reason.TIED:
        return None
    own, other = to_decimal(level), to_decimal(told)
    if other <= 0 or own <= 0 or abs(own - other) / own > _FURTHEST:
        return None
    worse = own - other if is_offer else other - own
    kind = event.security_type
    if event.unit is Unit.YIELD and kind in BONDS:
        return Scale.YIELD, float(-worse)
    is_outright = kind is None or kind in BONDS | SHARES or currency_pair(event.symbol, kind)
    if event.unit is Unit.PRICE and is_outright:
        return Scale.PRICE, float(worse / other * BASIS_POINTS)
    return None


def _is_offer(event: Event) -> bool | None:
    if event.bid_level is None or event.offer_level is None:
        return event.bid_level is None
    if event.side not in BUYS and event.side not in SELLS:
        return None
    pair = currency_pair(event.symbol, event.security_type)
    return (event.side in BUYS) != (pair is not None and event.currency == pair[1])
