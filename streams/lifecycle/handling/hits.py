"""Hits and counters, and the fills, rejections and busts that answer them."""

from streams.fix.values import ABSENT
from streams.lifecycle.handling import deadlines, exec_ids, requests
from streams.lifecycle.handling.events import publish, relate, report
from streams.lifecycle.handling.retention import close_quote, close_request, shelve_request
from streams.lifecycle.meaning import codes as transitions
from streams.lifecycle.meaning.action import Kind, Step
from streams.lifecycle.meaning.terms import either
from streams.lifecycle.state.links import End
from streams.lifecycle.state.subjects import (
    BY_REPORT,
    MOST_EARLIER_NAMES,
    Hit,
    Quote,
    Request,
    Status,
    Subject,
    hit_of,
    quote_of,
    request_of,
)
from streams.records.event import Event, EventType, Flag


def counter_key(quote: Quote) -> str:
    """Equal for a countered quote and the dealer's next one."""
    return f"{quote.dealer or ''}\x01{quote.req_id or ''}\x01{quote.terms.instrument.key_text()}"


def take(sender: End, step: Step, subject: Subject) -> None:
    """A hit or a counter."""
    quote, request = quote_of(subject), request_of(subject)
    is_counter = step.transition is transitions.COUNTER
    hit = _new_hit(sender, step, quote or request or subject)
    hit.status = Status.OPEN
    hit.terms = step.terms.over(hit.terms)
    hit.prices = step.prices.quoted()
    hit.quote_type = step.quote_type
    hit.valid_until = step.deadline
    hit.counter_key = counter_key(quote) if is_counter and quote is not None else None
    _carry_over(hit, hit_of(subject), step)
    hit.remember()
    if hit.valid_until != ABSENT and hit.traded_by is None:
        deadlines.start(hit, step, 0)

    event = relate(step, step.transition.on_quote, hit)
    outdated = quote is not None and _names_earlier_version(step, quote)
    timing = Flag.STALE if outdated else _timing(step, quote, request)
    if timing is not None:
        event.flag(timing)
    publish(event, step, hit)

    if quote is not None and not outdated:
        if timing is Flag.LATE and quote.status is Status.EXPIRED:
            quote.status, quote.closed_at = Status.CLOSED, step.time
            quote.touch()
        close_quote(quote, step)
    if not is_counter and request is not None:
        _stop_deadline(request, step)
    deadlines.expire_if_past(hit, step)


def _new_hit(requester: End, step: Step, subject: Subject) -> Hit:
    hit = Hit(requester, requester.ledger.next_serial(), step.origin)
    hit.quote, hit.request = quote_of(subject), request_of(subject)
    hit.resp_id, hit.cl_ord_id = step.resp_id, step.cl_ord_id
    hit.req_id = None if hit.request is None else hit.request.req_id
    hit.terms, hit.dealer = subject.terms, subject.dealer
    hit.join(requester.hits)
    hit.keep(step, requester.link.rules.request_retention)
    return hit


def _carry_over(hit: Hit, earlier: Hit | None, step: Step) -> None:
    """Fills that came too long before their hit still count as its own."""
    is_same = earlier is not None and earlier.cl_ord_id in (None, step.cl_ord_id)
    if earlier is not None and is_same and earlier.status is Status.UNSEEN:
        hit.traded_by, hit.exec_ids = earlier.traded_by, earlier.exec_ids.copy()


def _names_earlier_version(step: Step, quote: Quote) -> bool:
    """After more versions than are remembered, any but the current one is taken to be earlier."""
    named, earlier = step.msg_id, quote.earlier_msg_ids
    if quote.status is not Status.OPEN or named is None or named == quote.msg_id:
        return False
    return named in earlier or len(earlier) == MOST_EARLIER_NAMES


def _timing(step: Step, quote: Quote | None, request: Request | None) -> Flag | None:
    if quote is not None and quote.is_closed():
        if quote.expired_after(step.time):
            return Flag.LATE
        if quote.closed_at <= step.time:
            return Flag.STALE
    return Flag.LATE if request is not None and request.expired_after(step.time) else None


def _stop_deadline(request: Request, step: Step) -> None:
    is_running = request.status is Status.OPEN or request.status is Status.HIT
    if is_running and not request.is_subscription:
        request.status = Status.HIT
        shelve_request(request, step)


def on_execution(sender: End, step: Step, subject: Subject) -> None:
    transition = step.transition
    if transition is transitions.TRADE:
        trade(sender, step, subject)
        return
    hit = _hit_meant(step, subject)
    is_filled = step.has_fills or (hit is not None and hit.traded_by is not None)
    if transition is transitions.BUST:
        is_news = hit is None or exec_ids.count_bust(step.exec_ref_id or step.exec_id, hit)
        report(step, EventType.TRADE_BUSTED if is_news else EventType.STATUS, hit or subject)
    elif transition is transitions.STATUS or (transition is transitions.CANCEL_ORDER and is_filled):
        report(step, EventType.STATUS, hit or subject)
    else:
        reject(step, hit or _unseen_hit(step, subject))


def trade(sender: End, step: Step, subject: Subject) -> None:
    """A fill, or a status report that says that it traded."""
    is_fill = step.kind is Kind.EXECUTION
    if is_fill and exec_ids.is_counted(step.exec_id, subject):
        sender.ledger.duplicates += 1
        return
    hit = _hit_meant(step, subject) or _unseen_hit(step, subject)
    exec_ids.count(step.exec_id, hit)
    witness = f"fill {sender.number}" if is_fill else BY_REPORT
    is_news = hit.traded_by is None or (
        hit.traded_by == witness and (is_fill or hit.status is Status.UNSEEN)
    )
    if is_news:
        hit.traded_by = witness
        event = _decision(step, EventType.TRADED, hit)
        event.price = either(step.last_px, event.price)
        event.quantity = either(step.last_qty, event.quantity)
        if step.is_partial:
            event.flag(Flag.PARTIAL)
        publish(event, step, hit)
    else:
        report(step, EventType.STATUS, hit)
    hit.settle(step, Status.CLOSED)
    if not step.is_partial:
        if hit.quote is not None:
            close_quote(hit.quote, step)
        if hit.request is not None and not hit.request.is_subscription:
            close_request(hit.request, step)


def reject(step: Step, hit: Hit) -> None:
    if hit.status is Status.REJECTED:
        report(step, EventType.STATUS, hit)
        return
    publish(_decision(step, EventType.TRADE_REJECTED, hit), step, hit)
    hit.settle(step, Status.REJECTED)
    twin = hit.twin()
    if twin is not None and twin.status is Status.OPEN:
        twin.settle(step, Status.REJECTED)
    request = hit.request
    if request is not None and request.status is Status.HIT and _are_all_refused(request):
        requests.run(request, step)
        deadlines.expire_if_past(request, step)


def _are_all_refused(request: Request) -> bool:
    return not any(hit.status is Status.OPEN and hit.counter_key is None for hit in request.hits)


def _decision(step: Step, kind: EventType, hit: Hit) -> Event:
    if hit.quote is None:  # so nothing else has said who stands behind it
        hit.dealer = step.answering_dealer(hit.end) or hit.dealer
    event = relate(step, kind, hit)
    if hit.status is not Status.UNSEEN:
        event.hold_time_us = step.time - hit.origin.time
    return event


def _hit_meant(step: Step, subject: Subject) -> Hit | None:
    """The hit that the message names, else its subject's latest, unless that is another order."""
    if isinstance(subject, Hit):
        return subject
    hit = _latest_hit(step, subject)
    if hit is None and isinstance(subject, Quote) and subject.request is not None:
        hit = hit_of(subject.request)
        if hit is not None and hit.quote is not None:
            return None
    if hit is None or None in (step.cl_ord_id, hit.cl_ord_id):
        return hit
    # The ClOrdIDs differ. A venue may put its own on the fills of a hit that was not refused.
    return hit if hit.status is Status.OPEN or hit.status is Status.CLOSED else None


def _latest_hit(step: Step, subject: Subject) -> Hit | None:
    """On a request, that of the dealer whom the message names, if that dealer quoted."""
    if isinstance(subject, Request):
        dealer = step.answering_dealer(subject.end)
        if dealer is not None and dealer in subject.latest:
            return next((hit for hit in subject.hits[::-1] if hit.dealer in (None, dealer)), None)
    return hit_of(subject)


def _unseen_hit(step: Step, subject: Subject) -> Hit:
    hit = _new_hit(subject.end.peer() if isinstance(subject, Quote) else subject.end, step, subject)
    hit.remember()
    return hit
