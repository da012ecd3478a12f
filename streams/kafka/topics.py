"""The application's topics: created if they are missing, and checked before anything is read."""

import time
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import timedelta
from typing import Final

import structlog
from confluent_kafka import KafkaError, KafkaException
from confluent_kafka.admin import AlterConfigOpType, ConfigEntry, ConfigResource, ResourceType
from confluent_kafka.cimpl import NewTopic

from streams.errors import NotAllowed, UserError
from streams.kafka.client.cluster import SETUP_SECONDS, Cluster, result
from streams.kafka.client.failures import cannot_resume, error_of
from streams.kafka.client.names import Names
from streams.settings import Settings

TopicConfig = Mapping[str, str]

_BROKER_DEFAULT_BYTES: Final = 1_048_588
_LEAST_BYTES: Final = 8192
_MOST_BYTES_ASKED: Final = 8 << 20  # hosted clusters allow no more
_SHORT_RETENTION_MS: Final = 3_600_000
_SETTING_REFUSED: Final = (KafkaError.INVALID_CONFIG, KafkaError.POLICY_VIOLATION)
_BOUNDED: Final = "compact,delete"
_UNANSWERED: Final = (
    KafkaError._TIMED_OUT,
    KafkaError._TRANSPORT,
    KafkaError.REQUEST_TIMED_OUT,
    KafkaError.NOT_CONTROLLER,
)

CHANGELOG_CONFIG: Final = {
    "cleanup.policy": "compact",
    # Nearly every key ends as a tombstone. Without these a restore would read a day of them.
    "segment.ms": "600000",
    "segment.bytes": str(128 << 20),
    "min.cleanable.dirty.ratio": "0.2",
    "delete.retention.ms": "1800000",  # a restore must take less
}
# As long as the brokers keep a stopped group's offsets, whatever their default for topics.
BY_LINK_CONFIG: Final = {
    "cleanup.policy": "delete",
    "retention.ms": str(7 * 86_400_000),
    "retention.bytes": "-1",
}

log = structlog.get_logger()


@dataclass
class TopicLayout:
    """The topics as they were found. Sizes are what a record's key and value may come to."""

    source: str  # what the workers read: by-link, or the raw topic
    partitions: int  # of the source and the changelog
    raw_partitions: list[int]  # of all the input topics, as `Joined` numbers them
    output_bytes: int
    changelog_bytes: int
    by_link_bytes: int
    trade_bytes: int = 0  # 0 if there is no trades topic to write to


def prepare(cluster: Cluster, names: Names, outputs: Collection[str]) -> TopicLayout:
    settings = cluster.settings
    raw_counts = require_input(cluster, [*outputs, names.by_link, names.changelog])
    source = settings.input_topic if settings.keyed_by_link else names.by_link
    partitions = (
        cluster.partition_count(source)
        or cluster.partition_count(names.changelog)
        or settings.partitions
        or max(raw_counts.values())
    )

    wanted = output_configs(settings, names, outputs)
    wanted[names.changelog] = CHANGELOG_CONFIG
    if not settings.keyed_by_link:
        room = min(settings.limits.message_bytes + (128 << 10), _MOST_BYTES_ASKED)
        size = {"max.message.bytes": str(max(room, _BROKER_DEFAULT_BYTES))}
        wanted[names.by_link] = BY_LINK_CONFIG | size
    create_missing(cluster, wanted, partitions)

    configs = configs_once_known(cluster, wanted)
    check_cleanup(configs, names)
    layout = TopicLayout(
        source,
        cluster.partition_count(source),
        cluster.partitions(settings.input_topic),
        output_bytes=settle(cluster, names, {topic: configs[topic] for topic in outputs}),
        changelog_bytes=record_limit(cluster, names.changelog, configs[names.changelog]),
        by_link_bytes=record_limit(cluster, names.by_link, configs.get(names.by_link, {})),
    )
    check_partitions(cluster, names, source, layout.partitions)
    return layout


def output_configs(
    settings: Settings, names: Names, topics: Iterable[str]
) -> dict[str, TopicConfig]:
    stamping = {"message.timestamp.type": "CreateTime"} if settings.event_timestamps else {}
    revised = _bound(settings) or {"cleanup.policy": "compact"}
    return {
        topic: (revised if topic in names.revised else {"cleanup.policy": "delete"}) | stamping
        for topic in topics
    }


def _bound(settings: Settings) -> dict[str, str]:
    """What makes Kafka delete old outcomes and trades."""
    if settings.keep_results is None:
        return {}
    millis = settings.keep_results // timedelta(milliseconds=1)
    return {"cleanup.policy": _BOUNDED, "retention.ms": str(millis), "retention.bytes": "-1"}


def settle(cluster: Cluster, names: Names, configs: Mapping[str, TopicConfig]) -> int:
    """Applies `keep_results` to these outputs. Returns the largest record that all will take."""
    for topic, changes in unbounded(cluster.settings, configs, names).items():
        if not cluster.is_mock and _change(cluster, topic, changes):
            configs = {**configs, topic: {**configs[topic], **changes}}
    for fault in wrong_policies(configs, names).values():
        log.warning("a topic has the wrong cleanup.policy", cause=fault)
    return min(record_limit(cluster, topic, config) for topic, config in configs.items())


def unbounded(
    settings: Settings, configs: Mapping[str, TopicConfig], names: Names
) -> dict[str, TopicConfig]:
    """By topic: what must change for `keep_results` to hold."""
    needed = _bound(settings)
    return {
        topic: needed
        for topic, config in configs.items()
        if topic in names.revised
        and any({*config.get(name, "").split(",")} != {*needed[name].split(",")} for name in needed)
    }


def _change(cluster: Cluster, topic: str, changes: TopicConfig) -> bool:
    entries = [
        ConfigEntry(name, value, incremental_operation=AlterConfigOpType.SET)
        for name, value in changes.items()
    ]
    resource = ConfigResource(ResourceType.TOPIC, topic, incremental_configs=entries)
    answers = cluster.admin.incremental_alter_configs([resource], request_timeout=SETUP_SECONDS)
    try:
        answers[resource].result()
    except KafkaException as failure:
        log.warning(
            "keep_results does not hold: grant AlterConfigs on the topic, or set these yourself",
            topic=topic,
            settings=changes,
            cause=error_of(failure).str(),
        )
        return False
    log.info("changed a topic's settings for keep_results", topic=topic, settings=changes)
    return True


def create_missing(cluster: Cluster, topics: Mapping[str, TopicConfig], partitions: int) -> None:
    """Safe when several processes do it at once. Returns when the topics can be seen."""
    missing = [topic for topic in topics if not cluster.partition_count(topic)]
    if missing and cluster.is_mock:
        with cluster.clients.topic_maker() as producer:
            for topic in missing:
                producer.list_topics(topic, timeout=SETUP_SECONDS)
    elif missing:
        _create(cluster, {topic: topics[topic] for topic in missing}, partitions)
    deadline = time.monotonic() + SETUP_SECONDS
    for topic in missing:
        while not cluster.partition_count(topic):
            if time.monotonic() > deadline:
                raise UserError(f"The topic {topic} was created, but no broker lists it.")
            time.sleep(0.1)


def record_limit(cluster: Cluster, topic: str, config: TopicConfig) -> int:
    """The topic's limit, less room for the batch's header and for data that will not compress."""
    limit = int(config.get("max.message.bytes") or _BROKER_DEFAULT_BYTES)
    limit = min(limit, cluster.clients.max_message_bytes() or 1 << 26)
    if limit < _LEAST_BYTES:
        raise UserError(
            f"Records on {topic} are limited to {limit} bytes, too few to work with. Raise its "
            f"max.message.bytes, and message.max.bytes under [kafka], to {_LEAST_BYTES} or more."
        )
    return limit - 256 - limit // 1000


def partition_count_changed(topic: str, before: int, now: int) -> UserError:
    return cannot_resume(
        f"The partition count of {topic} changed: it has {now}, but the state was built on "
        f"{before}, so links would move away from their open dialogs."
    )


def require_input(cluster: Cluster, own_topics: list[str]) -> dict[str, int]:
    """How many partitions each input topic has."""
    return {one: _require(cluster, one, own_topics) for one in cluster.input_topics}


def _require(cluster: Cluster, topic: str, own_topics: list[str]) -> int:
    if topic in own_topics:
        raise UserError(f"The input topic {topic} is one that this application writes to.")
    if cluster.is_mock:
        create_missing(cluster, {topic: {}}, 1)
    partitions = cluster.partition_count(topic)
    if not partitions:
        raise UserError(
            f"The input topic {topic} does not exist on {cluster.settings.bootstrap_servers}. "
            "Name another with --input-topic, or create it: `quote-streams feed FILE` does."
        )
    return partitions


def risks_to_input(cluster: Cluster) -> Iterator[str]:
    """None is found by a login that may not see the topics' settings, as it need not."""
    for topic in cluster.input_topics:
        yield from _risks(cluster, topic)


def _risks(cluster: Cluster, topic: str) -> Iterator[str]:
    try:
        config = cluster.topic_configs([topic])[topic]
    except (UserError, KafkaException):
        return
    if "compact" in config.get("cleanup.policy", ""):
        yield (
            f"{topic} is compacted, so Kafka may delete a message unread once a later one has its "
            "key. Set cleanup.policy=delete on it."
        )
    elif 0 <= (retention := int(config.get("retention.ms", -1))) < _SHORT_RETENTION_MS:
        yield (
            f"{topic} keeps records for only {retention / 1000:g} s. If the service is down for "
            "longer, it cannot resume. Raise its retention.ms."
        )


def _create(cluster: Cluster, topics: Mapping[str, TopicConfig], partitions: int) -> None:
    for topic, error in _ask_to_create(cluster, topics, partitions).items():
        if error.code() not in _SETTING_REFUSED or not _create_with_less(
            cluster, topic, topics[topic], partitions, error
        ):
            raise (UserError if error.code() in _UNANSWERED else NotAllowed)(
                f"Cannot create the topic {topic}: {error.str().rstrip('.')}. Check the "
                "settings partitions and replication_factor, or create it as "
                "docs/service.md describes."
            )


def _create_with_less(
    cluster: Cluster, topic: str, config: TopicConfig, partitions: int, refusal: KafkaError
) -> bool:
    """A managed cluster allows only some settings. All but cleanup.policy can be done without."""
    least = {name: value for name, value in config.items() if name == "cleanup.policy"}
    if least == {"cleanup.policy": _BOUNDED}:  # the brokers' default might delete too soon
        least["retention.ms"] = config["retention.ms"]
    allowed = least | {
        name: value
        for name, value in config.items()
        if not _ask_to_create(cluster, {topic: least | {name: value}}, partitions, trial=True)
    }
    for kept in (allowed, least):  # a cluster need not apply its rules to a trial
        if not _ask_to_create(cluster, {topic: kept}, partitions):
            left_out = [f"{name}={value}" for name, value in config.items() if name not in kept]
            log.warning(
                "created a topic without the settings that the cluster refuses",
                topic=topic,
                left_out=left_out,
                cause=refusal.str(),
            )
            return True
    return False


def _ask_to_create(
    cluster: Cluster, topics: Mapping[str, TopicConfig], partitions: int, *, trial: bool = False
) -> dict[str, KafkaError]:
    """The refusals, by topic."""
    replicas = cluster.settings.replication_factor or -1
    answers = cluster.admin.create_topics(
        [NewTopic(name, partitions, replicas, config=dict(topics[name])) for name in topics],
        request_timeout=SETUP_SECONDS,
        operation_timeout=SETUP_SECONDS,
        validate_only=trial,
    )
    refusals = {}
    for topic, answer in answers.items():
        try:
            result(answer, f"create {topic}")
        except KafkaException as failure:
            if error_of(failure).code() != KafkaError.TOPIC_ALREADY_EXISTS:
                refusals[topic] = error_of(failure)
    return refusals


def configs_once_known(cluster: Cluster, topics: Iterable[str]) -> dict[str, dict[str, str]]:
    """The broker that is asked may hear of a new topic later than the one that listed it."""
    deadline = time.monotonic() + SETUP_SECONDS
    while True:
        try:
            return cluster.topic_configs(topics)
        except KafkaException:
            if time.monotonic() > deadline:
                raise
            time.sleep(0.2)


def check_cleanup(configs: Mapping[str, TopicConfig], names: Names) -> None:
    policy = configs[names.changelog].get("cleanup.policy", "compact")
    if policy != "compact":
        raise UserError(
            f"The changelog {names.changelog} is not just compacted: its cleanup.policy is "
            f"{policy}, so retention would delete live state. Set cleanup.policy=compact on it. "
            "If it may have lost records already, run `quote-streams reset`."
        )
    for topic in (names.by_link, names.dead_letter):
        if "compact" in configs.get(topic, {}).get("cleanup.policy", ""):
            raise UserError(
                f"The topic {topic} is compacted, so it would refuse records that have no key. "
                "Set cleanup.policy=delete on it."
            )


def wrong_policies(configs: Mapping[str, TopicConfig], names: Names) -> dict[str, str]:
    """By topic: those that the service can work with, at a cost to their readers."""
    faults = {}
    if configs.get(names.lifecycle, {}).get("cleanup.policy", "delete") != "delete":
        faults[names.lifecycle] = (
            f"{names.lifecycle} is compacted, which keeps only the last event of each link. "
            "Set cleanup.policy=delete on it."
        )
    for topic in names.revised:
        if "compact" not in configs.get(topic, {}).get("cleanup.policy", "compact"):
            faults[topic] = (
                f"{topic} is not compacted, so retention deletes {topic.rpartition('.')[2]}. "
                "Set cleanup.policy=compact on it."
            )
    return faults


def check_partitions(cluster: Cluster, names: Names, source: str, partitions: int) -> None:
    counts = {cluster.partition_count(names.changelog)}
    if not cluster.is_mock:
        stored = cluster.checkpoints(names.worker_group, source, range(partitions), stable=False)
        counts |= {point.partitions for point in stored.values() if point.is_ours()}
    for count in counts - {partitions}:
        raise partition_count_changed(source, count, partitions)
