"""How far requests got: in all, by requester and by instrument."""

from collections import Counter
from dataclasses import dataclass, field

from streams.records.codes import WAS_HIT, Result
from streams.records.generated import Outcome
from streams.report import cover
from streams.report.bounded import EVERY, Rows
from streams.report.distribution import Distribution

MOST_REQUESTERS = 2_000
MOST_INSTRUMENTS = 2_000


def ratio(part: int, whole: int) -> float | None:
    return part / whole if whole else None


@dataclass
class Funnel:
    """Each stage holds all the later ones: a request that was hit counts as quoted."""

    name: str | None = None
    requests: int = 0
    quoted: int = 0
    hit: int = 0
    traded: int = 0

    def add(self, outcome: Outcome) -> None:
        was_hit = outcome.outcome in WAS_HIT
        self.requests += 1
        self.quoted += was_hit or any(row.quotes for row in outcome.dealers)
        self.hit += was_hit
        self.traded += outcome.outcome is Result.TRADED

    def merge(self, other: "Funnel") -> None:
        self.requests += other.requests
        self.quoted += other.quoted
        self.hit += other.hit
        self.traded += other.traded


@dataclass
class Instrument(Funnel):
    """Distances are kept apart by unit: one bond may trade in price and in yield."""

    covers: Rows[str, tuple[str | None, Distribution]] = field(
        default_factory=lambda: Rows(4, lambda unit: (unit, Distribution()))
    )

    def add(self, outcome: Outcome) -> None:
        super().add(outcome)
        if self.name is not None and "/" in (outcome.symbol or ""):
            self.name = _name_of((outcome.symbol, outcome.security_id))
        distance = cover.as_quoted(outcome)
        if distance is not None and self.name is not None:
            _, distances = self.covers[cover.unit_name(outcome)]
            distances.add(distance)


class Requests:
    def __init__(self, every: bool = False) -> None:
        self.total = Funnel()
        self.results: Counter[Result] = Counter()
        self.requesters = Rows[str, Funnel](EVERY if every else MOST_REQUESTERS, Funnel)
        self.instruments = Rows[tuple[str | None, str | None], Instrument](
            EVERY if every else MOST_INSTRUMENTS, _instrument
        )

    def add(self, outcome: Outcome) -> None:
        self.total.add(outcome)
        self.results[outcome.outcome] += 1
        self.requesters[outcome.requester or ""].add(outcome)
        bare_symbol = outcome.symbol and outcome.symbol.replace("/", "")  # EUR/USD is EURUSD
        self.instruments[bare_symbol, outcome.security_id].add(outcome)


def _instrument(names: tuple[str | None, str | None] | None) -> Instrument:
    return Instrument(None if names is None else _name_of(names))


def _name_of(names: tuple[str | None, str | None]) -> str:
    return " · ".join(filter(None, names))


def busiest(rows: list[Funnel], most: int) -> list[Funnel]:
    """The rows with most requests, and one without a name for all the others."""
    ranked = sorted(rows, key=lambda row: (row.name is None, -row.requests, row.name))
    if len(ranked) <= most:
        return ranked
    others = Funnel()
    for row in ranked[most - 1 :]:
        others.merge(row)
    return [*ranked[: most - 1], others]
