"""Follows each request through its events to its outcome.

An inquiry is one request, or one QuoteReqID that a hub sent over several links.
"""

from typing import Final

from mypy_extensions import i64

from streams.fix.values import ABSENT
from streams.lifecycle.containers import Entity
from streams.lifecycle.deals import Deal
from streams.lifecycle.events import Event, EventType, Flag
from streams.lifecycle.ledger import BATCH, Ledger
from streams.lifecycle.outcomes import DealerRow, Outcome, Outcomes, Result
from streams.lifecycle.ranking import rank
from streams.lifecycle.steps import Step
from streams.lifecycle.subjects import MOST_DEALERS, Hit, Quote, Request, Status, Subject
from streams.lifecycle.terms import NO_TERMS, either

_MOST_DEALS: Final = 4

_PRECEDENCE: Final[dict[Result | None, int]] = {result: at for at, result in enumerate(Result)}
_PRECEDENCE[None] = len(Result)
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


class Inquiry(Entity):
    def __init__(self, serial: i64, outcome_id: str, requested_at: i64) -> None:
        super().__init__(serial, 0)
        self.outcome_id: Final = outcome_id
        self.requested_at = requested_at
        self.time = requested_at  # of its last change
        self.requester: str | None = None
        self.req_id: str | None = None
        self.is_hubs = False
        self.terms = NO_TERMS
        self.quote_type: str | None = None
        self.ending: Result | None = None
        self.reported_cover: bytes | None = None
        self.rows: list[DealerRow] = []
        self.deals: list[Deal] = []
        self.requests: Final[list[Request]] = []
        self.is_revised = False  # by the step in hand
        self.has_dealt = False  # likewise

    def remember(self, ledger: Ledger) -> None:
        ledger.inquiries.append(self)
        ledger.hub_inquiries.add(self.hub_key(), self)

    def hub_key(self) -> tuple[str | None, str | None] | None:
        return (self.requester, self.req_id) if self.is_hubs else None

    def is_decided(self) -> bool:
        """While a subscription runs on, only its trades are news."""
        is_running = False
        for request in self.requests:
            if request.status is Status.OPEN:
                if request.is_subscription:
                    return self.has_dealt
                is_running = True
        return bool(self.deals) or not is_running

    def row(self, dealer: str | None, quoter: str | None) -> DealerRow:
        for row in self.rows:
            if row.dealer == dealer and row.quoter == quoter:
                return row
        row = DealerRow(dealer, quoter)
        if len(self.rows) < MOST_DEALERS:
            self.rows.append(row)
        return row


def note(event: Event, step: Step, subject: Subject, request: Request) -> None:
    kind = event.type
    if kind is EventType.REQUESTED:
        _enter(request, event)
    inquiry = request.inquiry
    if inquiry is None:
        return
    if event.cover_price is not None:
        inquiry.reported_cover = event.cover_price
    elif kind is EventType.STATUS or kind is EventType.ACKNOWLEDGED or kind is EventType.REPLACED:
        return
    if kind is EventType.QUOTED or kind is EventType.UPDATED:
        _note_quote(inquiry.row(event.dealer, event.quoter), event)
    elif kind is EventType.REQUEST_UPDATED:
        inquiry.terms, inquiry.quote_type = request.terms, request.quote_type
    elif isinstance(subject, Hit) and _is_dealing(kind):
        _note_deal(inquiry, event, step, subject)
    else:
        _note_ending(inquiry, event, subject is request)
    revise(request, step)


def revise(request: Request, step: Step) -> None:
    inquiry, ledger = request.inquiry, request.end.ledger
    if inquiry is not None:
        inquiry.time = step.time
        ledger.change(inquiry)
        if not inquiry.is_revised:
            inquiry.is_revised = True
            ledger.revised.append(inquiry)


def leave(request: Request) -> None:
    """The request is being forgotten."""
    inquiry, ledger = request.inquiry, request.end.ledger
    if inquiry is not None:
        inquiry.requests.remove(request)
        if not inquiry.requests:
            _retire(inquiry, ledger)


def publish_revised(ledger: Ledger) -> None:
    """After each message or deadline, however many events it gave."""
    if ledger.revised:
        for inquiry in ledger.revised:
            assert isinstance(inquiry, Inquiry)
            if ledger.wanted_outcomes is Outcomes.EVERY and inquiry.is_decided():
                ledger.outcomes.append(_outcome(inquiry))
            inquiry.is_revised = inquiry.has_dealt = False
        ledger.revised.clear()


def publish_the_rest(ledger: Ledger) -> bool:
    """At the end of a replay, a batch of the outcomes still held. False if there are more."""
    if ledger.wanted_outcomes is not Outcomes.FINAL:
        return True
    for inquiry in ledger.inquiries.first(BATCH):
        assert isinstance(inquiry, Inquiry)
        _retire(inquiry, ledger)
    return ledger.inquiries.size == 0


def _retire(inquiry: Inquiry, ledger: Ledger) -> None:
    if ledger.wanted_outcomes is Outcomes.FINAL and (inquiry.deals or inquiry.is_decided()):
        ledger.outcomes.append(_outcome(inquiry))
    ledger.inquiries.remove(inquiry)
    ledger.hub_inquiries.remove(inquiry.hub_key(), inquiry)
    inquiry.gone = True
    ledger.change(inquiry)


def _enter(request: Request, event: Event) -> None:
    ledger, hub = request.end.ledger, request.end.link.profile.hub
    if ledger.wanted_outcomes is Outcomes.NONE:
        return
    is_hubs = hub is not None and hub == event.requester and request.req_id is not None
    inquiry = _sent_elsewhere(request, event) if is_hubs else None
    if inquiry is None:
        inquiry = Inquiry(ledger.next_serial(), event.event_id, event.time)
        inquiry.requester, inquiry.req_id, inquiry.is_hubs = (
            event.requester,
            request.req_id,
            is_hubs,
        )
        inquiry.terms, inquiry.quote_type = request.terms, request.quote_type
        inquiry.remember(ledger)
    request.inquiry = inquiry
    inquiry.requests.append(request)
    inquiry.row(event.dealer, event.quoter)
    for quote in request.quotes.all():  # any that came long before
        if quote.status is not Status.UNSEEN:
            row, prices = inquiry.row(quote.dealer, event.quoter), quote.prices
            row.quotes += 1
            row.bid_px, row.offer_px, row.price = prices.bid_px, prices.offer_px, prices.price


def _sent_elsewhere(request: Request, event: Event) -> Inquiry | None:
    """The same request to another dealer, if that is still running or has only just gone out."""
    best: Inquiry | None = None
    terms, grace = request.terms, request.end.link.rules.grace
    for other in request.end.ledger.hub_inquiries.all((event.requester, request.req_id)):
        assert isinstance(other, Inquiry)
        if (
            other.terms.instrument.agrees(terms.instrument)
            and all(row.quoter != event.quoter for row in other.rows)
            and (not other.is_decided() or event.time - other.requested_at <= grace)
            and (best is None or other.terms.mismatches(terms) < best.terms.mismatches(terms))
        ):
            best = other
    return best


def _note_quote(row: DealerRow, event: Event) -> None:
    row.quotes += 1
    row.bid_px, row.offer_px, row.price = event.bid_px, event.offer_px, event.price
    if event.response_time_us != ABSENT:
        row.response_time_us = event.response_time_us
    if row.outcome and _PRECEDENCE[row.outcome] > _PRECEDENCE[Result.TRADE_REJECTED]:
        row.outcome = None


def _is_dealing(kind: EventType) -> bool:
    return (
        kind is EventType.HIT
        or kind is EventType.TRADED
        or kind is EventType.TRADE_REJECTED
        or kind is EventType.TRADE_BUSTED
    )


def _note_deal(inquiry: Inquiry, event: Event, step: Step, hit: Hit) -> None:
    known = [deal for deal in inquiry.deals if deal.hit_serial == hit.serial]
    if not known and event.type is EventType.TRADE_BUSTED:
        return
    deal = known[0] if known else _open_deal(inquiry, event, step, hit)
    deal.note(event, step)
    inquiry.has_dealt = True
    with_dealer = [one for one in inquiry.deals if one.dealer == deal.dealer]
    inquiry.row(deal.dealer, deal.quoter).outcome = _deciding(with_dealer).result


def _open_deal(inquiry: Inquiry, event: Event, step: Step, hit: Hit) -> Deal:
    live: list[Quote] = []
    for request in inquiry.requests:
        live += [quote for quote in request.quotes.live() if quote.due >= hit.origin.time]
    was_live = hit.quote is not None and Flag.STALE not in event.flags
    if hit.quote is not None and was_live and hit.quote not in live:
        live.append(hit.quote)
    terms = step.terms.over(hit.terms)
    deal = Deal(hit.serial, rank(terms, hit.quote, live))
    deal.open(event, terms.price_type)
    if len(inquiry.deals) >= _MOST_DEALS:
        deciding = _deciding(inquiry.deals)
        inquiry.deals.remove(next(one for one in inquiry.deals if one is not deciding))
    inquiry.deals.append(deal)
    return deal


def _deciding(deals: list[Deal]) -> Deal:
    """The latest that traded, else the latest still unanswered, else the latest."""
    best = deals[0]
    for deal in deals:
        if _PRECEDENCE[deal.result] <= _PRECEDENCE[best.result]:
            best = deal
    return best


def _note_ending(inquiry: Inquiry, event: Event, is_about_request: bool) -> None:
    declines = event.type is EventType.REQUEST_REJECTED and event.dealer != event.quoter
    if not declines:
        inquiry.ending = _stronger(inquiry.ending, _ENDS_INQUIRY.get(event.type))
    ending = _ENDS_FOR_DEALER.get(event.type)
    if ending is None:
        return
    if is_about_request and not declines:
        rows = [row for row in inquiry.rows if row.quoter == event.quoter]
    else:
        rows = [inquiry.row(event.dealer, event.quoter)]
    for row in rows:
        row.outcome = _stronger(row.outcome, ending)
        if event.response_time_us != ABSENT and row.dealer == event.dealer:
            row.response_time_us = event.response_time_us


def _stronger(one: Result | None, other: Result | None) -> Result | None:
    return one if _PRECEDENCE[one] <= _PRECEDENCE[other] else other


def _outcome(inquiry: Inquiry) -> Outcome:
    rows = _rows_shown(inquiry)
    deal = _deciding(inquiry.deals) if inquiry.deals else None
    result = _ending(inquiry, rows) if deal is None else deal.result
    outcome = Outcome(inquiry.outcome_id, result, inquiry.time, inquiry.requested_at)
    outcome.requester, outcome.quote_req_id = inquiry.requester, inquiry.req_id
    outcome.dealers = rows
    if all(row.quoter == rows[0].quoter for row in rows):
        outcome.quoter = rows[0].quoter
        outcome.dealer = rows[0].dealer if len(rows) == 1 else None
    terms = inquiry.terms
    outcome.ioi_id, outcome.rfq_req_id = terms.ioi_id, terms.rfq_req_id
    outcome.symbol, outcome.security_id = terms.instrument.symbol, terms.instrument.security_id
    outcome.side, outcome.quantity, outcome.currency = terms.side, terms.quantity, terms.currency
    outcome.settl_date, outcome.price_type = terms.settl_date, terms.price_type
    outcome.quote_type = inquiry.quote_type
    outcome.cover_price = inquiry.reported_cover
    if deal is not None:
        deal.show(outcome, inquiry.reported_cover)
    return outcome


def _rows_shown(inquiry: Inquiry) -> list[DealerRow]:
    """A platform that only passed its dealers' answers on is no dealer itself."""
    platforms = {row.quoter for row in inquiry.rows if row.dealer != row.quoter}
    rows: list[DealerRow] = []
    for row in inquiry.rows:
        if row.quotes or row.dealer != row.quoter or row.quoter not in platforms:
            shown = row.copy()
            if not row.quotes:
                shown.outcome = either(row.outcome, Result.UNANSWERED)
            rows.append(shown)
    return rows


def _ending(inquiry: Inquiry, rows: list[DealerRow]) -> Result:
    """An expiry reported on its last quote closes a request with no event of its own."""
    if inquiry.ending is None or inquiry.ending is Result.EXPIRED:
        return Result.EXPIRED if any(row.quotes for row in rows) else Result.UNANSWERED
    return inquiry.ending
