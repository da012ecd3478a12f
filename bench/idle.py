"""The CPU that a service uses when nothing arrives."""

import argparse
import time

from bench.rig import MODES, Rig
from bench.tables import Targets
from bench.traffic import traffic

TARGET = 0.03


def main(arguments: list[str]) -> bool:
    parser = argparse.ArgumentParser(prog="bench idle", description=__doc__)
    parser.add_argument("--seconds", type=float, default=10)
    options = parser.parse_args(arguments)

    targets = Targets()
    for mode, keyed in MODES.items():
        with Rig() as rig:
            rig.start_service(keyed)
            rig.feed(traffic(2000).measured)  # log time only runs once it has begun
            cpu, began = rig.cpu(), time.monotonic()
            time.sleep(options.seconds)
            rig.child.check_running()
            share = (rig.cpu() - cpu) / (time.monotonic() - began)
        targets.at_most(f"Share of a core, {mode}", share, TARGET, "{:.1%}")
    return targets.show("An idle service")
