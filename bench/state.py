"""A million live quotes: their memory, their cost to throughput, collector pauses and restore."""

import argparse
import random
import re
import statistics
import sys
import time
from collections.abc import Iterable
from itertools import product

from bench.rig import Rig
from bench.tables import Targets, spread, table
from bench.timed_collector import LABEL
from bench.traffic import RATE
from streams.simulator import DEFAULT_START, Sent
from streams.simulator.market import DEALERS
from streams.simulator.sessions import SECOND, Draft, Sessions, stamp
from tests.support.processes import wait_for

CLIENTS = 8
COMMAND = (sys.executable, "-m", "bench.timed_collector")


class Book:
    """Unsolicited quotes that stay live, since no two on a link are for the same instrument."""

    def __init__(self) -> None:
        self._sessions = Sessions()
        self._time = DEFAULT_START
        self._random = random.Random(1)
        self._replaced = 0

    def quote(self, numbers: Iterable[int]) -> list[Sent]:
        return [sent for number in numbers for sent in self._sessions.send(self._draft(number))]

    def update(self, live: int, count: int) -> list[Sent]:
        return self.quote(self._random.choices(range(live), k=count))

    def replace(self, live: int, count: int) -> list[Sent]:
        """As `update`, but each has a new id, and so closes the one before it."""
        ids, self._replaced = range(self._replaced, self._replaced + count), self._replaced + count
        drafts = (self._draft(self._random.randrange(live), f"-{new}") for new in ids)
        return [sent for draft in drafts for sent in self._sessions.send(draft)]

    def _draft(self, number: int, suffix: str = "") -> Draft:
        self._time += SECOND // RATE
        instrument, place = divmod(number, CLIENTS * len(DEALERS))
        client, dealer = divmod(place, len(DEALERS))
        bid = self._random.uniform(90, 110)
        body = (
            f"117=Q{number}{suffix}|537=1|55=BOND{instrument}|15=EUR|"
            f"132={bid:.3f}|133={bid + 0.1:.3f}|"
            f"134=1000000|135=1000000|62={stamp(self._time + 36_000 * SECOND)}|"
        )
        return Draft(self._time, DEALERS[dealer].name, f"CLIENT{client}", "S", body)


def main(arguments: list[str]) -> bool:
    parser = argparse.ArgumentParser(prog="bench state", description=__doc__)
    parser.add_argument("--quotes", type=int, default=1_000_000)
    parser.add_argument("--updates", type=int, default=150_000)
    parser.add_argument("--runs", type=int, default=3)
    options = parser.parse_args(arguments)
    many, few = options.quotes, options.quotes // 100

    with Rig() as small, Rig() as large:
        rigs, books = {few: small, many: large}, {few: Book(), many: Book()}
        for live, rig in rigs.items():
            rig.start_service(True, COMMAND)
            rig.feed(books[live].quote(range(few)))
        build = large.feed(books[many].quote(range(few, many))).wall * many / (many - few)
        _await_live(large, many)
        restore = _restart(large, many)
        rates = {live: [] for live in rigs}
        for _, live in product(range(1 + options.runs), rigs):
            cost = rigs[live].feed(books[live].update(live, options.updates))
            rates[live].append(cost.per_cpu_second)
            _await_live(rigs[live], live)
        rates = {live: runs[1:] for live, runs in rates.items()}  # the first warms up
        memory = {live: rig.memory() for live, rig in rigs.items()}
        pauses = [float(pause) for pause in re.findall(rf"{LABEL} ([\d.]+)", large.child.output())]

    rows = [(f"{live:,}", f"{memory[live] / 1e6:,.0f}", spread(rates[live])) for live in rigs]
    table("Large state", ("Live quotes", "Resident MB", "Updates per CPU-second"), rows)
    print(f"Built in {build:.1f} s. Restored in {restore:.1f} s.")
    targets = Targets()
    each = (memory[many] - memory[few]) / (many - few)
    targets.at_most("Bytes for each live quote", each, 1024, "{:,.0f}")
    share = statistics.median(rates[many]) / statistics.median(rates[few])
    targets.at_least(f"Throughput, against that with {few:,}", share, 0.8, "{:.0%}")
    targets.at_most("Longest collector pause", max(pauses) * 1000, 100, "{:.0f} ms")
    targets.at_most("Time to restore / time to build", restore / build, 1)
    return targets.show(f"With {many:,} live quotes")


def _restart(rig: Rig, live: int) -> float:
    """Seconds from when the new process has its partitions until all its quotes are back."""
    rig.child.stop()
    rig.start_service(True, COMMAND)
    wait_for(lambda: rig.metric("rebalances_total"), "an assignment")
    began = time.monotonic()
    _await_live(rig, live)
    return time.monotonic() - began


def _await_live(rig: Rig, live: int) -> None:
    wait_for(lambda: rig.metric("live_quotes") == live, f"{live} live quotes", timeout=600)
