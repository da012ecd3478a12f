"""The fields of instruments, terms and prices, in the order in which the changelog stores them.

A new field goes at the end, with the changelog's new format as its `since`.
"""

from streams.records.declared import LEG
from streams.records.fields import BOOLEAN, DATE, DECIMAL, STRING, Field, Record, list_of, nested

INSTRUMENT = Record(
    "InstrumentFields",
    "What is being priced.",
    [
        Field("security_id", STRING),
        Field("symbol", STRING),
        Field("suffix", STRING),
        Field("security_type", STRING),
        Field("maturity", STRING, "YYYYMM, then the day or week if there is one."),
        Field("put_or_call", STRING),
        Field("strike", DECIMAL),
        Field("exchange", STRING),
        # These identify nothing, but a cancel can select by them.
        Field("issuer", STRING),
        Field("underlying_id", STRING),
        Field("underlying_symbol", STRING),
        Field("underlying_issuer", STRING),
        Field(
            "is_implied",
            BOOLEAN,
            "The message gave it no name, so it has that of its underlying or its legs.",
            required=True,
            inherited=False,
            since=2,
        ),
    ],
    methods=["read", "inherit", "adds_to"],
)

TERMS = Record(
    "TermsFields",
    "What a request hands down to its quotes, and a quote to its hits.",
    [
        Field("side", STRING, inherited=False),
        Field(
            "is_requesters_side",
            BOOLEAN,
            "The side is from a request or a hit, so it outranks a later one.",
            required=True,
            inherited=False,
        ),
        Field("quantity", DECIMAL),
        Field("currency", STRING),
        Field("settl_date", DATE),
        Field("tenor", STRING),
        Field("price_type", STRING),
        Field("rfq_req_id", STRING),
        Field("ioi_id", STRING),
        Field("account", STRING, since=2),
        Field("cash_quantity", DECIMAL, since=2),
        Field("is_swap", BOOLEAN, "An FX swap.", required=True, since=2),
        Field("far_settl_date", DATE, since=2),
        Field("legs", list_of(LEG, shared=True), required=True, inherited=False, since=2),
    ],
    methods=["read", "inherit", "adds_to"],
)

LEG_PRICES = Record(
    "LegPrices",
    "Of the leg in the same place among the terms.",
    [Field("bid_px", DECIMAL), Field("offer_px", DECIMAL), Field("price", DECIMAL)],
    methods=["read"],
)

MORE_PRICES = Record(
    "MorePrices",
    "What few messages give, kept apart so that the rest do not pay for it.",
    [
        Field("bid_points", DECIMAL, "These three are swap points."),
        Field("offer_points", DECIMAL),
        Field("points", DECIMAL),
        Field("yield_", DECIMAL),
        Field("spread", DECIMAL),
        Field("min_bid_size", DECIMAL),
        Field("min_offer_size", DECIMAL),
        Field("legs", list_of(LEG_PRICES, shared=True), required=True),
    ],
    methods=["read", "is_empty"],
)

PRICES = Record(
    "PricesFields",
    "The prices and sizes that one message gives.",
    [
        Field("bid_px", DECIMAL),
        Field("offer_px", DECIMAL),
        Field("bid_size", DECIMAL),
        Field("offer_size", DECIMAL),
        Field("bid_yield", DECIMAL),
        Field("offer_yield", DECIMAL),
        Field("price", DECIMAL),
        Field("more", nested(MORE_PRICES), since=2),
    ],
    methods=["read", "inherit"],
)
