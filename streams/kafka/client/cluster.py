"""Questions to the cluster about topics and offsets."""

import time
from collections import deque
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Future
from contextlib import closing, suppress
from typing import Any, Final, Self

from confluent_kafka import (
    OFFSET_INVALID,
    Consumer,
    IsolationLevel,
    KafkaError,
    KafkaException,
    TopicCollection,
    TopicPartition,
)
from confluent_kafka.admin import AclOperation, ConfigResource, OffsetSpec, ResourceType

from streams.errors import UserError
from streams.kafka.client.config import Clients
from streams.kafka.client.failures import cannot_connect, error_of, raise_if_lasting
from streams.kafka.client.joined import Joined
from streams.kafka.log.checkpoint import Checkpoint, decode_checkpoint
from streams.settings import Settings

CONNECT_SECONDS: Final = 10
REQUEST_SECONDS: Final = 5  # for the loops, which try again
SETUP_SECONDS: Final = 60  # for start-up and commands, which do not

_NOT_YET: Final = (
    KafkaError._TIMED_OUT,
    KafkaError._TRANSPORT,
    KafkaError._WAIT_COORD,
    KafkaError.NOT_COORDINATOR,
    KafkaError.COORDINATOR_NOT_AVAILABLE,
    KafkaError.COORDINATOR_LOAD_IN_PROGRESS,
)
_HAS_MEMBERS: Final = (KafkaError.UNKNOWN_MEMBER_ID, KafkaError.REBALANCE_IN_PROGRESS)

Answers = dict[int, Future[Any]]  # by partition


class Cluster:
    """Use it in a `with` block, which turns a Kafka error that escapes into a UserError.

    Its methods may be called from any thread.
    """

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.input_topics = Joined(settings.input_topic).names
        self.clients = Clients(settings)
        self._errors: deque[KafkaError] = deque(maxlen=100)
        self.admin = self.clients.admin(self._errors.append)
        self.is_mock = False  # librdkafka's built-in cluster, which has no admin API

    def __enter__(self) -> Self:
        deadline = time.monotonic() + CONNECT_SECONDS
        while not self._answers():
            refused = any(error.code() == KafkaError._AUTHENTICATION for error in self._errors)
            if refused or time.monotonic() > deadline:
                problem = cannot_connect(self.settings.bootstrap_servers, list(self._errors))
                self.admin.__exit__(None, None, None)
                raise UserError(self.settings.redact(str(problem)))
        return self

    def __exit__(self, _kind: object, failure: BaseException | None, _traceback: object) -> None:
        self.admin.__exit__(None, None, None)
        if isinstance(failure, KafkaException):
            error = error_of(failure)
            raise_if_lasting(error, "answer")
            raise UserError(
                f"Kafka at {self.settings.bootstrap_servers} failed a request: "
                f"{self.settings.redact(error.str())}. Check the brokers, and try again."
            ) from None

    def _answers(self) -> bool:
        try:
            metadata = self.admin.list_topics(self.input_topics[0], timeout=2)
        except KafkaException:
            self.admin.poll(0.1)
            return False
        self.is_mock = (metadata.cluster_id or "").startswith("mockCluster")
        return True

    def partition_count(self, topic: str, timeout: float = SETUP_SECONDS) -> int:
        """Zero if there is no such topic."""
        metadata = self.admin.list_topics(topic, timeout=timeout).topics[topic]
        if metadata.error is not None:
            raise_if_lasting(metadata.error, f"describe {topic}")
        return len(metadata.partitions)

    def partitions(self, topic: str, timeout: float = SETUP_SECONDS) -> list[int]:
        """Of a topic, or of several that are `Joined`. The offsets below are by these numbers."""
        joined = Joined(topic)
        return sorted(
            joined.number(name, partition)
            for name in joined.names
            for partition in range(self.partition_count(name, timeout))
        )

    def topic_configs(self, topics: Iterable[str]) -> dict[str, dict[str, str]]:
        if self.is_mock:
            return {topic: {} for topic in topics}
        resources = [ConfigResource(ResourceType.TOPIC, topic) for topic in topics]
        answers = self.admin.describe_configs(resources, request_timeout=SETUP_SECONDS)
        return {
            resource.name: {
                name: entry.value
                for name, entry in result(answer, f"describe the config of {resource.name}").items()
            }
            for resource, answer in answers.items()
        }

    def may_write(self, topic: str) -> bool:
        """True as well where the brokers do not say."""
        if self.is_mock:
            return True
        answers = self.admin.describe_topics(
            TopicCollection([topic]),
            include_authorized_operations=True,
            request_timeout=SETUP_SECONDS,
        )
        granted = result(answers[topic], f"describe {topic}").authorized_operations
        return not granted or AclOperation.WRITE in granted

    def starts(
        self, topic: str, partitions: Iterable[int], timeout: float = SETUP_SECONDS
    ) -> dict[int, int]:
        return self.offsets(topic, partitions, OffsetSpec.earliest(), timeout)

    def ends(
        self, topic: str, partitions: Iterable[int], timeout: float = SETUP_SECONDS
    ) -> dict[int, int]:
        return self.offsets(topic, partitions, OffsetSpec.latest(), timeout)

    def offsets(
        self, topic: str, partitions: Iterable[int], spec: OffsetSpec, timeout: float
    ) -> dict[int, int]:
        """Asks until `timeout`: a partition that is new, or has moved, has no leader at first."""
        wanted, deadline = list(partitions), time.monotonic() + timeout
        turn = min(timeout, REQUEST_SECONDS)
        while True:
            try:
                return offsets_in(self._ask(topic, wanted, spec, turn), topic)
            except KafkaException:
                if time.monotonic() > deadline:
                    raise
            time.sleep(0.2)
            with suppress(KafkaException):
                self.partitions(topic, turn)  # renews what is known of its leaders

    def ask_ends(self, topic: str, partitions: Iterable[int], timeout: float) -> Answers:
        """Open transactions count: the last stable offset would hide a commit in flight."""
        return self._ask(topic, partitions, OffsetSpec.latest(), timeout)

    def _ask(
        self, topic: str, partitions: Iterable[int], spec: OffsetSpec, timeout: float
    ) -> Answers:
        joined = Joined(topic)
        answers = self.admin.list_offsets(
            {TopicPartition(*joined.place(partition)): spec for partition in partitions},
            isolation_level=IsolationLevel.READ_UNCOMMITTED,
            request_timeout=timeout,
        )
        return {joined.number(at.topic, at.partition): answer for at, answer in answers.items()}

    def checkpoints(
        self, group: str, topic: str, partitions: Iterable[int], *, stable: bool
    ) -> dict[int, Checkpoint]:
        """What `group` has committed. With `stable`, fail while a transaction may change it."""
        joined = Joined(topic)
        places = [TopicPartition(*joined.place(partition)) for partition in partitions]
        # Not AdminClient.list_consumer_group_offsets: librdkafka 2.16 crashes the process if
        # the answer to that is NOT_COORDINATOR.
        with closing(self.clients.offset_reader(group, stable=stable)) as consumer:
            seconds = REQUEST_SECONDS if stable else SETUP_SECONDS
            committed = _committed(consumer, places, seconds, f"read the offsets of group {group}")
        for place in committed:
            if place.error is not None:
                raise KafkaException(place.error)
        return {
            joined.number(at.topic, at.partition): decode_checkpoint(at.offset, at.metadata or "")
            for at in committed
            if at.offset >= 0
        }

    def move_offsets(self, group: str, topic: str, checkpoints: Mapping[int, Checkpoint]) -> bool:
        """False if the group has members: the brokers then refuse."""
        offsets = [
            TopicPartition(topic, partition, point.offset, point.metadata())
            for partition, point in checkpoints.items()
        ]
        with closing(self.clients.offset_reader(group, stable=False)) as consumer:
            try:
                consumer.commit(offsets=offsets, asynchronous=False)
            except KafkaException as failure:
                if error_of(failure).code() not in _HAS_MEMBERS:
                    raise
                return False
        return True


def _committed(
    consumer: Consumer, places: list[TopicPartition], seconds: float, doing: str
) -> list[TopicPartition]:
    """A refusal to name the coordinator comes only through `poll`, so ask in short turns."""
    deadline = time.monotonic() + seconds
    turn = 1.0
    while True:
        try:
            return consumer.committed(places, turn)
        except KafkaException as failure:
            raise_if_lasting(error_of(failure), doing)
            while (notice := consumer.poll(0)) is not None:
                if error := notice.error():
                    raise_if_lasting(error, doing)
            if error_of(failure).code() not in _NOT_YET:
                raise
            if time.monotonic() > deadline:
                cause = f"Cannot {doing}: its coordinator is away, or a transaction on them is open"
                raise KafkaException(KafkaError(KafkaError._TIMED_OUT, cause)) from None
        time.sleep(0.05)
        turn = min(turn * 2, REQUEST_SECONDS)


def ask_coordinator(ask: Callable[[float], Future[Any]]) -> Future[Any]:
    """On a new cluster the first such request starts the coordinator, and may get no answer."""
    timeout = 1.0
    deadline = time.monotonic() + SETUP_SECONDS
    while True:
        answer = ask(timeout)
        failure = answer.exception()
        passing = isinstance(failure, KafkaException) and error_of(failure).code() in _NOT_YET
        if not passing or time.monotonic() > deadline:
            return answer
        time.sleep(0.2)
        timeout = min(timeout * 2, CONNECT_SECONDS)


def result(answer: Future[Any], doing: str) -> Any:
    """Wait for an admin request. Raises UserError if it is refused for good."""
    try:
        return answer.result()
    except KafkaException as failure:
        raise_if_lasting(error_of(failure), doing)
        raise


def offsets_in(answers: Answers, topic: str) -> dict[int, int]:
    """Raises KafkaException unless every partition's leader has answered."""
    offsets = {
        partition: result(answer, f"list the offsets of {topic}").offset
        for partition, answer in answers.items()
    }
    # For a leader that did not answer, librdkafka gives this offset and no error. Taken at its
    # word, it would make a changelog look empty and an outage look like silence.
    if OFFSET_INVALID in offsets.values():
        raise KafkaException(KafkaError(KafkaError._TIMED_OUT, f"A leader of {topic} is silent"))
    return offsets
