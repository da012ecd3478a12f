"""Requests: opened and updated by R, and ended by whatever cancels or rejects them."""

from typing import Final

from streams.fix.values import ABSENT
from streams.lifecycle.handling import deadlines
from streams.lifecycle.handling.join import closest, pick, requests_named, requests_of, unfinished
from streams.lifecycle.handling.moves import end_quote, move_request
from streams.lifecycle.handling.publishing import event_from_message, publish, publish_from_message
from streams.lifecycle.handling.retention import discard
from streams.lifecycle.handling.stand_ins import mark, stand_in_request
from streams.lifecycle.meaning.action import NO_IDS, Action, Kind
from streams.lifecycle.meaning.terms import Terms
from streams.lifecycle.state.links import End
from streams.lifecycle.state.scopes import relist, unscope
from streams.lifecycle.state.subjects import Request, Subject
from streams.lifecycle.state.table import Status
from streams.records.codes import EventType, Flag, Reason

_MOST_NAMES: Final = 8


def on_request(sender: End, action: Action) -> None:
    known = sender.requests.all(action.req_id)
    deadlines.catch_up(action, known)
    recent = [one for one in known if one.clock is not None]  # the rest are kept only for a hit
    running = [one for one in recent if one.status is Status.OPEN or one.status is Status.HIT]
    if not running:
        for earlier in known:
            earlier.rename(NO_IDS)
    position = known[-1].position + 1 if running else 0
    is_single = len(known) == 1 and len(action.entries) == 1
    stand_ins = [one for one in recent if one.status is Status.UNSEEN and not one.is_closed()]
    for entry in action.entries:
        request = running[0] if running and is_single else closest(running, entry.terms)
        if request is None:
            request = _open(sender, entry, position)
            position += 1
            for stand_in in stand_ins:
                _adopt(request, stand_in, entry.terms, takes_all=len(action.entries) == 1)
            _state(request, entry, EventType.REQUESTED)
        else:
            running.remove(request)
            _state(request, entry, EventType.REQUEST_UPDATED)
    for stand_in in stand_ins:
        discard(stand_in)


def _open(requester: End, action: Action, position: int) -> Request:
    request = Request(
        requester, requester.partition.next_serial(), action.origin, action.request_name()
    )
    request.names = NO_IDS if request.req_id is None else (request.req_id,)
    request.position = position
    request.requested_at = action.time
    request.remember()
    return request


def _adopt(request: Request, stand_in: Request, terms: Terms, takes_all: bool) -> None:
    """It came too late for its quotes to wait: from here on they are its own."""
    for quote in stand_in.quotes.all():
        if takes_all or _is_on(quote, terms):
            unscope(quote)
            quote.attach(request)
            quote.terms = quote.terms.over(terms)
            if quote.status is Status.OPEN:
                relist(quote, quote.replace_key)
    for dealer, latest in stand_in.latest.items():
        if takes_all or (latest is not None and latest.request is request):
            request.latest[dealer] = latest
    for hit in [hit for hit in stand_in.hits if takes_all or _is_on(hit, terms)]:
        stand_in.hits.remove(hit)
        request.hits.append(hit)
        hit.request = request
        hit.touch()


def _is_on(subject: Subject, terms: Terms) -> bool:
    instrument = subject.terms.instrument
    return instrument.is_named() and instrument.agrees(terms.instrument)


def _state(request: Request, action: Action, kind: EventType) -> None:
    request.restate(action.origin)
    request.terms = request.shared_terms = action.terms.over(request.terms)
    request.dealer = action.dealer or request.dealer
    request.quote_type = action.quote_type or request.quote_type
    request.valid_until = action.deadline
    request.is_subscription = action.is_subscription or request.is_subscription
    learn_alias(request, action)
    move_request(request, kind, action)
    publish_from_message(action, kind, request)
    deadlines.expire_if_past(request, action)


def learn_alias(request: Request, action: Action) -> None:
    alias = action.req_alias
    if alias is None or alias in request.names or not 0 < len(request.names) < _MOST_NAMES:
        return
    for other in request.end.requests.all(alias):
        if other.names[0] != request.names[0]:
            other.rename(tuple([name for name in other.names if name != alias]))
    request.rename((*request.names, alias))


def named_by(sender: End, action: Action) -> list[Request]:
    """The instruments of the request that an unsubscribe or an AG names."""
    is_own = action.kind is Kind.REQUEST_CANCEL
    return requests_of(sender, action) if is_own else requests_named(sender, action)


def on_request_end(sender: End, action: Action) -> None:
    known = named_by(sender, action)
    deadlines.catch_up(action, known)
    done: list[Request] = []
    for entry in action.entries:
        picked = unfinished(pick(known, entry.terms))
        if not picked:
            mark(sender, entry, Flag.NO_REQUEST)
            requester = sender if action.kind is Kind.REQUEST_CANCEL else sender.peer()
            picked = [stand_in_request(requester, entry)]
        for request in picked:
            if request not in done:
                done.append(request)
                end(request, entry, action.meaning.on_request)


def end(request: Request, action: Action, kind: EventType) -> None:
    """`kind` is REQUEST_CANCELED, REQUEST_REJECTED or REQUEST_EXPIRED."""
    if not request.is_closed():
        deadlines.catch_up(action, request.quotes.live())
    if request.is_closed():
        publish_from_message(action, EventType.STATUS, request)
    elif kind is EventType.REQUEST_EXPIRED:
        deadlines.expire_request(request, action, Reason.REPORTED)
    elif kind is EventType.REQUEST_REJECTED:
        _reject(request, action)
    else:
        publish_from_message(action, kind, request, action.meaning.reason)
        withdraw(request, kind, action)


def _reject(request: Request, action: Action) -> None:
    quoter = request.end.peer()
    dealer = action.named_dealer() if action.clock is quoter else None
    event = event_from_message(action, EventType.REQUEST_REJECTED, request)
    event.dealer = dealer or quoter.party
    if request.requested_at != ABSENT and (event.dealer or "") not in request.latest:
        event.response_time_us = action.time - request.requested_at
    publish(event, action, request)
    if dealer is None or dealer == quoter.party:
        withdraw(request, EventType.REQUEST_REJECTED, action)
    else:
        deadlines.prolong(request, action)


def withdraw(request: Request, by: EventType, action: Action) -> None:
    move_request(request, by, action)
    for quote in request.quotes.live():
        end_quote(quote, EventType.CANCELED, action, Reason.REQUEST_ENDED)
