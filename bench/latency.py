"""How soon events and expiries can be read, at half of full load."""

import argparse
import gc
import statistics
import time
from contextlib import closing
from itertools import takewhile

from confluent_kafka import Producer

from bench.rig import MODES, PRODUCER, Rig, produce, read_all, reader
from bench.tables import Targets, spread, table
from bench.throughput import PREFIX_BYTES
from bench.traffic import link, traffic
from streams.avro.binary import Reader
from streams.records.codes import Reason
from streams.settings import Settings
from streams.simulator import Sent, simulate
from streams.simulator.sessions import SECOND

EVENT_TARGETS_MS = {"keyed_by_link": 250, "sequencer": 600}
EXPIRY_TARGET_MS = 750
RAMP_SHARE = 0.3  # of the run, left out: the simulator's rate builds up as its dialogs overlap
DRAIN_SECONDS = 2

Sightings = list[tuple[float, list[bytes]]]  # when, and the events that were read then


def main(arguments: list[str]) -> bool:
    parser = argparse.ArgumentParser(prog="bench latency", description=__doc__)
    parser.add_argument("--seconds", type=float, default=15)
    parser.add_argument("--messages", type=int, default=100_000, help="to find full load with")
    parser.add_argument("--rate", type=float, help="in place of half of full load")
    parser.add_argument("--runs", type=int, default=3)
    options = parser.parse_args(arguments)

    rates = {mode: options.rate or _full_load(mode, options.messages) / 2 for mode in MODES}
    # The first round is for the broker, whose JIT compiler takes a core for half a minute.
    _, *rounds = (
        {mode: _measure(keyed, rates[mode], options.seconds) for mode, keyed in MODES.items()}
        for _ in range(1 + options.runs)
    )
    rows, targets = [], Targets()
    for mode in MODES:
        sent_rates, events, expiries = zip(*(one[mode] for one in rounds), strict=True)
        for kind, runs, target in (
            ("Events, after the raw record", events, EVENT_TARGETS_MS[mode]),
            ("Expiries, after deadline and grace", expiries, EXPIRY_TARGET_MS),
        ):
            cuts = [statistics.quantiles(delays, n=100, method="inclusive") for delays in runs]
            medians, tails = [cut[49] for cut in cuts], [cut[98] for cut in cuts]
            most = f"{max(map(max, runs)):,.0f}"
            rows.append((mode, kind, *map(spread, (sent_rates, medians, tails)), most))
            targets.at_most(f"{kind}, {mode}", statistics.median(tails), target, "{:.0f} ms")
    header = ("Mode", "What", "Messages a second", "Median", "99%", "Most")
    table("Latency in milliseconds", header, rows)
    return targets.show("Latency at the 99th percentile")


def _full_load(mode: str, messages: int) -> float:
    with Rig() as rig:
        rig.start_service(MODES[mode])
        warm_up, measured = traffic(messages)
        rig.feed(warm_up)
        return rig.feed(measured).per_second


def _measure(keyed: bool, rate: float, seconds: float) -> tuple[float, list[float], list[float]]:
    with Rig() as rig:
        rig.start_service(keyed)
        rig.feed(traffic(2000).warm_up)
        messages = _coming_traffic(rate, seconds)
        sightings = _send_and_watch(rig, messages)
        rig.feed(messages[-1:])  # a repeat gives no event, and shows that nothing is still queued
        sightings += _still_unread(rig, sightings)
    end = messages[-1].time
    start = end - seconds * (1 - RAMP_SHARE) * SECOND
    sent_rate = sum(message.time >= start for message in messages) / (end - start) * SECOND
    return sent_rate, *_delays(sightings, start, end)


def _coming_traffic(rate: float, seconds: float) -> list[Sent]:
    """Made beforehand, so that the simulator takes no CPU from the run."""
    lead = 1 + rate * seconds / 30_000
    while True:
        began = time.time()
        start = int(began + lead + 1) * SECOND
        end = start + seconds * SECOND
        coming = simulate(start=start, rate=rate)
        messages = list(takewhile(lambda sent, end=end: sent.time < end, coming))
        if time.time() + 0.5 < start / SECOND:
            return messages
        lead = (time.time() - began) * 1.3 + 1


def _send_and_watch(rig: Rig, messages: list[Sent]) -> Sightings:
    sightings: Sightings = []
    config = {"bootstrap.servers": rig.servers, "enable.idempotence": True}
    gc.freeze()  # or a collection here would pass for the service's delay
    with (
        Producer(config | PRODUCER | {"linger.ms": 5}) as producer,
        closing(reader(rig.servers, [rig.names.lifecycle])) as consumer,
    ):
        producer.list_topics(rig.raw, 60)
        sent = 0
        while (now := time.time()) < messages[-1].time / SECOND + DRAIN_SECONDS:
            while sent < len(messages) and messages[sent].time <= now * SECOND:
                produce(producer, rig.raw, messages[sent].data, link(messages[sent]))
                sent += 1
            producer.poll(0)
            records = consumer.consume(5000, 0.005)
            sightings.append((time.time(), [one.value() for one in records if not one.error()]))
    gc.unfreeze()
    return sightings


def _still_unread(rig: Rig, sightings: Sightings) -> Sightings:
    """A service that fell behind must not be judged only on the events that it got to."""
    seen = {value for _, values in sightings for value in values}
    written = (record.value() for record in read_all(rig.servers, [rig.names.lifecycle]))
    unread = [value for value in written if value not in seen]
    return [(time.time(), unread)]


def _delays(sightings: Sightings, start: float, end: int) -> tuple[list[float], list[float]]:
    """In milliseconds. An event's time is its message's, which is when that was due to be sent."""
    grace = Settings().grace.total_seconds() * SECOND
    events, expiries = [], []
    for seen, values in sightings:
        for value in values:
            event = Reader(value, PREFIX_BYTES)
            event.blob()  # event_id
            event.blob()  # type
            due = event.long()
            is_expiry = event.optional_string() == Reason.DEADLINE
            due += grace if is_expiry else 0
            if start <= due <= end:
                (expiries if is_expiry else events).append((seen * SECOND - due) / 1000)
    return events, expiries
