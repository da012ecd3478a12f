"""A transactional producer. After any failure it is closed, and a new one takes over its id."""

import contextlib
import time
import weakref
from collections.abc import Callable, Mapping
from concurrent.futures import Future, wait
from typing import Any, Final

from confluent_kafka import KafkaError, KafkaException, Producer, TopicPartition

from streams.kafka.client.failures import error_of
from streams.kafka.client.joined import Joined
from streams.kafka.client.outlet import Outlet
from streams.kafka.client.threads import spawn
from streams.kafka.log.checkpoint import Checkpoint

_CALL_SECONDS: Final = 2.0
_HUNG_SECONDS: Final = 4.0
# Past this a commit is left undecided. The next producer settles it, and the offsets say how.
_PATIENCE_SECONDS: Final = 15.0


class Transactions:
    def __init__(self, producer: Producer, beat: Callable[[], None]) -> None:
        self._producer = producer
        self._beat = beat
        self._open = False
        self._sending: Future[None] | None = None
        self.ready = False
        me = weakref.proxy(self)  # a cycle would never be freed: `run` collects only young objects
        self.outlet = Outlet(producer.produce, lambda: me._begin(), lambda: me._make_room())

    def initialise(self) -> bool:
        """Fence the id's earlier holders and end their transaction. False: call it again."""
        try:
            self._producer.init_transactions(_CALL_SECONDS)
            self.ready = True
        except KafkaException as failure:
            if not error_of(failure).retriable():
                raise
        self._producer.poll(0)
        return self.ready

    def commit(self, topic: str, checkpoints: Mapping[int, Checkpoint], group: Any) -> None:
        """Offsets go with every transaction, moved or not: only they are checked by the group."""
        self._begin()
        offsets = [
            TopicPartition(
                *Joined(topic).place(partition), checkpoint.offset, checkpoint.metadata()
            )
            for partition, checkpoint in checkpoints.items()
        ]
        self._persist(lambda: self._send_offsets(offsets, group))
        self.commit_records()

    def commit_records(self) -> None:
        """With no offsets: enough for a writer that belongs to no group."""
        self._persist(lambda: self._producer.commit_transaction(_CALL_SECONDS))
        self._open = False
        self.outlet.sent = 0
        self._producer.poll(0)

    def close(self) -> None:
        """Abort if that is still possible, so that readers need not wait for the timeout."""
        if self._sending is None:
            self._close()
        else:
            self._sending.add_done_callback(lambda _: self._close())

    def _send_offsets(self, offsets: list[TopicPartition], group: Any) -> None:
        """librdkafka 2.16 never returns from this if the group's coordinator has left the cluster.

        So it runs in a thread that can be left behind. The next producer fences this one.
        """
        send = self._producer.send_offsets_to_transaction
        sending = self._sending = spawn("offsets", lambda: send(offsets, group, _CALL_SECONDS))
        for _ in range(int(_HUNG_SECONDS / 0.5)):  # in slices: a frozen process has not waited
            if wait([sending], 0.5).done:
                self._sending = None
                return _outcome(sending)
        cause = "The group's coordinator did not take the offsets"
        raise KafkaException(KafkaError(KafkaError._TIMED_OUT, cause))

    def _close(self) -> None:
        self._producer.purge(blocking=False)
        if self._open:
            with contextlib.suppress(KafkaException):
                self._producer.abort_transaction(_CALL_SECONDS)
        with contextlib.suppress(KafkaException):  # a fenced producer reports it once more
            self._producer.close()

    def _begin(self) -> None:
        if not self._open:
            self._producer.begin_transaction()
            self._open = True

    def _make_room(self) -> None:
        self._beat()
        self._producer.poll(0.05)

    def _persist(self, call: Callable[[], None]) -> None:
        """A call that timed out may have succeeded, so it is repeated and not aborted."""
        deadline = time.monotonic() + _PATIENCE_SECONDS
        while True:
            try:
                return call()
            except KafkaException as failure:
                if not error_of(failure).retriable() or time.monotonic() > deadline:
                    raise
            self._beat()


def _outcome(sending: Future[None]) -> None:
    """The future's own exception would tie it and the callers' frames into a cycle."""
    failure = sending.exception()
    if isinstance(failure, KafkaException):
        raise KafkaException(error_of(failure.with_traceback(None)))
    sending.result()
