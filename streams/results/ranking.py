"""Which of the prices that were live at a hit was best for the requester, and which was cover."""

from typing import Final

from streams.fix.values import PRECISION, ZERO, differ, from_unscaled, to_unscaled
from streams.lifecycle.meaning.terms import Terms
from streams.lifecycle.state.subjects import Quote
from streams.results.generated import RankingFields

_YIELD: Final = "9"
_INVERSE_PRICE_TYPES: Final = ("4", "6", "8", _YIELD)  # discount, spread, yields: more is cheaper
_TOO_LARGE: Final = 10**PRECISION


class Ranking(RankingFields):
    def is_inverse(self) -> bool:
        return self.price_type in _INVERSE_PRICE_TYPES

    def distance(self, price: bytes | None, cover: bytes | None) -> bytes | None:
        """By how much `price` beats `cover`."""
        if price is None or cover is None or self.sign == 0:
            return None
        return held(int(self.sign) * (to_unscaled(price) - to_unscaled(cover)))


def held(unscaled: int) -> bytes | None:
    """As a decimal, if one can hold it."""
    return from_unscaled(unscaled) if abs(unscaled) < _TOO_LARGE else None


def rank(terms: Terms, hit: Quote | None, live: list[Quote]) -> Ranking:
    ranking = Ranking()
    if not (terms.buys() or terms.sells()):
        return ranking
    pays_offer = terms.buys() != _is_dealt_in_second_currency(terms)
    ranking.price_type = terms.price_type
    if hit is not None:
        ranking.quoted, ranking.price_type = _level(hit, pays_offer)
    ranking.sign = -1 if pays_offer != ranking.is_inverse() else 1
    if hit is None:
        return ranking

    best: bytes | None = None
    cover: bytes | None = None
    for quote in live:
        level, price_type = _level(quote, pays_offer)
        if level is None or not (quote is hit or _would_do(quote, hit, pays_offer, terms.quantity)):
            continue
        if price_type != ranking.price_type or differ(quote.terms.currency, hit.terms.currency):
            ranking.sign = 0
            return ranking
        best = _better(level, best, ranking.sign)
        if quote.dealer != hit.dealer:
            cover = _better(level, cover, ranking.sign)
    ranking.best, ranking.cover = best, cover
    return ranking


def _is_dealt_in_second_currency(terms: Terms) -> bool:
    """Side is of the dealt currency: buying USD in EUR/USD is selling EUR, at the bid."""
    pair, dealt = terms.instrument.symbol, terms.currency
    if pair is None or dealt is None or not pair.endswith(dealt):
        return False
    first = pair[: -len(dealt)]
    return len(pair) == 6 and len(first) == 3 if first.isalpha() else first[:-1].isalpha()


def _level(quote: Quote, pays_offer: bool) -> tuple[bytes | None, str | None]:
    """Its price on the requester's side, and the PriceType of that."""
    prices = quote.prices
    level = prices.offer_px if pays_offer else prices.bid_px
    if prices.bid_px is None and prices.offer_px is None:
        level = prices.price
    if level is not None:
        return level, quote.terms.price_type
    level = prices.offer_yield if pays_offer else prices.bid_yield
    return level, quote.terms.price_type if level is None else _YIELD


def _would_do(quote: Quote, hit: Quote, pays_offer: bool, quantity: bytes | None) -> bool:
    """Whether the same trade could have been done on it."""
    prices = quote.prices
    is_sided_by_tag = not (prices.has_bid() or prices.has_offer())
    if is_sided_by_tag and differ(quote.terms.side, hit.terms.side):
        return False
    if quote.terms.settles_apart(hit.terms):
        return False
    size = prices.offer_size if pays_offer else prices.bid_size
    if size is None:  # a bare zero is more often a side left blank than a price
        return (prices.offer_px if pays_offer else prices.bid_px) != ZERO
    return quantity is None or to_unscaled(size) >= to_unscaled(quantity)


def _better(level: bytes, other: bytes | None, sign: int) -> bytes:
    if other is None or sign * (to_unscaled(level) - to_unscaled(other)) > 0:
        return level
    return other
