"""One attempt to trade on a request: a hit, and the fills or the refusal that followed."""

from typing import Final

from streams.fix.values import ABSENT, differ, either, to_unscaled
from streams.lifecycle.meaning.action import Action
from streams.records.codes import EventType, Result, stronger
from streams.records.event import Event
from streams.records.generated import Outcome
from streams.results.generated import Fill, TradeFields
from streams.results.ranking import Ranking, held

_MOST_FILLS: Final = 100


class Trade(TradeFields):
    def __init__(self, ranking: Ranking) -> None:
        super().__init__(Result.HIT)
        self.ranking: Final = ranking

    def open(self, event: Event, price_type: str | None) -> None:
        self.quoter, self.dealer = event.quoter, event.dealer
        self.quote_id, self.quote_entry_id = event.quote_id, event.quote_entry_id
        self.quote_msg_id, self.quote_resp_id = event.quote_msg_id, event.quote_resp_id
        self.cl_ord_id = event.cl_ord_id
        self.side, self.price, self.price_type = event.side, event.price, price_type
        self.client, self.account = event.client, event.account

    def stands(self) -> bool:
        return self.result is Result.TRADED or self.result is Result.HIT

    def note(self, event: Event, action: Action) -> None:
        if self.hold_time_us == ABSENT:
            self.hold_time_us = event.hold_time_us
        self.account = self.account or event.account
        if event.type is EventType.TRADED:
            fill = Fill(action.exec_id, event.price, event.quantity)
            fill.instrument = event.security_id or (event.symbol or "").replace("/", "") or None
            self._add(fill, action)
        elif event.type is EventType.TRADE_BUSTED:
            self._bust(action.exec_ref_id)
        if event.type is not EventType.HIT:
            self.result = Result.TRADED if self.fills else ending(event.type)

    def has_fill(self, exec_id: str | None) -> bool:
        return exec_id is not None and any(fill.exec_id == exec_id for fill in self.fills)

    def replace(self, exec_id: str | None, action: Action) -> None:
        """This ExecutionReport takes the place of any fill with that ExecID."""
        self.fills = [fill for fill in self.fills if fill.exec_id != exec_id]
        self._add(Fill(action.exec_id, either(action.last_px, self.price), action.last_qty), action)
        self.result = Result.TRADED

    def show(self, outcome: Outcome, reported_cover: bytes | None) -> None:
        outcome.quoter, outcome.dealer = self.quoter, self.dealer
        outcome.quote_id, outcome.quote_entry_id = self.quote_id, self.quote_entry_id
        outcome.quote_msg_id, outcome.quote_resp_id = self.quote_msg_id, self.quote_resp_id
        outcome.cl_ord_id = self.cl_ord_id
        outcome.side = self.side or outcome.side
        outcome.client = self.client or outcome.client
        outcome.account = self.account or outcome.account
        outcome.hold_time_us = self.hold_time_us
        if self.stands():
            outcome.winner = self.dealer
        if self.fills:
            total = _total(self.fills)
            outcome.traded_price, outcome.traded_quantity = total.price, total.quantity

        ranking = self.ranking
        price = either(outcome.traded_price, self.price)
        if price is None or self.price_type != ranking.price_type:
            price = ranking.quoted
        outcome.price_type = ranking.price_type or outcome.price_type
        outcome.best_price = ranking.best
        outcome.cover_price = either(ranking.cover, reported_cover)
        outcome.cover_distance = ranking.distance(price, outcome.cover_price)

    def _add(self, fill: Fill, action: Action) -> None:
        if action.is_leg:  # it shows that there was a trade, but not at what price for the whole
            self.fills = self.fills or [Fill(None, None, None)]
            return
        self.fills = [one for one in self.fills if one.exec_id or one.quantity or one.instrument]
        # What was quoted in yield is often filled at a price, so there the fill must say which.
        assumed = None if self.ranking.is_inverse() else self.price_type
        self.price_type = action.terms.price_type or assumed
        if len(self.fills) >= _MOST_FILLS:
            first = _total(self.fills[:2])
            first.instrument = self.fills[0].instrument
            self.fills[:2] = [first]
        self.fills.append(fill)

    def _bust(self, exec_id: str | None) -> None:
        """A bust that names no fill that is held takes the last."""
        rest = [fill for fill in self.fills if exec_id is None or fill.exec_id != exec_id]
        self.fills = rest if len(rest) < len(self.fills) else self.fills[:-1]


def ending(kind: EventType) -> Result:
    """Of a hit that has no fill that stands."""
    return Result.CANCELED if kind is EventType.HIT_CANCELED else Result.TRADE_REJECTED


def deciding(trades: list[Trade]) -> Trade:
    """The latest that traded, else the latest still unanswered, else the latest."""
    best = trades[0]
    for trade in trades:
        if stronger(trade.result, best.result) is trade.result:
            best = trade
    return best


def _total(fills: list[Fill]) -> Fill:
    """The whole quantity, at its average price. Different instruments have neither."""
    if len(fills) == 1:
        return fills[0]
    quantity = 0
    amount: int | None = 0
    for fill in fills:
        if fill.quantity is None or differ(fill.instrument, fills[0].instrument):
            return Fill(None, None, None)
        size = to_unscaled(fill.quantity)
        quantity += size
        is_priced = amount is not None and fill.price is not None
        amount = (amount or 0) + size * to_unscaled(fill.price or b"") if is_priced else None
    if amount is None or quantity <= 0:
        return Fill(None, None, held(quantity))
    return Fill(None, held((2 * amount + quantity) // (2 * quantity)), held(quantity))
