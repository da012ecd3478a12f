"""Follows each request through its events, and publishes its outcome."""

from typing import Final

from streams.fix.values import ABSENT, either
from streams.lifecycle.containers.entities import Chain, Count
from streams.lifecycle.meaning.action import Action
from streams.lifecycle.meaning.terms import Prices
from streams.lifecycle.state.observer import Observer
from streams.lifecycle.state.partition import BATCH, Partition
from streams.lifecycle.state.subjects import Hit, Request, Subject, hit_of, request_of, requester_of
from streams.lifecycle.state.table import Status
from streams.records.codes import WAS_HIT, EventType, Result, stronger
from streams.records.event import Event
from streams.records.generated import DealerRow, Outcome
from streams.results.blotter import Blotter, Wanted
from streams.results.hubs import Hubs
from streams.results.inquiry import Inquiry, outcome_of
from streams.results.trade import Trade, deciding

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
_MOST_LISTED: Final = 4  # trades of one inquiry
_NO_NEWS: Final = frozenset((EventType.STATUS, EventType.ACKNOWLEDGED, EventType.TRADE_DISPUTED))


class Tracker(Observer):
    def __init__(self, partition: Partition, wanted: Wanted) -> None:
        self.outcomes: list[Outcome] = []  # not yet taken
        self.blotter: Final = Blotter(partition, wanted)
        self.inquiry_of: Final[dict[Request, Inquiry]] = {}
        self._partition: Final = partition
        self._wanted: Final = wanted
        self._inquiries: Final = Chain(Count())
        self._hubs: Final = Hubs()
        self._revised: Final[list[Inquiry]] = []  # in this turn

    def on_event(self, event: Event, action: Action, subject: Subject) -> None:
        if self._wanted is Wanted.NONE:
            return
        request = request_of(subject)
        if request is not None and event.type is EventType.REQUESTED:
            self._enter(request, event)
        inquiry = None if request is None else self.inquiry_of.get(request)
        if isinstance(subject, Hit) and self._note_trade(event, action, subject, inquiry):
            return
        if event.cover_price is not None or event.type is EventType.ENDED:
            self._note_notice(event, action, subject, inquiry)
        if request is None or inquiry is None:
            return
        if event.type is EventType.REQUEST_UPDATED:
            self._restate(inquiry, request, event)
        # Once there has been a hit, a deadline can change nothing but how it ended for a dealer.
        endings = _endings(inquiry) if event.msg_type is None and inquiry.trades else None
        if _note(inquiry, event, action, subject, request):
            self._revise(inquiry, action, endings is None or endings != _endings(inquiry))

    def on_request_closed(self, request: Request, by: EventType, action: Action) -> None:
        inquiry = self.inquiry_of.get(request)
        if inquiry is not None:
            if by is EventType.EXPIRED:  # its last quote did, and it has no event of its own
                inquiry.ending = stronger(inquiry.ending, Result.EXPIRED)
            self._revise(inquiry, action, action.msg_type is not None or not inquiry.trades)

    def on_request_forgotten(self, request: Request) -> None:
        inquiry = self.inquiry_of.pop(request, None)
        if inquiry is not None:
            inquiry.requests.remove(request)
            if not inquiry.requests:
                self._retire(inquiry)

    def on_hit_forgotten(self, hit: Hit) -> None:
        self.blotter.on_hit_forgotten(hit)

    def on_turn_end(self) -> None:
        self.blotter.on_turn_end()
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
        return self.blotter.finish() and self._inquiries.size == 0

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
        for hit in request.hits:
            for trade in self.blotter.trades_of.get(hit, []):
                if trade.listed_by is None:
                    self._list(inquiry, trade)
                    self.blotter.revise(trade)

    def _note_trade(self, event: Event, action: Action, hit: Hit, inquiry: Inquiry | None) -> bool:
        """Whether that is all there is to the event."""
        own = [] if hit.request is None else [hit.request]
        stood = [trade for trade in self.blotter.trades_of.get(hit, []) if trade.fills]
        trade = self.blotter.note(event, action, hit, own if inquiry is None else inquiry.requests)
        if trade is None:
            return False
        _take_cover(trade, event)
        inquiry = trade.listed_by or inquiry
        if inquiry is None or event.type is EventType.RESPONSE_EXPIRED:
            return False
        was_unlisted = trade.listed_by is None and trade.record.outcome_id == inquiry.outcome_id
        if was_unlisted and trade in stood:
            inquiry.unlisted_trades -= 1
        inquiry.reported_cover = either(event.cover_price, inquiry.reported_cover)
        self._list(inquiry, trade)
        self._revise(inquiry, action)
        return True

    def _note_notice(
        self, event: Event, action: Action, subject: Subject, inquiry: Inquiry | None
    ) -> None:
        """A cover price, or a dealer's end to the negotiation and to any hit not yet answered."""
        hit = hit_of(subject)
        for trade in [] if hit is None else self.blotter.trades_of.get(hit, []):
            record = trade.record
            is_by_dealer = action.clock is not requester_of(subject) and event.dealer in (
                record.dealer,
                record.quoter,
            )
            is_ended = event.type is EventType.ENDED and is_by_dealer and trade.result is Result.HIT
            if is_ended:
                trade.end(event)
            if _take_cover(trade, event) or is_ended:
                record.time = max(record.time, event.time)
                self.blotter.revise(trade)
            owner = trade.listed_by or inquiry
            if is_ended and owner is not None:
                self._list(owner, trade)
                self._revise(owner, action)

    def _list(self, inquiry: Inquiry, trade: Trade) -> None:
        """The trade is new to the inquiry, or has changed."""
        record, trades = trade.record, inquiry.trades
        if trade.listed_by is None:
            if len(trades) >= _MOST_LISTED:
                kept = deciding(trades)
                oldest = next(one for one in trades if one is not kept)
                trades.remove(oldest)
                inquiry.unlisted_trades += 1 if oldest.fills else 0
                self._unlist(oldest)
            trades.append(trade)
            trade.listed_by, record.outcome_id = inquiry, inquiry.outcome_id
        inquiry.has_trade_news = True
        with_dealer = [one for one in trades if one.record.dealer == record.dealer]
        inquiry.row(record.dealer, record.quoter).outcome = deciding(with_dealer).result

    def _unlist(self, trade: Trade) -> None:
        trade.listed_by = None
        self.blotter.release(trade)

    def _restate(self, inquiry: Inquiry, request: Request, event: Event) -> None:
        self._hubs.remove(inquiry)
        inquiry.terms, inquiry.quote_type = request.terms, request.quote_type
        self._hubs.add(inquiry)
        inquiry.row(event.dealer, event.quoter)  # it may go to one more dealer behind a platform

    def _revise(self, inquiry: Inquiry, action: Action, moves_time: bool = True) -> None:
        if moves_time:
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
        for trade in inquiry.trades:
            self._unlist(trade)
        inquiry.gone = True
        self._partition.change(inquiry)


def _endings(inquiry: Inquiry) -> list[Result | None]:
    return [row.outcome for row in inquiry.rows]


def _take_cover(trade: Trade, event: Event) -> bool:
    """A reported cover price stands in for a panel with no other dealer."""
    if event.cover_price is None or trade.record.cover_dealer is not None:
        return False
    trade.record.cover_level = event.cover_price
    trade.reckon()
    return True


def _note(
    inquiry: Inquiry, event: Event, action: Action, subject: Subject, request: Request
) -> bool:
    """False if the event makes no difference to the outcome."""
    kind = event.type
    if event.cover_price is not None:
        inquiry.reported_cover = event.cover_price
    elif kind is EventType.REPLACED or kind in _NO_NEWS:
        return False
    if kind is EventType.QUOTED or kind is EventType.UPDATED:
        _note_quote(inquiry.row(event.dealer, event.quoter), event, subject)
    else:
        _note_ending(inquiry, event, subject, request)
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


def _note_ending(inquiry: Inquiry, event: Event, subject: Subject, request: Request) -> None:
    is_for_all = event.dealer in (event.quoter, request.sent_to)
    declines = event.type is EventType.REQUEST_REJECTED and not is_for_all
    if not declines:
        ending = stronger(inquiry.ending, _ENDS_INQUIRY.get(event.type))
        if ending is not inquiry.ending:
            inquiry.ending, inquiry.code_name, inquiry.text = ending, event.code_name, event.text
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
