"""Bringing one partition's state back, a slice at a time, so that the loop keeps turning."""

import time
from concurrent.futures import Executor
from dataclasses import dataclass

import structlog
from confluent_kafka import KafkaException

from streams.kafka.client.cluster import REQUEST_SECONDS
from streams.kafka.client.failures import error_of, raise_if_lasting
from streams.kafka.client.reader import Reader
from streams.kafka.client.resuming import offsets_gone, state_gone
from streams.kafka.context import Context
from streams.kafka.log.batches import Batch
from streams.kafka.log.checkpoint import Checkpoint
from streams.kafka.log.clock import LogClock, wall_clock
from streams.kafka.worker.changelog import Changelog
from streams.kafka.worker.inbox import ByLinkInbox, Inbox, RawInbox
from streams.kafka.worker.journal import Journal
from streams.kafka.worker.rerun import Rerun
from streams.kafka.worker.task import Task
from streams.pipeline import Output, Pipeline

log = structlog.get_logger()


@dataclass(frozen=True)
class Target:
    checkpoint: Checkpoint
    changelog_end: int


class Restore:
    """Start it only after `init_transactions`, which ends this process's own last transaction."""

    def __init__(self, context: Context, partition: int, reader: Reader, pool: Executor) -> None:
        self._context = context
        self._partition = partition
        self._reader = reader
        self._pool = pool
        self._topic = context.names.changelog
        self.pipeline = Pipeline(context.blueprint)
        self._lookup = pool.submit(self._find_target)
        self._target: Target | None = None
        self._position = 0
        self._rerun: Rerun | None = None  # set once the changelog is read
        self._is_built = False
        self._began = time.monotonic()
        max_bytes, interval = context.layout.changelog_bytes, context.settings.save_interval
        self.changelog = Changelog(
            self._topic, partition, self.pipeline, max_bytes, interval.total_seconds()
        )

    def remaining(self) -> int:
        return max(self._target.changelog_end - self._position, 0) if self._target else 0

    def load(self, batch: Batch) -> None:
        self._position = batch.position
        self.changelog.load(batch)

    def poll(self) -> bool:
        """Whether all of the changelog has been read."""
        if self._target is None and self._lookup.done():
            self._target = self._lookup.result()
            if self._target is None:
                self._lookup = self._pool.submit(self._find_target)
            elif self.remaining():
                self._reader.start_at_beginning(self._topic, self._partition)
        return self._target is not None and not self.remaining()

    def build(self, deadline: float) -> bool:
        """Once all is read, build the state until `deadline`. False while there is more."""
        assert self._target is not None
        if self._rerun is None:
            self.stop()
            self._check(self._target.checkpoint)
            self.changelog.join_parts()
            journal = self.changelog.take_journal()
            self._rerun = Rerun(self.pipeline, journal, self._context.blueprint.data_tags)
        while time.monotonic() < deadline:
            if not self._is_built:
                self._is_built = self.pipeline.build()
            elif self._rerun.step():
                return True
        return False

    def stop(self) -> None:
        self._reader.stop(self._topic, self._partition)

    def finish(self) -> tuple[Task, Output | None]:
        """The task, and what must be published before any of its output."""
        assert self._target is not None and self._rerun is not None
        checkpoint, rerun = self._target.checkpoint, self._rerun
        amends = rerun.finish()
        if amends is not None:
            log.warning(
                "the unsaved input gave other results than before, as after a change of settings",
                partition=self._partition,
                events_added=len(amends.events),
                events_published_early=len(rerun.early.digests),
            )
        journal = Journal(rerun.early, self._context.blueprint.data_tags)
        task = Task(self._inbox(checkpoint), self.pipeline, journal, checkpoint.items_done)
        if checkpoint.worked_until is not None:
            task.log_time = checkpoint.worked_until
        log.info(
            "running",
            partition=self._partition,
            offset=checkpoint.offset,
            rerun_messages=rerun.messages,
            took=round(time.monotonic() - self._began, 3),
        )
        return task, amends

    def _find_target(self) -> Target | None:
        """Offsets first, once no transaction can change them; only then the changelog's end."""
        cluster, source = self._context.cluster, self._context.layout.source
        group, partition = self._context.names.worker_group, self._partition
        try:
            # The admin client may still hold leaders from before a broker restart: renew them.
            cluster.partition_count(self._topic, REQUEST_SECONDS)
            checkpoint = cluster.checkpoints(group, source, [partition], stable=True).get(partition)
            end = cluster.ends(self._topic, [partition], REQUEST_SECONDS)[partition]
            if checkpoint is None:
                start = cluster.starts(source, [partition], REQUEST_SECONDS)[partition]
                checkpoint = Checkpoint(start)
        except KafkaException as failure:
            raise_if_lasting(error_of(failure), f"read the offsets of group {group}")
            log.warning("cannot restore yet", partition=partition, cause=error_of(failure).str())
            time.sleep(0.5)
            return None
        return Target(checkpoint, end)

    def _check(self, checkpoint: Checkpoint) -> None:
        names, source = self._context.names, self._context.layout.source
        if not checkpoint.is_ours() and not self.changelog.empty:
            raise offsets_gone(names, source, self._partition)
        if checkpoint.is_ours() and not self.changelog.marked:
            raise state_gone(names, source, self._partition)

    def _inbox(self, checkpoint: Checkpoint) -> Inbox:
        source, data_tags = self._context.layout.source, self._context.blueprint.data_tags
        if not self._context.settings.keyed_by_link:
            return ByLinkInbox(source, self._partition, data_tags, checkpoint.offset)
        clock = checkpoint.clock or LogClock(wall_clock())
        return RawInbox(source, self._partition, data_tags, checkpoint.offset, clock)
