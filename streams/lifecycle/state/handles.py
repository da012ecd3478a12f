"""Handles: the further names under which a request, quote or hit can be found.

Most have none. A handle is one letter for its kind, and then the name. They are stored.
"""

from typing import Final

from streams.lifecycle.meaning.terms import Instrument


class Handle:
    LINE: Final = "L"  # one of the requests under a QuoteReqID, by its instrument
    PRICED: Final = "P"  # a request that is an order too, by its ClOrdID
    NAMESAKE: Final = "N"  # one of the quotes under a QuoteID, by what sets it apart
    CANCEL: Final = "Z"  # a canceled quote, by the ids of the cancel
    OF_LIST: Final = "H"  # one of the hits that a single message made, by its instrument
    AMENDMENT: Final = "G"  # a hit, by the ClOrdID of an amendment
    WITHDRAWAL: Final = "F"  # a hit, by the ClOrdID of the requester's cancel
    ORDER: Final = "O"  # a hit, by its OrderID
    EXECUTION: Final = "E"  # a hit, by the ExecID of a fill


def by_instrument(name: str, instrument: Instrument) -> list[str]:
    """The exact one first. The bare symbol serves a message that spells out more, or less."""
    names = [f"{name}\x01{instrument.key_text()}"] if instrument.is_named() else []
    if instrument.symbol is not None:
        names.append(f"{name}\x02{instrument.symbol}")
    return names
