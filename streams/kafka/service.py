"""One process of the service: a worker, a sequencer, and a watch on both."""

import secrets
import socket
import threading
import time
from concurrent.futures import Future, wait
from typing import Final

import structlog
from confluent_kafka import KafkaException

from streams.errors import UserError
from streams.kafka.client.cluster import Cluster
from streams.kafka.client.names import Names
from streams.kafka.client.resuming import past_deleted_ticks
from streams.kafka.client.threads import spawn
from streams.kafka.context import Context
from streams.kafka.sequencer.loop import Sequencer
from streams.kafka.topic_watch import TopicWatch
from streams.kafka.topics import partition_count_changed, prepare, risks_to_input
from streams.kafka.trades_topic import prepare_trades
from streams.kafka.wire_format import choose_wire_format
from streams.kafka.worker.loop import Worker
from streams.metrics.declarations import Metric
from streams.metrics.recorder import Metrics
from streams.pipeline import Blueprint
from streams.settings import Settings

STOP_SECONDS: Final = 20
_TOPIC_CHECK_SECONDS: Final = 5

log = structlog.get_logger()


class Service:
    """`run` blocks, in any thread, until `stop` is called from another or from a signal handler."""

    def __init__(self, settings: Settings, blueprint: Blueprint, metrics: Metrics) -> None:
        check_keying(settings)
        self._settings = settings
        self._blueprint = blueprint
        self._metrics = metrics
        self._stop_asked = False
        self.started = threading.Event()  # the topics exist, and the loops have been started

    def stop(self) -> None:
        """Takes no lock, which a signal handler could not."""
        self._stop_asked = True

    def run(self) -> None:
        """Raises UserError if it cannot start or go on."""
        settings = self._settings
        with Cluster(settings) as cluster:
            names = Names(settings.app_id)
            outputs = names.needed_outputs(self._blueprint.catalog.names.values())
            choose_wire_format(settings, self._blueprint, outputs)
            layout = prepare(cluster, names, outputs)
            layout.trade_bytes = prepare_trades(cluster, self._blueprint, names, layout.partitions)
            self._metrics.series.set(Metric.TRADES_TOPIC, int(layout.trade_bytes > 0))
            for risk in risks_to_input(cluster):
                log.warning("input may be lost", cause=risk)
            if not settings.keyed_by_link:
                _skip_deleted_ticks(cluster, names)
            context = Context(settings, self._blueprint, cluster, names, layout, threading.Event())
            topics = TopicWatch(
                cluster, names, [*outputs, names.trades] if layout.trade_bytes else outputs
            )
            loops = self._start_loops(context)
            try:
                self._watch(context, loops, topics)
            finally:
                self._metrics.health.serving = False
                context.stop.set()
                _await_end(loops)

    def _start_loops(self, context: Context) -> list[Future[None]]:
        instance_id = self._settings.instance_id or f"{socket.gethostname()}-{secrets.token_hex(4)}"
        worker = Worker(context, self._metrics.worker(), instance_id)
        loops = [spawn("worker", worker.run)]
        if not self._settings.keyed_by_link:
            loops.append(spawn("sequencer", Sequencer(context, self._metrics.sequencer()).run))
        self._metrics.health.serving = True
        self.started.set()
        log.info("started", instance_id=instance_id, partitions=context.layout.partitions)
        return loops

    def _watch(self, context: Context, loops: list[Future[None]], topics: TopicWatch) -> None:
        checked = time.monotonic()
        while not self._stop_asked and not any(loop.done() for loop in loops):
            time.sleep(0.2)
            context.cluster.admin.poll(0)
            if time.monotonic() > checked + _TOPIC_CHECK_SECONDS:
                _follow_partition_counts(context)
                topics.look()
                checked = time.monotonic()


def check_keying(settings: Settings) -> None:
    joins_sessions = settings.parties or settings.hubs
    if settings.keyed_by_link and joins_sessions and not settings.keying_confirmed:
        raise UserError(
            "keyed_by_link is set together with [parties] or hubs. These join several FIX "
            "sessions, which a topic keyed by session spreads over partitions, so their dialogs "
            "would not join. Turn keyed_by_link off, or, if the producer keeps all the sessions "
            "of each link and hub on one partition, set keying_confirmed = true."
        )


def _skip_deleted_ticks(cluster: Cluster, names: Names) -> None:
    """Before the sequencer writes again, which would spoil the proof that nothing was lost."""
    moved = past_deleted_ticks(cluster, names)
    if moved and cluster.move_offsets(names.worker_group, names.by_link, moved):
        log.info("going on after ticks that retention deleted", partitions=sorted(moved))


def _follow_partition_counts(context: Context) -> None:
    """The sequencer takes on new raw partitions. The workers' source must never grow."""
    layout, raw_topic = context.layout, context.settings.input_topic
    try:
        count = context.cluster.partition_count(layout.source, timeout=2)
        raw_partitions = context.cluster.partitions(raw_topic, timeout=2)
    except KafkaException:
        return  # an outage, which the loops report
    if count > layout.partitions:
        raise partition_count_changed(layout.source, layout.partitions, count)
    layout.raw_partitions = sorted({*layout.raw_partitions, *raw_partitions})


def _await_end(loops: list[Future[None]]) -> None:
    done, stuck = wait(loops, STOP_SECONDS)
    for loop in done:
        loop.result()
    if stuck:
        log.warning("stopping without an answer from the brokers: the next start settles it")
