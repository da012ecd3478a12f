"""Making events. Each stands alone: what its message omits comes from its quote and request."""

from librt.strings import BytesWriter, write_i64_le
from mypy_extensions import i64
from xxhash import xxh3_128_hexdigest

from streams.avro.binary import write_bytes, write_long, write_optional_string, write_string
from streams.fix.values import ABSENT, either
from streams.lifecycle.meaning.action import Action
from streams.lifecycle.meaning.terms import NO_PRICES, NO_TERMS, Prices, Terms
from streams.lifecycle.pricing import levels, sides
from streams.lifecycle.state.subjects import Hit, Quote, Request, Subject, quote_of, request_of
from streams.lifecycle.state.table import Status
from streams.records.codes import EventType, Flag, Reason
from streams.records.event import Event


def publish_from_state(
    action: Action, kind: EventType, subject: Subject, reason: Reason | None = None
) -> None:
    """Publishes what `action` did to `subject`, shown as it stood."""
    event = event_from_state(action, kind, subject)
    event.reason = reason
    publish(event, action, subject)


def publish_from_message(
    action: Action, kind: EventType, subject: Subject, reason: Reason | None = None
) -> None:
    """Publishes what the message says of `subject`."""
    event = event_from_message(action, kind, subject)
    event.reason = reason
    publish(event, action, subject)


def event_from_state(action: Action, kind: EventType, subject: Subject) -> Event:
    """The event with the fields of `subject`, for the caller to add to and `publish`."""
    event = Event(kind, action.time, action.origin.source, subject.end.link.key)
    event.msg_type, event.code, event.text = action.msg_type, action.code, action.text
    event.code_name = action.code_name
    if action.skew:
        event.flag(Flag.CLOCK_SKEW)
    if action.is_ambiguous:
        event.flag(Flag.AMBIGUOUS)

    requester = subject.end.peer() if isinstance(subject, Quote) else subject.end
    quote = quote_of(subject)
    if quote is not None:
        requester = quote.end.peer()
        _add_quote(event, quote)
    if isinstance(subject, Hit):
        _add_hit(event, subject)
        if quote is None and subject.request is not None:
            requester = subject.request.end
    elif isinstance(subject, Request):
        event.quote_req_id = subject.req_id
    event.requester, event.quoter = requester.party, requester.peer().party
    event.dealer = subject.dealer or event.quoter
    event.client = subject.client or event.requester
    event.quote_type = subject.quote_type or event.quote_type
    if subject.valid_until != ABSENT:
        event.valid_until = subject.valid_until
    _set_terms(event, subject.terms)
    return event


def event_from_message(action: Action, kind: EventType, subject: Subject) -> Event:
    """As `event_from_state`, with the message's own fields on top."""
    event = event_from_state(action, kind, subject)
    if action.unmatched is not None:
        event.flag(action.unmatched)
    if action.terms is not NO_TERMS:
        _set_terms(event, action.terms.over(subject.terms))
    if action.is_leg:
        _show_leg(event, action.terms)
    if action.prices is not NO_PRICES:
        _add_prices(event, action.prices.quoted())
    event.quote_req_id = event.quote_req_id or action.req_id
    event.quote_msg_id = action.msg_id or event.quote_msg_id
    event.quote_resp_id = action.resp_id or event.quote_resp_id
    event.cl_ord_id = action.cl_ord_id or event.cl_ord_id
    event.exec_id, event.order_id = action.exec_id, action.order_id or event.order_id
    event.quote_type = action.quote_type or event.quote_type
    event.cover_price = action.cover_price
    if action.deadline != ABSENT:
        event.valid_until = action.deadline
    return event


def publish(event: Event, action: Action, subject: Subject) -> None:
    event.event_id = _event_id(event, event.type, action.origin.digest, subject)
    partition = subject.end.partition
    event.late_us = partition.late_us
    partition.events.append(event)
    subject.end.link.observer.on_event(event, action, subject)


def _add_quote(event: Event, quote: Quote) -> None:
    event.quote_req_id = quote.req_id
    event.quote_id = quote.quote_id
    event.quote_entry_id = quote.entry_id
    event.quote_msg_id = quote.msg_id
    event.quote_resp_id = quote.resp_id
    event.quote_type = quote.quote_type
    event.valid_until = quote.valid_until
    _add_prices(event, quote.prices)
    _add_levels(event, quote.terms, quote.prices)
    if quote.status is not Status.UNSEEN:
        event.quote_age_us = event.time - quote.origin.time


def _add_hit(event: Event, hit: Hit) -> None:
    event.quote_req_id = hit.req_id or event.quote_req_id
    event.quote_resp_id = hit.resp_id or event.quote_resp_id
    event.cl_ord_id, event.order_id = hit.cl_ord_id, hit.order_id
    _add_prices(event, hit.prices)


def _add_prices(event: Event, prices: Prices) -> None:
    event.bid_px = either(prices.bid_px, event.bid_px)
    event.offer_px = either(prices.offer_px, event.offer_px)
    event.bid_size = either(prices.bid_size, event.bid_size)
    event.offer_size = either(prices.offer_size, event.offer_size)
    event.price = either(prices.price, event.price)
    event.bid_yield = either(prices.bid_yield, event.bid_yield)
    event.offer_yield = either(prices.offer_yield, event.offer_yield)


def _add_levels(event: Event, terms: Terms, prices: Prices) -> None:
    unit = event.unit = levels.unit_of(terms, prices)
    if unit is None:
        return
    event.bid_level = levels.sided_level(terms, prices, unit, False)
    event.offer_level = levels.sided_level(terms, prices, unit, True)
    if event.bid_level is None and event.offer_level is None:
        is_offer, level = sides.takes_offer(terms), levels.single_level(terms, prices, unit)
        event.bid_level = level if is_offer is False else None
        event.offer_level = level if is_offer else None


def _set_terms(event: Event, terms: Terms) -> None:
    event.symbol = terms.instrument.symbol
    event.security_id = terms.instrument.security_id
    event.side = terms.side
    event.quantity = terms.quantity
    event.currency = terms.currency
    event.settl_date = terms.settl_date
    event.rfq_req_id = terms.rfq_req_id
    event.ioi_id = terms.ioi_id
    event.account = terms.account
    event.security_type, event.tenor = terms.instrument.security_type, terms.tenor
    event.cash_quantity, event.far_settl_date = terms.cash_quantity, terms.far_date()


def _show_leg(event: Event, leg: Terms) -> None:
    event.flag(Flag.LEG)
    event.side = leg.side
    if leg.instrument.is_named():
        event.symbol, event.security_id = leg.instrument.symbol, leg.instrument.security_id


def expiry_id(event: Event, expired: Subject) -> str:
    """The `event_id` that the expiry of this event's quote, or of its request, had."""
    kind = EventType.EXPIRED if isinstance(expired, Quote) else EventType.REQUEST_EXPIRED
    return _event_id(event, kind, expired.expired_by, expired)


def _event_id(event: Event, kind: EventType, digest: i64, subject: Subject) -> str:
    """Consumers store these ids: what goes into the hash, and how, must never change."""
    out = BytesWriter()
    write_bytes(out, event.key)
    write_string(out, kind)
    write_i64_le(out, digest)
    write_optional_string(out, event.quoter)
    quote, request = quote_of(subject), request_of(subject)
    if quote is not None:
        key = quote.key
        write_optional_string(out, key if key is None or not quote.set_id else quote.set_id + key)
        if key is None or quote.overlaps:
            write_i64_le(out, quote.origin.digest)
    elif request is not None:
        write_optional_string(out, request.req_id)
        write_long(out, request.position)
    return xxh3_128_hexdigest(out.getvalue())
