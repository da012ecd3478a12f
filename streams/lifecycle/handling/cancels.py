"""QuoteCancel (Z): the requester ends its request, or the quoter withdraws quotes."""

from typing import Final

from streams.fix.values import ABSENT
from streams.lifecycle.containers.entities import serial_of
from streams.lifecycle.handling import deadlines, requests
from streams.lifecycle.handling.events import announce, report
from streams.lifecycle.handling.join import pick, quotes_named, requests_of, unfinished
from streams.lifecycle.handling.retention import close_quote
from streams.lifecycle.handling.stand_ins import mark, unseen_quote
from streams.lifecycle.meaning.action import Step
from streams.lifecycle.meaning.fields import INDICATIVE
from streams.lifecycle.meaning.terms import Instrument
from streams.lifecycle.state.links import End
from streams.lifecycle.state.partition import BATCH
from streams.lifecycle.state.scopes import Scope, live_in
from streams.lifecycle.state.subjects import Quote, Request
from streams.records.event import EventType, Flag


class CancelType:
    """QuoteCancelType(298)."""

    INSTRUMENTS: Final = 1
    SECURITY_TYPE: Final = 2
    UNDERLYING: Final = 3
    ALL: Final = 4
    QUOTE: Final = 5
    QUOTE_TYPE: Final = 6
    ISSUER: Final = 7
    UNDERLYING_ISSUER: Final = 8


def is_early(sender: End, step: Step) -> bool:
    if requests_of(sender, step):
        return False
    if step.cancel_type == CancelType.QUOTE and step.quote_id is not None:
        return not quotes_named(sender, step)
    return _names_unknown_request(sender, step) and not _targets(sender, step)


def on_cancel(sender: End, step: Step) -> bool:
    """False if it has more quotes to cancel than fit in a batch: call again."""
    own = requests_of(sender, step)
    if own:
        deadlines.catch_up(step, own)
        for request in unfinished(_listed(own, step) or own):
            requests.end(request, step, EventType.REQUEST_CANCELED)
        return True

    targets = _targets(sender, step)
    batch = targets[:BATCH]
    deadlines.catch_up(step, batch)
    live = [quote for quote in batch if not quote.is_closed()]
    for quote in live:
        announce(step, EventType.CANCELED, quote)
        close_quote(quote, step)
        deadlines.prolong(quote.request, step)
    if len(targets) > BATCH:
        return False
    if not live:
        _cancel_nothing(sender, step, batch)
    return True


def _cancel_nothing(sender: End, step: Step, closed: list[Quote]) -> None:
    if len(closed) == 1:
        report(step, EventType.STATUS, closed[0])
        return
    names_a_quote = step.cancel_type == CancelType.QUOTE
    if names_a_quote and not closed:
        mark(sender, step, Flag.NO_QUOTE)
    elif _names_unknown_request(sender, step):
        mark(sender, step, Flag.NO_REQUEST)
    if not names_a_quote:
        step.quote_id = None  # it is the cancel's own
    if len(step.entries) == 1:
        step.terms = step.entries[0].terms
    named = pick(requests_of(sender.peer(), step), step.terms)
    quote = unseen_quote(sender, step, named[0] if len(named) == 1 else None)
    is_canceled = step.quote_id is not None and not closed
    report(step, EventType.CANCELED if is_canceled else EventType.STATUS, quote)
    close_quote(quote, step)


def _names_unknown_request(sender: End, step: Step) -> bool:
    return step.request_name() is not None and not requests_of(sender.peer(), step)


def _listed(named: list[Request], step: Step) -> list[Request]:
    """A cancel seldom says which value date or size it means, so it takes all that fit as well."""
    if step.cancel_type == CancelType.ALL:
        return named
    listed: dict[int, Request] = {}
    for entry in step.entries:
        picked = pick(named, entry.terms)
        if len(picked) == 1:
            fit = _fit(picked[0], entry)
            picked = [request for request in named if _fit(request, entry) == fit]
        listed.update({request.serial: request for request in picked})
    return list(listed.values())


def _fit(request: Request, entry: Step) -> tuple[bytes, int]:
    return request.terms.instrument.key(), entry.terms.mismatches(request.terms)


def _targets(quoter: End, step: Step) -> list[Quote]:
    """Oldest first. Of a long list, only enough to tell that it is longer than a batch."""
    asked = requests_of(quoter.peer(), step)
    if step.cancel_type != CancelType.ALL:
        named = quotes_named(quoter, step)
        if step.cancel_type != CancelType.QUOTE:
            named = [quote for quote in named if not _is_anothers(quote, step, asked)]
        if named:
            return named
    lists_nothing = not any(entry.terms.instrument.is_named() for entry in step.entries)
    by_instrument = step.cancel_type in (ABSENT, CancelType.INSTRUMENTS)
    if step.cancel_type == CancelType.ALL or (asked and by_instrument and lists_nothing):
        dealers = {entry.named_dealer() for entry in step.entries}
        found = [(dealer, _everything(quoter, asked, dealer)) for dealer in dealers]
    else:
        found = [(entry.named_dealer(), _in_scope(quoter, step, entry)) for entry in step.entries]
    narrowed = {
        quote.serial: quote
        for dealer, quotes in found
        for quote in quotes
        if dealer in (None, quote.dealer) and (not asked or quote.request in asked)
    }
    return sorted(narrowed.values(), key=serial_of)


def _is_anothers(quote: Quote, step: Step, asked: list[Request]) -> bool:
    """Whether the cancel's own id only happens to be that of another dealer's or request's."""
    dealer = step.named_dealer()
    if dealer is not None and quote.dealer not in (None, dealer, quote.end.party):
        return True
    return bool(asked) and quote.req_id not in (None, asked[0].req_id)


def _everything(quoter: End, asked: list[Request], dealer: str | None) -> list[Quote]:
    if asked:
        return [quote for request in asked for quote in request.quotes.live()]
    if dealer is not None:
        return live_in(quoter, Scope.DEALER, dealer)
    return [quote for quote in quoter.live_quotes.first(BATCH + 1) if isinstance(quote, Quote)]


def _in_scope(quoter: End, step: Step, entry: Step) -> list[Quote]:
    listed = entry.terms.instrument
    cancel_type = step.cancel_type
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
