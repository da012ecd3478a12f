"""The fields of a trade in the making, in the order in which the changelog stores them.

A new field goes at the end, with the changelog's new format as its `since`.
"""

from streams.records.codes import Result
from streams.records.fields import DECIMAL, LONG, STRING, WORD, Field, Record, list_of, one_of

RANKING = Record(
    "RankingFields",
    "How the prices stood at a hit.",
    [
        Field("sign", LONG, "1 if higher is better, -1 if lower, 0 if unknown.", required=True),
        Field("price_type", WORD, "Of the three prices below."),
        Field("quoted", DECIMAL, "By the quote that was hit, or the counter to it."),
        Field("best", DECIMAL),
        Field("cover", DECIMAL, "The best from any other dealer."),
    ],
    methods=["read"],
)

FILL = Record(
    "Fill",
    "One execution.",
    [
        Field("exec_id", STRING, given=True),
        Field("price", DECIMAL, given=True),
        Field("quantity", DECIMAL, given=True),
        Field("instrument", STRING, "Its SecurityID, else its symbol.", since=2),
    ],
    methods=["read"],
)

TRADE = Record(
    "TradeFields",
    "A hit, and the fills or the refusal that followed.",
    [
        Field("hit_serial", LONG, required=True),
        Field("result", one_of(Result), required=True, given=True),
        Field("quoter", WORD),
        Field("dealer", WORD),
        Field("quote_id", STRING),
        Field("quote_entry_id", STRING),
        Field("quote_msg_id", STRING),
        Field("quote_resp_id", STRING),
        Field("cl_ord_id", STRING),
        Field("side", WORD),
        Field("price", DECIMAL, "Of the hit."),
        Field("price_type", WORD, "Of that, or of its fills."),
        Field("hold_time_us", LONG),
        Field("fills", list_of(FILL), required=True),
        Field("client", WORD, since=2),
        Field("account", STRING, since=2),
    ],
    methods=["read"],
)
