"""All that the report takes from one trade record."""

from decimal import Decimal
from typing import NamedTuple

from streams.fix.values import ABSENT, to_decimal
from streams.records.codes import TradeStatus
from streams.records.generated import TradeRecord
from streams.report.money.worth import Money, Unvalued, volume, worth_of_one

_STANDS = (TradeStatus.TRADED, TradeStatus.DISPUTED)


class Deal(NamedTuple):
    is_traded: bool
    hold: int | None
    size: Money | None  # what was hit
    contenders: dict[str, bool]  # whether each dealer's price was best. Empty if there was no rival
    volume: Money | None = None
    is_away: bool | None = None  # from the best price. None if there was no rival
    spread: Money | None = None
    cost: Money | None = None  # of being away
    unvalued: Unvalued | None = None


def deal_of(trade: TradeRecord) -> Deal:
    hold = None if trade.hold_time_us == ABSENT else int(max(0, trade.hold_time_us))
    price = trade.traded_price or trade.hit_level
    size = volume(trade, trade.quantity or trade.traded_quantity, price)
    deal = Deal(trade.status in _STANDS, hold, size, _contenders(trade))
    if not deal.is_traded:
        return deal
    deal = deal._replace(volume=volume(trade, trade.traded_quantity, price))
    if trade.off_best is None:
        return deal
    off_best, worth = max(to_decimal(trade.off_best), Decimal(0)), worth_of_one(trade)
    deal = deal._replace(is_away=off_best > 0 if deal.contenders else None)
    if isinstance(worth, Unvalued):
        return deal._replace(unvalued=worth)
    if trade.spread_paid is not None:
        spread = to_decimal(trade.spread_paid) * worth.amount
        deal = deal._replace(spread=Money(spread, worth.currency))
    cost = Money(off_best * worth.amount, worth.currency)
    return deal._replace(cost=cost if deal.contenders else None)


def _contenders(trade: TradeRecord) -> dict[str, bool]:
    if trade.cover_dealer is None:
        return {}
    best = {row.dealer for row in trade.panel if row.level == trade.best_level}
    return {row.dealer or "": row.dealer in best for row in trade.panel}
