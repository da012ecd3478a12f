"""Whether this login may do all that the service does."""

import time
from collections.abc import Collection, Iterator
from concurrent.futures import Future
from contextlib import closing
from typing import Any, Final

from confluent_kafka import KafkaError, KafkaException, TopicCollection
from confluent_kafka.admin import AclOperation
from confluent_kafka.cimpl import NewTopic

from streams.doctor.findings import Finding, Severity, some_of
from streams.errors import UserError
from streams.kafka.client.cluster import SETUP_SECONDS, Cluster, ask_coordinator
from streams.kafka.client.failures import error_of
from streams.kafka.client.names import Names
from streams.kafka.client.transactions import Transactions

_READ: Final = (AclOperation.READ,)
_WRITE: Final = (AclOperation.WRITE, AclOperation.DESCRIBE_CONFIGS)
_DENIED: Final = (
    KafkaError.TOPIC_AUTHORIZATION_FAILED,
    KafkaError.GROUP_AUTHORIZATION_FAILED,
    KafkaError.TRANSACTIONAL_ID_AUTHORIZATION_FAILED,
)

Rights = tuple[AclOperation, ...]
Lack = tuple[str, str]  # what is lacking, such as "Write on topic", and on which name


def check_permissions(
    cluster: Cluster, names: Names, outputs: Collection[str]
) -> Iterator[Finding]:
    topics: dict[str, Rights] = dict.fromkeys(outputs, _WRITE)
    topics |= dict.fromkeys(cluster.input_topics, _READ)
    topics[names.changelog] = _READ + _WRITE
    groups = [names.worker_group]
    if not cluster.settings.keyed_by_link:
        topics[names.by_link] = _READ + _WRITE
        groups.append(names.sequencer_group)

    lacks: dict[str, list[str]] = {}
    found = (*_on_topics(cluster, topics), *_on_groups(cluster, groups), *_on_id(cluster, names))
    for right, name in found:
        if name != names.trades or name in cluster.input_topics:
            lacks.setdefault(right, []).append(name)
    if lacks:
        details = tuple(f"{right} {some_of(where)}" for right, where in lacks.items())
        yield Finding(Severity.PROBLEM, "Grant these ACLs (docs/security.md):", details)
    else:
        yield Finding(Severity.OK, "This login may use the topics, the groups and transactions.")
    if names.trades not in cluster.input_topics and (
        for_trades := tuple(f"{right} {name}" for right, name in found if name == names.trades)
    ):
        text = "The service would run without its trades topic. To get it, grant:"
        yield Finding(Severity.WARNING, text, for_trades)


def _on_topics(cluster: Cluster, needs: dict[str, Rights]) -> Iterator[Lack]:
    answers = cluster.admin.describe_topics(
        TopicCollection(list(needs)),
        include_authorized_operations=True,
        request_timeout=SETUP_SECONDS,
    )
    for topic, answer in answers.items():
        if _refusal(answer) != KafkaError.UNKNOWN_TOPIC_OR_PART:
            yield from ((f"{right} on topic", topic) for right in _lacking(answer, needs[topic]))
        elif topic not in cluster.input_topics and not _may_create(cluster, topic):
            yield "Create on topic", topic


def _may_create(cluster: Cluster, topic: str) -> bool:
    answers = cluster.admin.create_topics(
        [NewTopic(topic, 1)], validate_only=True, request_timeout=SETUP_SECONDS
    )
    return _refusal(answers[topic]) not in _DENIED


def _on_groups(cluster: Cluster, groups: list[str]) -> Iterator[Lack]:
    for group in groups:
        answer = _describe_group(cluster, group)
        if _refusal(answer) != KafkaError.GROUP_ID_NOT_FOUND:
            yield from ((f"{right} on group", group) for right in _lacking(answer, _READ))


def _describe_group(cluster: Cluster, group: str) -> Future[Any]:
    return ask_coordinator(
        lambda timeout: cluster.admin.describe_consumer_groups(
            [group], include_authorized_operations=True, request_timeout=timeout
        )[group]
    )


def _on_id(cluster: Cluster, names: Names) -> Iterator[Lack]:
    """Kafka lists no rights on an id, so try one. Trying the service's own would fence it."""
    spare = names.worker_transactional_id("doctor")
    deadline = time.monotonic() + SETUP_SECONDS
    with closing(Transactions(cluster.clients.producer(1 << 16, spare), lambda: None)) as trial:
        try:
            while not trial.initialise():
                if time.monotonic() > deadline:
                    raise UserError(
                        "No transaction coordinator answers. A cluster of fewer than three brokers "
                        "needs transaction.state.log.replication.factor and "
                        "transaction.state.log.min.isr lowered."
                    )
        except KafkaException as failure:
            if error_of(failure).code() not in _DENIED:
                raise
            yield "Write on transactional ids that start with", f"{names.app_id}."


def _refusal(answer: Future[Any]) -> int | None:
    failure = answer.exception()
    return error_of(failure).code() if isinstance(failure, KafkaException) else None


def _lacking(answer: Future[Any], needed: Rights) -> list[str]:
    granted = [] if _refusal(answer) in _DENIED else answer.result().authorized_operations
    if granted is None:  # the brokers do not say
        return []
    return [right.name.title().replace("_", "") for right in needed if right not in granted]
