"""The sequencer alone, against one worker."""

import argparse
import statistics
import sys

from bench.rig import Cost, Rig
from bench.tables import Targets, spread, table
from bench.traffic import traffic

TARGET = 4


def cost_of(messages: int, *, alone: bool) -> Cost:
    with Rig() as rig:
        if alone:
            rig.start_service(False, (sys.executable, "-m", "bench.lone_sequencer"))
            del rig.stages[1:]
        else:
            rig.start_service(True)
        warm_up, measured = traffic(messages)
        rig.feed(warm_up)
        return rig.feed(measured)


def main(arguments: list[str]) -> bool:
    parser = argparse.ArgumentParser(prog="bench sequencer", description=__doc__)
    parser.add_argument("--messages", type=int, default=200_000)
    parser.add_argument("--runs", type=int, default=3)
    options = parser.parse_args(arguments)

    costs: dict[str, list[Cost]] = {"The sequencer alone": [], "One worker": []}
    sequencer, worker = costs.values()
    for _ in range(options.runs):
        sequencer.append(cost_of(options.messages, alone=True))
        worker.append(cost_of(options.messages, alone=False))
    rows = [
        (name, spread([c.per_cpu_second for c in runs]), spread([c.per_second for c in runs]))
        for name, runs in costs.items()
    ]
    table("The sequencer", ("Stage", "Messages per CPU-second", "Per second"), rows)
    targets = Targets()
    for unit in ("per_cpu_second", "per_second"):
        ours, theirs = (
            statistics.median(getattr(cost, unit) for cost in runs) for runs in costs.values()
        )
        targets.at_least(f"Sequencer / worker, {unit.replace('_', ' ')}", ours / theirs, TARGET)
    return targets.show("The sequencer's headroom")
