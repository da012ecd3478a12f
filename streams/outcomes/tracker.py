"""Follows each request through its events, and publishes its outcome."""

from typing import Final

from streams.fix.values import ABSENT
from streams.lifecycle.meaning.action import Kind, Step
from streams.lifecycle.state.partition import BATCH, Ledger
from streams.lifecycle.state.subjects import Hit, Request, Status, Subject
from streams.outcomes import dealing
from streams.outcomes.hubs import sent_elsewhere
from streams.outcomes.inquiry import Inquiry, outcome_of
from streams.records.event import Event, EventType
from streams.records.outcome import WAS_HIT, DealerRow, Outcomes, Result, stronger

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


def note(event: Event, step: Step, subject: Subject, request: Request) -> None:
    kind = event.type
    if kind is EventType.REQUESTED:
        _enter(request, event)
    inquiry = request.inquiry
    if inquiry is None:
        return
    if kind is EventType.STATUS and step.kind is Kind.EXECUTION:
        if isinstance(subject, Hit) and dealing.amend(inquiry, step, subject):
            revise(request, step)
        return
    if event.cover_price is not None:
        inquiry.reported_cover = event.cover_price
    elif kind is EventType.STATUS or kind is EventType.ACKNOWLEDGED or kind is EventType.REPLACED:
        return
    if kind is EventType.QUOTED or kind is EventType.UPDATED:
        _note_quote(inquiry.row(event.dealer, event.quoter), event, subject)
    elif kind is EventType.REQUEST_UPDATED:
        inquiry.terms, inquiry.quote_type = request.terms, request.quote_type
    elif isinstance(subject, Hit) and dealing.is_dealing(kind):
        dealing.note(inquiry, event, step, subject)
    else:
        _note_ending(inquiry, event, subject is request, step.clock is not request.end)
    revise(request, step)


def note_last_quote_gone(request: Request) -> None:
    """That closes a request with no event of its own."""
    if request.inquiry is not None:
        request.inquiry.ending = stronger(request.inquiry.ending, Result.EXPIRED)


def revise(request: Request, step: Step) -> None:
    inquiry, ledger = request.inquiry, request.end.ledger
    if inquiry is not None:
        inquiry.time = max(inquiry.time, step.time)  # the parties' clocks may disagree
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
                ledger.outcomes.append(outcome_of(inquiry))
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
        ledger.outcomes.append(outcome_of(inquiry))
    ledger.inquiries.remove(inquiry)
    ledger.hub_inquiries.remove(inquiry.hub_key(), inquiry)
    inquiry.gone = True
    ledger.change(inquiry)


def _enter(request: Request, event: Event) -> None:
    ledger, hub = request.end.ledger, request.end.link.profile.hub
    if ledger.wanted_outcomes is Outcomes.NONE:
        return
    is_hubs = hub is not None and hub == event.requester and request.req_id is not None
    inquiry = sent_elsewhere(request, event) if is_hubs else None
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
            inquiry.row(quote.dealer, event.quoter).note_quote(quote.prices)


def _note_quote(row: DealerRow, event: Event, quote: Subject) -> None:
    row.note_quote(quote.prices)
    if event.response_time_us != ABSENT:
        row.response_time_us = event.response_time_us
    if row.outcome not in WAS_HIT:
        row.outcome = None


def _note_ending(inquiry: Inquiry, event: Event, is_about_request: bool, by_quoter: bool) -> None:
    declines = event.type is EventType.REQUEST_REJECTED and event.dealer != event.quoter
    if not declines:
        inquiry.ending = stronger(inquiry.ending, _ENDS_INQUIRY.get(event.type))
    ending = _ENDS_FOR_DEALER.get(event.type)
    if ending is None:
        return
    if is_about_request and not declines:
        rows = [row for row in inquiry.rows if row.quoter == event.quoter]
    else:
        rows = [inquiry.row(event.dealer, event.quoter)]
    for row in rows:
        row.outcome = stronger(row.outcome, ending)
        if event.response_time_us != ABSENT and row.dealer == event.dealer:
            row.response_time_us = event.response_time_us
    if by_quoter:
        dealing.end(inquiry, event, rows)
