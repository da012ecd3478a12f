"""Every field of every published record. `make generate` brings all that follows up to date.

A released version of a schema never changes, so a new field goes at the end, with a new `since`.
"""

from dataclasses import replace

from streams.records.codes import EventType, Flag, Reason, Result, TradeStatus, Unit, Unranked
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
        Field("security_type", STRING, "SecurityType(167).", since=2),
        Field("tenor", STRING, "SettlType(63).", since=2),
        Field(
            "unit", one_of(Unit), "What kind of number the two levels are, such as POINTS.", since=2
        ),
        Field("bid_yield", DECIMAL, "BidYield(632).", since=2),
        Field("offer_yield", DECIMAL, "OfferYield(634).", since=2),
        Field(
            "bid_level", DECIMAL, "The quote's bid, as the number that dealers compete on.", since=2
        ),
        Field("offer_level", DECIMAL, "Its offer, likewise.", since=2),
        Field("cash_quantity", DECIMAL, "CashOrderQty(152).", since=2),
        Field("far_settl_date", DATE, "That of a swap's far leg.", since=2),
        Field("code_name", STRING, "FIX's name for `code`, such as ORDER_EXCEEDS_LIMIT.", since=2),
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
        Field("unit", one_of(Unit), "What kind of number the best and cover prices are.", since=2),
        Field("trades", LONG, "How many trades on it stand.", required=True, since=2),
        Field("code_name", STRING, "FIX's name for the reason why it came to nothing.", since=2),
        Field("text", STRING, "Text(58) of the message that said so.", since=2),
    ],
    name="Outcome",
    methods=["to_avro", "to_json"],
)

LEG = Record(
    "Leg",
    "One leg of a swap or a strategy.",
    [
        Field("symbol", STRING, "LegSymbol(600)."),
        Field("security_id", STRING, "LegSecurityID(602)."),
        Field("security_type", STRING, "LegSecurityType(609)."),
        Field("maturity", STRING, "LegMaturityDate(611), else LegMaturityMonthYear(610)."),
        Field("put_or_call", STRING, "LegPutOrCall(1358)."),
        Field("strike", DECIMAL, "LegStrikePrice(612)."),
        Field("side", STRING, "LegSide(624) by name."),
        Field("ratio", DECIMAL, "LegRatioQty(623)."),
        Field("quantity", DECIMAL, "LegOrderQty(685), else LegQty(687)."),
        Field("settl_date", DATE, "LegSettlDate(588)."),
    ],
    name="TradeLeg",
    methods=["write_json", "read", "inherit"],
)

PANEL_ROW = Record(
    "PanelRow",
    "A price that the requester could have dealt on.",
    [
        Field("dealer", WORD, "Who stood behind it."),
        Field("level", DECIMAL, "In the trade's unit."),
        Field("size", DECIMAL, "If the quote gave one."),
        Field("age_us", LONG, "From when it was made to the hit."),
    ],
    name="PanelRow",
    methods=["write_json", "read"],
)

TRADE = Record(
    "TradeRecord",
    "A hit and what came of it, or a fill with no hit. A later record with its id replaces it.",
    [
        _given("trade_id", STRING, "The event_id of its first event."),
        _given("status", one_of(TradeStatus), "Such as TRADED."),
        _given("time", TIME, "When it last changed."),
        _given("source", SOURCE, "Where its hit was read, or its first fill if it had none."),
        Field("outcome_id", STRING, "That of its request, if it has one."),
        Field("hit_at", TIME, "When the hit was sent."),
        *_DIALOG,
        *(replace(one, since=1) for one in _FOR_WHOM),
        Field("order_id", STRING, "OrderID(37)."),
        Field("exec_ids", list_of(STRING), "Of its fills, busted ones included.", required=True),
        Field("security_type", WORD, "SecurityType(167)."),
        Field("tenor", WORD, "SettlType(63)."),
        Field("maturity", STRING, "As YYYYMMDD, or YYYYMM."),
        Field("put_or_call", WORD, "PutOrCall(201)."),
        Field("strike", DECIMAL, "StrikePrice(202)."),
        Field("far_settl_date", DATE, "That of a swap's far leg."),
        Field("legs", list_of(LEG, shared=True), "If it has any.", required=True),
        Field("cash_quantity", DECIMAL, "CashOrderQty(152)."),
        Field("traded_quantity", DECIMAL, "The total of the fills that stand."),
        Field("traded_price", DECIMAL, "Their average LastPx(31)."),
        Field("unit", one_of(Unit), "What kind of number every level here is."),
        Field("price_type", WORD, "PriceType(423) of the levels, if it was given."),
        Field("hit_level", DECIMAL, "The level that was hit."),
        Field("traded_level", DECIMAL, "From the fills if they are in that unit, else hit_level."),
        Field("best_level", DECIMAL, "The best on the panel."),
        Field("off_best", DECIMAL, "How much worse than that it traded, for the requester."),
        Field("cover_level", DECIMAL, "The best from another dealer, else CoverPrice(1917)."),
        Field("cover_dealer", WORD, "Whose that was, if it is from the panel."),
        Field("cover_distance", DECIMAL, "By how much the trade beat cover; negative if not."),
        Field("unranked", one_of(Unranked), "Why there is no panel, such as NO_SIDE."),
        Field("mid_level", DECIMAL, "Halfway between the panel's best bid and best offer."),
        Field("spread_paid", DECIMAL, "How much worse than that it traded, for the requester."),
        Field("panel", list_of(PANEL_ROW), "As it stood at the hit, best first.", required=True),
        Field("hold_time_us", LONG, "The hit to its first fill or its refusal."),
        Field("quote_age_us", LONG, "The quote's last price to the hit."),
        Field("code", STRING, "The reason for a refusal, bust or dispute, else its status code."),
        Field("code_name", STRING, "FIX's name for that, such as ORDER_EXCEEDS_LIMIT."),
        Field("text", STRING, "Text(58) of the same message."),
    ],
    name="Trade",
    methods=["to_avro", "to_json", "read", "copy"],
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
