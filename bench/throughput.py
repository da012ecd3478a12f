"""Messages per CPU-second, against Quix Streams, Kafka Streams and the client library alone."""

import argparse
import statistics
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack
from itertools import product

from bench import peers
from bench.rig import MODES, Rig, read_all
from bench.steady import Run, measure
from bench.tables import Targets, progress, spread, table
from bench.traffic import RETENTIONS, Endless
from streams.avro.binary import Reader
from streams.simulator.sessions import SECOND

OURS = "quote-streams"
PEERS = {"floor": "The floor", "kafka-streams": "Kafka Streams", "quix": "Quix Streams"}
TARGETS = {
    "keyed_by_link": {"kafka-streams": 1, "quix": 14},
    "sequencer": {"kafka-streams": 0.9, "quix": 14},
}
# Messages in a step: some seconds of work, so that a step's first and last commits count little.
STEPS = {OURS: 40_000, "floor": 100_000, "kafka-streams": 100_000, "quix": 8_000}
PREFIX_BYTES = 10  # of Avro's single-object encoding
COMMIT_PATIENCE_SECONDS = 60

Results = dict[str, dict[str, list[Run]]]  # by mode and contender


def main(arguments: list[str]) -> bool:
    parser = argparse.ArgumentParser(prog="bench throughput", description=__doc__)
    parser.add_argument("--runs", type=int, default=1, help="rounds of all the contenders")
    parser.add_argument("--modes", nargs="+", choices=MODES, default=list(MODES))
    parser.add_argument("--peers", nargs="*", choices=PEERS, default=list(PEERS))
    parser.add_argument("--scale", type=float, default=1, help="multiplies the size of a step")
    parser.add_argument("--most-steps", type=int, default=24, help="after which a warm-up gives up")
    options = parser.parse_args(arguments)
    steps = {name: int(STEPS[name] * options.scale) for name in (OURS, *options.peers)}
    if min(options.runs, options.most_steps, *steps.values()) < 1:
        parser.error("there must be at least one run, one step, and one message in a step")

    traffic = Endless()
    results: Results = {mode: {name: [] for name in steps} for mode in options.modes}
    for number, mode in product(range(1, options.runs + 1), results):
        for name, run in _round(traffic, steps, options.most_steps, keyed=MODES[mode]):
            progress(
                f"Run {number}, {mode}, {name}: {run.measured.per_cpu_second:,.0f} per CPU-second "
                f"after {run.warm_up.messages:,} messages{', NOT STEADY' if run.doubts else ''}"
            )
            results[mode][name].append(run)
    return _report(results)


def _round(
    traffic: Endless, steps: dict[str, int], most_steps: int, *, keyed: bool
) -> Iterator[tuple[str, Run]]:
    """Each contender in turn, so that a machine that drifts does so for all.

    Unless the input counts as `keyed` by link, all of them pass it through a topic that is.
    """
    with ExitStack() as stack:
        rigs = {name: stack.enter_context(Rig()) for name in steps}
        runs: dict[str, Run] = {}
        for name, rig in rigs.items():
            if name == OURS:
                rig.start_service(keyed, **RETENTIONS)
            elif name == "floor":
                peers.start_floor(rig, rigs[OURS], runs[OURS])
            elif name == "quix":
                peers.start_quix(rig, keyed)
            else:
                peers.start_kafka_streams(rig, keyed)
            works = name != "floor"  # which only copies records that have been checked
            run = runs[name] = measure(rig, traffic, steps[name], most_steps, has_state=works)
            if works:
                _finish(name, rig, traffic, run.warm_up.messages + run.measured.messages)
            rig.child.kill()
            yield name, run


def _finish(name: str, rig: Rig, traffic: Endless, fed: int) -> None:
    """Checks the events up to where the log was cut. Those after it come of the cut."""
    rig.feed(traffic.ending(fed))
    cut = traffic.time_of(fed) // SECOND
    expected = traffic.expected_events(cut)
    deadline = time.monotonic() + COMMIT_PATIENCE_SECONDS
    # The offsets can show before the last commit has reached every topic.
    while (found := _events(rig, cut)).total() < expected.total() and time.monotonic() < deadline:
        time.sleep(1)
    check_events(name, found, expected)


def _events(rig: Rig, before_second: int) -> Counter[str]:
    counts: Counter[str] = Counter()
    for record in read_all(rig.servers, [rig.names.lifecycle]):
        event = Reader(record.value(), PREFIX_BYTES)
        event.blob()  # event_id
        kind = event.string()
        if event.long() // SECOND < before_second:
            counts[kind] += 1
    return counts


def check_events(name: str, found: Counter[str], expected: Counter[str]) -> None:
    if found != expected:
        raise SystemExit(
            f"{name} did another job: it wrote too many of {dict(found - expected)} "
            f"and too few of {dict(expected - found)}."
        )


def _report(results: Results) -> bool:
    rates, states, doubts, targets = [], [], [], Targets()
    for mode, contenders in results.items():
        for name, runs in contenders.items():
            label = PEERS.get(name, name)
            ratio = _median_rate(contenders[OURS]) / _median_rate(runs)
            per_cpu_second = spread([run.measured.per_cpu_second for run in runs])
            per_second = spread([run.measured.per_second for run in runs])
            rates.append(
                (mode, label, per_cpu_second, per_second, "" if name == OURS else f"{ratio:.2f}")
            )
            for number, run in enumerate(runs, 1):
                counts = (run.warm_up.messages, run.measured.messages, *(run.turnover or ()))
                cells = [f"{count:,}" for count in counts] + [""] * (6 - len(counts))
                states.append((mode, label, number, *cells, "**no**" if run.doubts else "yes"))
                doubts += [f"{label}, {mode}, run {number}: {doubt}." for doubt in run.doubts]
            if name in TARGETS[mode]:
                targets.at_least(f"{mode} / {label}", ratio, TARGETS[mode][name])
    header = ("Messages per CPU-second", "Per second", "quote-streams / it")
    table("Throughput", ("Mode", "Contender", *header), rates)
    header = ("Warm-up", "Measured", "Entries made", "Forgotten", "Held", "Hits", "Steady")
    table("The steady state", ("Mode", "Contender", "Run", *header), states)
    is_met = targets.show("Ratios of the medians per CPU-second")
    if doubts:
        print("These were NOT measured in a steady state, so do not quote their figures or ratios:")
        print(*(f"- {doubt}" for doubt in doubts), sep="\n")
    return is_met and not doubts


def _median_rate(runs: list[Run]) -> float:
    return statistics.median(run.measured.per_cpu_second for run in runs)
