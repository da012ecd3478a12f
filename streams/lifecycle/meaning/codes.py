"""Which code of which message gives which event. Check this file against the FIX standard."""

from enum import Enum, auto
from typing import Final

from streams.records.codes import EventType, Reason


class Meaning:
    """The event if the message is about a quote, and the event if it is about a request."""

    def __init__(
        self, on_quote: EventType, on_request: EventType | None = None, reason: Reason | None = None
    ) -> None:
        self.on_quote = on_quote
        self.on_request = on_quote if on_request is None else on_request
        self.reason = reason


STATUS: Final = Meaning(EventType.STATUS)
ACKNOWLEDGE: Final = Meaning(EventType.ACKNOWLEDGED)
HIT: Final = Meaning(EventType.HIT)
COUNTER: Final = Meaning(EventType.COUNTERED)
TRADE: Final = Meaning(EventType.TRADED)
REJECT_TRADE: Final = Meaning(EventType.TRADE_REJECTED)
CANCEL_ORDER: Final = Meaning(EventType.TRADE_REJECTED)  # but STATUS once something is filled
EXPIRE_ORDER: Final = Meaning(EventType.TRADE_REJECTED)  # likewise
AMEND_ORDER: Final = Meaning(EventType.STATUS)
WITHDRAW_ORDER: Final = Meaning(EventType.STATUS)  # the requester has asked to cancel it
KEEP_ORDER: Final = Meaning(EventType.STATUS)  # the dealer refuses to cancel or amend it
DISPUTE: Final = Meaning(EventType.TRADE_DISPUTED)
BUST: Final = Meaning(EventType.TRADE_BUSTED)
REJECT: Final = Meaning(EventType.REJECTED, EventType.REQUEST_REJECTED)
EXPIRE: Final = Meaning(EventType.EXPIRED, EventType.REQUEST_EXPIRED, Reason.REPORTED)
CANCEL: Final = Meaning(EventType.CANCELED, EventType.REQUEST_CANCELED)
REPORT_CANCEL: Final = Meaning(EventType.CANCELED, EventType.REQUEST_CANCELED, Reason.REPORTED)
END: Final = Meaning(EventType.ENDED)

ANSWERS: Final = [TRADE, REJECT_TRADE, CANCEL_ORDER, EXPIRE_ORDER, REJECT]  # to a hit

# In each table, a code that is not listed gives STATUS.

BY_QUOTE_RESP_TYPE: Final[dict[int, Meaning]] = {
    1: HIT,  # Hit/Lift
    2: COUNTER,  # Counter
    3: EXPIRE,  # Expired
    4: Meaning(EventType.COVERED),  # Cover
    5: Meaning(EventType.DONE_AWAY),  # Done away
    6: Meaning(EventType.PASSED),  # Pass
    7: END,  # End trade
    8: EXPIRE,  # Timed out
    9: Meaning(EventType.DONE_AWAY, reason=Reason.TIED),  # Tied
    10: Meaning(EventType.COVERED, reason=Reason.TIED),  # Tied cover
    11: HIT,  # Accept
    12: END,  # Terminate contract
}

BY_QUOTE_STATUS: Final[dict[int, Meaning]] = {
    0: ACKNOWLEDGE,  # Accepted
    1: REPORT_CANCEL,  # Canceled for symbols
    2: REPORT_CANCEL,  # Canceled for security types
    3: REPORT_CANCEL,  # Canceled for underlying
    4: REPORT_CANCEL,  # Canceled all
    5: REJECT,  # Rejected
    6: REPORT_CANCEL,  # Removed from market
    7: EXPIRE,  # Expired
    11: Meaning(EventType.PASSED, EventType.REQUEST_REJECTED),  # Pass
    14: REPORT_CANCEL,  # Canceled due to lock market
    15: REPORT_CANCEL,  # Canceled due to cross market
    16: ACKNOWLEDGE,  # Active
    17: REPORT_CANCEL,  # Canceled
    21: TRADE,  # Traded
    22: TRADE,  # Traded and removed
    23: END,  # Contract terminated
}

BY_QUOTE_ACK_STATUS: Final[dict[int, Meaning]] = {
    1: ACKNOWLEDGE,  # Accepted
    2: REJECT,  # Rejected
}

# FIX 4.0 has no ExecType: there the same codes are read from OrdStatus.
BY_EXEC_TYPE: Final[dict[str, Meaning]] = {
    "1": TRADE,  # Partial fill. FIX 4.3 dropped these two, but venues did not
    "2": TRADE,  # Fill
    "4": CANCEL_ORDER,  # Canceled
    "6": WITHDRAW_ORDER,  # Pending cancel
    "8": REJECT_TRADE,  # Rejected
    "C": EXPIRE_ORDER,  # Expired
    "F": TRADE,  # Trade
    "H": BUST,  # Trade cancel
}

# These overrule the ExecType.
BY_EXEC_TRANS_TYPE: Final[dict[int, Meaning]] = {
    2: STATUS,  # Correct
    3: STATUS,  # Status
}
BY_EXEC_TRANS_TYPE_UP_TO_FIX_42: Final[dict[int, Meaning]] = {
    **BY_EXEC_TRANS_TYPE,
    1: BUST,  # Cancel
}

# A TradeCaptureReport is a fill, unless one of these two or its ExecType says otherwise.
BY_TRADE_REPORT_TRANS_TYPE: Final[dict[int, Meaning]] = {
    1: BUST,  # Cancel
    2: STATUS,  # Replace
    3: STATUS,  # Release
    4: BUST,  # Reverse
    5: BUST,  # Cancel due to back out of trade
}
BY_TRADE_REPORT_TYPE: Final[dict[int, Meaning]] = {
    3: DISPUTE,  # Decline
    4: STATUS,  # Addendum
    5: STATUS,  # No/Was
    6: BUST,  # Trade report cancel
    7: BUST,  # Locked-in trade break
}

BY_EXEC_ACK_STATUS: Final[dict[int, Meaning]] = {
    2: DISPUTE,  # Don't know, or rejected
}


class CancelType:
    """QuoteCancelType(298)."""

    INSTRUMENTS: Final = 1
    SECURITY_TYPE: Final = 2
    UNDERLYING: Final = 3
    ALL: Final = 4
    QUOTE: Final = 5
    QUOTE_TYPE: Final = 6
    ISSUER: Final = 7
    UNDERLYING_ISSUER: Final = 8


class Scope(Enum):
    """What a cancel can select quotes by."""

    DEALER = auto()
    SECURITY_ID = auto()
    SYMBOL = auto()
    SECURITY_TYPE = auto()
    UNDERLYING_ID = auto()
    UNDERLYING_SYMBOL = auto()
    QUOTE_TYPE = auto()
    ISSUER = auto()
    UNDERLYING_ISSUER = auto()
