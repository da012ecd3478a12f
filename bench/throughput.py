"""Messages per CPU-second, against Quix Streams, Kafka Streams and the client library alone."""

import argparse
import statistics
import sys
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack

from bench import peers
from bench.rig import MODES, PARTITIONS, Cost, Rig, broker, read_all
from bench.tables import Targets, progress, spread, table
from bench.traffic import expected_events, traffic
from streams.avro.binary import Reader

NAMES = {
    "keyed_by_link": "quote-streams, `keyed_by_link`",
    "sequencer": "quote-streams, sequencer",
    "floor": "The floor",
    "kafka-streams": "Kafka Streams",
    "quix": "Quix Streams",
}
TARGETS = {"quix": 10, "kafka-streams": 1, "floor": 1 / 3}
PREFIX_BYTES = 10  # of Avro's single-object encoding


def main(arguments: list[str]) -> bool:
    parser = argparse.ArgumentParser(prog="bench throughput", description=__doc__)
    parser.add_argument("--messages", type=int, default=500_000)
    parser.add_argument("--quix-messages", type=int, default=25_000, help="at most")
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--only", nargs="+", choices=NAMES, default=list(NAMES))
    options = parser.parse_args(arguments)
    if "floor" in options.only:
        options.only.append("keyed_by_link")  # whose records it writes

    costs: dict[str, list[Cost]] = {name: [] for name in NAMES if name in options.only}
    for run in range(options.runs):
        for name, cost in _round(list(costs), options.messages, options.quix_messages):
            progress(f"Run {run + 1}, {name}: {cost.per_cpu_second:,.0f} messages per CPU-second")
            costs[name].append(cost)
    return _report(costs)


def _round(names: list[str], messages: int, quix_messages: int) -> Iterator[tuple[str, Cost]]:
    """Each contender in turn, so that a machine that drifts does so for all."""
    with ExitStack() as stack:
        rigs = {name: stack.enter_context(Rig()) for name in names}
        for name, rig in rigs.items():
            size = min(messages, quix_messages) if name == "quix" else messages
            warm_up, measured = traffic(size)
            if name in MODES:
                rig.start_service(MODES[name])
            elif name == "floor":
                _start_floor(rig, rigs["keyed_by_link"], len(warm_up) + len(measured))
            elif name == "quix":
                peers.start_quix(rig)
            else:
                peers.start_kafka_streams(rig)
            rig.feed(warm_up)
            cost = rig.feed(measured)
            time.sleep(1)  # the offsets can show before the last commit has reached every topic
            rig.child.kill()
            check_events(name, _events(rig), expected_events(size))
            yield name, cost


def _start_floor(rig: Rig, product: Rig, messages: int) -> None:
    topics = [topic for topic in product.topics() if topic != product.raw]
    for topic in topics:
        broker().create_topic(topic.replace(product.app, rig.app), PARTITIONS)
    floor = (sys.executable, "-m", "bench.peers.floor")
    rig.start([*floor, rig.servers, rig.app, str(messages), *topics])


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


def _report(costs: dict[str, list[Cost]]) -> bool:
    rates = {name: [cost.per_cpu_second for cost in runs] for name, runs in costs.items()}
    rows = [
        (
            NAMES[name],
            f"{runs[0].messages:,}",
            spread(rates[name]),
            spread([cost.per_second for cost in runs]),
        )
        for name, runs in costs.items()
    ]
    table("Throughput", ("Contender", "Messages", "Per CPU-second", "Per second"), rows)
    medians = {name: statistics.median(figures) for name, figures in rates.items()}
    targets = Targets()
    for mode in (mode for mode in MODES if mode in medians):
        for peer in (peer for peer in TARGETS if peer in medians):
            ratio = medians[mode] / medians[peer]
            targets.at_least(f"{NAMES[mode]} / {NAMES[peer]}", ratio, TARGETS[peer])
    return targets.show("Ratios of the medians per CPU-second")
