"""Hits and their answers, as the trades of an inquiry."""

from typing import Final

from mypy_extensions import i64

from streams.fix.values import ZERO, either
from streams.lifecycle.meaning import codes
from streams.lifecycle.meaning.action import Action
from streams.lifecycle.state.subjects import BY_REPORT, Hit, Quote, Request
from streams.records.codes import EventType, Flag, Result
from streams.records.event import Event
from streams.records.generated import DealerRow
from streams.results.inquiry import Inquiry
from streams.results.ranking import rank
from streams.results.trade import Trade, deciding, ending

_MOST_TRADES: Final = 4


def is_about_trade(kind: EventType) -> bool:
    return (
        kind is EventType.HIT
        or kind is EventType.TRADED
        or kind is EventType.TRADE_REJECTED
        or kind is EventType.TRADE_BUSTED
        or kind is EventType.HIT_CANCELED
    )


def note(inquiry: Inquiry, event: Event, action: Action, hit: Hit) -> None:
    trade = inquiry.trade_of(hit)
    if trade is None and event.type is EventType.TRADE_BUSTED:
        return
    trade = trade or _open_trade(inquiry, event, action, hit)
    trade.dealer = event.dealer  # a hit with no quote learns these only from its answer
    trade.quote_id = trade.quote_id or event.quote_id
    trade.note(event, action)
    if event.type is EventType.TRADE_REJECTED or event.type is EventType.HIT_CANCELED:
        twins = inquiry.trade_of(hit.twin())
        if twins is not None and twins.result is Result.HIT:
            twins.result = ending(event.type)
    _changed(inquiry, trade)


def amend(inquiry: Inquiry, action: Action, hit: Hit) -> bool:
    """By the fills of a trade that a status report told of first, or by a correction."""
    trade = inquiry.trade_of(hit)
    if trade is None or action.is_leg or action.last_qty in (None, ZERO):
        return False
    is_quoters_fill = action.meaning is codes.TRADE and action.clock is hit.end.peer()
    if is_quoters_fill and hit.traded_by == BY_REPORT:
        trade.replace(None, action)  # a report has no ExecID
    elif action.meaning is codes.STATUS and trade.has_fill(action.exec_ref_id):
        trade.replace(action.exec_ref_id, action)
    else:
        return False
    _changed(inquiry, trade)
    return True


def end(inquiry: Inquiry, event: Event, rows: list[DealerRow]) -> None:
    """These dealers have ended the negotiation, and with it any hit that they had not answered."""
    for trade in inquiry.trades:
        is_open = trade.result is Result.HIT and event.quote_id in (None, trade.quote_id)
        if is_open and inquiry.row(trade.dealer, trade.quoter) in rows:
            trade.result = Result.ENDED
            _changed(inquiry, trade)


def _changed(inquiry: Inquiry, trade: Trade) -> None:
    inquiry.has_trade_news = True
    with_dealer = [one for one in inquiry.trades if one.dealer == trade.dealer]
    inquiry.row(trade.dealer, trade.quoter).outcome = deciding(with_dealer).result


def _open_trade(inquiry: Inquiry, event: Event, action: Action, hit: Hit) -> Trade:
    live = [quote for request in inquiry.requests for quote in _live_at(request, hit.origin.time)]
    was_live = hit.quote is not None and Flag.STALE not in event.flags
    if hit.quote is not None and was_live and hit.quote not in live:
        live.append(hit.quote)
    terms = hit.terms if action.is_leg else action.terms.over(hit.terms)
    trade = Trade(rank(terms, hit.quote, live))
    trade.hit_serial = hit.serial
    if hit.counter_key is not None:
        trade.ranking.quoted = either(hit.prices.price, trade.ranking.quoted)
    trade.open(event, terms.price_type)
    trade.side = terms.side  # the event of a leg has the leg's
    if len(inquiry.trades) >= _MOST_TRADES:
        kept = deciding(inquiry.trades)
        inquiry.trades.remove(next(one for one in inquiry.trades if one is not kept))
    inquiry.trades.append(trade)
    return trade


def _live_at(request: Request, time: i64) -> list[Quote]:
    """A hit can be logged after the expiry of quotes that were still good when it was sent."""
    latest = [quote for quote in request.latest.values() if quote is not None and not quote.gone]
    live = [quote for quote in request.quotes.live() if quote.due >= time]
    return live + [quote for quote in latest if quote.expired_after(time)]
