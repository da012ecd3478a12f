"""The topics: what the service would refuse, and what it would accept but should not have."""

from collections.abc import Collection, Iterator, Mapping
from typing import Final

from streams.doctor.findings import Finding, Severity, some_of
from streams.doctor.state import check_state
from streams.errors import NotAllowed
from streams.kafka.client.cluster import SETUP_SECONDS, Cluster
from streams.kafka.client.names import Names
from streams.kafka.topics import (
    check_cleanup,
    check_partitions,
    record_limit,
    require_input,
    risks_to_input,
    unbounded,
    wrong_policies,
)

_SLOW_COMPACTION_MS: Final = 3_600_000


def check_topics(cluster: Cluster, names: Names, outputs: Collection[str]) -> Iterator[Finding]:
    """Raises UserError where the service would."""
    settings = cluster.settings
    own = [topic for topic in outputs if topic != names.trades]
    own += [names.changelog, *([] if settings.keyed_by_link else [names.by_link])]
    for topic, count in require_input(cluster, own).items():
        yield Finding(Severity.OK, f"{topic} exists; partitions: {count}.")
    yield from (Finding(Severity.WARNING, risk) for risk in risks_to_input(cluster))
    if names.trades in cluster.input_topics:
        text = f"{names.trades} is an input topic, so the service would publish no trades."
        yield Finding(Severity.WARNING, text)
    elif _may_inspect(cluster, names.trades):
        own.append(names.trades)

    existing = [topic for topic in own if cluster.partition_count(topic)]
    if missing := [topic for topic in own if topic not in existing]:
        yield Finding(Severity.NOTE, f"The service will create {some_of(missing)}.")
    if not existing:
        return

    configs = cluster.topic_configs(existing)
    check_cleanup({names.changelog: {}, **configs}, names)
    for topic, config in configs.items():
        record_limit(cluster, topic, config)
    source = settings.input_topic if settings.keyed_by_link else names.by_link
    if names.changelog in existing and (partitions := cluster.partition_count(source)):
        check_partitions(cluster, names, source, partitions)
    yield Finding(Severity.OK, "The service would accept the settings of the topics that exist.")
    yield from _weaknesses(cluster, names, configs)
    yield from check_state(cluster, names)


def _may_inspect(cluster: Cluster, topic: str) -> bool:
    """If not, the check of permissions has said so."""
    try:
        if cluster.partition_count(topic):
            cluster.topic_configs([topic])
    except NotAllowed:
        return False
    return True


def _weaknesses(
    cluster: Cluster, names: Names, configs: Mapping[str, Mapping[str, str]]
) -> Iterator[Finding]:
    fragile = [topic for topic, config in configs.items() if _is_fragile(cluster, topic, config)]
    if fragile:
        yield Finding(
            Severity.WARNING,
            f"Losing one broker can lose committed records of {some_of(fragile)}. In production "
            "use 3 replicas, min.insync.replicas=2 and no unclean leader election.",
        )
    if int(configs.get(names.changelog, {}).get("segment.ms", 0)) > _SLOW_COMPACTION_MS:
        yield Finding(
            Severity.WARNING,
            f"{names.changelog} is compacted late, which slows restores. Set segment.ms=600000.",
        )
    if changing := unbounded(cluster.settings, configs, names):
        yield Finding(
            Severity.NOTE,
            f"The service will apply keep_results to {some_of(list(changing))}. "
            "That takes AlterConfigs on them.",
        )
    for topic, fault in wrong_policies(configs, names).items():
        yield Finding(Severity.PROBLEM if topic == names.lifecycle else Severity.WARNING, fault)


def _is_fragile(cluster: Cluster, topic: str, config: Mapping[str, str]) -> bool:
    partitions = cluster.admin.list_topics(topic, timeout=SETUP_SECONDS).topics[topic].partitions
    replicas = min(len(partition.replicas) for partition in partitions.values())
    in_sync = int(config.get("min.insync.replicas", 1))
    return min(replicas, in_sync) < 2 or config.get("unclean.leader.election.enable") == "true"
