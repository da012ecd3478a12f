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
    prices.bid_px = view.decimal(Tag.BID_PX) or _all_in(
        view, Tag.BID_SPOT_RATE, Tag.BID_FORWARD_POINTS
    )
    prices.offer_px = view.decimal(Tag.OFFER_PX) or _all_in(
        view, Tag.OFFER_SPOT_RATE, Tag.OFFER_FORWARD_POINTS
    )
    prices.bid_size = view.decimal(Tag.BID_SIZE)
    prices.offer_size = view.decimal(Tag.OFFER_SIZE)
    prices.bid_yield = view.decimal(Tag.BID_YIELD)
    prices.offer_yield = view.decimal(Tag.OFFER_YIELD)
    prices.price = view.decimal(Tag.PRICE)
    more = MorePrices()
    more.bid_points = _quoted_points(view, prices.bid_px or prices.offer_px, False)
    more.offer_points = _quoted_points(view, prices.offer_px or prices.bid_px, True)
    more.points = _dealt_points(view, prices.price)
    more.yield_, more.spread = view.decimal(Tag.YIELD), view.decimal(Tag.SPREAD)
    least = view.decimal(Tag.MIN_QTY)
    more.min_bid_size = view.decimal(Tag.MIN_BID_SIZE) or least
    more.min_offer_size = view.decimal(Tag.MIN_OFFER_SIZE) or least
    if view.has_entries(Tag.NO_LEGS):
        more.legs = tuple([_leg_prices(leg) for leg in view.group(Tag.NO_LEGS)[:MOST_LEGS]])
    prices.more = None if more.is_empty() else more
    return prices


def _all_in(view: View, spot_tag: i64, points_tag: i64) -> bytes | None:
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
        points = difference(far, view.decimal(Tag.LAST_FORWARD_POINTS) or ZERO)
    far_px, price_2 = view.decimal(FAR_LAST_PX), view.decimal(Tag.PRICE_2)
    if points is None and far_px is not None:
        points = difference(far_px, view.decimal(Tag.LAST_PX))
    points = points or view.decimal(Tag.SWAP_POINTS)
    return points if points is not None or price_2 is None else difference(price_2, price)


def _leg_prices(view: View) -> LegPrices:
    prices = LegPrices()
    prices.bid_px, prices.offer_px = view.decimal(Tag.LEG_BID_PX), view.decimal(Tag.LEG_OFFER_PX)
    prices.price = view.decimal(Tag.LEG_LAST_PX) or view.decimal(Tag.LEG_PRICE)
    return prices
