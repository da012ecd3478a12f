"""The partitions that a worker holds: each is being restored, or is running as a task."""

import time
from collections.abc import Container, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Final

import structlog

from streams.fix.values import ABSENT
from streams.kafka.client.end_offsets import IDLE_INTERVAL, EndWatcher, Lag
from streams.kafka.client.outlet import Outlet
from streams.kafka.client.reader import Reader
from streams.kafka.context import Context
from streams.kafka.log.checkpoint import Checkpoint
from streams.kafka.log.clock import wall_clock
from streams.kafka.topics import partition_count_changed
from streams.kafka.worker.changelog import MOST_CHANGES, Changelog
from streams.kafka.worker.restore import Restore
from streams.kafka.worker.task import Task
from streams.metrics.recorder import WorkerMetrics
from streams.pipeline import Output, Pipeline

_RESTORE_SECONDS: Final = 0.05  # of each turn, for reading and again for building

log = structlog.get_logger()


class Assignment:
    def __init__(self, context: Context, metrics: WorkerMetrics) -> None:
        self.running: dict[int, Task] = {}
        self._changelogs: dict[int, Changelog] = {}
        self._restoring: dict[int, Restore] = {}
        self._context = context
        self._metrics = metrics
        self._reader = Reader(context.cluster.clients, context.names.worker_group)
        # In one queue with the input, a changelog would keep the running partitions waiting.
        self._changelog_reader = Reader(context.cluster.clients, context.names.worker_group)
        self._is_rebuilding = False  # a restore has more to do at once
        self._pool = ThreadPoolExecutor(max_workers=8, thread_name_prefix="offsets")
        self._watcher = EndWatcher(
            context.cluster, context.layout.source, range(context.layout.partitions)
        )
        # On the by-link topic the ends only measure lag; on the raw topic they move the clocks.
        self._watch_interval = IDLE_INTERVAL if context.settings.keyed_by_link else 1.0
        self._lag = Lag()
        self._dropped: list[Pipeline] = []  # whose state is yet to be freed

    def take_on(self, owned: set[int]) -> None:
        """Begin to restore the partitions that are new."""
        if self._dropped and self._dropped[-1].tear_down():
            self._dropped.pop()
        layout = self._context.layout
        for partition in owned - self.running.keys() - self._restoring.keys():
            if partition >= layout.partitions:
                now = self._context.cluster.partition_count(layout.source)
                raise partition_count_changed(layout.source, layout.partitions, now)
            self._restoring[partition] = Restore(
                self._context, partition, self._changelog_reader, self._pool
            )
            log.info("restoring", partition=partition)

    def restored(self) -> list[int]:
        """Restore for a moment. Returns the partitions that are ready to `start`."""
        has_read = self._read_changelogs()
        all_read = {at: restore for at, restore in self._restoring.items() if restore.poll()}
        self._is_rebuilding = has_read or bool(all_read)
        if all_read:
            self._metrics.beat()
        deadline = time.monotonic() + _RESTORE_SECONDS
        return [partition for partition, restore in all_read.items() if restore.build(deadline)]

    def _read_changelogs(self) -> bool:
        deadline = time.monotonic() + _RESTORE_SECONDS
        while batches := self._changelog_reader.read(0):
            for batch in batches:
                self._restoring[batch.partition].load(batch)
                self._metrics.restored(len(batch.records))
            if time.monotonic() > deadline:
                return True
        return False

    def start(self, partition: int) -> Output | None:
        """Returns what must be published first, if anything."""
        restore = self._restoring.pop(partition)
        task, amends = restore.finish()
        self.running[partition], self._changelogs[partition] = task, restore.changelog
        self._reader.start(self._context.layout.source, {partition: task.inbox.position()})
        self._watcher.resume(task.inbox.clock)
        return amends

    def drop(self, partitions: Iterable[int]) -> None:
        for partition in partitions:
            if task := self.running.pop(partition, None):
                self._dropped.append(task.pipeline)
            self._changelogs.pop(partition, None)
            if restore := self._restoring.pop(partition, None):
                restore.stop()
                self._dropped.append(restore.pipeline)
            self._reader.stop(self._context.layout.source, partition)

    def drop_all(self) -> None:
        self.drop([*self.running, *self._restoring])

    def read(self, seconds: float) -> None:
        """Fill the inboxes, waiting up to `seconds`. Nothing is read while a task has work left."""
        if self.running and (ends := self._watcher.poll(self._watch_interval)):
            self._lag.observe(ends)
            for task in self.running.values():
                task.inbox.observe(ends)
            seconds = 0
        if any(task.busy for task in self.running.values()):
            return
        if self._dropped or self._is_rebuilding:
            seconds = 0
        elif self.running:
            seconds = min(seconds, self._watcher.seconds_to_wait(self._watch_interval))
        for batch in self._reader.read(min(seconds, 0.02) if self._restoring else seconds):
            self.running[batch.partition].add(batch, wall_clock())
            self._lag.read(batch)

    def in_turn(self) -> Iterator[Task]:
        """Each running task once. If the caller stops early, the next round begins where it did."""
        for partition in list(self.running):
            task = self.running[partition] = self.running.pop(partition)
            yield task

    def overdue_changes(self) -> int:
        """Of the partitions that have so many that the next commit will save them."""
        counts = (task.pipeline.unsaved() for task in self.running.values())
        return sum(count for count in counts if count >= MOST_CHANGES)

    def write_changes(self, outlet: Outlet, leaving: Container[int]) -> None:
        for partition, changelog in self._changelogs.items():
            changelog.write(outlet, self.running[partition].journal, partition in leaving)

    def checkpoints(self) -> dict[int, Checkpoint]:
        checkpoints = {}
        for partition, task in self.running.items():
            offset, items_done = task.position()
            clock = task.inbox.clock
            senders = clock.off_senders() if clock else ()
            worked_until = None if clock or task.log_time == ABSENT else task.log_time
            checkpoints[partition] = Checkpoint(
                offset, self._context.layout.partitions, items_done, clock, senders, worked_until
            )
        return checkpoints

    def report_progress(self) -> None:
        self._metrics.partitions(
            running=len(self.running),
            restoring=len(self._restoring),
            remaining=sum(restore.remaining() for restore in self._restoring.values()),
        )
        positions = {partition: task.position()[0] for partition, task in self.running.items()}
        self._metrics.lag(*self._lag.measure(positions))

    def report_state(self) -> None:
        self._metrics.state([task.pipeline.sizes() for task in self.running.values()])
        if self._context.settings.keyed_by_link:  # else the sequencer has the only clock
            clocks = [task.inbox.clock for task in self.running.values()]
            self._metrics.sessions.producers([clock for clock in clocks if clock])

    def close(self) -> None:
        self._reader.close()
        self._changelog_reader.close()
        self._pool.shutdown(cancel_futures=True)
