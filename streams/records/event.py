"""What the core reports: the event, and its types, reasons and flags."""

from enum import StrEnum
from typing import Final

from mypy_extensions import i64, mypyc_attr

from streams.fix.source import Source
from streams.fix.values import ABSENT


class EventType(StrEnum):
    REQUESTED = "REQUESTED"
    REQUEST_UPDATED = "REQUEST_UPDATED"
    REQUEST_CANCELED = "REQUEST_CANCELED"
    REQUEST_REJECTED = "REQUEST_REJECTED"
    REQUEST_EXPIRED = "REQUEST_EXPIRED"
    QUOTED = "QUOTED"
    UPDATED = "UPDATED"
    REPLACED = "REPLACED"
    CANCELED = "CANCELED"
    REJECTED = "REJECTED"
    EXPIRED = "EXPIRED"
    ACKNOWLEDGED = "ACKNOWLEDGED"
    HIT = "HIT"
    COUNTERED = "COUNTERED"
    COVERED = "COVERED"
    DONE_AWAY = "DONE_AWAY"
    PASSED = "PASSED"
    ENDED = "ENDED"
    RESPONSE_EXPIRED = "RESPONSE_EXPIRED"
    TRADED = "TRADED"
    TRADE_REJECTED = "TRADE_REJECTED"
    TRADE_BUSTED = "TRADE_BUSTED"
    STATUS = "STATUS"


class Reason(StrEnum):
    DEADLINE = "DEADLINE"
    TIMEOUT = "TIMEOUT"
    REPORTED = "REPORTED"
    REQUEST_ENDED = "REQUEST_ENDED"
    ZERO_QUOTE = "ZERO_QUOTE"
    TIED = "TIED"
    LIMIT = "LIMIT"


class Flag(StrEnum):
    UNSOLICITED = "UNSOLICITED"
    UNANSWERED = "UNANSWERED"
    NO_REQUEST = "NO_REQUEST"
    NO_QUOTE = "NO_QUOTE"
    STALE = "STALE"
    LATE = "LATE"
    PARTIAL = "PARTIAL"
    CLOCK_SKEW = "CLOCK_SKEW"


_NO_FLAGS: Final[tuple[Flag, ...]] = ()


@mypyc_attr(acyclic=True)
class Event:
    """One event record. Times and durations are microseconds, or ABSENT."""

    def __init__(self, kind: EventType, time: i64, source: Source, key: bytes) -> None:
        self.event_id = ""
        self.type = kind
        self.time = time
        self.reason: Reason | None = None
        self.flags = _NO_FLAGS
        self.msg_type: str | None = None
        self.source = source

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

        self.bid_px: bytes | None = None
        self.offer_px: bytes | None = None
        self.bid_size: bytes | None = None
        self.offer_size: bytes | None = None
        self.price: bytes | None = None
        self.cover_price: bytes | None = None
        self.valid_until: i64 = ABSENT

        self.code: str | None = None
        self.text: str | None = None
        self.response_time_us: i64 = ABSENT
        self.quote_age_us: i64 = ABSENT
        self.hold_time_us: i64 = ABSENT

        # These two are for the driver, and no part of the record.
        self.key = key  # the link
        self.late_us: i64 = 0  # how far log time was past deadline and grace when this fired

    def flag(self, flag: Flag) -> None:
        self.flags = (*self.flags, flag)

    def is_expiry(self) -> bool:
        kind = self.type
        return (
            kind is EventType.EXPIRED
            or kind is EventType.REQUEST_EXPIRED
            or kind is EventType.RESPONSE_EXPIRED
        )
