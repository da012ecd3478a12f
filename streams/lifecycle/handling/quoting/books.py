"""Market data: W gives the whole of a dealer's book for an instrument, and X changes it."""

from streams.fix.values import ABSENT, either
from streams.lifecycle.handling import deadlines
from streams.lifecycle.handling.moves import end_quote
from streams.lifecycle.handling.publishing import publish_from_message
from streams.lifecycle.handling.quoting import namesakes, quotes
from streams.lifecycle.handling.quoting.replacing import book_of
from streams.lifecycle.handling.stand_ins import mark, stand_in_quote
from streams.lifecycle.joining.narrowing import client_named, unfinished
from streams.lifecycle.joining.quotes import restated
from streams.lifecycle.joining.requests import line_meant
from streams.lifecycle.meaning.action import Action, BookEntry, book_key
from streams.lifecycle.meaning.terms import NO_PRICES, Prices
from streams.lifecycle.state.links import End
from streams.lifecycle.state.subjects import Quote, Request
from streams.lifecycle.state.table import Status
from streams.records.codes import EventType, Flag


def on_snapshot(sender: End, action: Action) -> None:
    """An entry that is still there is updated, and the rest are replaced."""
    request = line_meant(sender.peer(), action, None)
    kept = {restated(sender, entry.quote_key(), entry, request) for entry in action.entries}
    gone = [quote for quote in _book(sender, action, request) if quote not in kept]
    if action.entries:
        quotes.replace_all(gone, action)
    else:
        _delete(sender, action, gone, request)
    for entry in action.entries:
        assert entry.book is not None
        _quote(sender, entry, entry.book, action.waited, NO_PRICES)


def _book(sender: End, action: Action, request: Request | None) -> list[Quote]:
    instrument = action.terms.instrument
    if request is not None:
        instrument = instrument.over(request.terms.instrument)
    source, client = action.parties.on_behalf_of, client_named(action, sender.peer())
    return [
        quote
        for quote in sender.replaceable.all(book_of(request, instrument))
        if source in (None, quote.dealer)
        and (client in (None, quote.client) if request is None else quote.request is request)
    ]


def on_refresh(sender: End, action: Action) -> None:
    for entry in action.entries:
        book = entry.book
        assert book is not None
        known = _known(sender, entry, book) if book.is_change or book.is_delete else None
        if known is None and (book.is_delete or book.is_bid is None):
            mark(sender, entry, Flag.NO_QUOTE)
            entry.book, entry.is_entry = None, False
            publish_from_message(entry, EventType.STATUS, stand_in_quote(sender, entry, None))
        elif known is None:
            _quote(sender, entry, book, action.waited, NO_PRICES)
        elif book.is_delete:
            _delete(sender, entry, [known], known.request)
        else:
            _change(known, entry, book, action.waited)


def _known(sender: End, entry: Action, book: BookEntry) -> Quote | None:
    request = line_meant(sender.peer(), entry, None)
    sides = [True, False] if book.is_bid is None else [book.is_bid]
    keys = [book_key(book.earlier_name or book.name, is_bid) for is_bid in sides]
    found = [restated(sender, key, entry, request) for key in keys]
    known = unfinished([quote for quote in found if quote is not None])
    entry.is_ambiguous = entry.is_ambiguous or len(known) > 1
    return known[-1] if known else None


def _change(known: Quote, entry: Action, book: BookEntry, waited: bool) -> None:
    """What it leaves out stays as it was."""
    book.is_bid = (known.key or "").startswith(book_key("", True))
    entry.terms = entry.terms.over(known.terms)
    entry.req_id = entry.req_id or known.req_id
    if book.earlier_name is None and entry.side_ids == (book.name,):
        entry.quote_id, entry.entry_id, entry.side_ids = known.quote_id, known.entry_id, ()
    if known.status is Status.OPEN:
        if entry.deadline == ABSENT:
            entry.deadline = known.valid_until
        if known.key != entry.quote_key():
            _rename(known, entry)
    _quote(known.end, entry, book, waited, known.prices)


def _rename(known: Quote, entry: Action) -> None:
    sender, key = known.end, entry.quote_key()
    holder = restated(sender, key, entry, known.request)
    if holder is not None:
        quotes.replace_all([holder], entry)
    if sender.quotes.newest(key) is None:
        known.rekey(key)
        if known.has_namesakes():
            namesakes.file(known)
    else:  # the name has had other uses, among which this must be the newest
        quotes.replace_all([known], entry)


def _quote(sender: End, entry: Action, book: BookEntry, waited: bool, earlier: Prices) -> None:
    prices = entry.prices = Prices()
    if book.is_bid:
        prices.bid_px = either(book.price, earlier.bid_px)
        prices.bid_size = either(book.size, earlier.bid_size)
    else:
        prices.offer_px = either(book.price, earlier.offer_px)
        prices.offer_size = either(book.size, earlier.offer_size)
    entry.waited = waited
    quotes.on_quote(sender, entry)


def _delete(sender: End, action: Action, deleted: list[Quote], request: Request | None) -> None:
    deadlines.catch_up(action, deleted)
    live = [quote for quote in deleted if not quote.is_closed()]
    for quote in live:
        end_quote(quote, EventType.CANCELED, action)
    if not live:
        subject = deleted[0] if deleted else stand_in_quote(sender, action, request)
        publish_from_message(action, EventType.STATUS, subject)
    deadlines.prolong(request, action)
