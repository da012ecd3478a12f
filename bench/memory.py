"""Memory over a steady run that is many times longer than every retention period."""

import argparse
from itertools import islice

from bench.rig import Rig
from bench.tables import Targets, table
from streams.simulator import DEFAULT_START, simulate
from streams.simulator.sessions import SECOND

STEPS = 16
MOST_GROWTH = 0.05
SHORTENED = {
    "quote_retention": "5s",
    "request_retention": "10s",
    "trade_retention": "10s",
    "repeat_retention": "5s",
    "session_retention": "40s",  # longer than the heartbeat interval
    "quote_timeout": "10s",
    "request_timeout": "10s",
    "unsolicited_timeout": "10s",
}


def main(arguments: list[str]) -> bool:
    parser = argparse.ArgumentParser(prog="bench memory", description=__doc__)
    parser.add_argument("--messages", type=int, default=400_000, help="1,000 to a second of log")
    options = parser.parse_args(arguments)

    messages, resident, rows = simulate(rate=1000), [], []
    with Rig() as rig:
        rig.start_service(False, **SHORTENED)
        for _ in range(STEPS):
            step = list(islice(messages, options.messages // STEPS))
            rig.feed(step)
            resident.append(rig.memory())
            seconds = (step[-1].time - DEFAULT_START) // SECOND
            entries = rig.metric("state_entries")
            rows.append((seconds, f"{entries:,.0f}", f"{resident[-1] / 1e6:.1f}"))
    table("A steady run", ("Seconds of log time", "State entries", "Resident MB"), rows[1::2])
    quarter = STEPS // 4
    growth = sum(resident[-quarter:]) / sum(resident[quarter : 2 * quarter]) - 1
    targets = Targets()
    targets.at_most("Growth from the second quarter to the last", growth, MOST_GROWTH, "{:.1%}")
    return targets.show("Flat memory")
