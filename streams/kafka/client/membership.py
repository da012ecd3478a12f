"""The workers' consumer group. Its consumer only learns who owns what; a Reader does the reading.

So a rebalance never runs in the middle of a batch, and no partition is ever sought.
"""

import time
from collections.abc import Callable
from typing import Any

import structlog
from confluent_kafka import OFFSET_END, Consumer, KafkaError, TopicPartition

from streams.errors import UserError
from streams.kafka.client.config import Clients
from streams.kafka.client.failures import raise_if_lasting
from streams.metrics.recorder import Rebalance

log = structlog.get_logger()


class SequencerRole:
    """Whether this process owns partition 0, and so should be the sequencer.

    Written by the worker's thread and read by the sequencer's. It need not be right for the
    output to be right: the transactional id fences, and this only keeps two from contending.
    """

    def __init__(self) -> None:
        self.held = False
        self.confirmed = 0.0  # when the group's news was last heard, on the monotonic clock

    def held_after(self, moment: float) -> bool:
        return self.confirmed > moment and self.held


class Membership:
    def __init__(
        self,
        clients: Clients,
        group: str,
        topic: str,
        role: SequencerRole,
        on_change: Callable[[Rebalance, set[int]], None],
    ) -> None:
        self.owned: set[int] = set()
        self.proof: Any = None  # of membership, which the coordinator checks at each commit
        self._group = group
        self._role = role
        self._on_change = on_change
        self._consumer = clients.member(group)
        self._consumer.subscribe(
            [topic],
            on_assign=self._assigned,
            on_revoke=lambda _, places: self._removed(Rebalance.REVOKED, places),
            on_lost=lambda _, places: self._removed(Rebalance.LOST, places),
        )

    def poll(self) -> None:
        """Take the proof first: once expelled, the client hands out a blank that nothing checks."""
        began = time.monotonic()
        self.proof = self._consumer.consumer_group_metadata()
        while (notice := self._consumer.poll(0)) is not None:
            error = notice.error()
            if error is not None and error.code() != KafkaError._PARTITION_EOF:
                self._heed(error)
        self._role.confirmed = began

    def close(self) -> None:
        self._role.held = False
        self._consumer.close()

    def _assigned(self, consumer: Consumer, places: list[TopicPartition]) -> None:
        for place in places:
            place.offset = OFFSET_END
        consumer.incremental_assign(places)
        consumer.pause(places)
        partitions = {place.partition for place in places}
        self.owned |= partitions
        self._changed(Rebalance.ASSIGNED, partitions)

    def _removed(self, how: Rebalance, places: list[TopicPartition]) -> None:
        partitions = {place.partition for place in places}
        self.owned -= partitions
        self._changed(how, partitions)

    def _changed(self, how: Rebalance, partitions: set[int]) -> None:
        self._role.held = 0 in self.owned
        if partitions:
            log.info(f"partitions {how}", partitions=sorted(partitions))
            self._on_change(how, partitions)

    def _heed(self, error: KafkaError) -> None:
        raise_if_lasting(error, f"admit this process to group {self._group}")
        if error.fatal():
            raise UserError(
                f"Cannot be a member of group {self._group}: {error.str()}. Check group_protocol: "
                '"consumer" needs Kafka 4.0 or later.'
            )
        log.warning("group error", cause=error.str())
