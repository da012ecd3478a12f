"""How long a partition that stays where it is waits, while its worker restores a large one."""

import argparse
import time
from contextlib import closing

from confluent_kafka import Consumer, Producer, TopicPartition

from bench.rig import PARTITIONS, PRODUCER, Rig
from bench.state import Book
from bench.tables import Targets
from tests.kafka.app import logged
from tests.kafka.messages import now, quote
from tests.support.processes import Child, wait_for
from tests.support.product import RunningService, http_get, variables

GAP_SECONDS = 0.02  # between two quotes on the partition that stays


def main(arguments: list[str]) -> bool:
    parser = argparse.ArgumentParser(prog="bench stall", description=__doc__)
    parser.add_argument("--quotes", type=int, default=300_000)
    count = parser.parse_args(arguments).quotes

    with Rig() as rig, Producer({"bootstrap.servers": rig.servers} | PRODUCER) as producer:
        env = variables(
            bootstrap_servers=rig.servers, app_id=rig.app, input_topic=rig.raw, keyed_by_link=True
        )
        with (
            RunningService(rig.folder / "stays", env) as stays,
            RunningService(rig.folder / "goes", env) as goes,
        ):
            wait_for(lambda: _owned(stays) and _owned(goes), "both to have partitions")
            still, moving = min(_owned(stays)), min(_owned(goes))
            for number, sent in enumerate(Book().quote(range(count))):
                producer.produce(rig.raw, sent.data, partition=moving)
                if number % 10_000 == 0:
                    producer.flush()
            producer.flush()
            wait_for(lambda: _live_quotes(goes) == count, "the quotes to be live", timeout=600)

            with closing(Probe(rig, producer, still)) as probe:
                probe.run(2)
                usual = probe.run(3)
                goes.process.terminate()
                began, longest = time.monotonic(), 0.0
                while _live_quotes(stays) < count:
                    longest = max(longest, probe.run(1))
                print(f"Moved {count:,} live quotes in {time.monotonic() - began:.0f} s.")
    print(f"With no restore, the longest delay was {usual * 1000:.0f} ms.")
    targets = Targets()
    targets.at_most("Longest delay on a partition that stayed", longest * 1000, 500, "{:.0f} ms")
    return targets.show("During a restore")


class Probe:
    """Sends quotes to one partition, and reads their decoded records once they are committed."""

    def __init__(self, rig: Rig, producer: Producer, partition: int) -> None:
        self._raw, self._producer, self._partition = rig.raw, producer, partition
        config = {"bootstrap.servers": rig.servers, "group.id": "bench", "fetch.wait.max.ms": 20}
        self._consumer = Consumer(config | {"enable.auto.commit": False})
        topic = rig.names.decoded("Quote")
        ends = rig.output_ends()[topic]
        self._consumer.assign([TopicPartition(topic, at, ends[at]) for at in range(PARTITIONS)])

    def run(self, seconds: float) -> float:
        """The longest delay of the quotes that are sent within `seconds`."""
        due = time.monotonic()
        end, waiting, longest = due + seconds, [], 0.0
        while waiting or due < end:
            if due < end and due <= time.monotonic():
                message = quote(now(), "PROBE", 60, "PROBE>FUND")
                self._producer.produce(self._raw, message, partition=self._partition)
                waiting.append(time.monotonic())
                due += GAP_SECONDS
            if self._consumer.poll(0.002) is not None:
                longest = max(longest, time.monotonic() - waiting.pop(0))
        return longest

    def close(self) -> None:
        self._consumer.close()


def _owned(service: Child) -> set[int]:
    counts = dict.fromkeys(range(PARTITIONS), 0)
    for event, change in (("partitions assigned", 1), ("partitions revoked", -1)):
        for entry in logged(service, event):
            for partition in entry["partitions"]:
                counts[partition] += change
    return {partition for partition, count in counts.items() if count > 0}


def _live_quotes(service: RunningService) -> float:
    lines = http_get(service.port, "/metrics")[1].splitlines()
    return sum(float(one.split()[-1]) for one in lines if one.startswith("quote_streams_live_q"))
