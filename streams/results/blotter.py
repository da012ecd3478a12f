"""The blotter: follows each hit through its events, and publishes its trade record."""

from enum import Enum, auto
from typing import Final

from streams.fix.values import ABSENT, ZERO, differ, either
from streams.lifecycle.containers.entities import Chain, Count
from streams.lifecycle.meaning import codes
from streams.lifecycle.meaning.action import Action, Kind
from streams.lifecycle.meaning.terms import Terms
from streams.lifecycle.pricing.levels import fill_level
from streams.lifecycle.state.links import Link
from streams.lifecycle.state.partition import BATCH, Partition
from streams.lifecycle.state.subjects import BY_REPORT, Hit, Request
from streams.lifecycle.state.table import Status
from streams.records.codes import EventType, TradeStatus, Unit, Unranked
from streams.records.event import Event
from streams.records.generated import TradeRecord
from streams.results.fills import leg_filled
from streams.results.generated import Fill
from streams.results.panel import rivals
from streams.results.ranking import rank
from streams.results.trade import Trade

_ENDS: Final = (EventType.TRADE_REJECTED, EventType.HIT_CANCELED)
_OPENS: Final = (EventType.HIT, EventType.TRADED, *_ENDS)
_MOST_INSTRUMENTS: Final = 1_000  # of one hit


class Wanted(Enum):
    NONE = auto()
    EVERY = auto()  # each version of an outcome or a trade, as it comes about
    FINAL = auto()  # one of each, once nothing can change it


class Blotter:
    def __init__(self, partition: Partition, wanted: Wanted) -> None:
        self.records: list[TradeRecord] = []  # not yet taken
        self.links: dict[bytes, Link] = {}  # the engine's
        self.trades_of: Final[dict[Hit, list[Trade]]] = {}  # one for each instrument filled
        self._partition: Final = partition
        self._wanted: Final = wanted
        self._open: Final = Chain(Count())
        self._revised: Final[list[Trade]] = []

    def note(self, event: Event, action: Action, hit: Hit, requests: list[Request]) -> Trade | None:
        """The trade that the event changed, if any. `requests` are those of the hit's inquiry."""
        kind, trade = event.type, self._trade_meant(event, action, hit)
        if trade is None and kind not in _OPENS:
            return None
        terms = hit.terms if action.is_leg else action.terms.over(hit.terms)
        is_new = trade is None
        if trade is None:
            trade = self._new(event, hit, terms)
        record, quote = trade.record, hit.quote
        finds_quote = record.unranked is Unranked.NO_QUOTE and quote is not None
        finds_side = record.unranked is Unranked.NO_SIDE and terms.side is not None
        if is_new or (kind in _OPENS and (finds_quote or (finds_side and not trade.fills))):
            record.side = record.side or terms.side
            others = (
                []
                if quote is None
                else rivals(quote, hit.origin.time, requests, self.links.values())
            )
            rank(trade, hit, action, terms, others)
        if not _apply(trade, event, action, hit, terms):
            return None
        trade.identify(event)
        self.revise(trade)
        return trade

    def revise(self, trade: Trade) -> None:
        trade.reckon()
        self._partition.change(trade)
        if not trade.is_revised:
            trade.is_revised = True
            self._revised.append(trade)

    def on_turn_end(self) -> None:
        if self._revised:
            for trade in self._revised:
                trade.is_revised = False
                if self._wanted is Wanted.EVERY:
                    self.records.append(trade.record.copy())
            self._revised.clear()

    def attach(self, hit: Hit, trade: Trade) -> None:
        self.trades_of.setdefault(hit, []).append(trade)
        trade.hits += 1
        if trade.chain is None:
            self._open.append(trade)

    def on_hit_forgotten(self, hit: Hit) -> None:
        for trade in self.trades_of.pop(hit, []):
            trade.hits -= 1
            if not trade.hits:
                self._close(trade)
                self.release(trade)

    def release(self, trade: Trade) -> None:
        """Forgets it, unless a hit or an inquiry still needs it."""
        if not trade.hits and trade.listed_by is None:
            trade.gone = True
            self._partition.change(trade)

    def finish(self) -> bool:
        """At the end of a replay, a batch of the trades still held. False if there are more."""
        for trade in self._open.first(BATCH):
            assert isinstance(trade, Trade)
            self._close(trade)
        return self._open.size == 0

    def _close(self, trade: Trade) -> None:
        if trade.chain is not None:
            self._open.remove(trade)
            if self._wanted is Wanted.FINAL:
                self.records.append(trade.record)

    def _trade_meant(self, event: Event, action: Action, hit: Hit) -> Trade | None:
        if event.type is EventType.HIT and hit not in self.trades_of:
            self._take_over(hit)
        trades = self.trades_of.get(hit)
        if trades is None:
            return None
        if event.type is not EventType.TRADED or action.is_leg:
            return next((one for one in trades if one.has_fill(action.exec_ref_id)), trades[0])
        name = _instrument(event)
        for trade in trades:
            if not any(differ(fill.instrument, name) for fill in trade.fills if fill.leg == ABSENT):
                return trade
        return trades[-1] if len(trades) >= _MOST_INSTRUMENTS else None

    def _take_over(self, hit: Hit) -> None:
        """An order goes on from the response before it, and a hit from fills that overtook it."""
        earlier = hit.twin()
        if hit.traded_by is not None and hit.status is Status.OPEN:
            hits = hit.quote.hits if hit.quote else hit.request.hits if hit.request else None
            earlier = next((one for one in (hits or [])[::-1] if one.status is Status.UNSEEN), None)
        elif earlier is not None and earlier.status is not Status.OPEN:
            earlier = None
        if earlier is not None and earlier.serial < hit.serial:
            for trade in self.trades_of.get(earlier, []):
                self.attach(hit, trade)
                hit.touch()

    def _new(self, event: Event, hit: Hit, terms: Terms) -> Trade:
        record = TradeRecord(event.event_id, TradeStatus.HIT, event.time, hit.origin.source)
        record.quote_msg_id, record.quote_resp_id = event.quote_msg_id, event.quote_resp_id
        record.quote_type = event.quote_type
        if hit.quote is not None and hit.quote.status is not Status.UNSEEN:
            record.quote_age_us = hit.origin.time - hit.quote.origin.time
        trade = Trade(self._partition.next_serial(), record)
        trade.describe(terms)
        self.attach(hit, trade)
        hit.touch()  # its stored record lists its trades
        siblings = self.trades_of[hit]
        for one in (siblings[0], trade) if len(siblings) > 1 else ():
            one.is_one_of_several = True
            self._partition.change(one)
        return trade


def _apply(trade: Trade, event: Event, action: Action, hit: Hit, terms: Terms) -> bool:
    """False if the event makes no difference to the trade."""
    kind, record = event.type, trade.record
    if record.hit_at == ABSENT and hit.status is not Status.UNSEEN:
        record.hit_at = hit.origin.time
    if kind is EventType.TRADED:
        if not (trade.fills or action.is_leg or record.symbol or record.security_id):
            trade.describe(terms)  # a hit on a whole list names no instrument
        elif not trade.fills and _is_one_of_a_switch(record, action):
            trade.describe(terms)
            record.side = action.terms.side
        trade.add(_fill(trade, event, action, hit, event.price, event.quantity))
    elif kind is EventType.TRADE_BUSTED:
        trade.bust(action.exec_ref_id or action.exec_id)
        trade.end(event)
    elif kind in _ENDS or (kind is EventType.RESPONSE_EXPIRED and record.status is TradeStatus.HIT):
        trade.end(event)
    elif kind is EventType.TRADE_DISPUTED and trade.fills:
        record.status = TradeStatus.DISPUTED
        trade.explain(event)
    elif action.meaning is codes.AMEND_ORDER:
        record.quantity, record.cash_quantity = terms.quantity, terms.cash_quantity
    elif kind is not EventType.HIT:
        return _correct(trade, event, action, hit)
    return True


def _is_one_of_a_switch(record: TradeRecord, action: Action) -> bool:
    """Fills that are not marked as legs make a trade for each security."""
    name = action.terms.instrument.security_id
    is_switch = record.unranked is Unranked.DIFFERENT_SECURITIES and not action.is_leg
    return is_switch and name is not None and any(leg.security_id == name for leg in record.legs)


def _correct(trade: Trade, event: Event, action: Action, hit: Hit) -> bool:
    """By the fills of a trade that a status report told of first, or by a correction."""
    if action.kind is not Kind.EXECUTION or action.last_qty in (None, ZERO):
        return False
    is_quoters_fill = action.meaning is codes.TRADE and action.clock is hit.end.peer()
    if is_quoters_fill and hit.traded_by == BY_REPORT:
        trade.remove(None)  # a report has no ExecID
    elif action.meaning is codes.STATUS and trade.has_fill(action.exec_ref_id):
        trade.remove(action.exec_ref_id)
    else:
        return False
    price = either(action.last_px, hit.prices.price)
    trade.add(_fill(trade, event, action, hit, price, action.last_qty))
    return True


def _fill(
    trade: Trade, event: Event, action: Action, hit: Hit, price: bytes | None, size: bytes | None
) -> Fill:
    record, own = trade.record, action.terms
    fill = Fill(action.exec_id, price, size)
    fill.instrument, fill.leg = _instrument(event), leg_filled(hit.terms, own, action.is_leg)
    is_other_price = record.unit is Unit.PRICE and differ(own.price_type, record.price_type)
    if record.unit is not None and fill.leg == ABSENT and not is_other_price:
        terms = own.over(hit.terms)
        fill.level = fill_level(terms, action.prices, action.last_px, own.price_type, record.unit)
    return fill


def _instrument(event: Event) -> str | None:
    return event.security_id or (event.symbol or "").replace("/", "") or None
