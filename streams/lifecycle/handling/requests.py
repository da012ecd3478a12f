"""Requests: opened and updated by R, and ended by whatever cancels or rejects them."""

from typing import Final

from streams.fix.values import ABSENT
from streams.lifecycle.handling import deadlines
from streams.lifecycle.handling.events import announce, publish, relate, report
from streams.lifecycle.handling.join import closest, pick, requests_named, requests_of, unfinished
from streams.lifecycle.handling.retention import close_quote, close_request, discard
from streams.lifecycle.handling.stand_ins import mark, unseen_request
from streams.lifecycle.meaning.action import NO_IDS, Kind, Step
from streams.lifecycle.meaning.terms import Terms
from streams.lifecycle.state.links import End
from streams.lifecycle.state.scopes import relist, unscope
from streams.lifecycle.state.subjects import Request, Status, Subject
from streams.records.event import EventType, Flag, Reason

_MOST_NAMES: Final = 8


def on_request(sender: End, step: Step) -> None:
    known = sender.requests.all(step.req_id)
    deadlines.catch_up(step, known)
    running = [one for one in known if one.status is Status.OPEN or one.status is Status.HIT]
    if not running:
        for earlier in known:
            earlier.rename(NO_IDS)
    position = known[-1].position + 1 if running else 0
    is_single = len(known) == 1 and len(step.entries) == 1
    stand_ins = [one for one in known if one.status is Status.UNSEEN and not one.is_closed()]
    for entry in step.entries:
        request = running[0] if running and is_single else closest(running, entry.terms)
        if request is None:
            request = _open(sender, entry, position)
            position += 1
            for stand_in in stand_ins:
                _adopt(request, stand_in, entry.terms, takes_all=len(step.entries) == 1)
            _state(request, entry, EventType.REQUESTED)
        else:
            running.remove(request)
            _state(request, entry, EventType.REQUEST_UPDATED)
    for stand_in in stand_ins:
        discard(stand_in)


def _open(requester: End, step: Step, position: int) -> Request:
    request = Request(requester, requester.ledger.next_serial(), step.origin, step.request_name())
    request.status = Status.OPEN
    request.names = NO_IDS if request.req_id is None else (request.req_id,)
    request.position = position
    request.requested_at = step.time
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
                relist(quote, quote.slot)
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


def _state(request: Request, step: Step, kind: EventType) -> None:
    request.restate(step.origin)
    request.terms = step.terms.over(request.terms)
    request.dealer = step.dealer or request.dealer
    request.quote_type = step.quote_type or request.quote_type
    request.valid_until = step.deadline
    request.is_subscription = step.is_subscription or request.is_subscription
    learn_alias(request, step)
    run(request, step)
    report(step, kind, request)
    deadlines.expire_if_past(request, step)


def run(request: Request, step: Step) -> None:
    """Starts its deadline, or starts it again."""
    request.status = Status.OPEN
    request.join(request.end.open_requests)
    deadlines.start(request, step, request.end.link.rules.request_timeout)


def learn_alias(request: Request, step: Step) -> None:
    alias = step.req_alias
    if alias is None or alias in request.names or not 0 < len(request.names) < _MOST_NAMES:
        return
    for other in request.end.requests.all(alias):
        if other.names[0] != request.names[0]:
            other.rename(tuple([name for name in other.names if name != alias]))
    request.rename((*request.names, alias))


def named_by(sender: End, step: Step) -> list[Request]:
    """The instruments of the request that an unsubscribe or an AG names."""
    is_own = step.kind is Kind.REQUEST_CANCEL
    return requests_of(sender, step) if is_own else requests_named(sender, step)


def on_request_end(sender: End, step: Step) -> None:
    known = named_by(sender, step)
    deadlines.catch_up(step, known)
    done: list[Request] = []
    for entry in step.entries:
        picked = unfinished(pick(known, entry.terms))
        if not picked:
            mark(sender, entry, Flag.NO_REQUEST)
            requester = sender if step.kind is Kind.REQUEST_CANCEL else sender.peer()
            picked = [unseen_request(requester, entry)]
        for request in picked:
            if request not in done:
                done.append(request)
                end(request, entry, step.transition.on_request)


def end(request: Request, step: Step, kind: EventType) -> None:
    """`kind` is REQUEST_CANCELED, REQUEST_REJECTED or REQUEST_EXPIRED."""
    if not request.is_closed():
        deadlines.catch_up(step, request.quotes.live())
    if request.is_closed():
        report(step, EventType.STATUS, request)
    elif kind is EventType.REQUEST_EXPIRED:
        deadlines.expire_request(request, step, Reason.REPORTED)
    elif kind is EventType.REQUEST_REJECTED:
        _reject(request, step)
    else:
        report(step, kind, request, step.transition.reason)
        withdraw(request, step)


def _reject(request: Request, step: Step) -> None:
    quoter = request.end.peer()
    dealer = step.named_dealer() if step.clock is quoter else None
    event = relate(step, EventType.REQUEST_REJECTED, request)
    event.dealer = dealer or quoter.party
    if request.requested_at != ABSENT and (event.dealer or "") not in request.latest:
        event.response_time_us = step.time - request.requested_at
    publish(event, step, request)
    if dealer is None or dealer == quoter.party:
        withdraw(request, step)
    else:
        deadlines.prolong(request, step)


def withdraw(request: Request, step: Step) -> None:
    close_request(request, step)
    for quote in request.quotes.live():
        announce(step, EventType.CANCELED, quote, Reason.REQUEST_ENDED)
        close_quote(quote, step)
