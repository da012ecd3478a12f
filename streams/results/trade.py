"""One attempt to trade: a hit, and the fills or the refusal that followed."""

from __future__ import annotations

from typing import TYPE_CHECKING, Final

from mypy_extensions import i64

from streams.fix.values import ABSENT, difference, either
from streams.lifecycle.containers.entities import Entity
from streams.lifecycle.meaning.terms import Terms
from streams.records.codes import EventType, Result, TradeStatus, stronger
from streams.records.event import Event
from streams.records.generated import Outcome, TradeRecord
from streams.results.fills import summed, traded
from streams.results.generated import Fill

if TYPE_CHECKING:
    from streams.results.inquiry import Inquiry

_MOST_FILLS: Final = 100  # any more are added together
_MOST_EXEC_IDS: Final = 1_000
_ENDINGS: Final = {
    EventType.TRADE_REJECTED: (TradeStatus.REJECTED, Result.TRADE_REJECTED),
    EventType.TRADE_BUSTED: (TradeStatus.BUSTED, Result.TRADE_REJECTED),
    EventType.HIT_CANCELED: (TradeStatus.CANCELED, Result.CANCELED),
    EventType.ENDED: (TradeStatus.CANCELED, Result.ENDED),
    EventType.RESPONSE_EXPIRED: (TradeStatus.EXPIRED, Result.HIT),
}


class Trade(Entity):
    def __init__(self, serial: i64, record: TradeRecord) -> None:
        super().__init__(serial, 0)
        self.record: Final = record
        self.result = Result.HIT  # what it makes of its request's outcome
        self.sign = 0  # 1 if a higher level is better, -1 if a lower, 0 if there is no telling
        self.is_one_of_several = False  # instruments that were filled under one hit
        self.fills: list[Fill] = []
        self.hits: i64 = 0  # that lead to it. With none left, it can no longer change
        self.listed_by: Inquiry | None = None  # one at most, though its hits may be on several
        self.is_revised = False  # in this turn

    def describe(self, terms: Terms) -> None:
        record, instrument, legs = self.record, terms.instrument, terms.legs
        record.ioi_id, record.rfq_req_id = terms.ioi_id, terms.rfq_req_id
        record.symbol, record.security_id = instrument.symbol, instrument.security_id
        record.security_type, record.maturity = instrument.security_type, instrument.maturity
        record.put_or_call, record.strike = instrument.put_or_call, instrument.strike
        record.side, record.currency, record.tenor = terms.side, terms.currency, terms.tenor
        record.quantity, record.cash_quantity = terms.quantity, terms.cash_quantity
        record.settl_date, record.far_settl_date = terms.near_date(), terms.far_date()
        record.legs = legs

    def identify(self, event: Event) -> None:
        """A hit with no quote learns some of these only from its answer."""
        record = self.record
        record.time = max(record.time, event.time)  # the parties' clocks may disagree
        record.requester, record.quoter, record.dealer = event.requester, event.quoter, event.dealer
        record.client, record.account = (
            record.client or event.client,
            record.account or event.account,
        )
        record.quote_req_id = record.quote_req_id or event.quote_req_id
        record.quote_id = record.quote_id or event.quote_id
        record.quote_entry_id = record.quote_entry_id or event.quote_entry_id
        record.cl_ord_id = record.cl_ord_id or event.cl_ord_id
        record.order_id = event.order_id or record.order_id
        if record.hold_time_us == ABSENT:
            record.hold_time_us = event.hold_time_us

    def stands(self) -> bool:
        return self.result is Result.TRADED or self.result is Result.HIT

    def has_fill(self, exec_id: str | None) -> bool:
        return exec_id is not None and any(fill.exec_id == exec_id for fill in self.fills)

    def add(self, fill: Fill) -> None:
        record = self.record
        if len(self.fills) >= _MOST_FILLS:
            alike = [one for one in self.fills if one.leg == self.fills[0].leg][: _MOST_FILLS // 2]
            together = summed(alike)
            together.leg, together.instrument = alike[0].leg, alike[0].instrument
            self.fills = [one for one in self.fills if one not in alike] + [together]
        self.fills.append(fill)
        if fill.exec_id is not None and fill.exec_id not in record.exec_ids:
            record.exec_ids = (*record.exec_ids[1 - _MOST_EXEC_IDS :], fill.exec_id)
        record.status, self.result = TradeStatus.TRADED, Result.TRADED
        record.code = record.code_name = record.text = None

    def remove(self, exec_id: str | None) -> None:
        self.fills = [fill for fill in self.fills if fill.exec_id != exec_id]

    def bust(self, exec_id: str | None) -> None:
        """A bust that names no fill that is held takes the last."""
        if self.has_fill(exec_id):
            self.remove(exec_id)
        else:
            self.fills = self.fills[:-1]

    def end(self, event: Event) -> None:
        """By a refusal, a bust or the like, which counts only if no fill stands."""
        if not self.fills:
            self.record.status, self.result = _ENDINGS[event.type]
            self.explain(event)

    def explain(self, event: Event) -> None:
        record = self.record
        record.code, record.code_name, record.text = event.code, event.code_name, event.text

    def reckon(self) -> None:
        """Works out all that follows from its fills and its panel."""
        record = self.record
        whole = traded(self.fills, record.legs, record.unit)
        record.traded_price, record.traded_quantity = whole.price, whole.quantity
        level = record.traded_level = either(whole.level, record.hit_level) if self.fills else None
        record.cover_distance = self.advantage(either(level, record.hit_level), record.cover_level)
        record.off_best = self.advantage(record.best_level, level)
        record.spread_paid = self.advantage(record.mid_level, level)

    def advantage(self, level: bytes | None, other: bytes | None) -> bytes | None:
        """By how much `level` is better for the requester than `other`."""
        if self.sign == 0:
            return None
        return difference(level, other) if self.sign > 0 else difference(other, level)

    def show(self, outcome: Outcome, reported_cover: bytes | None) -> None:
        record = self.record
        outcome.quoter, outcome.dealer = record.quoter, record.dealer
        outcome.quote_id, outcome.quote_entry_id = record.quote_id, record.quote_entry_id
        outcome.quote_msg_id, outcome.quote_resp_id = record.quote_msg_id, record.quote_resp_id
        outcome.cl_ord_id = record.cl_ord_id
        outcome.side = record.side or outcome.side
        outcome.client = record.client or outcome.client
        outcome.account = record.account or outcome.account
        outcome.hold_time_us = record.hold_time_us
        outcome.code_name, outcome.text = record.code_name, record.text
        outcome.winner = record.dealer if self.stands() else None
        if not self.is_one_of_several:
            outcome.traded_price, outcome.traded_quantity = (
                record.traded_price,
                record.traded_quantity,
            )
        outcome.unit, outcome.price_type = record.unit, record.price_type or outcome.price_type
        outcome.best_price = record.best_level
        outcome.cover_price = either(record.cover_level, reported_cover)
        level = either(record.traded_level, record.hit_level)
        outcome.cover_distance = self.advantage(level, outcome.cover_price)


def deciding(trades: list[Trade]) -> Trade:
    """The latest that traded, else the latest still unanswered, else the latest."""
    best = trades[0]
    for trade in trades:
        if stronger(trade.result, best.result) is trade.result:
            best = trade
    return best
