"""Reading a message's prices, in all the ways that FX, bonds and strategies give them."""

from typing import Final

from mypy_extensions import i64

from streams.fix.tags import Tag
from streams.fix.values import ZERO, difference, total
from streams.lifecycle.meaning.dialect import View
from streams.lifecycle.meaning.generated import LegPrices, MorePrices
from streams.lifecycle.meaning.terms import MOST_LEGS, Prices

# FIX has no tags for a swap's far rates. A venue's own are mapped onto these, which none can use.
FAR_BID_PX: Final = 1_000_000_001
FAR_OFFER_PX: Final = 1_000_000_002
FAR_LAST_PX: Final = 1_000_000_003


def read_prices(view: View) -> Prices:
    prices = Prices()
    bid, offer = view.decimal(Tag.BID_PX), view.decimal(Tag.OFFER_PX)
    all_in_bid = bid or all_in(view, Tag.BID_SPOT_RATE, Tag.BID_FORWARD_POINTS)
    all_in_offer = offer or all_in(view, Tag.OFFER_SPOT_RATE, Tag.OFFER_FORWARD_POINTS)
    prices.price = view.decimal(Tag.PRICE)
    has_price = prices.price is not None and prices.price != ZERO  # that is the all-in rate
    prices.bid_px = bid if has_price else all_in_bid
    prices.offer_px = offer if has_price else all_in_offer
    prices.bid_size = view.decimal(Tag.BID_SIZE)
    prices.offer_size = view.decimal(Tag.OFFER_SIZE)
    prices.bid_yield = view.decimal(Tag.BID_YIELD)
    prices.offer_yield = view.decimal(Tag.OFFER_YIELD)
    more = MorePrices()
    more.bid_points = _quoted_points(view, all_in_bid or all_in_offer, False)
    more.offer_points = _quoted_points(view, all_in_offer or all_in_bid, True)
    more.points = _dealt_points(view, prices.price)
    more.yield_, more.spread = view.decimal(Tag.YIELD), view.decimal(Tag.SPREAD)
    least = view.decimal(Tag.MIN_QTY)
    more.min_bid_size = view.decimal(Tag.MIN_BID_SIZE) or least
    more.min_offer_size = view.decimal(Tag.MIN_OFFER_SIZE) or least
    if view.has_entries(Tag.NO_LEGS):
        more.legs = tuple([_leg_prices(leg) for leg in view.group(Tag.NO_LEGS)[:MOST_LEGS]])
        if _is_priced_only_by_leg(prices, more):
            prices.bid_px = prices.offer_px = None
    prices.more = None if more.is_empty() else more
    return prices


def _is_priced_only_by_leg(prices: Prices, more: MorePrices) -> bool:
    """With zeros for the whole, which would otherwise withdraw the quote."""
    return (
        all(price in (None, ZERO) for price in (prices.bid_px, prices.offer_px))
        and ZERO not in (prices.bid_size, prices.offer_size)
        and any(
            price not in (None, ZERO) for leg in more.legs for price in (leg.bid_px, leg.offer_px)
        )
    )


def all_in(view: View, spot_tag: i64, points_tag: i64) -> bytes | None:
    spot = view.decimal(spot_tag)
    return None if spot is None else total(spot, view.decimal(points_tag) or ZERO)


def _quoted_points(view: View, near_px: bytes | None, is_offer: bool) -> bytes | None:
    points = view.decimal(Tag.OFFER_SWAP_POINTS if is_offer else Tag.BID_SWAP_POINTS)
    if points is not None:
        return points
    far = view.decimal(Tag.OFFER_FORWARD_POINTS_2 if is_offer else Tag.BID_FORWARD_POINTS_2)
    if far is None:
        far_px = view.decimal(FAR_OFFER_PX if is_offer else FAR_BID_PX)
        return None if far_px is None else difference(far_px, near_px)
    bid, offer = view.decimal(Tag.BID_FORWARD_POINTS), view.decimal(Tag.OFFER_FORWARD_POINTS)
    near = (offer or bid) if is_offer else (bid or offer)
    spot = view.decimal(Tag.OFFER_SPOT_RATE if is_offer else Tag.BID_SPOT_RATE)
    return difference(far, near or difference(near_px, spot) or ZERO)  # a spot leg has no points


def _dealt_points(view: View, price: bytes | None) -> bytes | None:
    """Those of a fill come first, since it also repeats its order's."""
    points, far = view.decimal(Tag.LAST_SWAP_POINTS), view.decimal(Tag.LAST_FORWARD_POINTS_2)
    if points is None and far is not None:
        points = difference(far, view.decimal(Tag.LAST_FORWARD_POINTS) or _near_points(view, far))
    far_px, price_2 = view.decimal(FAR_LAST_PX), view.decimal(Tag.PRICE_2)
    if points is None and far_px is not None:
        points = difference(far_px, view.decimal(Tag.LAST_PX))
    points = points or view.decimal(Tag.SWAP_POINTS)
    return points if points is not None or price_2 in (None, ZERO) else difference(price_2, price)


def _near_points(view: View, far: bytes) -> bytes:
    """LastPx less the spot rate, unless LastPx is blank or tells of the far leg."""
    last_px = view.decimal(Tag.LAST_PX)
    near = difference(last_px, view.decimal(Tag.LAST_SPOT_RATE))
    return ZERO if near is None or near == far or last_px in (far, ZERO) else near


def _leg_prices(view: View) -> LegPrices:
    prices = LegPrices()
    prices.bid_px, prices.offer_px = view.decimal(Tag.LEG_BID_PX), view.decimal(Tag.LEG_OFFER_PX)
    prices.price = view.decimal(Tag.LEG_LAST_PX) or view.decimal(Tag.LEG_PRICE)
    return prices
