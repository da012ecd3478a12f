"""Messages about an earlier request, quote or hit: AJ, D, AB, 8, AI, CW, b, a, 3 and j."""

from streams.fix.values import ABSENT
from streams.lifecycle.handling import deadlines, fills, hits, requests
from streams.lifecycle.handling.join import (
    is_about_request,
    locate,
    names_something,
    rejected_by,
    requests_named,
)
from streams.lifecycle.handling.moves import move_hit, move_quote, move_request
from streams.lifecycle.handling.publishing import event_from_message, publish, publish_from_message
from streams.lifecycle.handling.retention import retain_quote
from streams.lifecycle.handling.stand_ins import stand_in
from streams.lifecycle.meaning import codes
from streams.lifecycle.meaning.action import Action, Kind
from streams.lifecycle.state import table
from streams.lifecycle.state.links import End
from streams.lifecycle.state.sessions import order_digest
from streams.lifecycle.state.subjects import (
    Hit,
    Quote,
    Request,
    Subject,
    hit_of,
    quote_of,
    request_of,
)
from streams.lifecycle.state.table import NOTICES, Status
from streams.records.codes import EventType


def is_early(sender: End, action: Action) -> bool:
    if action.kind is Kind.REJECT:
        points = action.ref_id is not None or action.ref_seq_num != ABSENT
        return points and not rejected_by(sender, action)
    subjects = locate(sender, action)
    if not subjects:
        is_unlisted_instrument = is_about_request(action) and bool(requests_named(sender, action))
        return names_something(action) and not is_unlisted_instrument
    return _precedes_its_hit(sender, action, subjects[0])


def may_answer_a_late_hit(sender: End, action: Action) -> bool:
    """Whether this is a fill, refusal or bust that would be lost if its hit is yet to come."""
    if action.kind is Kind.REJECT:
        return is_early(sender, action)
    if action.kind is Kind.EXECUTION:
        is_answer = action.answers_hit() or action.meaning is codes.BUST
    else:
        names_hit = (action.cl_ord_id or action.resp_id) is not None
        is_answer = action.kind is Kind.REPORT and action.answers_hit() and names_hit
    if not is_answer or not names_something(action) or _is_of_ordinary_order(sender, action):
        return False
    return not locate(sender, action) and not requests_named(sender, action)


def _is_of_ordinary_order(sender: End, action: Action) -> bool:
    order = action.cl_ord_id
    return order is not None and sender.peer().repeats.has(order_digest(order))


def _precedes_its_hit(sender: End, action: Action, subject: Subject) -> bool:
    """A quoter's fill answers an order or a response. A venue's fill for a maker need not."""
    quoter = subject.end if isinstance(subject, Quote) else subject.end.peer()
    if isinstance(subject, Hit) or sender is not quoter:
        return False
    names_order = action.kind is Kind.EXECUTION and action.cl_ord_id not in (None, action.req_id)
    answered = subject.resp_id if isinstance(subject, Quote) else None
    names_response = action.answers_hit() and action.resp_id not in (None, answered)
    if not (names_order or names_response):
        return False
    hit = hit_of(subject)
    return hit is None or hit.status is Status.REJECTED


def on_reply(sender: End, action: Action) -> None:
    for part in action.entries or (action,):
        subjects = _subjects(sender, part)
        deadlines.catch_up(part, subjects)
        for subject in subjects:
            _apply(sender, part, subject)
            request = request_of(subject)
            if request is not None:
                requests.learn_alias(request, part)
                deadlines.prolong(request, part)


def _subjects(sender: End, action: Action) -> list[Subject]:
    if action.kind is Kind.REJECT:
        return rejected_by(sender, action)
    subjects = locate(sender, action)
    if action.kind is Kind.EXECUTION:
        if not subjects and not requests_named(sender, action):
            sender.partition.unmatched += (action.quote_id or action.req_id) is not None
            is_trade = action.meaning is codes.TRADE or action.meaning is codes.BUST
            sender.partition.unjoined_fills += is_trade and not _is_of_ordinary_order(
                sender, action
            )
            return []
        subjects = subjects[:1]
    return subjects or [stand_in(sender, action)]


def _apply(sender: End, action: Action, subject: Subject) -> None:
    meaning = action.meaning
    if action.takes_quote():
        hits.take(sender, action, subject)
    elif action.kind is Kind.EXECUTION:
        fills.on_execution(sender, action, subject)
    elif meaning is codes.TRADE:
        fills.trade(sender, action, subject)
    elif meaning is codes.STATUS or meaning is codes.ACKNOWLEDGE:
        _acknowledge(action, subject)
    elif meaning is codes.REJECT and _refuses_hit(action, subject):
        hit = hit_of(subject)
        assert hit is not None
        fills.reject(action, hit)
    elif isinstance(subject, Request):
        _end_request(action, subject)
    else:
        _end_quote(action, subject)


def _acknowledge(action: Action, subject: Subject) -> None:
    event = event_from_message(action, action.meaning.on_quote, subject)
    if isinstance(subject, Request):
        event.dealer = action.answering_dealer(subject.end) or event.dealer
    publish(event, action, subject)
    if isinstance(subject, Quote) and subject.status is Status.UNSEEN:
        retain_quote(subject, action)


def _refuses_hit(action: Action, subject: Subject) -> bool:
    hit = hit_of(subject)
    if hit is None or hit.status is not Status.OPEN:
        return False
    return subject is hit or (isinstance(subject, Quote) and action.kind is Kind.REPORT)


def _end_request(action: Action, request: Request) -> None:
    kind = action.meaning.on_request
    if kind in NOTICES:
        publish_from_message(action, kind, request, action.meaning.reason)
        _answer_hit(request, kind, action)
        move_request(request, kind, action)
    else:
        requests.end(request, action, kind)


def _end_quote(action: Action, subject: Subject) -> None:
    kind = action.meaning.on_quote
    quote, request = quote_of(subject), request_of(subject)
    is_about_hit = subject is not quote and kind is EventType.REJECTED
    closes = (
        quote is not None and quote.would_enter(table.QUOTE, kind) is not None and not is_about_hit
    )
    if closes or kind in NOTICES:
        publish_from_message(action, kind, subject, action.meaning.reason)
    else:
        publish_from_message(action, EventType.STATUS, subject)
    if quote is not None and closes:
        move_quote(quote, kind, action)
    if kind in NOTICES:
        _answer_hit(subject, kind, action)
    ends_dialog = action.kind is Kind.RESPONSE or kind in NOTICES
    is_over = request is not None and not (request.quotes.live_count or request.is_subscription)
    if ends_dialog and request is not None and is_over:
        move_request(request, kind, action)


def _answer_hit(subject: Subject, by: EventType, action: Action) -> None:
    hit = hit_of(subject)
    if hit is not None:
        move_hit(hit, by, action)
