"""Hits and counters: the requester takes a quote, or answers it with a price of its own."""

from streams.lifecycle.handling import deadlines
from streams.lifecycle.handling.moves import move_hit, move_quote, move_request
from streams.lifecycle.handling.publishing import (
    event_from_message,
    expiry_id,
    publish,
    publish_from_message,
)
from streams.lifecycle.handling.retention import retain_hit
from streams.lifecycle.joining.hits import list_name
from streams.lifecycle.joining.narrowing import client_named, dealer_named
from streams.lifecycle.meaning import codes
from streams.lifecycle.meaning.action import Action
from streams.lifecycle.meaning.terms import NO_PRICES
from streams.lifecycle.state.handles import Handle, by_instrument
from streams.lifecycle.state.links import End
from streams.lifecycle.state.subjects import (
    MOST_EARLIER_NAMES,
    Hit,
    Quote,
    Request,
    Subject,
    hit_of,
    quote_of,
    request_of,
)
from streams.lifecycle.state.table import Status
from streams.records.codes import EventType, Flag


def counter_key(quote: Quote) -> str:
    """Equal for a countered quote and the dealer's next one."""
    return f"{quote.dealer or ''}\x01{quote.req_id or ''}\x01{quote.terms.instrument.key_text()}"


def on_hit(sender: End, action: Action, subjects: list[Subject]) -> None:
    """A hit or a counter. One for a whole list has no side, size or price that fits every line."""
    first = subjects[0]
    if isinstance(first, Hit) and first.end is not sender:
        _reply(action, first)
    elif len(subjects) == 1:
        _take(sender, action, first)
    else:
        own, action.prices = action.terms, NO_PRICES
        for subject in subjects:
            action.terms = subject.terms.over(own)
            hit = _take(sender, action, subject)
            name = list_name(hit)
            hit.file(Handle.OF_LIST, [name, *by_instrument(name, hit.terms.instrument)])


def _reply(action: Action, hit: Hit) -> None:
    """The dealer accepts a counter, or makes one in turn. Each party keeps its role."""
    action.terms = hit.terms  # its Side is the dealer's
    kind = action.meaning.on_quote
    if kind is EventType.HIT and hit.counter_key is None:
        publish_from_message(action, EventType.ACKNOWLEDGED, hit)
        return
    publish_from_message(action, kind, hit)
    move_hit(hit, kind, action)
    if hit.request is not None and not hit.request.is_subscription:
        move_request(hit.request, kind, action)


def _take(sender: End, action: Action, subject: Subject) -> Hit:
    quote, request = quote_of(subject), request_of(subject)
    kind, is_counter = action.meaning.on_quote, action.meaning is codes.COUNTER
    hit = new_hit(sender, action, quote or request or subject)
    hit.terms = action.terms.over(hit.terms)
    hit.prices = action.prices.quoted()
    if quote is None:
        hit.dealer = dealer_named(action, sender, hit.client) or hit.dealer
    hit.quote_type = action.quote_type
    hit.valid_until = action.deadline
    hit.counter_key = counter_key(quote) if is_counter and quote is not None else None
    _carry_over(hit, hit_of(subject), action)
    hit.remember()
    move_hit(hit, kind, action)

    event = event_from_message(action, kind, hit)
    outdated = quote is not None and _names_earlier_version(action, quote)
    timing = Flag.STALE if outdated else _timing(action, quote, request)
    if timing is not None:
        event.flag(timing)
    if timing is Flag.LATE:
        expired = quote if quote is not None and quote.expired_after(action.time) else request
        event.overrules = None if expired is None else expiry_id(event, expired)
    publish(event, action, hit)

    if quote is not None and not outdated and (timing is Flag.LATE or not quote.is_closed()):
        move_quote(quote, kind, action)
    if request is not None and not request.is_subscription:
        move_request(request, kind, action)
    deadlines.expire_if_past(hit, action)
    return hit


def new_hit(requester: End, action: Action, subject: Subject) -> Hit:
    hit = Hit(requester, requester.partition.next_serial(), action.origin)
    hit.quote, hit.request = quote_of(subject), request_of(subject)
    hit.resp_id, hit.cl_ord_id = action.resp_id, action.cl_ord_id
    hit.req_id = None if hit.request is None else hit.request.req_id
    hit.terms, hit.dealer = subject.terms, subject.dealer
    hit.client = client_named(action, requester, subject.client)
    hit.join(requester.hits)
    retain_hit(hit, action)
    return hit


def _carry_over(hit: Hit, earlier: Hit | None, action: Action) -> None:
    """Fills that came too long before their hit still count as its own."""
    is_same = earlier is not None and earlier.cl_ord_id in (None, action.cl_ord_id)
    if earlier is not None and is_same and earlier.status is Status.UNSEEN:
        hit.traded_by, hit.exec_ids = earlier.traded_by, earlier.exec_ids.copy()


def _names_earlier_version(action: Action, quote: Quote) -> bool:
    """After more versions than are remembered, any but the current one is taken to be earlier."""
    if quote.is_in_book() and quote.status is Status.OPEN and action.quote_id is not None:
        is_current = (quote.key or "").endswith(f" {action.quote_id}")
        return not (is_current or action.quote_id in quote.aliases[-1:])
    named, earlier = action.msg_id, quote.earlier_msg_ids
    if quote.status is not Status.OPEN or named is None or named == quote.msg_id:
        return False
    return named in earlier or len(earlier) == MOST_EARLIER_NAMES


def _timing(action: Action, quote: Quote | None, request: Request | None) -> Flag | None:
    if quote is not None and quote.is_closed():
        if quote.expired_after(action.time):
            return Flag.LATE
        if quote.closed_at <= action.time:
            return Flag.STALE
    return Flag.LATE if request is not None and request.expired_after(action.time) else None
