"""Sorts events into dialogs. An id means something only on its link, and only until it is reused.

A dialog is a request with all that followed from it, or else a quote with its hits and counters.
"""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from itertools import count
from typing import Any

from streams.pipeline import Blueprint
from streams.records.codes import EventType
from streams.report.archive import Line
from streams.report.bounded import Recent

EventRecord = dict[str, Any]

_MOST_NAMES = 100_000
_MOST_OVERTAKEN = timedelta(minutes=1)  # by how much a request's stamp may trail its answers'
_TAKES_A_QUOTE = (EventType.HIT, EventType.COUNTERED)
_ENDS_A_REQUEST = (
    EventType.REQUEST_CANCELED,
    EventType.REQUEST_REJECTED,
    EventType.REQUEST_EXPIRED,
    EventType.TRADED,
    EventType.PASSED,
    EventType.COVERED,
    EventType.DONE_AWAY,
    EventType.ENDED,
)


@dataclass
class _Leg:
    """A request on one link."""

    message: int
    instruments: set[Hashable] = field(default_factory=set)
    is_over: bool = False


@dataclass
class _Dialog:
    number: int
    start: datetime
    legs: dict[str | None, _Leg] = field(default_factory=dict)  # by quoter
    is_traded: bool = False

    def add(self, line: Line) -> None:
        event = line.event
        if event["type"] == EventType.REQUESTED:
            leg = self.legs.setdefault(event["quoter"], _Leg(line.message))
            leg.instruments.add(_instrument(event))
        elif event["quoter"] in self.legs and _ends_request(event):
            self.legs[event["quoter"]].is_over = True
        self.is_traded |= event["type"] == EventType.TRADED

    def is_running(self) -> bool:
        return not self.is_traded and not all(leg.is_over for leg in self.legs.values())


class Sorter:
    def __init__(self, blueprint: Blueprint) -> None:
        self.likely_hub: str | None = None  # sent one request on several links, and is no hub
        self._blueprint = blueprint
        self._numbers = count(1)
        self._named = Recent[Hashable, _Dialog](_MOST_NAMES)

    def dialog_of(self, line: Line) -> int:
        """Takes the events in the order of the log."""
        event = line.event
        is_request = event["type"] == EventType.REQUESTED
        dialog = self._asked_in(line) if is_request else self._first_named(_names_used(event))
        dialog = dialog or _Dialog(next(self._numbers), event["time"])
        dialog.add(line)
        for name in _names_given(event):
            self._named.set(name, dialog)
        for name in _names_used(event):
            self._named.set(name, self._named.get(name) or dialog)
        return dialog.number

    def _first_named(self, names: Iterator[Hashable]) -> _Dialog | None:
        return next(filter(None, map(self._named.get, names)), None)

    def _asked_in(self, line: Line) -> _Dialog | None:
        """The dialog that a request adds an instrument or a link to, or that ran ahead of it."""
        event = line.event
        dialog = self._named.get(_request(event))
        if dialog is not None:
            leg = dialog.legs.get(event["quoter"])
            if leg is None:
                return dialog if event["time"] - dialog.start <= _MOST_OVERTAKEN else None
            is_added = not leg.is_over and _instrument(event) not in leg.instruments
            if leg.message == line.message or is_added:
                return dialog
        return self._sent_elsewhere(event)

    def _sent_elsewhere(self, event: EventRecord) -> _Dialog | None:
        profile = self._blueprint.directory.profile(event["requester"] or "", event["quoter"] or "")
        dialog = self._first_named(_request_on_any_link(event))
        if dialog is None or event["quoter"] in dialog.legs:
            return None
        age = (event["time"] - dialog.start) // timedelta(microseconds=1)
        is_fresh = age <= profile.rules.grace
        is_retried = not dialog.is_traded and age <= profile.rules.request_retention
        if profile.hub is not None and profile.hub == event["requester"]:
            return dialog if is_fresh or is_retried or dialog.is_running() else None
        if is_fresh and profile.hub is None:
            self.likely_hub = event["requester"]
        return None


def _ends_request(event: EventRecord) -> bool:
    only_one_declines = (
        event["type"] == EventType.REQUEST_REJECTED and event["dealer"] != event["quoter"]
    )
    return event["type"] in _ENDS_A_REQUEST and not only_one_declines


def _names_used(event: EventRecord) -> Iterator[Hashable]:
    """By which it may belong to an earlier dialog, the surest first."""
    kind = event["type"]
    if event["cl_ord_id"] and kind not in _TAKES_A_QUOTE:
        yield _order(event)  # a fill may trail the next use of its quote's id
    if event["quote_req_id"]:
        yield _request(event)
    if kind != EventType.QUOTED and (quote := _quote(event)):
        yield quote
    if not event["quote_req_id"] and kind not in _TAKES_A_QUOTE:
        yield from _responses(event)


def _names_given(event: EventRecord) -> Iterator[Hashable]:
    """Those that it takes over from any earlier dialog."""
    kind = event["type"]
    if kind == EventType.REQUESTED and event["quote_req_id"]:
        yield from (_request(event), *_request_on_any_link(event))
    elif kind == EventType.QUOTED and (quote := _quote(event)):
        yield quote
    elif kind in _TAKES_A_QUOTE:
        yield from (_order(event), *_responses(event))


def _link(event: EventRecord) -> Hashable:
    return event["requester"], event["quoter"]


def _instrument(event: EventRecord) -> Hashable:
    return event["security_id"] or event["symbol"], event["settl_date"], event["side"]


def _request(event: EventRecord) -> Hashable:
    return "request", _link(event), event["quote_req_id"]


def _request_on_any_link(event: EventRecord) -> Iterator[Hashable]:
    """One dealer may be sent a symbol, and another an ISIN as well, or a pair with no slash."""
    symbol = (event["symbol"] or "").replace("/", "")
    for instrument in [*filter(None, (event["security_id"], symbol))] or [None]:
        yield "hub", event["requester"], event["quote_req_id"], instrument


def _quote(event: EventRecord) -> Hashable:
    if event["quote_entry_id"]:
        return (
            "entry",
            _link(event),
            event["quote_entry_id"],
            event["security_id"] or event["symbol"],
        )
    if event["quote_id"]:
        return "quote", _link(event), event["quote_id"]
    return event["ioi_id"] and ("ioi", _link(event), event["ioi_id"])


def _order(event: EventRecord) -> Hashable:
    return "order", _link(event), event["cl_ord_id"], event["quote_id"], event["quote_req_id"]


def _responses(event: EventRecord) -> Iterator[Hashable]:
    """What a dealer's answer to a hit or a counter may name it by."""
    for kind in ("quote_resp_id", "cl_ord_id"):
        if event[kind]:
            yield kind, _link(event), event[kind]
