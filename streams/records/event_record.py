"""The event as an Avro record."""

from typing import Any, Final

from librt.strings import BytesWriter

from streams.avro.binary import (
    NULL,
    write_long,
    write_optional_bytes,
    write_optional_string,
    write_source,
    write_string,
)
from streams.avro.schema import NAMESPACE, SOURCE_FIELD
from streams.records.event import Event
from streams.records.record_fields import (
    DECIMAL,
    ID_FIELDS,
    INSTRUMENT_FIELDS,
    PARTY_FIELDS,
    TIME,
    Schema,
    as_dict,
    optional,
    required,
    write_optional_long,
)

EVENT_SCHEMA: Final[Schema] = {
    "type": "record",
    "name": "LifecycleEvent",
    "namespace": NAMESPACE,
    "doc": "Something that happened to a request, a quote or a hit.",
    "fields": [
        required("event_id", "string", "", "The same in every run over the same messages."),
        required("type", "string", "", "Such as QUOTED. Later releases may add types."),
        required("time", TIME, 0, "The message's time, or the deadline."),
        optional("reason", "string", "Such as DEADLINE."),
        required("flags", {"type": "array", "items": "string"}, [], "Such as STALE."),
        optional("msg_type", "string", "Of the message behind the event; null for a deadline."),
        SOURCE_FIELD,
        *PARTY_FIELDS,
        *ID_FIELDS,
        *INSTRUMENT_FIELDS,
        optional("bid_px", DECIMAL, "BidPx(132)."),
        optional("offer_px", DECIMAL, "OfferPx(133)."),
        optional("bid_size", DECIMAL, "BidSize(134)."),
        optional("offer_size", DECIMAL, "OfferSize(135)."),
        optional("price", DECIMAL, "Price(44); on TRADED, LastPx(31)."),
        optional("cover_price", DECIMAL, "CoverPrice(1917)."),
        optional("valid_until", TIME, "The deadline that was stated, if one was."),
        optional("code", "string", "The counterparty's reject reason, else its status code."),
        optional("text", "string", "Text(58)."),
        optional("response_time_us", "long", "Request to this dealer's first quote or rejection."),
        optional("quote_age_us", "long", "The quote's last price to this event."),
        optional("hold_time_us", "long", "Hit or counter to TRADED or TRADE_REJECTED."),
    ],
}


def encode_event(event: Event, prefix: bytes) -> bytes:
    out = BytesWriter()
    out.write(prefix)
    write_string(out, event.event_id)
    write_string(out, event.type)
    write_long(out, event.time)
    write_optional_string(out, event.reason)
    if event.flags:
        write_long(out, len(event.flags))
        for flag in event.flags:
            write_string(out, flag)
    out.append(NULL)
    write_optional_string(out, event.msg_type)
    write_source(out, event.source)
    write_optional_string(out, event.requester)
    write_optional_string(out, event.quoter)
    write_optional_string(out, event.dealer)
    write_optional_string(out, event.quote_req_id)
    write_optional_string(out, event.quote_id)
    write_optional_string(out, event.quote_entry_id)
    write_optional_string(out, event.quote_msg_id)
    write_optional_string(out, event.quote_resp_id)
    write_optional_string(out, event.cl_ord_id)
    write_optional_string(out, event.ioi_id)
    write_optional_string(out, event.rfq_req_id)
    write_optional_string(out, event.symbol)
    write_optional_string(out, event.security_id)
    write_optional_string(out, event.side)
    write_optional_bytes(out, event.quantity)
    write_optional_string(out, event.currency)
    write_optional_long(out, event.settl_date)
    write_optional_string(out, event.quote_type)
    write_optional_bytes(out, event.bid_px)
    write_optional_bytes(out, event.offer_px)
    write_optional_bytes(out, event.bid_size)
    write_optional_bytes(out, event.offer_size)
    write_optional_bytes(out, event.price)
    write_optional_bytes(out, event.cover_price)
    write_optional_long(out, event.valid_until)
    write_optional_string(out, event.code)
    write_optional_string(out, event.text)
    write_optional_long(out, event.response_time_us)
    write_optional_long(out, event.quote_age_us)
    write_optional_long(out, event.hold_time_us)
    return out.getvalue()


def event_dict(event: Event) -> dict[str, Any]:
    return as_dict(event, EVENT_SCHEMA)
