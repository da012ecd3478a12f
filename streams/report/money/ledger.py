"""Adds up trades and requests: in all, for each dealer and each client, and by segment."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from streams.fix.values import to_decimal
from streams.records.codes import WAS_HIT, EventType, Result, TradeStatus, Unranked
from streams.records.event import Event
from streams.records.generated import Outcome, TradeRecord
from streams.report import cover
from streams.report.bounded import EVERY, Recent, Rows
from streams.report.distribution import Distribution
from streams.report.money import losses, segments
from streams.report.money.deal import Deal, deal_of
from streams.report.money.segments import Asked, Segment
from streams.report.money.totals import Totals
from streams.report.money.worth import Money
from streams.report.scorecard import MOST_DEALERS

MOST_CLIENTS = 2_000
MOST_SEGMENTS = 2_000  # of all dealers together, and again of all clients
MOST_CURRENCIES = 200
_MOST_REASONS = 12  # of one party
_MOST_ASKED = 100_000  # requests that await their outcomes
_LONGEST_TEXT = 80

_UNRANKED = {
    Unranked.NO_QUOTE: "The quote is not in the input",
    Unranked.NO_SIDE: "Nothing says which side was taken",
    Unranked.NO_LEVEL: "The quote has no level on the side that was taken",
    Unranked.DIFFERENT_SECURITIES: "The legs are different securities",
}


class Gap(NamedTuple):
    """Why something is missing from some of the figures."""

    figures: str
    reason: str


_BEST, _MONEY = "Best price, spread paid and cost", "Spread paid and cost"
_NO_VOLUME = Gap("Volume", "The messages do not say what the quantity comes to in a currency")
_NO_MID = Gap("Spread paid", "Nobody quoted the other side, so there is no mid")
_NO_RIVAL = Gap("Best price and cost", "No other dealer's price is in the input")
_NO_SIZE = Gap("Hit ratio by volume", "The request's size is no amount of a currency")
_FORGOTTEN = Gap("Hit ratio by volume or segment", "Asked before the input, or too many open")


class Reject:
    def __init__(self, reason: str | None) -> None:
        self.reason = reason  # None for all past the limit
        self.count = 0
        self.hold = Distribution()
        self.text = ""  # the first that was given


class Party(Totals):
    def __init__(self, name: str | None) -> None:
        super().__init__()
        self.name = name
        self.reasons = Rows[str, Reject](_MOST_REASONS, Reject)
        self.lost: Counter[Result] = Counter()
        self.told = 0  # losses that came with a level
        self.margins: defaultdict[tuple[str, cover.Scale], Distribution] = defaultdict(Distribution)


class Part(Totals):
    """A party's share of one segment."""

    def __init__(self, key: tuple[str | None, Segment] | None) -> None:
        super().__init__()
        self.name = key[0] if key else None
        self.segment = key[1] if key else None


class Side:
    """The dealers, or the clients, or everyone as one."""

    def __init__(self, most: int, most_parts: int) -> None:
        self.parties = Rows[str, Party](most, Party)
        self.parts = Rows[tuple[str | None, Segment], Part](most_parts, Part)

    def party(self, name: str | None) -> Party:
        return self.parties[name or ""]

    def totals(self, name: str | None, within: list[Segment]) -> Iterator[Totals]:
        """All those that something of that party is added to."""
        party = self.party(name)
        yield party
        for segment in within:
            yield self.parts[party.name, segment]


class Ledger:
    def __init__(self, every: bool = False) -> None:
        parts = EVERY if every else MOST_SEGMENTS
        self.everyone = Side(1, parts)
        self.dealers = Side(EVERY if every else MOST_DEALERS, parts)
        self.clients = Side(EVERY if every else MOST_CLIENTS, parts)
        self.gaps: Counter[Gap] = Counter()
        self._asked = Recent[str, Asked](_MOST_ASKED)
        self._currencies = Rows[str, str | None](MOST_CURRENCIES, lambda currency: currency)

    def add_request(self, event: Event) -> None:
        self._asked.set(event.event_id, segments.asked_in(event))

    def add_loss(self, event: Event) -> None:
        client = self.clients.party(event.client)
        levels = {"winner": event.price, "cover": event.cover_price}
        if event.type is EventType.COVERED:
            del levels["cover"]  # that was its own
        found = {to: one for to, level in levels.items() if (one := losses.behind(event, level))}
        client.told += bool(found)
        for to, (scale, distance) in found.items():
            client.margins[to, scale].add(distance)

    def add_outcome(self, outcome: Outcome) -> None:
        asked, was_hit = self._asked.pop(outcome.outcome_id), outcome.outcome in WAS_HIT
        rows = [row for row in outcome.dealers if row.quotes or row.outcome in WAS_HIT]
        if not (rows or was_hit):
            return
        size = None
        if asked and asked.currency and outcome.quantity and to_decimal(outcome.quantity) > 0:
            size = self._admitted(Money(to_decimal(outcome.quantity), asked.currency))
        if size is None:
            self.gaps[_NO_SIZE if asked else _FORGOTTEN] += 1
        within = segments.of_request(asked, size) if asked else []
        for totals in self._of_client(outcome.client, within):
            totals.add_request(size, was_hit)
        for row in rows:
            for totals in self.dealers.totals(row.dealer, within):
                totals.add_request(size, row.outcome in WAS_HIT)
        self.clients.party(outcome.client).lost[outcome.outcome] += 1

    def add_trade(self, trade: TradeRecord) -> None:
        deal = self._in_known_currencies(deal_of(trade))
        within = segments.of_trade(trade, deal.size)
        for dealer, was_best in deal.contenders.items():
            for totals in self.dealers.totals(dealer, within):
                totals.add_contest(was_best)
        if not (deal.is_traded or trade.status is TradeStatus.REJECTED):
            return
        for totals in (
            *self._of_client(trade.client, within),
            *self.dealers.totals(trade.dealer, within),
        ):
            (totals.add_trade if deal.is_traded else totals.add_reject)(deal)
        client = self.clients.party(trade.client)
        if deal.is_traded:
            self.gaps.update(_gaps(trade, deal))
            if scaled := cover.comparable(trade):
                client.margins["won", scaled[0]].add(scaled[1])
        else:
            for party in (client, self.dealers.party(trade.dealer)):
                _add_reason(party, trade, deal)

    def _of_client(self, client: str | None, within: list[Segment]) -> list[Totals]:
        return [*self.everyone.totals("", within), *self.clients.totals(client, within)]

    def _admitted(self, money: Money | None) -> Money | None:
        """Currencies past the limit cannot share a row."""
        return money if money is not None and self._currencies[money.currency] else None

    def _in_known_currencies(self, deal: Deal) -> Deal:
        size, volume = self._admitted(deal.size), self._admitted(deal.volume)
        spread, cost = self._admitted(deal.spread), self._admitted(deal.cost)
        return deal._replace(size=size, volume=volume, spread=spread, cost=cost)


def _gaps(trade: TradeRecord, deal: Deal) -> Iterator[Gap]:
    if deal.volume is None:
        yield _NO_VOLUME
    if trade.unranked is not None:
        yield Gap(_BEST, f"{_UNRANKED[trade.unranked]} ({trade.unranked})")
    elif deal.unvalued is not None:
        yield Gap(_MONEY, deal.unvalued.value)
    elif trade.spread_paid is None:
        yield _NO_MID
    if trade.unranked is None and not deal.contenders:
        yield _NO_RIVAL


def _add_reason(party: Party, trade: TradeRecord, deal: Deal) -> None:
    reason = trade.code_name or (f"Code {trade.code}" if trade.code else "None given")
    reject = party.reasons[reason]
    reject.count += 1
    reject.text = reject.text or (trade.text or "")[:_LONGEST_TEXT]
    if deal.hold is not None:
        reject.hold.add(deal.hold)
