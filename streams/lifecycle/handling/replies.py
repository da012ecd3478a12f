"""Messages about an earlier request, quote or hit: AJ, D, AB, 8, AI, CW, b, a, 3 and j."""

from streams.fix.values import ABSENT
from streams.lifecycle.handling import deadlines, requests
from streams.lifecycle.handling import hits as trades
from streams.lifecycle.handling.events import publish, relate, report
from streams.lifecycle.handling.join import (
    is_about_request,
    locate,
    names_something,
    rejected_by,
    requests_named,
)
from streams.lifecycle.handling.retention import close_quote, close_request, shelve_quote
from streams.lifecycle.handling.stand_ins import stand_in
from streams.lifecycle.meaning import codes as transitions
from streams.lifecycle.meaning.action import Kind, Step
from streams.lifecycle.state.links import End
from streams.lifecycle.state.subjects import (
    Hit,
    Quote,
    Request,
    Status,
    Subject,
    hit_of,
    quote_of,
    request_of,
)
from streams.outcomes import tracker as inquiries
from streams.records.event import EventType


def is_early(sender: End, step: Step) -> bool:
    if step.kind is Kind.REJECT:
        points = step.ref_id is not None or step.ref_seq_num != ABSENT
        return points and not rejected_by(sender, step)
    subjects = locate(sender, step)
    if not subjects:
        is_unlisted_instrument = is_about_request(step) and bool(requests_named(sender, step))
        return names_something(step) and not is_unlisted_instrument
    return _precedes_its_hit(sender, step, subjects[0])


def _precedes_its_hit(sender: End, step: Step, subject: Subject) -> bool:
    """A quoter's fill answers an order or a response. A venue's fill for a maker need not."""
    quoter = subject.end if isinstance(subject, Quote) else subject.end.peer()
    if isinstance(subject, Hit) or sender is not quoter:
        return False
    names_order = step.kind is Kind.EXECUTION and step.cl_ord_id not in (None, step.req_id)
    answered = subject.resp_id if isinstance(subject, Quote) else None
    names_response = step.answers_hit() and step.resp_id not in (None, answered)
    if not (names_order or names_response):
        return False
    hit = hit_of(subject)
    return hit is None or hit.status is Status.REJECTED


def on_reply(sender: End, step: Step) -> None:
    for part in step.entries or (step,):
        subjects = _subjects(sender, part)
        deadlines.catch_up(part, subjects)
        for subject in subjects:
            _apply(sender, part, subject)
            request = request_of(subject)
            if request is not None:
                requests.learn_alias(request, part)
                deadlines.prolong(request, part)


def _subjects(sender: End, step: Step) -> list[Subject]:
    if step.kind is Kind.REJECT:
        return rejected_by(sender, step)
    subjects = locate(sender, step)
    if step.kind is Kind.EXECUTION:
        if not subjects and not requests_named(sender, step):
            sender.ledger.unmatched += (step.quote_id or step.req_id) is not None
            return []  # ordinary order flow
        subjects = subjects[:1]
    return subjects or [stand_in(sender, step)]


def _apply(sender: End, step: Step, subject: Subject) -> None:
    transition = step.transition
    if step.takes_quote():
        trades.take(sender, step, subject)
    elif step.kind is Kind.EXECUTION:
        trades.on_execution(sender, step, subject)
    elif transition is transitions.TRADE:
        trades.trade(sender, step, subject)
    elif transition is transitions.STATUS or transition is transitions.ACKNOWLEDGE:
        _acknowledge(step, subject)
    elif transition is transitions.REJECT and _refuses_hit(step, subject):
        hit = hit_of(subject)
        assert hit is not None
        trades.reject(step, hit)
    elif isinstance(subject, Request):
        _end_request(step, subject)
    else:
        _end_quote(step, subject)


def _acknowledge(step: Step, subject: Subject) -> None:
    event = relate(step, step.transition.on_quote, subject)
    if isinstance(subject, Request):
        event.dealer = step.answering_dealer(subject.end) or event.dealer
    publish(event, step, subject)
    if isinstance(subject, Quote) and subject.status is Status.UNSEEN:
        shelve_quote(subject, step)


def _refuses_hit(step: Step, subject: Subject) -> bool:
    hit = hit_of(subject)
    if hit is None or hit.status is not Status.OPEN:
        return False
    return subject is hit or (isinstance(subject, Quote) and step.kind is Kind.REPORT)


def _is_notice(kind: EventType) -> bool:
    """These tell how a negotiation ended, which is news even about something closed."""
    return (
        kind is EventType.COVERED
        or kind is EventType.DONE_AWAY
        or kind is EventType.PASSED
        or kind is EventType.ENDED
    )


def _end_request(step: Step, request: Request) -> None:
    kind = step.transition.on_request
    if _is_notice(kind):
        report(step, kind, request, step.transition.reason)
        _settle(hit_of(request), step)
        close_request(request, step)
    else:
        requests.end(request, step, kind)


def _end_quote(step: Step, subject: Subject) -> None:
    kind = step.transition.on_quote
    quote, request = quote_of(subject), request_of(subject)
    is_about_hit = subject is not quote and kind is EventType.REJECTED
    closes = quote is not None and not quote.is_closed() and not is_about_hit
    if closes or _is_notice(kind):
        report(step, kind, subject, step.transition.reason)
    else:
        report(step, EventType.STATUS, subject)
    if quote is not None and closes:
        close_quote(quote, step, Status.EXPIRED if kind is EventType.EXPIRED else Status.CLOSED)
    if _is_notice(kind):
        _settle(hit_of(subject), step)
    ends_dialog = step.kind is Kind.RESPONSE or _is_notice(kind)
    is_over = request is not None and not (request.quotes.live_count or request.is_subscription)
    if ends_dialog and request is not None and is_over and not request.is_closed():
        inquiries.note_last_quote_gone(request)
        close_request(request, step)


def _settle(hit: Hit | None, step: Step) -> None:
    if hit is not None and hit.status is Status.OPEN:
        hit.settle(step, Status.CLOSED)
