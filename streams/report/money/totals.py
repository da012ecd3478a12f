"""The figures of one dealer, client or segment. Each currency is added up apart."""

from collections import defaultdict
from dataclasses import dataclass
from decimal import Decimal

from streams.report.distribution import Distribution
from streams.report.funnel import ratio
from streams.report.money.deal import Deal
from streams.report.money.worth import Money


@dataclass
class Sums:
    """In one currency. None where no trade had the figure."""

    trades: int = 0  # that have a volume in it
    volume: Decimal | None = None
    priced: int = 0  # trades that have a spread or a cost in it
    spread: Decimal | None = None
    cost: Decimal | None = None
    quoted: Decimal = Decimal(0)  # the size of requests, as is `hit`
    hit: Decimal = Decimal(0)

    @property
    def hit_ratio(self) -> float | None:
        return float(self.hit / self.quoted) if self.quoted else None


class Totals:
    def __init__(self) -> None:
        self.quoted = 0  # requests, as is `hit`
        self.hit = 0
        self.trades = 0
        self.away = 0
        self.ranked = 0  # trades that could have been away
        self.contests = 0
        self.contests_led = 0
        self.rejects = 0
        self.fill_hold = Distribution()
        self.reject_hold = Distribution()
        self.sums: defaultdict[str, Sums] = defaultdict(Sums)

    @property
    def hit_ratio(self) -> float | None:
        return ratio(self.hit, self.quoted)

    @property
    def time_at_best(self) -> float | None:
        return ratio(self.contests_led, self.contests)

    def add_request(self, size: Money | None, was_hit: bool) -> None:
        """One that was quoted."""
        self.quoted += 1
        self.hit += was_hit
        if size is not None:
            sums = self.sums[size.currency]
            sums.quoted += size.amount
            sums.hit += size.amount * was_hit

    def add_contest(self, was_best: bool) -> None:
        self.contests += 1
        self.contests_led += was_best

    def add_trade(self, deal: Deal) -> None:
        self.trades += 1
        self.away += bool(deal.is_away)
        self.ranked += deal.is_away is not None
        if deal.hold is not None:
            self.fill_hold.add(deal.hold)
        if deal.volume is not None:
            sums = self.sums[deal.volume.currency]
            sums.trades += 1
            sums.volume = (sums.volume or 0) + deal.volume.amount
        if priced := deal.spread or deal.cost:
            self.sums[priced.currency].priced += 1
        if deal.spread is not None:
            sums = self.sums[deal.spread.currency]
            sums.spread = (sums.spread or 0) + deal.spread.amount
        if deal.cost is not None:
            sums = self.sums[deal.cost.currency]
            sums.cost = (sums.cost or 0) + deal.cost.amount

    def add_reject(self, deal: Deal) -> None:
        self.rejects += 1
        if deal.hold is not None:
            self.reject_hold.add(deal.hold)
