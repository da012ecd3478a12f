"""Follows each request through its events, and publishes its outcome."""

from enum import Enum, auto
from typing import Final

from streams.fix.values import ABSENT
from streams.lifecycle.containers.entities import Chain, Count
from streams.lifecycle.meaning.action import Action, Kind
from streams.lifecycle.meaning.terms import Prices
from streams.lifecycle.state.observer import Observer
from streams.lifecycle.state.partition import BATCH, Partition
from streams.lifecycle.state.subjects import Hit, Request, Subject, request_of
from streams.lifecycle.state.table import Status
from streams.records.codes import WAS_HIT, EventType, Result, stronger
from streams.records.event import Event
from streams.records.generated import DealerRow, Outcome
from streams.results import hits
from streams.results.hubs import Hubs
from streams.results.inquiry import Inquiry, outcome_of

_ENDS_FOR_ALL: Final = {
    EventType.COVERED: Result.COVERED,
    EventType.DONE_AWAY: Result.DONE_AWAY,
    EventType.PASSED: Result.PASSED,
    EventType.ENDED: Result.ENDED,
    EventType.REQUEST_CANCELED: Result.CANCELED,
    EventType.REQUEST_REJECTED: Result.REJECTED,
}
_ENDS_INQUIRY: Final = {**_ENDS_FOR_ALL, EventType.REQUEST_EXPIRED: Result.EXPIRED}
_ENDS_FOR_DEALER: Final = {
    **_ENDS_FOR_ALL,
    EventType.CANCELED: Result.CANCELED,
    EventType.EXPIRED: Result.EXPIRED,
    EventType.RESPONSE_EXPIRED: Result.EXPIRED,
    EventType.REJECTED: Result.REJECTED,
}
_NO_NEWS: Final = frozenset((EventType.STATUS, EventType.ACKNOWLEDGED, EventType.TRADE_DISPUTED))


class Wanted(Enum):
    NONE = auto()
    EVERY = auto()  # each version of an outcome, as it comes about
    FINAL = auto()  # one for each request, once nothing can change it


class Tracker(Observer):
    def __init__(self, partition: Partition, wanted: Wanted) -> None:
        self.outcomes: list[Outcome] = []  # not yet taken
        self.inquiry_of: Final[dict[Request, Inquiry]] = {}
        self._partition: Final = partition
        self._wanted: Final = wanted
        self._inquiries: Final = Chain(Count())
        self._hubs: Final = Hubs()
        self._revised: Final[list[Inquiry]] = []  # in this turn

    def on_event(self, event: Event, action: Action, subject: Subject) -> None:
        request = request_of(subject)
        if request is None:
            return
        if event.type is EventType.REQUESTED and self._wanted is not Wanted.NONE:
            self._enter(request, event)
        inquiry = self.inquiry_of.get(request)
        if inquiry is None:
            return
        if event.type is EventType.REQUEST_UPDATED:
            self._restate(inquiry, request, event)
        if _note(inquiry, event, action, subject, request):
            self._revise(inquiry, action)

    def on_request_closed(self, request: Request, by: EventType, action: Action) -> None:
        inquiry = self.inquiry_of.get(request)
        if inquiry is not None:
            if by is EventType.EXPIRED:  # its last quote did, and it has no event of its own
                inquiry.ending = stronger(inquiry.ending, Result.EXPIRED)
            self._revise(inquiry, action)

    def on_request_forgotten(self, request: Request) -> None:
        inquiry = self.inquiry_of.pop(request, None)
        if inquiry is not None:
            inquiry.requests.remove(request)
            if not inquiry.requests:
                self._retire(inquiry)

    def on_turn_end(self) -> None:
        if self._revised:
            for inquiry in self._revised:
                if self._wanted is Wanted.EVERY and inquiry.is_decided():
                    self.outcomes.append(outcome_of(inquiry))
                inquiry.is_revised = inquiry.has_trade_news = False
            self._revised.clear()

    def finish(self) -> bool:
        """At the end of a replay, a batch of the outcomes still held. False if there are more."""
        if self._wanted is not Wanted.FINAL:
            return True
        for inquiry in self._inquiries.first(BATCH):
            assert isinstance(inquiry, Inquiry)
            self._retire(inquiry)
        return self._inquiries.size == 0

    def remember(self, inquiry: Inquiry) -> None:
        self._inquiries.append(inquiry)
        self._hubs.add(inquiry)

    def attach(self, request: Request, inquiry: Inquiry) -> None:
        self.inquiry_of[request] = inquiry
        inquiry.requests.append(request)

    def _enter(self, request: Request, event: Event) -> None:
        hub = request.end.link.profile.hub
        is_hubs = hub is not None and hub == event.requester and request.req_id is not None
        inquiry: Inquiry | None = None
        if is_hubs:
            inquiry = self._hubs.sent_elsewhere(request, event)
        if inquiry is None:
            inquiry = Inquiry(self._partition.next_serial(), event.event_id, event.time)
            inquiry.requester, inquiry.req_id = event.requester, request.req_id
            inquiry.client, inquiry.is_hubs = event.client, is_hubs
            inquiry.terms, inquiry.quote_type = request.terms, request.quote_type
            self.remember(inquiry)
        self.attach(request, inquiry)
        inquiry.row(event.dealer, event.quoter)
        for quote in request.quotes.all():  # any that came long before
            if quote.status is not Status.UNSEEN:
                _count_quote(inquiry.row(quote.dealer, event.quoter), quote.prices)

    def _restate(self, inquiry: Inquiry, request: Request, event: Event) -> None:
        self._hubs.remove(inquiry)
        inquiry.terms, inquiry.quote_type = request.terms, request.quote_type
        self._hubs.add(inquiry)
        inquiry.row(event.dealer, event.quoter)  # it may go to one more dealer behind a platform

    def _revise(self, inquiry: Inquiry, action: Action) -> None:
        inquiry.time = max(inquiry.time, action.time)  # the parties' clocks may disagree
        self._partition.change(inquiry)
        if not inquiry.is_revised:
            inquiry.is_revised = True
            self._revised.append(inquiry)

    def _retire(self, inquiry: Inquiry) -> None:
        if self._wanted is Wanted.FINAL and (inquiry.trades or inquiry.is_decided()):
            self.outcomes.append(outcome_of(inquiry))
        self._inquiries.remove(inquiry)
        self._hubs.remove(inquiry)
        inquiry.gone = True
        self._partition.change(inquiry)


def _note(
    inquiry: Inquiry, event: Event, action: Action, subject: Subject, request: Request
) -> bool:
    """False if the event makes no difference to the outcome."""
    kind = event.type
    if kind is EventType.STATUS and action.kind is Kind.EXECUTION:
        return isinstance(subject, Hit) and hits.amend(inquiry, action, subject)
    if event.cover_price is not None:
        inquiry.reported_cover = event.cover_price
    elif kind is EventType.REPLACED or kind in _NO_NEWS:
        return False
    if kind is EventType.QUOTED or kind is EventType.UPDATED:
        _note_quote(inquiry.row(event.dealer, event.quoter), event, subject)
    elif isinstance(subject, Hit) and hits.is_about_trade(kind):
        hits.note(inquiry, event, action, subject)
    else:
        _note_ending(inquiry, event, subject, request, action.clock is not request.end)
    return True


def _count_quote(row: DealerRow, prices: Prices) -> None:
    row.quotes += 1
    row.bid_px, row.offer_px, row.price = prices.bid_px, prices.offer_px, prices.price
    row.bid_yield, row.offer_yield = prices.bid_yield, prices.offer_yield


def _note_quote(row: DealerRow, event: Event, quote: Subject) -> None:
    if event.reason is None:  # or else it is an earlier one, whose cancel was refused
        _count_quote(row, quote.prices)
    if event.response_time_us != ABSENT:
        row.response_time_us = event.response_time_us
    if row.outcome not in WAS_HIT:
        row.outcome = None


def _note_ending(
    inquiry: Inquiry, event: Event, subject: Subject, request: Request, by_quoter: bool
) -> None:
    is_for_all = event.dealer in (event.quoter, request.sent_to)
    declines = event.type is EventType.REQUEST_REJECTED and not is_for_all
    if not declines:
        inquiry.ending = stronger(inquiry.ending, _ENDS_INQUIRY.get(event.type))
    ending = _ENDS_FOR_DEALER.get(event.type)
    if ending is None:
        return
    if subject is request and not declines and request.sent_to is None:
        rows = [row for row in inquiry.rows if row.quoter == event.quoter]
    else:
        rows = [inquiry.row(event.dealer, event.quoter)]
    for row in rows:
        row.outcome = stronger(row.outcome, ending)
        if event.response_time_us != ABSENT and row.dealer == event.dealer:
            row.response_time_us = event.response_time_us
    if by_quoter and event.type is EventType.ENDED:
        hits.end(inquiry, event, rows)
