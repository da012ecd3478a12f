"""The level of a quote, a hit or a fill, and its unit. None where the messages do not say."""

from typing import Final

from streams.fix.values import ZERO, either
from streams.lifecycle.meaning.generated import MorePrices
from streams.lifecycle.meaning.terms import NO_MORE, Prices, Terms
from streams.lifecycle.pricing import legs
from streams.records.codes import Unit

_UNITS: Final[dict[str | None, Unit]] = {  # by PriceType(423)
    "4": Unit.DISCOUNT,
    "6": Unit.SPREAD,
    "8": Unit.YIELD,
    "9": Unit.YIELD,
}
_OUTRIGHTS: Final = ("FXSPOT", "FXFWD", "FXNDF")


def stated_unit(price_type: str | None) -> Unit:
    """That of a message's price fields."""
    return Unit.PRICE if price_type is None else _UNITS.get(price_type, Unit.PRICE)


def unit_of(terms: Terms, prices: Prices) -> Unit | None:
    stated, more = stated_unit(terms.price_type), prices.more
    if terms.is_swap or (more is not None and _has_points(terms, more)):
        return Unit.POINTS if _has_level(terms, prices, Unit.POINTS) else None
    if (
        prices.bid_px is not None
        or prices.offer_px is not None
        or _has_level(terms, prices, stated)
    ):
        return stated
    if _has_level(terms, prices, Unit.YIELD):
        return Unit.YIELD
    return Unit.SPREAD if _has_level(terms, prices, Unit.SPREAD) else None


def _has_points(terms: Terms, more: MorePrices) -> bool:
    """Some venues send zeros in the fields that do not apply, such as an outright's far points."""
    if terms.instrument.security_type in _OUTRIGHTS:
        return False
    return any(one not in (None, ZERO) for one in (more.bid_points, more.offer_points, more.points))


def _has_level(terms: Terms, prices: Prices, unit: Unit) -> bool:
    return (
        level(terms, prices, unit, True) is not None
        or level(terms, prices, unit, False) is not None
    )


def level(terms: Terms, prices: Prices, unit: Unit, is_offer: bool) -> bytes | None:
    """On that side. A message with one price and no sides gives that price for either."""
    own = sided_level(terms, prices, unit, is_offer)
    if own is not None or sided_level(terms, prices, unit, not is_offer) is not None:
        return own
    return single_level(terms, prices, unit)


def sided_level(terms: Terms, prices: Prices, unit: Unit, is_offer: bool) -> bytes | None:
    more = prices.more or NO_MORE
    if unit is Unit.POINTS:  # never the near rate, which is what BidPx and OfferPx hold
        points = more.offer_points if is_offer else more.bid_points
        return points or legs.swap_points(terms.legs, legs.quoted(terms.legs, more.legs, is_offer))
    if unit is Unit.YIELD and (prices.bid_yield is not None or prices.offer_yield is not None):
        return prices.offer_yield if is_offer else prices.bid_yield
    if unit is not stated_unit(terms.price_type) or _own_field(prices, unit) is not None:
        return None
    if prices.bid_px is not None or prices.offer_px is not None or prices.price is not None:
        return prices.offer_px if is_offer else prices.bid_px
    return legs.quoted_price(terms.legs, more.legs, is_offer) if more.legs else None


def single_level(terms: Terms, prices: Prices, unit: Unit) -> bytes | None:
    more = prices.more or NO_MORE
    by_leg = [leg.price for leg in more.legs]
    if unit is Unit.POINTS:
        return more.points or legs.swap_points(terms.legs, by_leg)
    own = _own_field(prices, unit)
    if own is not None or unit is not stated_unit(terms.price_type):
        return own
    return prices.price or legs.net_price(terms.legs, by_leg)


def _own_field(prices: Prices, unit: Unit) -> bytes | None:
    """Yield(236) or Spread(218). Beside one of those, a price field holds a price."""
    more = prices.more or NO_MORE
    return more.yield_ if unit is Unit.YIELD else more.spread if unit is Unit.SPREAD else None


def fill_level(
    terms: Terms, prices: Prices, last_px: bytes | None, price_type: str | None, unit: Unit
) -> bytes | None:
    """`price_type` is the fill's own: what was quoted in yield is often filled at a price."""
    if unit is Unit.POINTS:
        return single_level(terms, prices, unit)
    if unit is not stated_unit(price_type):
        return _own_field(prices, unit)
    by_legs = legs.net_price(terms.legs, [leg.price for leg in (prices.more or NO_MORE).legs])
    is_blank = last_px is None or (last_px == ZERO and by_legs is not None)
    return either(_own_field(prices, unit), by_legs if is_blank else last_px)
