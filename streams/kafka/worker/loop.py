"""The worker's loop: read, process, publish, and commit it all in one transaction.

There is one way to recover, whatever went wrong: abort, drop every task, and restore.
"""

import time
from collections.abc import Container, Iterator
from contextlib import ExitStack, closing, contextmanager
from typing import Final

import structlog
from confluent_kafka import KafkaException

from streams.errors import UserError
from streams.kafka.client.failures import error_of, raise_if_lasting
from streams.kafka.client.membership import Membership
from streams.kafka.client.transactions import Transactions
from streams.kafka.context import KEEP_ALIVE_SECONDS, Context
from streams.kafka.log.by_link import BadByLinkRecord
from streams.kafka.worker.assignment import Assignment
from streams.kafka.worker.publisher import Publisher
from streams.kafka.worker.task import Task
from streams.metrics.recorder import Rebalance, WorkerMetrics
from streams.pipeline import Output

TRANSACTION_RECORDS: Final = 50_000  # with this many to commit, do so without waiting for the timer
_LONGEST_WAIT: Final = 0.25
_LONGEST_ROUND: Final = 0.1
_REPORT_SECONDS: Final = 0.5

log = structlog.get_logger()


class Worker:
    def __init__(self, context: Context, metrics: WorkerMetrics, instance_id: str) -> None:
        self._context = context
        self._metrics = metrics
        self._transactional_id = context.names.worker_transactional_id(instance_id)
        self._interval = context.settings.commit_interval.total_seconds()
        self._committed = 0.0
        self._reported = 0.0
        self._failed = False
        self._new_producer()
        self._assignment = Assignment(context, metrics)
        self._membership = Membership(
            context.cluster.clients,
            context.names.worker_group,
            context.layout.source,
            context.sequencer_role,
            self._rebalanced,
        )

    def run(self) -> None:
        with ExitStack() as on_exit:
            on_exit.enter_context(closing(self._assignment))
            on_exit.enter_context(closing(self._membership))
            on_exit.callback(lambda: self._transactions.close())
            on_exit.callback(self._assignment.drop_all)  # so that leaving the group commits nothing
            while not self._context.stop.is_set():
                with self._noting_failure():
                    self._turn()
                if self._failed:
                    self._recover()
            with self._noting_failure():
                self._membership.poll()
                self._commit(leaving=self._assignment.running)

    def _turn(self) -> None:
        self._metrics.beat()
        self._membership.poll()
        if self._failed or not (self._transactions.ready or self._transactions.initialise()):
            return
        if self._seconds_to_commit() == 0:
            self._commit()
        self._assignment.take_on(self._membership.owned)
        for partition in self._assignment.restored():
            if amends := self._assignment.start(partition):
                self._publish(amends, self._assignment.running[partition])
        self._assignment.read(min(self._seconds_to_commit(), _LONGEST_WAIT))
        self._work_a_round()
        if time.monotonic() > self._reported + _REPORT_SECONDS:
            self._reported = time.monotonic()
            self._assignment.report_progress()

    def _work_a_round(self) -> None:
        """However many partitions there are, the transaction stays short and small."""
        deadline = time.monotonic() + _LONGEST_ROUND
        for task in self._assignment.in_turn():
            self._work(task)
            if self._uncommitted() >= TRANSACTION_RECORDS or time.monotonic() > deadline:
                return

    def _work(self, task: Task) -> None:
        try:
            output = task.run()
        except BadByLinkRecord as problem:
            inbox = task.inbox
            raise UserError(
                f"Cannot read {inbox.topic}, partition {inbox.partition}, offset {inbox.taken}: "
                f"{problem}. If a newer release wrote it, run that release. Only the sequencer "
                "may write to this topic: if anything else has, run `quote-streams reset`."
            ) from None
        self._publish(output, task)

    def _publish(self, output: Output, task: Task) -> None:
        self._publisher.publish(output, task.source())
        self._metrics.count(output)

    def _seconds_to_commit(self) -> float:
        """The timer runs from the last commit, so the first output after a lull goes at once."""
        records = self._uncommitted()
        if records >= TRANSACTION_RECORDS:
            return 0
        if not self._assignment.running:
            return _LONGEST_WAIT
        worked = records or any(task.messages for task in self._assignment.running.values())
        interval = self._interval if worked else KEEP_ALIVE_SECONDS
        return max(self._committed + interval - time.monotonic(), 0)

    def _uncommitted(self) -> int:
        return self._transactions.outlet.sent + self._assignment.overdue_changes()

    def _commit(self, leaving: Container[int] = ()) -> None:
        """Those that are `leaving` are saved, so that their next owner has nothing to rerun."""
        if self._failed or not self._assignment.running:
            return
        self._committed = time.monotonic()
        self._assignment.write_changes(self._transactions.outlet, leaving)
        self._transactions.commit(
            self._context.layout.source, self._assignment.checkpoints(), self._membership.proof
        )
        for task in self._assignment.running.values():
            task.messages = 0
        self._metrics.committed(time.monotonic() - self._committed)
        self._assignment.report_state()

    def _rebalanced(self, how: Rebalance, partitions: set[int]) -> None:
        """The coordinator checks membership, not ownership: finish before a partition goes."""
        self._metrics.rebalanced(how)
        if how is Rebalance.ASSIGNED:
            return
        if how is Rebalance.LOST:
            self._failed = True
        elif partitions & self._assignment.running.keys():
            with self._noting_failure():
                self._commit(leaving=partitions)
        self._assignment.drop(partitions)
        self._assignment.report_state()

    @contextmanager
    def _noting_failure(self) -> Iterator[None]:
        try:
            yield
        except KafkaException as failure:
            self._failed = True
            error = error_of(failure)
            raise_if_lasting(error, f"take a transaction from {self._transactional_id}")
            log.warning("transaction failed", id=self._transactional_id, cause=error.str())

    def _recover(self) -> None:
        self._metrics.aborted()
        self._assignment.drop_all()
        self._assignment.report_state()
        self._transactions.close()
        self._context.stop.wait(0.1)
        self._new_producer()
        self._failed = False

    def _new_producer(self) -> None:
        context, layout = self._context, self._context.layout
        batch_bytes = min(layout.output_bytes, layout.changelog_bytes)
        batch_bytes = min(batch_bytes, layout.trade_bytes or batch_bytes)
        producer = context.cluster.clients.producer(batch_bytes, self._transactional_id)
        self._transactions = Transactions(producer, self._metrics.beat)
        self._publisher = Publisher(
            context.blueprint,
            context.names,
            self._transactions.outlet,
            layout.output_bytes,
            layout.trade_bytes,
            context.settings.event_timestamps,
        )
