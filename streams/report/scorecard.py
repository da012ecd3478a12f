"""Each dealer's figures. Requests come from outcomes, cover from trades, the rest from events."""

from collections import Counter, defaultdict

from streams.fix.values import ABSENT
from streams.records.codes import WAS_HIT, EventType
from streams.records.event import Event
from streams.records.generated import DealerRow, Outcome, TradeRecord
from streams.report import cover
from streams.report.bounded import EVERY, Rows
from streams.report.distribution import Distribution
from streams.report.funnel import ratio

MOST_DEALERS = 200

_COUNTED = (EventType.QUOTED, EventType.HIT, EventType.COUNTERED, EventType.TRADE_REJECTED)


class Dealer:
    def __init__(self, name: str | None) -> None:
        self.name = name  # None for several together
        self.asked = 0
        self.quoted = 0  # requests, as are `asked` and `won`
        self.won = 0
        self.is_estimated = False  # whether a platform asked it could not always be seen
        self.quotes = 0
        self.hits = 0
        self.counters = 0
        self.trades = 0
        self.rejects = 0
        self.response = Distribution()
        self.hold = Distribution()  # one value for each hit or counter that it answered
        self.covers: defaultdict[cover.Scale, Distribution] = defaultdict(Distribution)

    @property
    def quote_rate(self) -> float | None:
        return ratio(self.quoted, self.asked)

    @property
    def hit_ratio(self) -> float | None:
        return ratio(self.won, self.quoted)

    @property
    def hits_per_quote(self) -> float | None:
        return ratio(self.hits, self.quotes)

    @property
    def reject_rate(self) -> float | None:
        """As on the dashboard. If the input has none of its answers, there is no telling."""
        return ratio(self.rejects, self.hits + self.counters) if self.hold.count else None

    def add_event(self, event: Event) -> None:
        if event.type is EventType.QUOTED:
            self.quotes += 1
            if event.response_time_us != ABSENT:
                self.response.add(int(max(0, event.response_time_us)))
        elif event.type is EventType.HIT:
            self.hits += 1
        elif event.type is EventType.COUNTERED:
            self.counters += 1
        else:
            self.rejects += 1

    def add_answer(self, event: Event) -> None:
        self.trades += event.type is EventType.TRADED
        if event.hold_time_us != ABSENT:
            self.hold.add(int(max(0, event.hold_time_us)))

    def add_row(self, row: DealerRow) -> None:
        was_hit = row.outcome in WAS_HIT
        self.asked += 1
        self.quoted += was_hit or row.quotes > 0
        self.won += was_hit

    def merge(self, other: "Dealer") -> None:
        self.asked += other.asked
        self.quoted += other.quoted
        self.won += other.won
        self.is_estimated |= other.is_estimated
        self.quotes += other.quotes
        self.hits += other.hits
        self.counters += other.counters
        self.trades += other.trades
        self.rejects += other.rejects
        self.response.merge(other.response)
        self.hold.merge(other.hold)
        for scale, distances in other.covers.items():
            self.covers[scale].merge(distances)


class _Quoter:
    """A party that requests are sent to. It is a platform if other dealers answer through it."""

    def __init__(self, name: str | None) -> None:
        self.name = name
        self.requests = 0
        self.addressed: Counter[Dealer] = Counter()  # requests that named a dealer behind it
        self.seen: Counter[Dealer] = Counter()  # requests in which such a dealer had a part

    def unseen(self, dealer: Dealer) -> int:
        """How many of its requests may have reached the dealer, and drew nothing from it."""
        if self.name is None or dealer.name is None or dealer not in self.seen:
            return 0
        for_others = self.addressed.total() - self.addressed[dealer]
        return max(0, self.requests - for_others - self.seen[dealer])


class Scorecard:
    def __init__(self, every: bool = False) -> None:
        self.most = EVERY if every else MOST_DEALERS
        self._dealers = Rows[str, Dealer](self.most, Dealer)
        self._quoters = Rows[str, _Quoter](self.most, _Quoter)

    def add_event(self, event: Event) -> None:
        if event.type in _COUNTED:
            self._dealer(event.dealer).add_event(event)
        elif event.type is EventType.REQUESTED and event.dealer != event.quoter:
            self._quoters[event.quoter or ""].addressed[self._dealer(event.dealer)] += 1

    def add_answer(self, event: Event) -> None:
        self._dealer(event.dealer).add_answer(event)

    def add_outcome(self, outcome: Outcome) -> None:
        for name in dict.fromkeys(row.quoter for row in outcome.dealers):
            self._quoters[name or ""].requests += 1
        for row in outcome.dealers:
            dealer = self._dealer(row.dealer)
            dealer.add_row(row)
            if row.dealer != row.quoter:
                self._quoters[row.quoter or ""].seen[dealer] += 1

    def add_trade(self, trade: TradeRecord) -> None:
        if (scaled := cover.comparable(trade)) is not None:
            scale, distance = scaled
            self._dealer(trade.dealer).covers[scale].add(distance)

    def dealers(self) -> list[Dealer]:
        """By trades. A platform that never dealt in its own name is left out."""
        platforms = [quoter for quoter in self._quoters.all() if quoter.seen]
        names = {platform.name for platform in platforms} - {None}
        shown = [
            _with_unseen(dealer, platforms)
            for dealer in self._dealers.all()
            if dealer.name not in names or dealer.quotes or dealer.hits or dealer.trades
        ]
        return sorted(shown, key=lambda one: (one.name is None, -one.trades, -one.quotes, one.name))

    def _dealer(self, name: str | None) -> Dealer:
        return self._dealers[name or ""]


def _with_unseen(dealer: Dealer, platforms: list[_Quoter]) -> Dealer:
    whole = together([dealer], dealer.name)
    unseen = sum(platform.unseen(dealer) for platform in platforms)
    whole.asked += unseen
    whole.is_estimated = unseen > 0
    return whole


def together(dealers: list[Dealer], name: str | None = None) -> Dealer:
    total = Dealer(name)
    for dealer in dealers:
        total.merge(dealer)
    return total
