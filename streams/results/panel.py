"""The panel: the prices that the requester could have dealt on, as they stood at its hit."""

from collections.abc import Iterable
from typing import Final

from mypy_extensions import i64

from streams.fix.values import ABSENT, ZERO, differ, to_unscaled
from streams.lifecycle.meaning.codes import Scope
from streams.lifecycle.meaning.terms import NO_MORE, Terms
from streams.lifecycle.pricing import levels, sides
from streams.lifecycle.state.links import End, Link
from streams.lifecycle.state.scopes import live_in
from streams.lifecycle.state.subjects import Earlier, Quote, Request
from streams.lifecycle.state.table import Status
from streams.records.codes import Unit


class Version:
    """A quote with the prices that it had at some time."""

    def __init__(self, quote: Quote, earlier: Earlier | None = None) -> None:
        self.quote: Final = quote
        self.terms: Final = quote.terms
        self.dealer: Final = quote.dealer or quote.end.party
        self.prices = quote.prices if earlier is None else earlier.prices
        self.since = quote.origin.time if earlier is None else earlier.since
        self.is_indicative = (
            quote.is_marked_indicative if earlier is None else earlier.is_marked_indicative
        )
        self._earlier: Final = earlier

    def had_lapsed(self, time: i64) -> bool:
        quote = self.quote
        if self._earlier is not None:
            return self._earlier.due < time
        if quote.status is Status.EXPIRED:
            return not quote.expired_after(time)
        return quote.status is Status.OPEN and quote.due < time

    def stood(self, time: i64) -> bool:
        quote = self.quote
        if quote.status is Status.UNSEEN or self.had_lapsed(time):
            return False
        if self._earlier is not None or not quote.is_closed() or quote.status is Status.EXPIRED:
            return True
        allowance = quote.end.link.rules.grace if quote.was_dismissed else -1
        return quote.closed_at >= time - allowance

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
    """The latest first."""
    return [Version(quote)] + ([] if quote.earlier is None else [Version(quote, quote.earlier)])


def _as_at(quote: Quote, time: i64) -> Version | None:
    return next((one for one in versions(quote) if one.since <= time), None)


def rivals(hit: Quote, time: i64, requests: list[Request], links: Iterable[Link]) -> list[Version]:
    """Every other quote for the same thing that stood at that time, oldest first."""
    taken = _as_at(hit, time) or Version(hit)
    has_lapsed = taken.had_lapsed(time)
    quotes = {quote.serial: quote for quote in _streamed_beside(hit, links)}
    # One that had closed by then is in the running only if the hit's own quote had lapsed too.
    since = ABSENT if has_lapsed else time
    for request in requests:
        quotes.update({quote.serial: quote for quote in request.quotes.unordered()})
        for shelved in request.end.peer().shelf.copies(request, since):
            assert isinstance(shelved, Quote)
            quotes[shelved.serial] = shelved
    then = [_as_at(quotes[serial], time) for serial in sorted(quotes)]
    alike = [one for one in then if one and one.quote is not hit and _is_alike(one, taken)]
    latest = {one.dealer: one for one in sorted(alike, key=lambda one: one.since)}
    return [
        one
        for one in alike
        if one.stood(time) or (has_lapsed and latest[one.dealer] is one and one.had_lapsed(time))
    ]


def _is_alike(quote: Version, hit: Version) -> bool:
    one, other = quote.terms, hit.terms
    return not (
        (quote.is_indicative and not hit.is_indicative)
        or one.instrument.is_plainly_not(other.instrument)
        or one.is_swap != other.is_swap
        or one.settles_apart(other)
        or one.has_other_legs(other)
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
