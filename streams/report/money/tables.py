"""The ledger as the page lists it: in order, and no longer than can be read."""

from dataclasses import dataclass
from typing import NamedTuple

from streams.report.cover import Scale
from streams.report.money.ledger import Ledger, Party, Side
from streams.report.money.segments import DIMENSIONS
from streams.report.money.totals import Sums, Totals

_MOST_PARTIES, _MOST_PARTS = 50, 150  # that are listed, unless every one is asked for


class Row(NamedTuple):
    names: tuple[str | None, ...]
    totals: Totals
    sums: list[tuple[str, Sums]]  # by currency


@dataclass
class Listing:
    """Of the dealers, or of the clients."""

    role: str
    parties: list[Party]
    by_currency: list[tuple[str, Party, Sums]]
    breakdowns: dict[str, list[Row]]
    is_cut: bool

    @property
    def margins(self) -> list[tuple[str, list[Scale]]]:
        """The scales in which there are distances to the winner, to the cover, and of wins."""
        known = {key for party in self.parties for key in party.margins}
        columns = [
            (to, [scale for scale in Scale if (to, scale) in known])
            for to in ("winner", "cover", "won")
        ]
        return [(to, scales) for to, scales in columns if scales]


class Tables:
    def __init__(self, ledger: Ledger, *, every: bool) -> None:
        self._every = every
        self.whole = ledger.everyone.party("")
        sums = self.whole.sums
        # Amounts in different currencies cannot be ranked, so the one with most trades is first.
        self.currencies = sorted(sums, key=lambda one: (-sums[one].trades, one))
        self._places = {currency: place for place, currency in enumerate(self.currencies)}
        self.breakdowns, self.is_cut = self._breakdowns(ledger.everyone, is_named=False)
        self.dealers = self._listing("Dealer", ledger.dealers)
        self.clients = self._listing("Client", ledger.clients)
        self.gaps = sorted(ledger.gaps.items())

    def _listing(self, role: str, side: Side) -> Listing:
        ranked = sorted(
            side.parties.all(), key=lambda one: (one.name is None, -one.trades, one.name)
        )
        parties = ranked if self._every else ranked[:_MOST_PARTIES]
        sums = [(currency, party, one) for party in parties for currency, one in party.sums.items()]
        sums.sort(key=lambda row: (self._places.get(row[0], 0), -(row[2].volume or 0)))
        breakdowns, is_cut = self._breakdowns(side, is_named=True)
        return Listing(role, parties, sums, breakdowns, is_cut or len(parties) < len(ranked))

    def _breakdowns(self, side: Side, *, is_named: bool) -> tuple[dict[str, list[Row]], bool]:
        """By dimension, and whether any row is left off."""
        parts = sorted(side.parts.all(), key=lambda part: -part.trades)
        tables: dict[str, list[Row]] = {}
        for dimension in DIMENSIONS:
            own = [
                (part.segment, part.name or "", part)
                for part in parts
                if part.segment is not None and part.segment.dimension == dimension
            ]
            listed = sorted(own if self._every else own[:_MOST_PARTS], key=lambda one: one[:2])
            tables[dimension] = [
                Row((segment.name, part.name)[: 1 + is_named], part, self._sums(part))
                for segment, _, part in listed
            ]
        return tables, sum(map(len, tables.values())) < len(parts)

    def _sums(self, totals: Totals) -> list[tuple[str, Sums]]:
        """Those with a volume first."""
        return sorted(
            totals.sums.items(), key=lambda one: (not one[1].volume, self._places.get(one[0], 0))
        )
