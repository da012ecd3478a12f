"""Which code of which message gives which event. Check this file against the FIX standard."""

from typing import Final

from streams.records.event import EventType, Reason


class Transition:
    """The event if the message is about a quote, and the event if it is about a request."""

    def __init__(
        self, on_quote: EventType, on_request: EventType | None = None, reason: Reason | None = None
    ) -> None:
        self.on_quote = on_quote
        self.on_request = on_quote if on_request is None else on_request
        self.reason = reason


STATUS: Final = Transition(EventType.STATUS)
ACKNOWLEDGE: Final = Transition(EventType.ACKNOWLEDGED)
HIT: Final = Transition(EventType.HIT)
COUNTER: Final = Transition(EventType.COUNTERED)
TRADE: Final = Transition(EventType.TRADED)
REJECT_TRADE: Final = Transition(EventType.TRADE_REJECTED)
CANCEL_ORDER: Final = Transition(EventType.TRADE_REJECTED)  # but STATUS once something is filled
BUST: Final = Transition(EventType.TRADE_BUSTED)
REJECT: Final = Transition(EventType.REJECTED, EventType.REQUEST_REJECTED)
EXPIRE: Final = Transition(EventType.EXPIRED, EventType.REQUEST_EXPIRED, Reason.REPORTED)
CANCEL: Final = Transition(EventType.CANCELED, EventType.REQUEST_CANCELED)
REPORT_CANCEL: Final = Transition(EventType.CANCELED, EventType.REQUEST_CANCELED, Reason.REPORTED)
END: Final = Transition(EventType.ENDED)

ANSWERS: Final = [TRADE, REJECT_TRADE, CANCEL_ORDER, REJECT]  # to a hit

# In each table, a code that is not listed gives STATUS.

BY_QUOTE_RESP_TYPE: Final[dict[int, Transition]] = {
    1: HIT,  # Hit/Lift
    2: COUNTER,  # Counter
    3: EXPIRE,  # Expired
    4: Transition(EventType.COVERED),  # Cover
    5: Transition(EventType.DONE_AWAY),  # Done away
    6: Transition(EventType.PASSED),  # Pass
    7: END,  # End trade
    8: EXPIRE,  # Timed out
    9: Transition(EventType.DONE_AWAY, reason=Reason.TIED),  # Tied
    10: Transition(EventType.COVERED, reason=Reason.TIED),  # Tied cover
    11: HIT,  # Accept
    12: END,  # Terminate contract
}

BY_QUOTE_STATUS: Final[dict[int, Transition]] = {
    0: ACKNOWLEDGE,  # Accepted
    1: REPORT_CANCEL,  # Canceled for symbols
    2: REPORT_CANCEL,  # Canceled for security types
    3: REPORT_CANCEL,  # Canceled for underlying
    4: REPORT_CANCEL,  # Canceled all
    5: REJECT,  # Rejected
    6: REPORT_CANCEL,  # Removed from market
    7: EXPIRE,  # Expired
    11: Transition(EventType.PASSED, EventType.REQUEST_REJECTED),  # Pass
    14: REPORT_CANCEL,  # Canceled due to lock market
    15: REPORT_CANCEL,  # Canceled due to cross market
    16: ACKNOWLEDGE,  # Active
    17: REPORT_CANCEL,  # Canceled
    21: TRADE,  # Traded
    22: TRADE,  # Traded and removed
    23: END,  # Contract terminated
}

BY_QUOTE_ACK_STATUS: Final[dict[int, Transition]] = {
    1: ACKNOWLEDGE,  # Accepted
    2: REJECT,  # Rejected
}

BY_EXEC_TYPE: Final[dict[str, Transition]] = {
    "4": CANCEL_ORDER,  # Canceled
    "8": REJECT_TRADE,  # Rejected
    "C": CANCEL_ORDER,  # Expired
    "F": TRADE,  # Trade
    "H": BUST,  # Trade cancel
}

# FIX 4.0 has no ExecType: there the same codes are read from OrdStatus.
BY_EXEC_TYPE_UP_TO_FIX_42: Final[dict[str, Transition]] = {
    **BY_EXEC_TYPE,
    "1": TRADE,  # Partial fill
    "2": TRADE,  # Fill
}

# These overrule the ExecType.
BY_EXEC_TRANS_TYPE: Final[dict[int, Transition]] = {
    2: STATUS,  # Correct
    3: STATUS,  # Status
}
BY_EXEC_TRANS_TYPE_UP_TO_FIX_42: Final[dict[int, Transition]] = {
    **BY_EXEC_TRANS_TYPE,
    1: BUST,  # Cancel
}
