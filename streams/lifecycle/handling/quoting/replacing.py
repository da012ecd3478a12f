"""Which live quotes a new one takes the place of."""

from typing import Final

from librt.strings import BytesWriter

from streams.avro.binary import (
    write_boolean,
    write_long,
    write_optional_bytes,
    write_optional_string,
)
from streams.fix.values import ABSENT, differ, to_unscaled
from streams.lifecycle.meaning.action import Action
from streams.lifecycle.meaning.rules import Match
from streams.lifecycle.meaning.terms import Instrument
from streams.lifecycle.state.subjects import Quote, Request

_TOGETHER: Final = 50_000  # microseconds, within which a dealer sends the tiers of one ladder
_MOST_COMPARED: Final = 1_000  # live quotes of one request
_OF_A_LADDER: Final = [Match.DEALER, Match.REQUEST, Match.INSTRUMENT, Match.SETTLEMENT]


def replace_key(quote: Quote, side: str | None) -> bytes | None:
    """What another quote must share with this one to take its place.

    Entries are replaced only together, so those of one ladder or of one book all have the same.
    """
    matches = quote.end.link.rules.replace_by
    if not quote.is_entry():
        return None if matches is None else _key(quote, matches, side)
    if quote.is_in_book():
        return book_of(quote.request, quote.terms.instrument)
    if matches is None or quote.request is None:
        return None
    return b"ladder" + _key(quote, _OF_A_LADDER, None)


def book_of(request: Request | None, instrument: Instrument) -> bytes:
    out = BytesWriter()
    out.write(b"book")
    write_optional_string(out, None if request is None else request.req_id)
    write_long(out, 0 if request is None else request.position)
    instrument.write_key(out)
    return out.getvalue()


def replaced_by(quote: Quote, action: Action) -> list[Quote]:
    """For a quote that is no entry."""
    same = _with_its_legs(quote, rivals_for_place(quote))
    request = quote.request
    if same or request is None or (quote.dealer or "") not in request.latest:
        return same
    return _with_its_legs(quote, _also_covering(quote, request, action))


def _with_its_legs(quote: Quote, others: list[Quote]) -> list[Quote]:
    """A far date and legs are not in the key, since a dealer need not repeat them in each quote."""
    terms, matches = quote.terms, quote.end.link.rules.replace_by
    if matches is None or not (terms.is_swap or terms.legs):
        return others
    return [
        other
        for other in others
        if not (Match.SETTLEMENT in matches and terms.settles_apart(other.terms))
        and not (Match.INSTRUMENT in matches and terms.has_other_legs(other.terms))
    ]


def rivals_for_place(quote: Quote) -> list[Quote]:
    same = quote.end.replaceable.all(quote.replace_key)
    if len(same) == 1 and same[0].client == quote.client:
        return same
    return [other for other in same if is_for_same_client(other, quote)]


def is_for_same_client(one: Quote, other: Quote) -> bool:
    if one.request is not None and other.request is not None:
        return one.request.client == other.request.client
    return not differ(one.client, other.client)


def _also_covering(quote: Quote, request: Request, action: Action) -> list[Quote]:
    """Any size that would do for the request is a price for the same trade."""
    matches, quantity = quote.end.link.rules.replace_by, request.terms.quantity
    if matches is None or Match.SOLICITED_SIZES not in matches or quantity is None:
        return []
    if request.quotes.live_count > _MOST_COMPARED or not _covers(quote, quantity):
        return []
    but_for_size: list[Match] = [one for one in matches if one is not Match.SOLICITED_SIZES]
    key = _key(quote, but_for_size, None)
    return [
        other
        for other in request.quotes.live()
        if not other.is_entry()
        and action.time - other.origin.time >= _TOGETHER
        and _covers(other, quantity)
        and _key(other, but_for_size, None) == key
    ]


def _covers(quote: Quote, quantity: bytes) -> bool:
    prices, own = quote.prices, quote.terms.quantity
    if prices.bid_size is None and prices.offer_size is None:
        return own is None or to_unscaled(own) >= to_unscaled(quantity)
    return prices.covers(quantity)


def _key(quote: Quote, matches: list[Match], side: str | None) -> bytes:
    out = BytesWriter()
    terms, prices = quote.terms, quote.prices
    for match in matches:
        if match is Match.DEALER:
            write_optional_string(out, quote.dealer)
        elif match is Match.REQUEST:
            write_optional_string(out, quote.req_id)
            write_long(out, 0 if quote.request is None else quote.request.position)
        elif match is Match.INSTRUMENT:
            terms.instrument.write_key(out)
        elif match is Match.SETTLEMENT:
            is_dated = terms.settl_date != ABSENT
            write_long(out, terms.settl_date if is_dated else 0)
            write_optional_string(out, None if is_dated else terms.tenor)
        elif match is Match.SIDES:
            has_bid, has_offer = prices.has_bid(), prices.has_offer()
            write_boolean(out, has_bid)
            write_boolean(out, has_offer)
            write_optional_string(out, None if has_bid or has_offer else side or terms.side)
        elif match is Match.QUOTE_TYPE:
            write_optional_string(out, quote.quote_type)
        elif match is Match.CURRENCY:
            write_optional_string(out, terms.currency)
        elif match is Match.SIZES or quote.req_id is not None:
            is_sized = prices.bid_size is not None or prices.offer_size is not None
            write_optional_bytes(out, prices.bid_size if is_sized else terms.quantity)
            write_optional_bytes(out, prices.offer_size)
    return out.getvalue()
