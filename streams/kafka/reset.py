"""Forgets an application's state and position. The raw topic is never touched."""

import time
from dataclasses import dataclass

from confluent_kafka import ConsumerGroupState, KafkaError, KafkaException

from streams.errors import UserError
from streams.kafka.client.cluster import SETUP_SECONDS, Cluster, ask_coordinator, result
from streams.kafka.client.failures import error_of
from streams.kafka.client.names import Names


@dataclass(frozen=True)
class Reset:
    """What there is to delete."""

    topics: list[str]
    groups: list[str]


def plan_reset(cluster: Cluster, names: Names, outputs: list[str]) -> Reset:
    """Raises UserError while the application is running. `outputs` are deleted as well."""
    groups = [
        group for group in (names.worker_group, names.sequencer_group) if _used(cluster, group)
    ]
    topics = [names.changelog, names.by_link, *outputs]
    for topic in set(cluster.input_topics) & set(topics):
        raise UserError(
            f"The input topic {topic} is among those that would be "
            "deleted. Check --app-id and --input-topic."
        )
    return Reset([topic for topic in topics if cluster.partition_count(topic)], groups)


def carry_out(cluster: Cluster, reset: Reset) -> None:
    """Groups go first: the brokers refuse that if a process has started since the plan was made.

    If this is cut short, the service refuses the half that is left, and it can be run again.
    """
    for group in reset.groups:
        answers = cluster.admin.delete_consumer_groups([group], request_timeout=SETUP_SECONDS)
        try:
            result(answers[group], f"delete group {group}")
        except KafkaException as failure:
            if error_of(failure).code() != KafkaError.GROUP_ID_NOT_FOUND:
                raise
    if reset.topics:
        answers = cluster.admin.delete_topics(
            reset.topics, request_timeout=SETUP_SECONDS, operation_timeout=SETUP_SECONDS
        )
        for topic, answer in answers.items():
            result(answer, f"delete {topic}")
    deadline = time.monotonic() + SETUP_SECONDS
    while any(map(cluster.partition_count, reset.topics)):
        if time.monotonic() > deadline:
            raise UserError("The brokers still list the deleted topics. Run reset again.")
        time.sleep(0.1)


def _used(cluster: Cluster, group: str) -> bool:
    describe = cluster.admin.describe_consumer_groups
    answer = ask_coordinator(lambda seconds: describe([group], request_timeout=seconds)[group])
    try:
        description = result(answer, f"describe group {group}")
    except KafkaException as failure:
        if error_of(failure).code() == KafkaError.GROUP_ID_NOT_FOUND:
            return False
        raise
    if description.members:
        hosts = ", ".join(sorted({member.host.lstrip("/") for member in description.members}))
        raise UserError(
            f"The application is running: group {group} has members on {hosts}. Stop every "
            "process first. One that was killed stays a member until its session times out."
        )
    return bool(description.state != ConsumerGroupState.DEAD)
