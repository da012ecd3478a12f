"""Whether stored offsets and state belong together. The service and `doctor` both ask."""

from collections.abc import Mapping
from dataclasses import replace

from streams.errors import UserError
from streams.kafka.client.cluster import REQUEST_SECONDS, Cluster
from streams.kafka.client.failures import cannot_resume
from streams.kafka.client.joined import Joined
from streams.kafka.client.names import Names
from streams.kafka.log.checkpoint import Checkpoint


def offsets_gone(names: Names, source: str, partition: int) -> UserError:
    return cannot_resume(
        f"{names.changelog} holds state, but the offsets of group {names.worker_group} on "
        f"{source}, partition {partition}, are gone: they expired, were deleted or were moved by "
        "hand, or a setting changed.",
        "Put input_topic and keyed_by_link back if they were changed",
    )


def state_gone(names: Names, source: str, partition: int) -> UserError:
    return cannot_resume(
        f"Group {names.worker_group} has offsets on {source}, partition {partition}, but the "
        f"state that goes with them is gone: {names.changelog} was deleted or emptied."
    )


def input_gone(topic: str, partition: int, evidence: str) -> UserError:
    return cannot_resume(
        f"The next record of {topic}, partition {partition}, is no longer there: retention "
        f"deleted it unread, or the topic was truncated or made anew ({evidence})."
    )


def check_sequencer(
    cluster: Cluster, names: Names, stored: Mapping[int, Checkpoint], by_link_partitions: int
) -> None:
    """The sequencer's offsets may be missing only if it has never written.

    A partition or a topic that has been added has none of its own yet.
    """
    joined = Joined(cluster.settings.input_topic)
    by_topic: dict[str, dict[int, Checkpoint]] = {}
    for number, point in stored.items():
        name, partition = joined.place(number)
        by_topic.setdefault(name, {})[partition] = point
    begun = [points for points in by_topic.values() if any(one.clock for one in points.values())]
    is_whole = all(
        max(points) < len(points) and all(one.clock for one in points.values()) for points in begun
    )
    if (begun and is_whole) or not by_link_partitions:
        return
    if any(cluster.ends(names.by_link, range(by_link_partitions), REQUEST_SECONDS).values()):
        raise cannot_resume(
            f"{names.by_link} has been written to, but the offsets of group "
            f"{names.sequencer_group} on {cluster.settings.input_topic} are gone: they expired, "
            "were deleted or were moved by hand, or the input topic is another.",
            "Put input_topic back if it was changed",
        )


def last_message(stored: Mapping[int, Checkpoint]) -> int | None:
    """From the sequencer's offsets. Where they do not say, it is no later than their clock."""
    times = [
        point.clock.log_time if point.last_message is None else point.last_message
        for point in stored.values()
        if point.clock
    ]
    return max(times, default=None)


def past_deleted_ticks(cluster: Cluster, names: Names) -> dict[int, Checkpoint]:
    """The workers' offsets that retention has passed with no loss, moved to where by-link starts.

    A stop often leaves ticks and transaction markers unread. Neither changes any event.
    """
    partitions = range(cluster.partition_count(names.by_link))
    if not partitions:
        return {}
    starts = cluster.starts(names.by_link, partitions)

    def passed(*, stable: bool) -> dict[int, Checkpoint]:
        stored = cluster.checkpoints(names.worker_group, names.by_link, partitions, stable=stable)
        return {at: point for at, point in stored.items() if point.offset < starts[at]}

    if not any(starts.values()) or not passed(stable=False):  # which waits for no transaction
        return {}
    raw, ends = cluster.settings.input_topic, cluster.ends(names.by_link, partitions)
    sequenced = cluster.checkpoints(
        names.sequencer_group, raw, cluster.partitions(raw), stable=True
    )
    latest = last_message(sequenced)

    def lost_nothing(partition: int, point: Checkpoint) -> bool:
        if point.offset + 1 == ends[partition]:  # the last offset is always a marker's
            return True
        return point.worked_until is not None and latest is not None and point.worked_until > latest

    return {
        at: replace(point, offset=starts[at], items_done=None)
        for at, point in passed(stable=True).items()
        if lost_nothing(at, point)
    }
