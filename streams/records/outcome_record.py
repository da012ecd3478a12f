"""The outcome as an Avro record."""

from typing import Any, Final

from librt.strings import BytesWriter

from streams.avro.binary import (
    NULL,
    write_long,
    write_optional_bytes,
    write_optional_string,
    write_string,
)
from streams.avro.schema import NAMESPACE
from streams.records.outcome import DealerRow, Outcome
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

_DEALER_SCHEMA: Final[Schema] = {
    "type": "record",
    "name": "DealerOutcome",
    "doc": "One dealer's part in the request.",
    "fields": [
        optional("dealer", "string", "Who stands behind the quotes."),
        optional("quoter", "string", "The party that sent them."),
        optional(
            "outcome", "string", "How it ended for this dealer; null while its quote is live."
        ),
        optional("response_time_us", "long", "Request to its first quote or its rejection."),
        required("quotes", "long", 0, "How many prices it made, updates included."),
        optional("bid_px", DECIMAL, "Of its last quote."),
        optional("offer_px", DECIMAL, "Of its last quote."),
        optional("price", DECIMAL, "Price(44) of its last quote."),
        optional("bid_yield", DECIMAL, "Of its last quote."),
        optional("offer_yield", DECIMAL, "Of its last quote."),
    ],
}

OUTCOME_SCHEMA: Final[Schema] = {
    "type": "record",
    "name": "Outcome",
    "namespace": NAMESPACE,
    "doc": "What became of one instrument of a request. A later record with its id replaces it.",
    "fields": [
        required("outcome_id", "string", "", "The event_id of its first REQUESTED event."),
        required("outcome", "string", "", "Such as TRADED."),
        required("time", TIME, 0, "When it last changed."),
        required("requested_at", TIME, 0, "When the request was first sent."),
        *PARTY_FIELDS,
        *ID_FIELDS,
        *INSTRUMENT_FIELDS,
        optional("winner", "string", "The dealer that traded, or that was hit and has not said."),
        optional("traded_price", DECIMAL, "The average price of the fills."),
        optional("traded_quantity", DECIMAL, "Their total quantity."),
        optional("hold_time_us", "long", "The hit to its first fill or its rejection."),
        optional("price_type", "string", "PriceType(423) of the best and cover prices."),
        optional(
            "best_price", DECIMAL, "The best price for the requester that was live at the hit."
        ),
        optional("cover_price", DECIMAL, "The best from another dealer, else CoverPrice(1917)."),
        optional("cover_distance", DECIMAL, "By how much the winner beat cover; negative if not."),
        required(
            "dealers", {"type": "array", "items": _DEALER_SCHEMA}, [], "In order of appearance."
        ),
    ],
}


def encode_outcome(outcome: Outcome, prefix: bytes) -> bytes:
    out = BytesWriter()
    out.write(prefix)
    write_string(out, outcome.outcome_id)
    write_string(out, outcome.outcome)
    write_long(out, outcome.time)
    write_long(out, outcome.requested_at)
    write_optional_string(out, outcome.requester)
    write_optional_string(out, outcome.quoter)
    write_optional_string(out, outcome.dealer)
    write_optional_string(out, outcome.quote_req_id)
    write_optional_string(out, outcome.quote_id)
    write_optional_string(out, outcome.quote_entry_id)
    write_optional_string(out, outcome.quote_msg_id)
    write_optional_string(out, outcome.quote_resp_id)
    write_optional_string(out, outcome.cl_ord_id)
    write_optional_string(out, outcome.ioi_id)
    write_optional_string(out, outcome.rfq_req_id)
    write_optional_string(out, outcome.symbol)
    write_optional_string(out, outcome.security_id)
    write_optional_string(out, outcome.side)
    write_optional_bytes(out, outcome.quantity)
    write_optional_string(out, outcome.currency)
    write_optional_long(out, outcome.settl_date)
    write_optional_string(out, outcome.quote_type)
    write_optional_string(out, outcome.winner)
    write_optional_bytes(out, outcome.traded_price)
    write_optional_bytes(out, outcome.traded_quantity)
    write_optional_long(out, outcome.hold_time_us)
    write_optional_string(out, outcome.price_type)
    write_optional_bytes(out, outcome.best_price)
    write_optional_bytes(out, outcome.cover_price)
    write_optional_bytes(out, outcome.cover_distance)
    if outcome.dealers:
        write_long(out, len(outcome.dealers))
        for row in outcome.dealers:
            _write_row(out, row)
    out.append(NULL)
    return out.getvalue()


def _write_row(out: BytesWriter, row: DealerRow) -> None:
    write_optional_string(out, row.dealer)
    write_optional_string(out, row.quoter)
    write_optional_string(out, row.outcome)
    write_optional_long(out, row.response_time_us)
    write_long(out, row.quotes)
    write_optional_bytes(out, row.bid_px)
    write_optional_bytes(out, row.offer_px)
    write_optional_bytes(out, row.price)
    write_optional_bytes(out, row.bid_yield)
    write_optional_bytes(out, row.offer_yield)


def outcome_dict(outcome: Outcome) -> dict[str, Any]:
    return as_dict(outcome, OUTCOME_SCHEMA)
