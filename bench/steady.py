"""Bringing a contender to a steady state, and measuring it there."""

from collections.abc import Sequence
from typing import NamedTuple

from bench.rig import Cost, Offsets, Rig, read_all
from bench.traffic import STEADY_FROM, Endless
from streams.store.format import Stored

TOLERANCE = 0.05
LEAST_STEPS = 8
MEASURED_STEPS = 4
LEAST_FORGOTTEN = 0.9  # of the entries made, apart from those that hits keep for hours
KEPT_BY_A_HIT = 5  # itself, its trade, its quote, its request and that one's inquiry


class Turnover(NamedTuple):
    """Keys of the changelog: those made and forgotten while measuring, and those left then."""

    made: int
    forgotten: int
    held: int
    hits: int  # among those made. Only quote-streams remembers any


class Run(NamedTuple):
    warm_up: Cost
    measured: Cost
    written: dict[str, tuple[Offsets, Offsets]]  # by topic, from and to, while measuring
    turnover: Turnover | None  # None for a contender without state
    doubts: list[str]  # why this was not a steady state


def measure(rig: Rig, traffic: Endless, step: int, most_steps: int, *, has_state: bool) -> Run:
    """Feeds `step` messages at a time, and leaves the contender in the middle of its dialogs."""
    steps: list[Cost] = []

    def feed() -> None:
        fed = len(steps) * step
        steps.append(rig.feed(traffic.between(fed, fed + step), more=True))

    def warm_up_doubts() -> list[str]:
        doubts = []
        if not has_settled(steps):
            rates = " ".join(f"{cost.per_cpu_second:,.0f}" for cost in steps)
            doubts.append(f"its rate never settled (per CPU-second, by step: {rates})")
        if traffic.time_of(len(steps) * step - 1) < STEADY_FROM:
            doubts.append("the warm-up ended before the retentions had passed")
        return doubts

    feed()
    while (doubts := warm_up_doubts()) and len(steps) < most_steps:
        feed()
    warm_up, before = total(steps), rig.output_ends()
    for _ in range(MEASURED_STEPS):
        feed()
    written = {topic: (before[topic], ends) for topic, ends in rig.output_ends().items()}
    turnover = _turnover(rig, written) if has_state else None
    if turnover and turnover.forgotten <= LEAST_FORGOTTEN * _passing(turnover):
        doubts.append(f"it made {turnover.made:,} entries and forgot {turnover.forgotten:,}")
    return Run(warm_up, total(steps[-MEASURED_STEPS:]), written, turnover, doubts)


def has_settled(steps: Sequence[Cost]) -> bool:
    """Whether the last quarter of the steps went as fast as the quarter before it.

    A fixed number of steps would not do: a JIT compiler's gains come ever more slowly, so
    neighbouring steps agree long before it has finished.
    """
    if len(steps) < LEAST_STEPS:
        return False
    quarter = -(-len(steps) // 4)
    earlier, later = total(steps[-2 * quarter : -quarter]), total(steps[-quarter:])
    return abs(later.per_cpu_second / earlier.per_cpu_second - 1) <= TOLERANCE


def total(costs: Sequence[Cost]) -> Cost:
    return Cost(*map(sum, zip(*costs, strict=True)))


def _passing(turnover: Turnover) -> int:
    return turnover.made - KEPT_BY_A_HIT * turnover.hits


def _turnover(rig: Rig, written: dict[str, tuple[Offsets, Offsets]]) -> Turnover:
    changelogs = [topic for topic in written if "changelog" in topic]
    held, made, forgotten, hits = set(), 0, 0, 0
    for record in read_all(rig.servers, changelogs):
        topic, partition = record.topic(), record.partition()
        key = topic, partition, record.key()
        is_measured = record.offset() >= written[topic][0][partition]
        if record.value() is not None:
            is_made = is_measured and key not in held
            made += is_made
            hits += is_made and topic == rig.names.changelog and record.key()[0] == Stored.HIT
            held.add(key)
        elif key in held:
            forgotten += is_measured
            held.remove(key)
    return Turnover(made, forgotten, len(held), hits)
