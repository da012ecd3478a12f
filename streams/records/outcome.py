"""What became of a request: the outcome, as it is published."""

from __future__ import annotations

from enum import Enum, StrEnum, auto
from typing import Final

from mypy_extensions import i64, mypyc_attr

from streams.fix.values import ABSENT
from streams.lifecycle.meaning.terms import Prices


class Outcomes(Enum):
    """Which outcomes a driver wants."""

    NONE = auto()
    EVERY = auto()  # each version, as it comes about
    FINAL = auto()  # one per request, once nothing can change it


class Result(StrEnum):
    """Of several that apply, the first listed is the one reported."""

    TRADED = "TRADED"
    HIT = "HIT"
    TRADE_REJECTED = "TRADE_REJECTED"
    COVERED = "COVERED"
    DONE_AWAY = "DONE_AWAY"
    PASSED = "PASSED"
    ENDED = "ENDED"
    CANCELED = "CANCELED"
    EXPIRED = "EXPIRED"
    UNANSWERED = "UNANSWERED"
    REJECTED = "REJECTED"


WAS_HIT: Final = (Result.TRADED, Result.HIT, Result.TRADE_REJECTED)
_PRECEDENCE: Final[dict[Result | None, int]] = {
    result: at for at, result in enumerate([*Result, None])
}


def stronger(one: Result | None, other: Result | None) -> Result | None:
    return one if _PRECEDENCE[one] <= _PRECEDENCE[other] else other


@mypyc_attr(acyclic=True)
class DealerRow:
    """One dealer's part in a request."""

    def __init__(self, dealer: str | None, quoter: str | None) -> None:
        self.dealer = dealer
        self.quoter = quoter
        self.outcome: Result | None = None  # None while its quote is live
        self.response_time_us: i64 = ABSENT
        self.quotes: i64 = 0
        self.bid_px: bytes | None = None
        self.offer_px: bytes | None = None
        self.price: bytes | None = None
        self.bid_yield: bytes | None = None
        self.offer_yield: bytes | None = None

    def note_quote(self, prices: Prices) -> None:
        self.quotes += 1
        self.bid_px, self.offer_px, self.price = prices.bid_px, prices.offer_px, prices.price
        self.bid_yield, self.offer_yield = prices.bid_yield, prices.offer_yield

    def copy(self) -> DealerRow:
        row = DealerRow(self.dealer, self.quoter)
        row.outcome = self.outcome
        row.response_time_us = self.response_time_us
        row.quotes = self.quotes
        row.bid_px, row.offer_px, row.price = self.bid_px, self.offer_px, self.price
        row.bid_yield, row.offer_yield = self.bid_yield, self.offer_yield
        return row


@mypyc_attr(acyclic=True)
class Outcome:
    """One outcome record. Times and durations are microseconds, or ABSENT."""

    def __init__(self, outcome_id: str, outcome: Result, time: i64, requested_at: i64) -> None:
        self.outcome_id = outcome_id
        self.outcome = outcome
        self.time = time
        self.requested_at = requested_at

        self.requester: str | None = None
        self.quoter: str | None = None
        self.dealer: str | None = None

        self.quote_req_id: str | None = None
        self.quote_id: str | None = None
        self.quote_entry_id: str | None = None
        self.quote_msg_id: str | None = None
        self.quote_resp_id: str | None = None
        self.cl_ord_id: str | None = None
        self.ioi_id: str | None = None
        self.rfq_req_id: str | None = None

        self.symbol: str | None = None
        self.security_id: str | None = None
        self.side: str | None = None
        self.quantity: bytes | None = None
        self.currency: str | None = None
        self.settl_date: i64 = ABSENT
        self.quote_type: str | None = None

        self.winner: str | None = None
        self.traded_price: bytes | None = None
        self.traded_quantity: bytes | None = None
        self.hold_time_us: i64 = ABSENT
        self.price_type: str | None = None
        self.best_price: bytes | None = None
        self.cover_price: bytes | None = None
        self.cover_distance: bytes | None = None
        self.dealers: list[DealerRow] = []

        self.key = outcome_id.encode()  # for compaction; no part of the record
