"""What each event does to a request, a quote and a hit. No state changes in any other way.

An event that is not listed for a state leaves it as it is. The diagrams in docs/lifecycle.md are
drawn from here.
"""

from enum import IntEnum
from typing import Final

from streams.records.codes import EventType as On


class Status(IntEnum):
    """The numbers are stored."""

    UNSEEN = 0  # a stand-in: other messages have named it, but it was not in the log itself
    OPEN = 1
    HIT = 2  # a request whose deadline a hit has stopped
    CLOSED = 3
    EXPIRED = 4  # closed, unless a hit that was in time overrules it
    REJECTED = 5  # a hit that the dealer refused
    NEW = 6  # its first event is being made
    CANCELED = 7  # a hit that the requester withdrew


class Change:
    """`when` is in words, for the diagram: the handler is what checks it."""

    def __init__(self, before: list[Status], by: list[On], after: Status, when: str = "") -> None:
        self.before = before
        self.by = by
        self.after = after
        self.when = when


class Table:
    def __init__(self, changes: list[Change]) -> None:
        self.changes: Final = changes
        self._after: Final[list[dict[On, Status]]] = [
            {by: one.after for one in changes if status in one.before for by in one.by}
            for status in Status
        ]

    def after(self, before: Status, by: On) -> Status | None:
        return self._after[before].get(by)


UNSEEN, OPEN, HIT, CLOSED, EXPIRED, REJECTED, NEW, CANCELED = list(Status)

# These tell how a negotiation ended, which is news even about something that has closed.
NOTICES: Final = [On.COVERED, On.DONE_AWAY, On.PASSED, On.ENDED]

_UNFINISHED: Final = [OPEN, HIT, UNSEEN]

REQUEST: Final = Table(
    [
        Change([NEW], [On.REQUESTED], OPEN),
        Change([OPEN, HIT], [On.REQUEST_UPDATED], OPEN),
        Change([OPEN, HIT], [On.HIT], HIT, "unless it is a subscription"),
        Change([HIT], [On.TRADE_REJECTED, On.HIT_CANCELED], OPEN, "once no hit is unanswered"),
        Change(_UNFINISHED, [On.TRADED], CLOSED, "in full, unless it is a subscription"),
        Change(_UNFINISHED, [On.REQUEST_CANCELED, On.REQUEST_REJECTED], CLOSED),
        Change(_UNFINISHED, [*NOTICES, On.EXPIRED], CLOSED, "told of it, or of its last quote"),
        Change(_UNFINISHED, [On.REQUEST_EXPIRED], EXPIRED),
    ]
)

QUOTE: Final = Table(
    [
        Change([NEW], [On.QUOTED], OPEN),
        Change([OPEN], [On.UPDATED], OPEN),
        Change([OPEN, UNSEEN], [On.HIT, On.COUNTERED], CLOSED),
        Change([OPEN, UNSEEN], [On.TRADED], CLOSED, "in full, unless a side is left"),
        Change([OPEN, UNSEEN], [On.REPLACED, On.CANCELED, On.REJECTED, *NOTICES], CLOSED),
        Change([OPEN, UNSEEN], [On.EXPIRED], EXPIRED),
        Change([EXPIRED], [On.HIT, On.COUNTERED], CLOSED, "sent in time"),
        Change([CLOSED], [On.QUOTED], OPEN, "its cancel is refused"),
    ]
)

HIT_OR_COUNTER: Final = Table(
    [
        Change([NEW], [On.HIT, On.COUNTERED], OPEN),
        Change([OPEN], [On.HIT], OPEN, "the dealer accepts a counter"),
        Change([OPEN], [On.QUOTED, On.UPDATED, *NOTICES], CLOSED, "in answer to it"),
        Change([OPEN, UNSEEN, CLOSED, REJECTED, CANCELED], [On.TRADED], CLOSED),
        Change([OPEN, UNSEEN, CLOSED], [On.TRADE_REJECTED], REJECTED),
        Change([OPEN, UNSEEN, CLOSED], [On.HIT_CANCELED], CANCELED),
    ]
)
