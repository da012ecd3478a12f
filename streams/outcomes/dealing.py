"""Hits and their answers, as the deals of an inquiry."""

from typing import Final

from mypy_extensions import i64

from streams.fix.values import ZERO
from streams.lifecycle.meaning import codes as transitions
from streams.lifecycle.meaning.action import Step
from streams.lifecycle.meaning.terms import either
from streams.lifecycle.state.subjects import BY_REPORT, Hit, Quote, Request
from streams.outcomes.inquiry import Inquiry
from streams.outcomes.ranking import rank
from streams.outcomes.trade import Deal, deciding
from streams.records.event import Event, EventType, Flag
from streams.records.outcome import DealerRow, Result

_MOST_DEALS: Final = 4
_ANSWERS_HIT: Final = {
    EventType.REQUEST_REJECTED: Result.TRADE_REJECTED,
    EventType.PASSED: Result.TRADE_REJECTED,
    EventType.ENDED: Result.ENDED,
}


def is_dealing(kind: EventType) -> bool:
    return (
        kind is EventType.HIT
        or kind is EventType.TRADED
        or kind is EventType.TRADE_REJECTED
        or kind is EventType.TRADE_BUSTED
    )


def note(inquiry: Inquiry, event: Event, step: Step, hit: Hit) -> None:
    deal = inquiry.deal_of(hit)
    if deal is None and event.type is EventType.TRADE_BUSTED:
        return
    deal = deal or _open_deal(inquiry, event, step, hit)
    deal.dealer = event.dealer  # a hit with no quote learns that only from its answer
    deal.note(event, step)
    if event.type is EventType.TRADE_REJECTED:
        twins = inquiry.deal_of(hit.twin())
        if twins is not None and twins.result is Result.HIT:
            twins.result = Result.TRADE_REJECTED
    _dealt(inquiry, deal)


def amend(inquiry: Inquiry, step: Step, hit: Hit) -> bool:
    """By the fills of a trade that a status report told of first, or by a correction."""
    deal = inquiry.deal_of(hit)
    if deal is None or step.is_leg or step.last_qty in (None, ZERO):
        return False
    is_quoters_fill = step.transition is transitions.TRADE and step.clock is hit.end.peer()
    if is_quoters_fill and hit.traded_by == BY_REPORT:
        deal.replace(None, step)  # a report has no ExecID
    elif step.transition is transitions.STATUS and deal.has_fill(step.exec_ref_id):
        deal.replace(step.exec_ref_id, step)
    else:
        return False
    _dealt(inquiry, deal)
    return True


def end(inquiry: Inquiry, event: Event, rows: list[DealerRow]) -> None:
    """These dealers have ended the request or one quote, which may answer a hit."""
    answer = _ANSWERS_HIT.get(event.type)
    if answer is None:
        return
    for deal in inquiry.deals:
        is_open = deal.result is Result.HIT and event.quote_id in (None, deal.quote_id)
        if is_open and inquiry.row(deal.dealer, deal.quoter) in rows:
            deal.result = answer
            _dealt(inquiry, deal)


def _dealt(inquiry: Inquiry, deal: Deal) -> None:
    inquiry.has_dealt = True
    with_dealer = [one for one in inquiry.deals if one.dealer == deal.dealer]
    inquiry.row(deal.dealer, deal.quoter).outcome = deciding(with_dealer).result


def _open_deal(inquiry: Inquiry, event: Event, step: Step, hit: Hit) -> Deal:
    live = [quote for request in inquiry.requests for quote in _live_at(request, hit.origin.time)]
    was_live = hit.quote is not None and Flag.STALE not in event.flags
    if hit.quote is not None and was_live and hit.quote not in live:
        live.append(hit.quote)
    terms = step.terms.over(hit.terms)
    deal = Deal(hit.serial, rank(terms, hit.quote, live))
    if hit.counter_key is not None:
        deal.ranking.quoted = either(hit.prices.price, deal.ranking.quoted)
    deal.open(event, terms.price_type)
    if len(inquiry.deals) >= _MOST_DEALS:
        kept = deciding(inquiry.deals)
        inquiry.deals.remove(next(one for one in inquiry.deals if one is not kept))
    inquiry.deals.append(deal)
    return deal


def _live_at(request: Request, time: i64) -> list[Quote]:
    """A hit can be logged after the expiry of quotes that were still good when it was sent."""
    latest = [quote for quote in request.latest.values() if quote is not None and not quote.gone]
    live = [quote for quote in request.quotes.live() if quote.due >= time]
    return live + [quote for quote in latest if quote.expired_after(time)]
