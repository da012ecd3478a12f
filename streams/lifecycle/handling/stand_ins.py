"""Stand-ins for requests and quotes that are named but never came, so that the rest joins."""

from streams.lifecycle.handling.join import is_about_request, names_something, pick, requests_named
from streams.lifecycle.handling.retention import shelve_quote, shelve_request
from streams.lifecycle.meaning.action import Kind, Step
from streams.lifecycle.meaning.terms import NO_TERMS
from streams.lifecycle.state.links import End
from streams.lifecycle.state.subjects import Quote, Request, Subject
from streams.records.event import Flag


def stand_in(sender: End, step: Step) -> Subject:
    """The subject of a message for which the join found none."""
    if is_about_request(step):
        mark(sender, step, Flag.NO_REQUEST)
        asks = step.kind is Kind.RESPONSE or step.kind is Kind.STATUS_REQUEST
        request = unseen_request(sender if asks else sender.peer(), step)
        request.terms = step.terms
        return request
    needs_no_quote = step.terms.ioi_id is not None or step.kind is Kind.STATUS_REQUEST
    if names_something(step) or not needs_no_quote:
        mark(sender, step, Flag.NO_QUOTE)

    known = pick(requests_named(sender, step), step.terms)
    if known:
        return unseen_quote(known[0].end.peer(), step, known[0])
    quoter = sender if step.kind is Kind.EXECUTION else sender.peer()
    is_solicited = step.request_name() is not None
    return unseen_quote(quoter, step, unseen_request(quoter.peer(), step) if is_solicited else None)


def mark(sender: End, step: Step, flag: Flag) -> None:
    step.unmatched = flag
    sender.ledger.unmatched += 1


def unseen_request(requester: End, step: Step) -> Request:
    name = step.request_name()
    request = Request(requester, requester.ledger.next_serial(), step.origin, name)
    # If the id is taken, this is an instrument that its request did not list.
    if name is not None and requester.requests.newest(name) is None:
        request.names = (name,)
    request.remember()
    shelve_request(request, step)
    return request


def unseen_quote(quoter: End, step: Step, request: Request | None) -> Quote:
    quote = Quote(quoter, quoter.ledger.next_serial(), step.origin, step.quote_key())
    quote.quote_id = step.quote_id
    quote.entry_id = step.entry_id if step.is_entry else None
    quote.dealer = step.named_dealer() if step.clock is quoter else step.dealer
    quote.terms = step.terms.over(NO_TERMS if request is None else request.terms)
    if request is not None:
        quote.request, quote.req_id = request, request.req_id
    quote.remember()
    shelve_quote(quote, step)
    return quote
