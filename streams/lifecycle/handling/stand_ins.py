"""Stand-ins for requests and quotes that are named but never came, so that the rest joins."""

from streams.lifecycle.handling.join import is_about_request, names_something, pick, requests_named
from streams.lifecycle.handling.retention import retain_quote, retain_request
from streams.lifecycle.meaning.action import Action, Kind
from streams.lifecycle.meaning.terms import NO_TERMS
from streams.lifecycle.state.links import End
from streams.lifecycle.state.subjects import Quote, Request, Subject
from streams.lifecycle.state.table import Status
from streams.records.codes import Flag


def stand_in(sender: End, action: Action) -> Subject:
    """The subject of a message for which the join found none."""
    if is_about_request(action):
        mark(sender, action, Flag.NO_REQUEST)
        asks = action.kind is Kind.RESPONSE or action.kind is Kind.STATUS_REQUEST
        request = stand_in_request(sender if asks else sender.peer(), action)
        request.terms = action.terms
        return request
    needs_no_quote = action.terms.ioi_id is not None or action.kind is Kind.STATUS_REQUEST
    if names_something(action) or not needs_no_quote:
        mark(sender, action, Flag.NO_QUOTE)

    known = pick(requests_named(sender, action), action.terms)
    if known:
        return stand_in_quote(known[0].end.peer(), action, known[0])
    quoter = sender if action.kind is Kind.EXECUTION else sender.peer()
    is_solicited = action.request_name() is not None
    return stand_in_quote(
        quoter, action, stand_in_request(quoter.peer(), action) if is_solicited else None
    )


def mark(sender: End, action: Action, flag: Flag) -> None:
    action.unmatched = flag
    sender.partition.unmatched += 1


def stand_in_request(requester: End, action: Action) -> Request:
    name = action.request_name()
    request = Request(requester, requester.partition.next_serial(), action.origin, name)
    # If the id is taken, this is an instrument that its request did not list.
    if name is not None and requester.requests.newest(name) is None:
        request.names = (name,)
    request.status = Status.UNSEEN
    request.remember()
    retain_request(request, action)
    return request


def stand_in_quote(quoter: End, action: Action, request: Request | None) -> Quote:
    quote = Quote(quoter, quoter.partition.next_serial(), action.origin, action.quote_key())
    quote.quote_id = action.quote_id
    quote.entry_id = action.entry_id if action.is_entry else None
    quote.dealer = action.named_dealer() if action.clock is quoter else action.dealer
    quote.terms = action.terms.over(NO_TERMS if request is None else request.terms)
    if request is not None:
        quote.request, quote.req_id = request, request.req_id
    quote.status = Status.UNSEEN
    quote.remember()
    retain_quote(quote, action)
    return quote
