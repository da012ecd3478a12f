"""Making events. Each stands alone: what its message omits comes from its quote and request."""

from librt.strings import BytesWriter, write_i64_le
from xxhash import xxh3_128_hexdigest

from streams.avro.binary import write_bytes, write_long, write_optional_string, write_string
from streams.fix.values import ABSENT
from streams.lifecycle.meaning.action import Step
from streams.lifecycle.meaning.terms import NO_PRICES, NO_TERMS, Prices, Terms, either
from streams.lifecycle.state.subjects import (
    Hit,
    Quote,
    Request,
    Status,
    Subject,
    quote_of,
    request_of,
)
from streams.outcomes import tracker as inquiries
from streams.records.event import Event, EventType, Flag, Reason


def announce(step: Step, kind: EventType, subject: Subject, reason: Reason | None = None) -> None:
    """Publishes what `step` did to `subject`, shown as it stood."""
    event = describe(step, kind, subject)
    event.reason = reason
    publish(event, step, subject)


def report(step: Step, kind: EventType, subject: Subject, reason: Reason | None = None) -> None:
    """Publishes what the message says of `subject`."""
    event = relate(step, kind, subject)
    event.reason = reason
    publish(event, step, subject)


def describe(step: Step, kind: EventType, subject: Subject) -> Event:
    event = Event(kind, step.time, step.origin.source, subject.end.link.key)
    event.msg_type, event.code, event.text = step.msg_type, step.code, step.text
    if step.skew:
        event.flag(Flag.CLOCK_SKEW)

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
    event.quote_type = subject.quote_type or event.quote_type
    if subject.valid_until != ABSENT:
        event.valid_until = subject.valid_until
    _set_terms(event, subject.terms)
    return event


def relate(step: Step, kind: EventType, subject: Subject) -> Event:
    """As `describe`, with the message's own fields on top."""
    event = describe(step, kind, subject)
    if step.unmatched is not None:
        event.flag(step.unmatched)
    if step.terms is not NO_TERMS:
        _set_terms(event, step.terms.over(subject.terms))
    if step.prices is not NO_PRICES:
        _add_prices(event, step.prices.quoted())
    event.quote_req_id = event.quote_req_id or step.req_id
    event.quote_msg_id = step.msg_id or event.quote_msg_id
    event.quote_resp_id = step.resp_id or event.quote_resp_id
    event.cl_ord_id = step.cl_ord_id or event.cl_ord_id
    event.quote_type = step.quote_type or event.quote_type
    event.cover_price = step.cover_price
    if step.deadline != ABSENT:
        event.valid_until = step.deadline
    return event


def publish(event: Event, step: Step, subject: Subject) -> None:
    event.event_id = _event_id(event, step, subject)
    ledger = subject.end.ledger
    event.late_us = ledger.late_us
    ledger.events.append(event)
    request = request_of(subject)
    if request is not None:
        inquiries.note(event, step, subject, request)


def _add_quote(event: Event, quote: Quote) -> None:
    event.quote_req_id = quote.req_id
    event.quote_id = quote.quote_id
    event.quote_entry_id = quote.entry_id
    event.quote_msg_id = quote.msg_id
    event.quote_resp_id = quote.resp_id
    event.quote_type = quote.quote_type
    event.valid_until = quote.valid_until
    _add_prices(event, quote.prices)
    if quote.status is not Status.UNSEEN:
        event.quote_age_us = event.time - quote.origin.time


def _add_hit(event: Event, hit: Hit) -> None:
    event.quote_req_id = hit.req_id or event.quote_req_id
    event.quote_resp_id = hit.resp_id or event.quote_resp_id
    event.cl_ord_id = hit.cl_ord_id
    _add_prices(event, hit.prices)


def _add_prices(event: Event, prices: Prices) -> None:
    event.bid_px = either(prices.bid_px, event.bid_px)
    event.offer_px = either(prices.offer_px, event.offer_px)
    event.bid_size = either(prices.bid_size, event.bid_size)
    event.offer_size = either(prices.offer_size, event.offer_size)
    event.price = either(prices.price, event.price)


def _set_terms(event: Event, terms: Terms) -> None:
    event.symbol = terms.instrument.symbol
    event.security_id = terms.instrument.security_id
    event.side = terms.side
    event.quantity = terms.quantity
    event.currency = terms.currency
    event.settl_date = terms.settl_date
    event.rfq_req_id = terms.rfq_req_id
    event.ioi_id = terms.ioi_id


def _event_id(event: Event, step: Step, subject: Subject) -> str:
    """Consumers store these ids: what goes into the hash, and how, must never change."""
    out = BytesWriter()
    write_bytes(out, event.key)
    write_string(out, event.type)
    write_i64_le(out, step.origin.digest)
    write_optional_string(out, event.quoter)
    quote, request = quote_of(subject), request_of(subject)
    if quote is not None:
        write_optional_string(out, quote.key)
        if quote.key is None:
            write_i64_le(out, quote.origin.digest)
    elif request is not None:
        write_optional_string(out, request.req_id)
        write_long(out, request.position)
    return xxh3_128_hexdigest(out.getvalue())
