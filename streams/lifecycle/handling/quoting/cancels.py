"""QuoteCancel (Z): the requester ends its request, or the quoter withdraws quotes."""

from streams.fix.values import ABSENT, differ
from streams.lifecycle.containers.entities import serial_of
from streams.lifecycle.handling import deadlines, requests
from streams.lifecycle.handling.moves import end_quote, move_quote
from streams.lifecycle.handling.publishing import publish_from_message, publish_from_state
from streams.lifecycle.handling.quoting.replacing import replace_key, rivals_for_place
from streams.lifecycle.handling.stand_ins import mark, stand_in_quote
from streams.lifecycle.joining.narrowing import client_named, dealer_named
from streams.lifecycle.joining.quotes import choose, identity, namesakes, quotes_named
from streams.lifecycle.joining.rejects import cancel_names
from streams.lifecycle.joining.requests import (
    has_request,
    lines_meant,
    lines_on,
    newest_request,
    requests_of,
)
from streams.lifecycle.meaning.action import Action
from streams.lifecycle.meaning.codes import CancelType, Scope
from streams.lifecycle.meaning.fields import INDICATIVE
from streams.lifecycle.meaning.terms import Instrument
from streams.lifecycle.state.handles import Handle
from streams.lifecycle.state.links import End
from streams.lifecycle.state.partition import BATCH
from streams.lifecycle.state.scopes import enlist, live_in
from streams.lifecycle.state.subjects import Quote, Request
from streams.lifecycle.state.table import Status
from streams.records.codes import EventType, Flag, Reason


def is_early(sender: End, action: Action) -> bool:
    if has_request(sender, action):
        return False
    if action.cancel_type == CancelType.QUOTE and action.quote_id is not None:
        return not quotes_named(sender, action)
    return _names_unknown_request(sender, action) and not _targets(sender, action)


def on_cancel(sender: End, action: Action) -> bool:
    """False if it has more quotes to cancel than fit in a batch: call again."""
    if has_request(sender, action):
        lines = _listed(sender, action) or requests_of(sender, action)
        deadlines.catch_up(action, lines)
        for request in requests.unended(lines):
            requests.end(request, action, EventType.REQUEST_CANCELED)
        return True

    targets = _targets(sender, action)
    batch = targets[:BATCH]
    deadlines.catch_up(action, batch)
    live = [quote for quote in batch if not quote.is_closed()]
    cancel(live, action, action.quote_id, None)
    for quote in live:
        deadlines.prolong(quote.request, action)
    if len(targets) > BATCH:
        return False
    if not live:
        _cancel_nothing(sender, action, batch)
    return True


def cancel(live: list[Quote], action: Action, own_id: str | None, reason: Reason | None) -> None:
    """The quoter withdraws them, which the other end may yet refuse."""
    names = cancel_names(action, own_id)
    for name in names if live else ():  # what an earlier cancel of that name closed must stay older
        live[0].end.shelf.recall(Handle.CANCEL + name)
    for quote in live:
        end_quote(quote, EventType.CANCELED, action, reason)
        quote.file(Handle.CANCEL, names)


def on_cancel_refused(action: Action, canceled: list[Quote]) -> None:
    """They are live again, but for those that have been hit or made anew since."""
    spared = 0
    for quote in canceled:
        quote.file(Handle.CANCEL, [])
        if not action.denies_quote and _may_come_back(quote, action):
            spared += 1
            enlist(quote)
            move_quote(quote, EventType.QUOTED, action)
            publish_from_state(action, EventType.QUOTED, quote, Reason.CANCEL_REFUSED)
            deadlines.expire_if_past(quote, action)
            deadlines.prolong(quote.request, action)
        else:
            quote.replace_key = None
    if not spared:
        publish_from_message(action, EventType.STATUS, canceled[0])


def _may_come_back(quote: Quote, action: Action) -> bool:
    if quote.status is not Status.CLOSED or any(
        hit.serial > quote.joined for hit in quote.hits or []
    ):
        return False
    if quote.request is not None and not quote.request.is_running():
        return False
    others = [one for one in namesakes(quote.end, quote.key, action) if one.serial > quote.serial]
    if any(not one.has_namesakes() or identity(one) == identity(quote) for one in others):
        return False
    if others and not quote.overlaps:
        for other in others:
            other.overlaps = True
            other.touch()
    quote.replace_key = replace_key(quote, None)
    return quote.is_entry() or not rivals_for_place(quote)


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
    named = lines_meant(sender.peer(), action)
    quote = stand_in_quote(sender, action, named[0] if len(named) == 1 else None)
    is_canceled = action.quote_id is not None and not closed
    publish_from_message(action, EventType.CANCELED if is_canceled else EventType.STATUS, quote)
    move_quote(quote, EventType.CANCELED, action)


def _names_unknown_request(sender: End, action: Action) -> bool:
    return action.request_name() is not None and not has_request(sender.peer(), action)


def _listed(requester: End, action: Action) -> list[Request]:
    """A cancel seldom says which value date or size it means, so it takes all that fit as well."""
    if action.cancel_type == CancelType.ALL:
        return []
    listed: dict[int, Request] = {}
    for entry in action.entries:
        picked = lines_meant(requester, entry)
        if len(picked) == 1:
            fit = _fit(picked[0], entry)
            picked = [line for line in lines_on(requester, entry) if _fit(line, entry) == fit]
        listed.update({request.serial: request for request in picked})
        action.is_ambiguous = action.is_ambiguous or entry.is_ambiguous
    return list(listed.values())


def _fit(request: Request, entry: Action) -> tuple[bytes, int]:
    return request.terms.instrument.key(), entry.terms.mismatches(request.terms)


def _targets(quoter: End, action: Action) -> list[Quote]:
    """Oldest first. Of a long list, only enough to tell that it is longer than a batch."""
    requester = quoter.peer()
    if action.cancel_type != CancelType.ALL:
        named = _named(quoter, action)
        if action.cancel_type != CancelType.QUOTE:
            named = [quote for quote in named if not _is_anothers(quote, action)]
        if named:
            return named
    asked, client = requests_of(requester, action), client_named(action, requester)
    lists_nothing = not any(entry.terms.instrument.is_named() for entry in action.entries)
    by_instrument = action.cancel_type in (ABSENT, CancelType.INSTRUMENTS)
    if action.cancel_type == CancelType.ALL or (asked and by_instrument and lists_nothing):
        dealers = {dealer_named(entry, requester) for entry in action.entries}
        found = [(dealer, _everything(quoter, asked, dealer, client)) for dealer in dealers]
    else:
        found = [
            (dealer_named(entry, requester), _in_scope(quoter, action, entry))
            for entry in action.entries
        ]
    lines = set(asked)
    narrowed = {
        quote.serial: quote
        for dealer, quotes in found
        for quote in quotes
        if dealer in (None, quote.dealer)
        and (quote.request in lines if asked else not differ(client, quote.client))
    }
    return sorted(narrowed.values(), key=serial_of)


def _named(quoter: End, action: Action) -> list[Quote]:
    """Among namesakes, each instrument that the cancel lists picks one."""
    newest = quoter.quotes.newest(action.quote_id)
    listed = [entry for entry in action.entries if entry.terms.instrument.is_named()]
    if newest is None or not newest.has_namesakes() or not listed:
        return quotes_named(quoter, action)
    chosen = {choose(namesakes(quoter, action.quote_id, entry), entry) for entry in listed}
    action.is_ambiguous = any(entry.is_ambiguous for entry in listed)
    return sorted(chosen, key=serial_of)


def _is_anothers(quote: Quote, action: Action) -> bool:
    """Whether the cancel's own id only happens to be that of another dealer's or request's."""
    requester = quote.end.peer()
    dealer = dealer_named(action, requester, quote.client)
    if dealer is not None and quote.dealer not in (None, dealer, quote.end.party):
        return True
    asked = newest_request(requester, action)
    return asked is not None and quote.req_id not in (None, asked.req_id)


def _everything(
    quoter: End, asked: list[Request], dealer: str | None, client: str | None
) -> list[Quote]:
    if asked:
        return [quote for request in asked for quote in request.quotes.live()]
    if dealer is not None:
        return live_in(quoter, Scope.DEALER, dealer)
    live = quoter.live_quotes.first(BATCH + 1) if client is None else quoter.live_quotes.all()
    return [quote for quote in live if isinstance(quote, Quote)]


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
