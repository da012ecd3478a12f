"""Every field of every published record. `make generate` brings all that follows up to date.

A released version of a schema never changes, so a new field goes at the end, with a new `since`.
"""

from streams.records.codes import EventType, Flag, Reason, Result
from streams.records.fields import (
    BYTES,
    DATE,
    DECIMAL,
    LONG,
    SOURCE,
    STRING,
    TIME,
    WORD,
    Field,
    Record,
    Type,
    list_of,
    one_of,
)


def _given(name: str, kind: Type, doc: str) -> Field:
    return Field(name, kind, doc, required=True, given=True)


_DIALOG = [
    Field("requester", STRING, "The party that receives quotes."),
    Field("quoter", STRING, "The party that sends them."),
    Field("dealer", STRING, "Who stands behind the quote: a named party, or the quoter."),
    Field("quote_req_id", STRING, "QuoteReqID(131)."),
    Field("quote_id", STRING, "QuoteID(117); null if this is about a request."),
    Field("quote_entry_id", STRING, "QuoteEntryID(299), for an entry of a mass quote."),
    Field("quote_msg_id", STRING, "QuoteMsgID(1166)."),
    Field("quote_resp_id", STRING, "QuoteRespID(693)."),
    Field("cl_ord_id", STRING, "ClOrdID(11)."),
    Field("ioi_id", STRING, "IOIID(23)."),
    Field("rfq_req_id", STRING, "RFQReqID(644)."),
    Field("symbol", STRING, "Symbol(55)."),
    Field("security_id", STRING, "SecurityID(48)."),
    Field("side", STRING, "The requester's side by name, such as BUY."),
    Field("quantity", DECIMAL, "OrderQty(38); on a TRADED event, LastQty(32)."),
    Field("currency", STRING, "Currency(15)."),
    Field("settl_date", DATE, "SettlDate(64)."),
    Field("quote_type", STRING, "QuoteType(537) by name, such as TRADEABLE."),
]

_FOR_WHOM = [
    Field("client", STRING, "Who is behind the requester: a named party, or itself.", since=2),
    Field("account", STRING, "Account(1).", since=2),
]

EVENT = Record(
    "EventFields",
    "Something that happened to a request, a quote or a hit.",
    [
        Field("event_id", STRING, "The same in every run over the same messages.", required=True),
        _given("type", one_of(EventType), "Such as QUOTED. Later releases may add types."),
        _given("time", TIME, "The message's time, or the deadline."),
        Field("reason", one_of(Reason), "Such as DEADLINE."),
        Field("flags", list_of(one_of(Flag)), "Such as STALE.", required=True),
        Field("msg_type", STRING, "Of the message behind the event; null for a deadline."),
        _given("source", SOURCE, "Where that message was read, or the one that set the deadline."),
        *_DIALOG,
        Field("bid_px", DECIMAL, "BidPx(132)."),
        Field("offer_px", DECIMAL, "OfferPx(133)."),
        Field("bid_size", DECIMAL, "BidSize(134)."),
        Field("offer_size", DECIMAL, "OfferSize(135)."),
        Field("price", DECIMAL, "Price(44); on TRADED, LastPx(31)."),
        Field("cover_price", DECIMAL, "CoverPrice(1917)."),
        Field("valid_until", TIME, "The deadline that was stated, if one was."),
        Field("code", STRING, "The counterparty's reject reason, else its status code."),
        Field("text", STRING, "Text(58)."),
        Field("response_time_us", LONG, "Request to this dealer's first quote or rejection."),
        Field("quote_age_us", LONG, "The quote's last price to this event."),
        Field("hold_time_us", LONG, "Hit or counter to TRADED or TRADE_REJECTED."),
        Field(
            "overrules", STRING, "On a LATE hit, the event_id of the expiry it overrules.", since=2
        ),
        *_FOR_WHOM,
        Field("exec_id", STRING, "ExecID(17), or the id of a trade capture report.", since=2),
        Field("order_id", STRING, "OrderID(37): the dealer's id for the hit.", since=2),
    ],
    name="LifecycleEvent",
    methods=["to_avro", "to_json"],
)

DEALER_ROW = Record(
    "DealerRow",
    "One dealer's part in the request.",
    [
        Field("dealer", WORD, "Who stands behind the quotes.", given=True),
        Field("quoter", WORD, "The party that sent them.", given=True),
        Field(
            "outcome", one_of(Result), "How it ended for this dealer; null while its quote is live."
        ),
        Field("response_time_us", LONG, "Request to its first quote or its rejection."),
        Field("quotes", LONG, "How many prices it made, updates included.", required=True),
        Field("bid_px", DECIMAL, "Of its last quote."),
        Field("offer_px", DECIMAL, "Of its last quote."),
        Field("price", DECIMAL, "Price(44) of its last quote."),
        Field("bid_yield", DECIMAL, "Of its last quote."),
        Field("offer_yield", DECIMAL, "Of its last quote."),
    ],
    name="DealerOutcome",
    methods=["write_json", "read", "copy"],
)

OUTCOME = Record(
    "Outcome",
    "What became of one instrument of a request. A later record with its id replaces it.",
    [
        _given("outcome_id", STRING, "The event_id of its first REQUESTED event."),
        _given("outcome", one_of(Result), "Such as TRADED."),
        _given("time", TIME, "When it last changed."),
        _given("requested_at", TIME, "When the request was first sent."),
        *_DIALOG,
        Field("winner", STRING, "The dealer that traded, or that was hit and has not said."),
        Field("traded_price", DECIMAL, "The average price of the fills."),
        Field("traded_quantity", DECIMAL, "Their total quantity."),
        Field("hold_time_us", LONG, "The hit to its first fill or its rejection."),
        Field("price_type", STRING, "PriceType(423) of the best and cover prices."),
        Field("best_price", DECIMAL, "The best price for the requester that was live at the hit."),
        Field("cover_price", DECIMAL, "The best from another dealer, else CoverPrice(1917)."),
        Field("cover_distance", DECIMAL, "By how much the winner beat cover; negative if not."),
        Field("dealers", list_of(DEALER_ROW), "In order of appearance.", required=True),
        *_FOR_WHOM,
    ],
    name="Outcome",
    methods=["to_avro", "to_json"],
)

DEAD_LETTER = Record(
    "DeadLetterFields",
    "Input that could not be used.",
    [
        _given("reason", STRING, "A code, such as TRUNCATED."),
        _given("detail", STRING, "The cause, in a sentence."),
        _given("source", SOURCE, "Where it was read."),
        _given(
            "original_size",
            LONG,
            "More than the size of `original` if that was shortened to fit the topic.",
        ),
        _given("original", BYTES, "The bytes as they came, with passwords masked."),
    ],
    name="DeadLetter",
    methods=["to_avro"],
)
