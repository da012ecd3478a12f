"""Requests: opened and updated by R, and ended by whatever cancels or rejects them."""

from typing import Final

from streams.fix.values import ABSENT, differ
from streams.lifecycle.handling import deadlines
from streams.lifecycle.handling.moves import end_quote, move_request, time_quote
from streams.lifecycle.handling.publishing import event_from_message, publish, publish_from_message
from streams.lifecycle.handling.retention import discard
from streams.lifecycle.handling.stand_ins import mark, stand_in_request
from streams.lifecycle.handling.trading import refusals
from streams.lifecycle.joining.narrowing import answering_dealer, client_named, dealer_named, narrow
from streams.lifecycle.joining.requests import closest, has_request, lines_meant, requester_named
from streams.lifecycle.meaning.action import NO_IDS, Action, Kind
from streams.lifecycle.meaning.terms import Terms
from streams.lifecycle.state.handles import Handle, by_instrument
from streams.lifecycle.state.links import End
from streams.lifecycle.state.scopes import Scoped, relist
from streams.lifecycle.state.subjects import Request, Subject
from streams.lifecycle.state.table import Status
from streams.records.codes import EventType, Flag, Reason

_MOST_NAMES: Final = 8


def on_request(sender: End, action: Action) -> None:
    client = client_named(action.entries[0], sender)
    known = [one for one in sender.requests.all(action.req_id) if _is_clients(one, client)]
    deadlines.catch_up(action, known)
    recent = [one for one in known if one.clock is not None]  # the rest are kept only for a hit
    running = _Running([one for one in recent if one.status in (Status.OPEN, Status.HIT)])
    position = known[-1].position + 1 if running.lines else 0
    if not running.lines:
        for earlier in known:
            earlier.rename(NO_IDS)
    is_single = len(known) == 1 and len(action.entries) == 1
    stand_ins = [one for one in recent if one.status is Status.UNSEEN and not one.is_closed()]
    for entry in action.entries:
        request = known[0] if running.lines and is_single else running.take(entry.terms)
        if request is None:
            request = _open(sender, entry, position, client)
            position += 1
            for stand_in in stand_ins:
                _adopt(request, stand_in, entry.terms, takes_all=len(action.entries) == 1)
            _state(request, entry, EventType.REQUESTED)
        else:
            _state(request, entry, EventType.REQUEST_UPDATED)
    for stand_in in stand_ins:
        discard(stand_in)
    _file_lines(sender.requests.all(action.req_id))


def _is_clients(request: Request, client: str | None) -> bool:
    """The same QuoteReqID from another client is another request."""
    if request.status is Status.UNSEEN:
        return not differ(request.client, client)
    return request.client == client


class _Running:
    """The open lines of a request that is sent again. Each is restated at most once."""

    def __init__(self, lines: list[Request]) -> None:
        self.lines: Final[dict[bytes, list[Request]]] = {}  # by instrument
        for line in lines:
            self.lines.setdefault(line.terms.instrument.key(), []).append(line)

    def take(self, terms: Terms) -> Request | None:
        if not self.lines:
            return None
        same = self.lines.get(terms.instrument.key())
        line = closest(same or [one for lines in self.lines.values() for one in lines], terms)
        if line is not None:
            key = line.terms.instrument.key()
            self.lines[key].remove(line)
            if not self.lines[key]:
                del self.lines[key]
        return line


def _file_lines(lines: list[Request]) -> None:
    if len(lines) > 1:
        for line in lines:
            line.file(Handle.LINE, by_instrument(line.req_id or "", line.terms.instrument))


def _open(requester: End, action: Action, position: int, client: str | None) -> Request:
    request = Request(
        requester, requester.partition.next_serial(), action.origin, action.request_name()
    )
    request.names = NO_IDS if request.req_id is None else (request.req_id,)
    request.position, request.client = position, client
    request.sent_for = action.parties.on_behalf_of
    request.sent_to = action.parties.deliver_to
    request.requested_at = action.time
    request.remember()
    return request


def _adopt(request: Request, stand_in: Request, terms: Terms, takes_all: bool) -> None:
    """It came too late for its quotes to wait: from here on they are its own."""
    for quote in stand_in.quotes.all():
        if takes_all or _is_on(quote, terms):
            before = Scoped(quote)
            quote.attach(request)
            quote.terms = quote.terms.over(terms)
            quote.client = request.client or quote.client
            if quote.status is Status.OPEN:
                relist(quote, before, quote.replace_key)
    for dealer, latest in stand_in.latest.items():
        if takes_all or (latest is not None and latest.request is request):
            request.latest[dealer] = latest
    for hit in [hit for hit in stand_in.hits if takes_all or _is_on(hit, terms)]:
        stand_in.hits.remove(hit)
        request.hits.append(hit)
        hit.request, hit.client = request, hit.client or request.client
        hit.touch()


def _is_on(subject: Subject, terms: Terms) -> bool:
    instrument = subject.terms.instrument
    return instrument.is_named() and instrument.agrees(terms.instrument)


def _state(request: Request, action: Action, kind: EventType) -> None:
    request.restate(action.origin)
    request.terms = request.shared_terms = action.terms.over(request.terms)
    request.dealer = dealer_named(action, request.end, request.client) or request.dealer
    if request.sent_to != request.dealer:  # it has gone to several, or Parties names another
        request.sent_to = None
    request.file_also(Handle.PRICED, action.cl_ord_id)
    request.quote_type = action.quote_type or request.quote_type
    request.valid_until = action.deadline
    request.is_subscription = action.is_subscription or request.is_subscription
    learn_alias(request, action)
    move_request(request, kind, action)
    for quote in request.quotes.live():
        is_bound = quote.expiry is Reason.REQUEST_ENDED or action.deadline != ABSENT
        if quote.valid_until == ABSENT and is_bound:
            time_quote(quote, action)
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


def requester_of_ended(sender: End, action: Action) -> End | None:
    """Who sent the request that an unsubscribe or an AG names, if it has come."""
    if action.kind is Kind.REQUEST_CANCEL:
        return sender if has_request(sender, action) else None
    return requester_named(sender, action)


def unended(lines: list[Request]) -> list[Request]:
    """Those that there is something left to end of, unless there are none."""
    return narrow(lines, lambda line: not line.is_closed() or _ticks_on(line))


def _ticks_on(request: Request) -> bool:
    return request.has_traded and request.quotes.live_count > 0


def on_request_end(sender: End, action: Action) -> None:
    done: set[Request] = set()
    for entry in action.entries:
        entry.is_ambiguous = False
        lines = lines_meant(requester_of_ended(sender, entry), entry)
        deadlines.catch_up(action, lines)
        if not lines:
            mark(sender, entry, Flag.NO_REQUEST)
            requester = sender if action.kind is Kind.REQUEST_CANCEL else sender.peer()
            lines = [stand_in_request(requester, entry)]
        for request in unended(lines):
            if request not in done:
                done.add(request)
                end(request, entry, action.meaning.on_request)


def end(request: Request, action: Action, kind: EventType) -> None:
    """`kind` is REQUEST_CANCELED, REQUEST_REJECTED or REQUEST_EXPIRED."""
    if request.is_running():
        deadlines.catch_up(action, request.quotes.live())
    refused = [] if kind is EventType.REQUEST_CANCELED else refusals.unanswered(action, request)
    if request.is_closed():
        publish_from_message(action, EventType.STATUS, request)
        if request.has_traded and kind is not EventType.REQUEST_EXPIRED:
            _end_stream(request, action)
    elif kind is EventType.REQUEST_EXPIRED:
        deadlines.expire_request(request, action, Reason.REPORTED)
    elif kind is EventType.REQUEST_REJECTED:
        _reject(request, action)
    else:
        publish_from_message(action, kind, request, action.meaning.reason)
        withdraw(request, kind, action)
    refusals.refuse_all(action, refused)


def _end_stream(request: Request, action: Action) -> None:
    """It closed at its first trade, but its dealers have gone on quoting."""
    dealer = answering_dealer(action, request)
    for quote in request.quotes.live():
        if dealer in (None, quote.dealer, quote.end.party):
            end_quote(quote, EventType.CANCELED, action, Reason.REQUEST_ENDED)


def _reject(request: Request, action: Action) -> None:
    quoter = request.end.peer()
    dealer = answering_dealer(action, request)
    event = event_from_message(action, EventType.REQUEST_REJECTED, request)
    dealer = dealer or request.sent_to
    event.dealer = dealer or quoter.party
    if request.requested_at != ABSENT and (event.dealer or "") not in request.latest:
        event.response_time_us = action.time - request.requested_at
    publish(event, action, request)
    if dealer in (None, quoter.party, request.sent_to):
        withdraw(request, EventType.REQUEST_REJECTED, action)
    else:
        deadlines.prolong(request, action)


def withdraw(request: Request, by: EventType, action: Action) -> None:
    move_request(request, by, action)
    for quote in request.quotes.live():
        end_quote(quote, EventType.CANCELED, action, Reason.REQUEST_ENDED)
