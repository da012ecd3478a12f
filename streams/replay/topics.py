"""A replay's output, sent to the topics of another application id."""

import time
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager

from streams.errors import UserError
from streams.fix.source import Source
from streams.kafka.client.cluster import SETUP_SECONDS, Cluster
from streams.kafka.client.names import Names
from streams.kafka.client.outlet import Outlet
from streams.kafka.client.transactions import Transactions
from streams.kafka.topics import configs_once_known, create_missing, output_configs, settle
from streams.kafka.trades_topic import prepare_trades
from streams.kafka.wire_format import choose_wire_format
from streams.kafka.worker.publisher import Publisher
from streams.pipeline import Blueprint, Output
from streams.replay import written
from streams.replay.extent import Extent
from streams.replay.scan import records
from streams.replay.scratch import scratch_database


class TopicWriter:
    """Each write is a transaction, so that none is open while the input is awaited."""

    def __init__(
        self,
        blueprint: Blueprint,
        names: Names,
        transactions: Transactions,
        there: written.Written,
        max_bytes: int,
        trade_bytes: int,
        event_time: bool,
    ) -> None:
        self.sent = 0
        self.there = there
        self._transactions = transactions
        self._position = Source(names.outcomes, 0, 0)
        outlet = Outlet(self._send_if_new, begin=lambda: None, make_room=lambda: None)
        self._publisher = Publisher(blueprint, names, outlet, max_bytes, trade_bytes, event_time)

    def write(self, output: Output) -> None:
        if output.events:
            self._position = output.events[-1].source
        self._publisher.publish(output, self._position)
        if sent := self._transactions.outlet.sent:
            self._transactions.commit_records()
            self.sent += sent

    def _send_if_new(
        self, topic: str, value: bytes | None, key: bytes | None, partition: int, timestamp: int = 0
    ) -> None:
        if not self.there.claim(topic, value or b""):
            self._transactions.outlet.send(topic, key, value, partition, timestamp)


@contextmanager
def open_topics(
    cluster: Cluster, blueprint: Blueprint, app_id: str, *, since: int
) -> Iterator[TopicWriter]:
    """No earlier run can have written any of this replay's records before `since`."""
    names, settings = Names(app_id), cluster.settings
    if settings.event_timestamps:  # they say nothing of when a record was written
        since = 0
    outputs = names.needed_outputs(blueprint.catalog.names.values())
    _require_unused(cluster, names, outputs)
    partitions = settings.partitions or max(1, *map(cluster.partition_count, cluster.input_topics))
    create_missing(cluster, output_configs(settings, names, outputs), partitions)
    max_bytes = settle(cluster, names, configs_once_known(cluster, outputs))
    choose_wire_format(settings, blueprint, outputs)
    trade_bytes = prepare_trades(cluster, blueprint, names, partitions)
    batch_bytes = min(max_bytes, trade_bytes or max_bytes)
    producer = cluster.clients.producer(batch_bytes, names.replay_transactional_id)
    with (
        closing(Transactions(producer, beat=lambda: None)) as transactions,
        scratch_database(written.TABLES) as database,
    ):
        _fence_earlier_runs(transactions)
        there = written.Written(database, names, is_plain=settings.plain_avro)
        for topic in [*outputs, names.trades] if trade_bytes else outputs:
            extent = Extent(cluster, topic)
            for record in records(cluster, topic, extent.offsets_at(since), extent.ends):
                if value := record.value():  # not a tombstone
                    there.add(topic, value)
        yield TopicWriter(
            blueprint, names, transactions, there, max_bytes, trade_bytes, settings.event_timestamps
        )


def _require_unused(cluster: Cluster, names: Names, topics: Iterable[str]) -> None:
    for topic in set(cluster.input_topics) & set(topics):
        raise UserError(
            f"The input topic {topic} is one that the replay would write "
            "to. Give --output-app-id another id."
        )
    if cluster.partition_count(names.changelog):
        raise UserError(
            f"{names.app_id} is the id of a service: the topic {names.changelog} exists. A replay "
            "never writes to live topics. Give --output-app-id an id of its own."
        )


def _fence_earlier_runs(transactions: Transactions) -> None:
    """This also aborts what a killed run left open, so the topics can be read to their ends."""
    deadline = time.monotonic() + SETUP_SECONDS
    while not transactions.initialise():
        if time.monotonic() > deadline:
            raise UserError(
                f"No transaction coordinator answered in {SETUP_SECONDS} s. Check the brokers."
            )
