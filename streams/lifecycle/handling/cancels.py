"""QuoteCancel (Z): the requester ends its request, or the quoter withdraws quotes."""

from streams.fix.values import ABSENT
from streams.lifecycle.containers.entities import serial_of
from streams.lifecycle.handling import deadlines, requests
from streams.lifecycle.handling.join import pick, quotes_named, requests_of, unfinished
from streams.lifecycle.handling.moves import end_quote, move_quote
from streams.lifecycle.handling.publishing import publish_from_message
from streams.lifecycle.handling.stand_ins import mark, stand_in_quote
from streams.lifecycle.meaning.action import Action
from streams.lifecycle.meaning.codes import CancelType, Scope
from streams.lifecycle.meaning.fields import INDICATIVE
from streams.lifecycle.meaning.terms import Instrument
from streams.lifecycle.state.links import End
from streams.lifecycle.state.partition import BATCH
from streams.lifecycle.state.scopes import live_in
from streams.lifecycle.state.subjects import Quote, Request
from streams.records.codes import EventType, Flag


def is_early(sender: End, action: Action) -> bool:
    if requests_of(sender, action):
        return False
    if action.cancel_type == CancelType.QUOTE and action.quote_id is not None:
        return not quotes_named(sender, action)
    return _names_unknown_request(sender, action) and not _targets(sender, action)


def on_cancel(sender: End, action: Action) -> bool:
    """False if it has more quotes to cancel than fit in a batch: call again."""
    own = requests_of(sender, action)
    if own:
        deadlines.catch_up(action, own)
        for request in unfinished(_listed(own, action) or own):
            requests.end(request, action, EventType.REQUEST_CANCELED)
        return True

    targets = _targets(sender, action)
    batch = targets[:BATCH]
    deadlines.catch_up(action, batch)
    live = [quote for quote in batch if not quote.is_closed()]
    for quote in live:
        end_quote(quote, EventType.CANCELED, action)
        deadlines.prolong(quote.request, action)
    if len(targets) > BATCH:
        return False
    if not live:
        _cancel_nothing(sender, action, batch)
    return True


def _cancel_nothing(sender: End, action: Action, closed: list[Quote]) -> None:
    if len(closed) == 1:
        publish_from_message(action, EventType.STATUS, closed[0])
        return
    names_a_quote = action.cancel_type == CancelType.QUOTE
    if names_a_quote and not closed:
        mark(sender, action, Flag.NO_QUOTE)
    elif _names_unknown_request(sender, action):
        mark(sender, action, Flag.NO_REQUEST)
    if not names_a_quote:
        action.quote_id = None  # it is the cancel's own
    if len(action.entries) == 1:
        action.terms = action.entries[0].terms
    named = pick(requests_of(sender.peer(), action), action.terms)
    quote = stand_in_quote(sender, action, named[0] if len(named) == 1 else None)
    is_canceled = action.quote_id is not None and not closed
    publish_from_message(action, EventType.CANCELED if is_canceled else EventType.STATUS, quote)
    move_quote(quote, EventType.CANCELED, action)


def _names_unknown_request(sender: End, action: Action) -> bool:
    return action.request_name() is not None and not requests_of(sender.peer(), action)


def _listed(named: list[Request], action: Action) -> list[Request]:
    """A cancel seldom says which value date or size it means, so it takes all that fit as well."""
    if action.cancel_type == CancelType.ALL:
        return named
    listed: dict[int, Request] = {}
    for entry in action.entries:
        picked = pick(named, entry.terms)
        if len(picked) == 1:
            fit = _fit(picked[0], entry)
            picked = [request for request in named if _fit(request, entry) == fit]
        listed.update({request.serial: request for request in picked})
    return list(listed.values())


def _fit(request: Request, entry: Action) -> tuple[bytes, int]:
    return request.terms.instrument.key(), entry.terms.mismatches(request.terms)


def _targets(quoter: End, action: Action) -> list[Quote]:
    """Oldest first. Of a long list, only enough to tell that it is longer than a batch."""
    asked = requests_of(quoter.peer(), action)
    if action.cancel_type != CancelType.ALL:
        named = quotes_named(quoter, action)
        if action.cancel_type != CancelType.QUOTE:
            named = [quote for quote in named if not _is_anothers(quote, action, asked)]
        if named:
            return named
    lists_nothing = not any(entry.terms.instrument.is_named() for entry in action.entries)
    by_instrument = action.cancel_type in (ABSENT, CancelType.INSTRUMENTS)
    if action.cancel_type == CancelType.ALL or (asked and by_instrument and lists_nothing):
        dealers = {entry.named_dealer() for entry in action.entries}
        found = [(dealer, _everything(quoter, asked, dealer)) for dealer in dealers]
    else:
        found = [
            (entry.named_dealer(), _in_scope(quoter, action, entry)) for entry in action.entries
        ]
    narrowed = {
        quote.serial: quote
        for dealer, quotes in found
        for quote in quotes
        if dealer in (None, quote.dealer) and (not asked or quote.request in asked)
    }
    return sorted(narrowed.values(), key=serial_of)


def _is_anothers(quote: Quote, action: Action, asked: list[Request]) -> bool:
    """Whether the cancel's own id only happens to be that of another dealer's or request's."""
    dealer = action.named_dealer()
    if dealer is not None and quote.dealer not in (None, dealer, quote.end.party):
        return True
    return bool(asked) and quote.req_id not in (None, asked[0].req_id)


def _everything(quoter: End, asked: list[Request], dealer: str | None) -> list[Quote]:
    if asked:
        return [quote for request in asked for quote in request.quotes.live()]
    if dealer is not None:
        return live_in(quoter, Scope.DEALER, dealer)
    return [quote for quote in quoter.live_quotes.first(BATCH + 1) if isinstance(quote, Quote)]


def _in_scope(quoter: End, action: Action, entry: Action) -> list[Quote]:
    listed = entry.terms.instrument
    cancel_type = action.cancel_type
    if cancel_type in (ABSENT, CancelType.INSTRUMENTS):
        return live_on_instrument(quoter, listed)
    if cancel_type == CancelType.SECURITY_TYPE:
        return live_in(quoter, Scope.SECURITY_TYPE, listed.security_type)
    if cancel_type == CancelType.UNDERLYING:
        return _live_on_underlying(quoter, listed)
    if cancel_type == CancelType.QUOTE_TYPE:
        return live_in(quoter, Scope.QUOTE_TYPE, entry.quote_type or INDICATIVE)
    if cancel_type == CancelType.ISSUER:
        return live_in(quoter, Scope.ISSUER, listed.issuer)
    if cancel_type == CancelType.UNDERLYING_ISSUER:
        return live_in(quoter, Scope.UNDERLYING_ISSUER, listed.underlying_issuer or listed.issuer)
    return []


def live_on_instrument(quoter: End, listed: Instrument) -> list[Quote]:
    by_id = live_in(quoter, Scope.SECURITY_ID, listed.security_id)
    by_symbol = live_in(quoter, Scope.SYMBOL, listed.symbol)
    found = {quote.serial: quote for quote in by_id + by_symbol}
    return [found[at] for at in sorted(found) if listed.selects(found[at].terms.instrument)]


def _live_on_underlying(quoter: End, listed: Instrument) -> list[Quote]:
    """With no underlying given, the listed instrument is it."""
    if listed.underlying_id is None and listed.underlying_symbol is None:
        security_id, symbol = listed.security_id, listed.symbol
    else:
        security_id, symbol = listed.underlying_id, listed.underlying_symbol
    by_id = live_in(quoter, Scope.UNDERLYING_ID, security_id)
    return by_id + live_in(quoter, Scope.UNDERLYING_SYMBOL, symbol)
