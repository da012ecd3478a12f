"""Every check, in order. One that fails does not keep the others from running."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack

from confluent_kafka import KafkaException

from streams.doctor.findings import Finding, Severity
from streams.doctor.joining import check_joining
from streams.doctor.permissions import check_permissions
from streams.doctor.registry import check_registry
from streams.doctor.sample import Sampled, take_sample
from streams.doctor.timing import check_spread, check_timestamps, check_timing
from streams.doctor.topics import check_topics
from streams.doctor.traffic import check_decoding, check_keying
from streams.errors import UserError
from streams.kafka import service
from streams.kafka.client.cluster import SETUP_SECONDS, Cluster
from streams.kafka.client.failures import error_of
from streams.kafka.client.joined import Joined
from streams.kafka.client.names import Names
from streams.learning.learner import Lesson, learn
from streams.learning.sample import whole
from streams.pipeline import Blueprint
from streams.settings import Settings

Section = tuple[str, Iterator[Finding]]
OnLesson = Callable[[Lesson], None]


def check_logs(lesson: Lesson, blueprint: Blueprint) -> Iterator[Section]:
    """The checks that need no Kafka."""
    sample = [
        Sampled(one.entry.frame, one.entry.header, one.source, 0, one.entry.log_time)
        for one in lesson.sample.messages
    ]
    yield "Decoding", check_decoding(sample, blueprint)
    yield "Joining", check_joining(lesson)
    yield "Timing", check_timing(sample[: lesson.sample.unbroken], blueprint)


def check_up(
    settings: Settings, blueprint: Blueprint, sample_size: int, on_lesson: OnLesson
) -> Iterator[Section]:
    """Read each section's findings before asking for the next section."""
    names = Names(settings.app_id)
    outputs = names.outputs(blueprint.catalog.names.values())
    with ExitStack() as stack:
        try:
            cluster = stack.enter_context(Cluster(settings))
        except UserError as error:
            yield "Connection", iter([Finding(Severity.PROBLEM, str(error))])
        else:
            yield "Connection", _to_the_end(_check_connection(cluster))
            yield "Permissions", _to_the_end(check_permissions(cluster, names, outputs))
            yield "Topics", _to_the_end(check_topics(cluster, names, outputs))
            traffic = _check_traffic(cluster, blueprint, sample_size, on_lesson)
            yield "Traffic", _to_the_end(traffic)
    findings = check_registry(settings.registry, blueprint, outputs, is_plain=settings.plain_avro)
    yield "Schema registry", _to_the_end(findings)


def _to_the_end(findings: Iterator[Finding]) -> Iterator[Finding]:
    try:
        yield from findings
    except UserError as error:
        yield Finding(Severity.PROBLEM, str(error))
    except KafkaException as failure:
        cause = error_of(failure)
        yield Finding(Severity.PROBLEM, f"Kafka failed a request: {cause.name()}, {cause.str()}.")


def _check_connection(cluster: Cluster) -> Iterator[Finding]:
    settings = cluster.settings
    brokers = cluster.admin.list_topics(cluster.input_topics[0], timeout=SETUP_SECONDS).brokers
    protocol = settings.librdkafka().get("security.protocol", "PLAINTEXT").upper()
    yield Finding(
        Severity.OK,
        f"{settings.bootstrap_servers} answers over {protocol}; brokers: {len(brokers)}.",
    )


def _check_traffic(
    cluster: Cluster, blueprint: Blueprint, size: int, on_lesson: OnLesson
) -> Iterator[Finding]:
    settings = cluster.settings
    sample, stalled, senders = take_sample(cluster, blueprint.data_tags, size)
    if stalled:
        topic, partition = Joined(settings.input_topic).place(stalled[0])
        yield Finding(
            Severity.WARNING,
            f"Partition {partition} of {topic} cannot be read to its end. If a "
            "producer has left a transaction open there, the service waits until that ends.",
        )
    if sample:
        yield from check_decoding(sample, blueprint)
        yield from check_keying(sample, blueprint, keyed_by_link=settings.keyed_by_link)
        lesson = learn(whole(one.entry() for one in sample), settings)
        on_lesson(lesson)
        yield from check_joining(lesson)
        yield from check_timing(sample, blueprint)
        yield from check_timestamps(senders)
        yield from check_spread(sample)
    elif not stalled:
        yield Finding(Severity.WARNING, f"{settings.input_topic} has no records to sample.")
    service.check_keying(settings)
