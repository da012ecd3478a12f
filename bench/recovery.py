"""How soon output flows again after a process with many live quotes is killed."""

import argparse
import statistics
import time

from confluent_kafka import Producer

from bench.rig import PRODUCER, Rig, produce
from bench.state import Book
from bench.tables import Targets, spread, table
from bench.traffic import link
from tests.kafka.app import logged
from tests.support.processes import wait_for

TARGET_SECONDS = 3
UPDATES = 40_000  # just before the kill, so that they are in the journal
WAITING = 100  # messages, spread over the partitions


def main(arguments: list[str]) -> bool:
    parser = argparse.ArgumentParser(prog="bench recovery", description=__doc__)
    parser.add_argument("--quotes", type=int, default=100_000)
    parser.add_argument("--runs", type=int, default=3)
    options = parser.parse_args(arguments)

    runs = [_recover(options.quotes) for _ in range(options.runs)]
    reruns, first, last = zip(*runs, strict=True)
    header = ("Live quotes", "Messages run again", "Seconds to first output", "On every partition")
    row = (f"{options.quotes:,}", spread(reruns), spread(first, ".1f"), spread(last, ".1f"))
    table("After kill -9", header, [row])
    targets = Targets()
    targets.at_most("To first output", statistics.median(first), TARGET_SECONDS, "{:.1f} s")
    return targets.show("Recovery")


def _recover(live: int) -> tuple[int, float, float]:
    """The seconds run from the new process's assignment until it has committed."""
    book = Book()
    with Rig() as rig:
        rig.start_service(True)
        rig.feed(book.quote(range(live)), more=True)
        rig.feed(book.update(live, min(UPDATES, live)), more=True)
        rig.child.kill()
        rig.child.log.unlink()
        with Producer({"bootstrap.servers": rig.servers} | PRODUCER) as producer:
            for sent in book.update(live, WAITING):
                produce(producer, rig.raw, sent.data, link(sent), sent.time // 1000)
        rig.start_service(True)
        wait_for(lambda: logged(rig.child, "restoring"), "an assignment")
        began = time.monotonic()
        wait_for(lambda: rig.metric("messages_total"), "output")
        first = time.monotonic() - began
        wait_for(lambda: rig.metric("messages_total") >= WAITING, "the rest of the output")
        last = time.monotonic() - began
        if rig.metric("live_quotes") != live:
            raise SystemExit(f"The restore gave {rig.metric('live_quotes'):.0f} live quotes.")
        return sum(line["rerun_messages"] for line in logged(rig.child, "running")), first, last
