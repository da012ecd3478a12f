"""Stand-ins for requests and quotes that are named but never came, so that the rest joins."""

from streams.fix.tags import Tag
from streams.lifecycle.handling.quoting.namesakes import introduce
from streams.lifecycle.handling.retention import retain_quote, retain_request
from streams.lifecycle.joining.narrowing import client_named, client_routed, dealer_named
from streams.lifecycle.joining.replies import is_about_request, names_something
from streams.lifecycle.joining.requests import has_request, lines_meant, requester_named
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

    known = lines_meant(requester_named(sender, action), action)
    if known:
        return stand_in_quote(known[0].end.peer(), action, known[0])
    quoter = sender if action.kind is Kind.EXECUTION else sender.peer()
    is_solicited = action.request_name() is not None
    return stand_in_quote(
        quoter, action, stand_in_request(quoter.peer(), action) if is_solicited else None
    )


def mark(sender: End, action: Action, flag: Flag) -> None:
    action.unmatched = flag
    count_unmatched(sender, action, is_request=flag is Flag.NO_REQUEST)


def count_unmatched(sender: End, action: Action, *, is_request: bool) -> None:
    sender.partition.unmatched += 1
    tag = tag_used(action)
    if is_request and action.request_name() is not None:
        is_alias = action.req_id is None
        tag = sender.link.profile.dialect.request_alias_tag if is_alias else action.request_tag
    sender.partition.count_unjoined(action.msg_type, tag)


def tag_used(action: Action) -> int:
    """By which it named a quote or a hit. 0 if it named none."""
    if action.kind is Kind.REJECT:
        return Tag.REF_SEQ_NUM if action.ref_id is None else Tag.BUSINESS_REJECT_REF_ID
    names: list[tuple[str | None, int]] = [
        (
            None if action.kind is Kind.QUOTE and not action.book else action.quote_id,
            action.quote_tag,
        ),
        (action.entry_id, Tag.QUOTE_ENTRY_ID),
        (action.resp_id, Tag.QUOTE_RESP_ID),
        (action.secondary_cl_ord_id, Tag.SECONDARY_CL_ORD_ID),
        (action.cl_ord_id, Tag.CL_ORD_ID),
        (action.order_id, Tag.ORDER_ID),
    ]
    return next((tag for name, tag in names if name is not None), 0)


def stand_in_request(requester: End, action: Action) -> Request:
    name = action.request_name()
    request = Request(requester, requester.partition.next_serial(), action.origin, name)
    # If the id is taken, this is an instrument that its request did not list.
    if name is not None and not has_request(requester, action):
        request.names = (name,)
    request.client = client_named(action, requester)
    request.sent_for = client_routed(action, requester)
    request.status = Status.UNSEEN
    request.remember()
    retain_request(request, action)
    return request


def stand_in_quote(quoter: End, action: Action, request: Request | None) -> Quote:
    quote = Quote(quoter, quoter.partition.next_serial(), action.origin, action.quote_key())
    quote.quote_id = action.quote_id
    quote.entry_id = action.entry_id if action.is_entry else None
    quote.set_id = None if action.needs_set_id else action.set_id
    quote.client = client_named(action, quoter.peer(), None if request is None else request.client)
    quote.dealer = dealer_named(action, quoter.peer(), quote.client)
    quote.terms = action.terms.over(NO_TERMS if request is None else request.terms)
    if request is not None:
        quote.request, quote.req_id = request, request.req_id
    quote.status = Status.UNSEEN
    earlier = quoter.quotes.newest(quote.key)
    quote.remember()
    introduce(quote, earlier)
    retain_quote(quote, action)
    return quote
