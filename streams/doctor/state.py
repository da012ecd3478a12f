"""Whether the service could go on from the offsets and the state that it has stored."""

from collections.abc import Iterator

from streams.doctor.findings import Finding, Severity
from streams.kafka.client.cluster import Cluster
from streams.kafka.client.joined import Joined
from streams.kafka.client.names import Names
from streams.kafka.client.resuming import (
    check_sequencer,
    input_gone,
    offsets_gone,
    past_deleted_ticks,
    state_gone,
)
from streams.kafka.log.checkpoint import Checkpoint
from streams.replay.extent import Extent
from streams.replay.scan import peek


def check_state(cluster: Cluster, names: Names) -> Iterator[Finding]:
    """Raises UserError where the service would."""
    source = raw = cluster.settings.input_topic
    if not cluster.settings.keyed_by_link:
        source = names.by_link
        stored = _offsets(cluster, names.sequencer_group, raw, {})
        check_sequencer(cluster, names, stored, cluster.partition_count(names.by_link))

    # A running service may make its first commit meanwhile, hence the two looks at the offsets.
    worked_before = _worked(cluster, names, source)
    with_state = _partitions_with_state(cluster, names)
    if without_state := worked_before - with_state:
        raise state_gone(names, source, min(without_state))
    if without_offsets := with_state - _worked(cluster, names, source):
        raise offsets_gone(names, source, min(without_offsets))
    if with_state:
        yield Finding(Severity.OK, "The stored offsets and state belong together.")


def _worked(cluster: Cluster, names: Names, source: str) -> set[int]:
    moved = past_deleted_ticks(cluster, names) if source == names.by_link else {}
    stored = _offsets(cluster, names.worker_group, source, moved)
    return {partition for partition, point in stored.items() if point.is_ours()}


def _offsets(
    cluster: Cluster, group: str, topic: str, moved: dict[int, Checkpoint]
) -> dict[int, Checkpoint]:
    """Raises UserError if one is outside what the topic holds."""
    partitions = cluster.partitions(topic)
    if not partitions:
        return {}
    starts = cluster.starts(topic, partitions)
    stored = cluster.checkpoints(group, topic, partitions, stable=False) | moved
    ends = cluster.ends(topic, partitions)
    for at, point in stored.items():
        if not starts[at] <= point.offset <= ends[at]:
            evidence = f"offset {point.offset} is outside {starts[at]} to {ends[at]}"
            raise input_gone(*Joined(topic).place(at), evidence)
    return stored


def _partitions_with_state(cluster: Cluster, names: Names) -> set[int]:
    if not cluster.partition_count(names.changelog):
        return set()
    log = Extent(cluster, names.changelog)
    return {
        at
        for at in log.partitions
        if peek(cluster, log.topic, at, range(log.starts[at], log.ends[at]))
    }
