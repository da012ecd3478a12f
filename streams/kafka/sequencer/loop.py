"""The sequencer's loop: merge the raw partitions, and write each message to its link's partition.

Every process has one, and the one that owns partition 0 is active. They share a transactional id,
so whichever took it last has fenced the others, and only then does it read the offsets.
"""

import time
from contextlib import closing
from dataclasses import replace
from typing import Final

import structlog
from confluent_kafka import KafkaException, murmur2

from streams.kafka.client.cluster import REQUEST_SECONDS
from streams.kafka.client.end_offsets import IDLE_INTERVAL, EndWatcher, Lag
from streams.kafka.client.failures import error_of, raise_if_lasting
from streams.kafka.client.joined import Joined
from streams.kafka.client.reader import Reader
from streams.kafka.client.resuming import check_sequencer, last_message
from streams.kafka.client.transactions import Transactions
from streams.kafka.context import KEEP_ALIVE_SECONDS, Context
from streams.kafka.log.checkpoint import Checkpoint, one_clock
from streams.kafka.log.clock import LogClock, wall_clock
from streams.kafka.log.merge import Merge
from streams.kafka.sequencer.router import Router
from streams.metrics.recorder import SequencerMetrics

_HOLDING_INTERVAL: Final = 0.05  # between looks at the ends, while records wait on them
_DOUBT_SECONDS: Final = 1.0  # after a failure: time for the group to say that the role is lost

log = structlog.get_logger()


class Sequencer:
    def __init__(self, context: Context, metrics: SequencerMetrics) -> None:
        self._context = context
        self._metrics = metrics

    def run(self) -> None:
        not_before = 0.0
        while not self._context.stop.wait(0.1):
            self._metrics.beat()
            if not self._context.sequencer_role.held_after(not_before):
                continue
            try:
                self._serve()
            except KafkaException as failure:
                raise_if_lasting(error_of(failure), "take a transaction from the sequencer")
                log.warning("sequencer failed", cause=error_of(failure).str())
                self._metrics.aborted()
                not_before = time.monotonic() + _DOUBT_SECONDS
            finally:
                self._metrics.active(False)

    def _serve(self) -> None:
        context = self._context
        clients, names, layout = context.cluster.clients, context.names, context.layout
        producer = clients.producer(layout.by_link_bytes, names.sequencer_transactional_id)
        with (
            closing(Transactions(producer, self._metrics.beat)) as transactions,
            closing(Reader(clients, names.sequencer_group)) as reader,
        ):
            while not transactions.ready:
                if not self._should_run():
                    return
                transactions.initialise()
            partitions = layout.raw_partitions
            active = ActiveSequencer(context, self._metrics, transactions, reader, partitions)
            self._metrics.active(True)
            log.info("sequencer active")
            while self._should_run() and layout.raw_partitions == partitions:
                active.turn()
            active.commit()
            log.info("sequencer standing down")

    def _should_run(self) -> bool:
        self._metrics.beat()
        return self._context.sequencer_role.held and not self._context.stop.is_set()


class ActiveSequencer:
    """One unbroken spell as the active sequencer."""

    def __init__(
        self,
        context: Context,
        metrics: SequencerMetrics,
        transactions: Transactions,
        reader: Reader,
        partitions: list[int],
    ) -> None:
        self._context = context
        self._metrics = metrics
        self._transactions = transactions
        self._reader = reader
        self._group = reader.group_metadata()
        self._topic = context.settings.input_topic
        self._interval = context.settings.commit_interval.total_seconds()
        self._last_message: int | None = None
        self._merge = self._resume(partitions)
        self._watcher = EndWatcher(context.cluster, self._topic, partitions)
        self._watcher.resume(self._merge.clock)
        self._lag = Lag()
        self._router = Router(
            context.blueprint,
            transactions.outlet,
            murmur2,
            raw_topic=context.cluster.input_topics[0],
            topic=context.names.by_link,
            partitions=context.layout.partitions,
            max_bytes=context.layout.by_link_bytes,
        )
        self._ticked = self._merge.clock.log_time
        self._routed = 0
        self._committed = 0.0
        # Offsets are stored before the first record, so records without offsets mean a loss.
        self.commit()
        reader.start(self._topic, self._merge.positions())

    def turn(self) -> None:
        merge = self._merge
        interval = _HOLDING_INTERVAL if merge.holds_records() else IDLE_INTERVAL
        wait = min(self._watcher.seconds_to_wait(interval), self._seconds_to_commit())
        for batch in [] if self._router.busy else self._reader.read(wait):
            merge.add(batch, wall_clock())
            self._lag.read(batch)
        if ends := self._watcher.poll(interval):
            merge.observe(ends)
            self._lag.observe(ends)
            self._metrics.lag(*self._lag.measure(merge.positions()), Joined(self._topic).label)
        self._routed += self._router.route(merge)
        merge.pass_idle_time()
        self._reader.pause_only(self._topic, merge.crowded())
        if self._seconds_to_commit() == 0:
            self.commit()

    def commit(self) -> None:
        self._committed = time.monotonic()
        clock = self._merge.clock
        if self._routed:
            self._last_message = clock.log_time
        if self._has_news():
            self._router.tick(clock.log_time)
        positions, spread = self._merge.positions(), self._context.layout.partitions
        senders = clock.off_senders()
        common = Checkpoint(0, spread, clock=clock, last_message=self._last_message)
        checkpoints = {
            partition: replace(common, offset=offset, senders=senders[nth :: len(positions)])
            for nth, (partition, offset) in enumerate(positions.items())
        }
        self._transactions.commit(self._topic, checkpoints, self._group)
        self._metrics.count(self._routed)
        self._metrics.committed(time.monotonic() - self._committed)
        self._metrics.sessions.producers([clock])
        self._ticked, self._routed = clock.log_time, 0

    def _has_news(self) -> bool:
        return self._routed > 0 or self._merge.clock.log_time != self._ticked

    def _seconds_to_commit(self) -> float:
        interval = self._interval if self._has_news() else KEEP_ALIVE_SECONDS
        return max(self._committed + interval - time.monotonic(), 0)

    def _resume(self, partitions: list[int]) -> Merge:
        """A partition with no offset is read from its beginning: it is new, or the app is."""
        cluster, names = self._context.cluster, self._context.names
        stored = cluster.checkpoints(names.sequencer_group, self._topic, partitions, stable=True)
        check_sequencer(cluster, names, stored, self._context.layout.partitions)
        self._last_message = last_message(stored)
        starts = cluster.starts(self._topic, partitions, REQUEST_SECONDS)
        starts |= {partition: point.offset for partition, point in stored.items()}
        clock = one_clock(stored.values()) or LogClock(wall_clock())
        return Merge(starts, clock, self._context.blueprint.data_tags)
