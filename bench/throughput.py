"""Messages per CPU-second, against Quix Streams, Kafka Streams and the client library alone."""

import argparse
import statistics
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack
from itertools import product

from bench import peers
from bench.rig import MODES, Cost, Rig, read_all
from bench.tables import Targets, progress, spread, table
from bench.traffic import expected_events, traffic
from streams.avro.binary import Reader

OURS = "quote-streams"
PEERS = {"floor": "The floor", "kafka-streams": "Kafka Streams", "quix": "Quix Streams"}
TARGETS = {"floor": 1 / 3, "kafka-streams": 1, "quix": 10}
PREFIX_BYTES = 10  # of Avro's single-object encoding
SETTLE_SECONDS = 60


def main(arguments: list[str]) -> bool:
    parser = argparse.ArgumentParser(prog="bench throughput", description=__doc__)
    parser.add_argument("--messages", type=int, default=500_000)
    parser.add_argument("--quix-messages", type=int, default=25_000, help="at most")
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--modes", nargs="+", choices=MODES, default=list(MODES))
    parser.add_argument("--peers", nargs="*", choices=PEERS, default=list(PEERS))
    options = parser.parse_args(arguments)
    sizes = dict.fromkeys((OURS, *options.peers), options.messages)
    if "quix" in sizes:
        sizes["quix"] = min(options.messages, options.quix_messages)

    costs = {mode: {name: [] for name in sizes} for mode in options.modes}
    for run, mode in product(range(1, options.runs + 1), costs):
        for name, cost in _round(sizes, keyed=MODES[mode]):
            progress(f"Run {run}, {mode}, {name}: {cost.per_cpu_second:,.0f} per CPU-second")
            costs[mode][name].append(cost)
    return _report(costs)


def _round(sizes: dict[str, int], *, keyed: bool) -> Iterator[tuple[str, Cost]]:
    """Each contender in turn, so that a machine that drifts does so for all.

    Unless the input counts as `keyed` by link, all of them pass it through a topic that is.
    """
    with ExitStack() as stack:
        rigs = {name: stack.enter_context(Rig()) for name in sizes}
        for name, rig in rigs.items():
            warm_up, measured = traffic(sizes[name])
            if name == OURS:
                rig.start_service(keyed)
            elif name == "floor":
                peers.start_floor(rig, rigs[OURS], len(warm_up) + len(measured))
            elif name == "quix":
                peers.start_quix(rig, keyed)
            else:
                peers.start_kafka_streams(rig, keyed)
            rig.feed(warm_up)
            cost = rig.feed(measured)
            expected = expected_events(sizes[name])
            check_events(name, _settled_events(rig, expected.total()), expected)
            rig.child.kill()
            yield name, cost


def _settled_events(rig: Rig, total: int) -> Counter[str]:
    """The offsets can show before the last commit has reached every topic."""
    deadline = time.monotonic() + SETTLE_SECONDS
    while True:
        time.sleep(1)
        if (found := _events(rig)).total() >= total or time.monotonic() > deadline:
            return found


def _events(rig: Rig) -> Counter[str]:
    counts: Counter[str] = Counter()
    for record in read_all(rig.servers, [rig.names.lifecycle]):
        event = Reader(record.value(), PREFIX_BYTES)
        event.blob()  # event_id
        counts[event.string()] += 1
    return counts


def check_events(name: str, found: Counter[str], expected: Counter[str]) -> None:
    if found != expected:
        raise SystemExit(
            f"{name} did another job: it wrote too many of {dict(found - expected)} "
            f"and too few of {dict(expected - found)}."
        )


def _report(costs: dict[str, dict[str, list[Cost]]]) -> bool:
    rows, targets = [], Targets()
    for mode, contenders in costs.items():
        rates = {name: [cost.per_cpu_second for cost in runs] for name, runs in contenders.items()}
        for name, runs in contenders.items():
            figures = spread(rates[name]), spread([cost.per_second for cost in runs])
            rows.append((mode, PEERS.get(name, name), f"{runs[0].messages:,}", *figures))
            if name != OURS:
                ratio = statistics.median(rates[OURS]) / statistics.median(rates[name])
                targets.at_least(f"{mode} / {PEERS[name]}", ratio, TARGETS[name])
    table("Throughput", ("Mode", "Contender", "Messages", "Per CPU-second", "Per second"), rows)
    return targets.show("Ratios of the medians per CPU-second")
