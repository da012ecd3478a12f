"""The panel: the prices that the requester could have dealt on, as they stood at its hit."""

from collections.abc import Iterable
from typing import Final

from mypy_extensions import i64

from streams.fix.values import ABSENT, ZERO, differ, to_unscaled
from streams.lifecycle.meaning.codes import Scope
from streams.lifecycle.meaning.terms import NO_MORE, Prices, Terms
from streams.lifecycle.pricing import levels, sides
from streams.lifecycle.state.links import End, Link
from streams.lifecycle.state.scopes import live_in
from streams.lifecycle.state.subjects import Quote, Request
from streams.lifecycle.state.table import Status
from streams.records.codes import Unit


class Version:
    """A quote with the prices that it had at some time."""

    def __init__(self, quote: Quote, prices: Prices, since: i64) -> None:
        self.quote: Final = quote
        self.terms: Final = quote.terms
        self.prices: Final = prices
        self.since = since
        self.dealer: Final = quote.dealer or quote.end.party

    def size(self, is_offer: bool) -> bytes | None:
        size = self.prices.offer_size if is_offer else self.prices.bid_size
        request, own = self.quote.request, self.terms.quantity
        return size or (own if request is None or own != request.terms.quantity else None)

    def level(self, unit: Unit, is_offer: bool, quantity: bytes | None) -> bytes | None:
        """None unless that side of that quantity could be dealt on it."""
        level = levels.sided_level(self.terms, self.prices, unit, is_offer)
        if level is None and sides.takes_offer(self.terms) in (None, is_offer):
            level = levels.level(self.terms, self.prices, unit, is_offer)
        size, more = self.size(is_offer), self.prices.more or NO_MORE
        least = more.min_offer_size if is_offer else more.min_bid_size
        if level == ZERO and size is None and unit is Unit.PRICE and not self.terms.legs:
            return None  # a bare zero is more often a side left blank than a price
        return None if _exceeds(quantity, size) or _exceeds(least, quantity) else level


def _exceeds(one: bytes | None, other: bytes | None) -> bool:
    return one is not None and other is not None and to_unscaled(one) > to_unscaled(other)


def versions(quote: Quote) -> list[Version]:
    """The latest first. An update may have crossed a hit, so the one before it is kept too."""
    latest, earlier = Version(quote, quote.prices, quote.origin.time), quote.earlier_prices
    return [latest] if earlier is None else [latest, Version(quote, earlier, quote.earlier_time)]


def rivals(hit: Quote, time: i64, requests: list[Request], links: Iterable[Link]) -> list[Version]:
    """Every other quote for the same thing that stood at that time, oldest first."""
    has_lapsed = _had_lapsed(hit, time)
    found = {quote.serial: quote for quote in _streamed_beside(hit, links) if _stood(quote, time)}
    for request in requests:
        for quote in request.quotes.unordered():
            is_latest = has_lapsed and request.latest.get(quote.dealer or "") is quote
            if _stood(quote, time) or (is_latest and _had_lapsed(quote, time)):
                found[quote.serial] = quote
    standing: list[Version] = []
    for serial in sorted(found):
        if found[serial] is not hit and _is_alike(found[serial], hit):
            standing += [one for one in versions(found[serial]) if one.since <= time][:1]
    return standing


def _stood(quote: Quote, time: i64) -> bool:
    if quote.status is Status.UNSEEN or _had_lapsed(quote, time):
        return False
    if not quote.is_closed() or quote.status is Status.EXPIRED or quote.closed_at > time:
        return True
    return quote.was_dismissed and quote.closed_at >= time - quote.end.link.rules.grace


def _had_lapsed(quote: Quote, time: i64) -> bool:
    if quote.status is Status.EXPIRED:
        return not quote.expired_after(time)
    return quote.status is Status.OPEN and quote.due < time


def _is_alike(quote: Quote, hit: Quote) -> bool:
    one, other = quote.terms, hit.terms
    dates = one.far_date(), other.far_date()
    return not (
        (quote.is_marked_indicative and not hit.is_marked_indicative)
        or one.instrument.is_plainly_not(other.instrument)
        or one.is_swap != other.is_swap
        or one.settles_apart(other)
        or (ABSENT not in dates and dates[0] != dates[1])
        or differ(one.currency, other.currency)
    )


def _streamed_beside(hit: Quote, links: Iterable[Link]) -> list[Quote]:
    """A streamed price competes with the others on its link, and a hub's on all of its links."""
    if not _is_streamed(hit):
        return []
    requester, hub = hit.end.peer().party, hit.end.link.profile.hub
    quoters = [hit.end]
    if hub is not None and hub == requester:
        quoters = [end for link in links if link.profile.hub == hub for end in link.ends]
    return [
        quote
        for quoter in quoters
        if quoter.peer().party == requester
        for quote in _live_on(quoter, hit.terms)
        if _is_streamed(quote)
        and quote.client == hit.client
        and _is_the_same(quote.terms, hit.terms)
    ]


def _is_streamed(quote: Quote) -> bool:
    return quote.req_id is None or (quote.request is not None and quote.request.is_subscription)


def _live_on(quoter: End, terms: Terms) -> list[Quote]:
    instrument, bare = terms.instrument, terms.instrument.bare_symbol()
    if instrument.security_id is not None or bare is None:
        return live_in(quoter, Scope.SECURITY_ID, instrument.security_id)
    spellings = {instrument.symbol, bare, f"{bare[:3]}/{bare[3:]}"}
    return [quote for symbol in spellings for quote in live_in(quoter, Scope.SYMBOL, symbol)]


def _is_the_same(one: Terms, other: Terms) -> bool:
    """With no request in common, what one of them leaves out cannot be taken to agree."""
    own, others = one.instrument, other.instrument
    are_dated = one.settl_date != ABSENT and other.settl_date != ABSENT
    return (
        (own.strike, own.maturity, own.suffix) == (others.strike, others.maturity, others.suffix)
        and (are_dated or (one.tenor == other.tenor and one.settl_date == other.settl_date))
        and (one.is_swap or not (one.legs or other.legs))
    )
