"""The words that records use: event types, reasons, flags and results."""

from enum import StrEnum
from typing import Final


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
    HIT_CANCELED = "HIT_CANCELED"
    COUNTERED = "COUNTERED"
    COVERED = "COVERED"
    DONE_AWAY = "DONE_AWAY"
    PASSED = "PASSED"
    ENDED = "ENDED"
    RESPONSE_EXPIRED = "RESPONSE_EXPIRED"
    TRADED = "TRADED"
    TRADE_REJECTED = "TRADE_REJECTED"
    TRADE_BUSTED = "TRADE_BUSTED"
    TRADE_DISPUTED = "TRADE_DISPUTED"
    STATUS = "STATUS"


class Reason(StrEnum):
    DEADLINE = "DEADLINE"
    TIMEOUT = "TIMEOUT"
    REPORTED = "REPORTED"
    REQUEST_ENDED = "REQUEST_ENDED"
    ZERO_QUOTE = "ZERO_QUOTE"
    TIED = "TIED"
    LIMIT = "LIMIT"
    CANCEL_REFUSED = "CANCEL_REFUSED"


class Flag(StrEnum):
    UNSOLICITED = "UNSOLICITED"
    UNANSWERED = "UNANSWERED"
    NO_REQUEST = "NO_REQUEST"
    NO_QUOTE = "NO_QUOTE"
    STALE = "STALE"
    LATE = "LATE"
    PARTIAL = "PARTIAL"
    CLOCK_SKEW = "CLOCK_SKEW"
    AMBIGUOUS = "AMBIGUOUS"
    LEG = "LEG"


class Unit(StrEnum):
    """What kind of number a level is."""

    PRICE = "PRICE"
    POINTS = "POINTS"
    YIELD = "YIELD"
    SPREAD = "SPREAD"
    DISCOUNT = "DISCOUNT"


class Unranked(StrEnum):
    """Why a trade has no best level."""

    NO_QUOTE = "NO_QUOTE"
    NO_SIDE = "NO_SIDE"
    NO_LEVEL = "NO_LEVEL"
    DIFFERENT_SECURITIES = "DIFFERENT_SECURITIES"


class TradeStatus(StrEnum):
    HIT = "HIT"
    TRADED = "TRADED"
    REJECTED = "REJECTED"
    CANCELED = "CANCELED"
    EXPIRED = "EXPIRED"
    BUSTED = "BUSTED"
    DISPUTED = "DISPUTED"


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
