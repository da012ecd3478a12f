"""Consume the raw topic and produce what the product did, in transactions, with no work between.

Arguments: bootstrap servers, application id, a number of messages, and as JSON the offsets between
which the product wrote to each topic for that many. Those records are read into memory first, and
written again for every such number. If one topic is by-link, the floor reads its own copy back too.
"""

import gc
import json
import sys
import time

from confluent_kafka import Consumer, Producer, TopicPartition

from bench.rig import PARTITIONS, PRODUCER, read_all

COMMIT_SECONDS = 0.1


def main(servers: str, app: str, messages: str, written: str) -> None:
    gc.disable()
    recorded = {
        f"{app}.{topic.partition('.')[2]}": [
            (record.value(), record.key(), record.partition())
            for record in read_all(servers, [topic])
            if starts[record.partition()] <= record.offset() < ends[record.partition()]
        ]
        for topic, (starts, ends) in json.loads(written).items()
    }
    common = {"bootstrap.servers": servers, "socket.nagle.disable": True, "retry.backoff.ms": 10}
    reading = {"group.id": app, "enable.auto.commit": False, "fetch.queue.backoff.ms": 10}
    consumer = Consumer(common | reading)
    consumer.assign([TopicPartition(f"{app}.raw", p, 0) for p in range(PARTITIONS)])
    by_link = Consumer(common | reading) if f"{app}.by-link" in recorded else None
    if by_link is not None:
        by_link.assign([TopicPartition(f"{app}.by-link", p, 0) for p in range(PARTITIONS)])
    producer = Producer(
        common | PRODUCER | {"transactional.id": app, "queue.buffering.max.messages": 0}
    )
    producer.init_transactions(60)
    total, done = int(messages), 0
    while True:
        if not (batch := consumer.consume(1000, 0.05)):
            continue
        producer.begin_transaction()
        deadline = time.monotonic() + COMMIT_SECONDS
        while batch:
            for record in batch if by_link is None else batch + by_link.consume(1000, 0):
                record.value()
            start, done = done, done + len(batch)
            for topic, records in recorded.items():
                first, last = len(records) * start // total, len(records) * done // total
                _send(producer, topic, records, first, last)
            batch = consumer.consume(1000, 0) if time.monotonic() < deadline else []
        positions = [p for p in consumer.position(consumer.assignment()) if p.offset >= 0]
        producer.send_offsets_to_transaction(positions, consumer.consumer_group_metadata(), 60)
        producer.commit_transaction(60)


def _send(producer: Producer, topic: str, records: list[tuple], first: int, last: int) -> None:
    """Past the end of `records`, it starts again."""
    produce = producer.produce
    while first < last:
        at = first % len(records)
        share = records[at : at + last - first]
        for value, key, partition in share:
            produce(topic, value, key, partition)
        first += len(share)


if __name__ == "__main__":
    main(*sys.argv[1:])
