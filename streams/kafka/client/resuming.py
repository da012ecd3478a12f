"""Whether stored offsets and state belong together. The service and `doctor` both ask."""

from collections.abc import Mapping

from streams.errors import UserError
from streams.kafka.client.cluster import REQUEST_SECONDS, Cluster
from streams.kafka.client.failures import cannot_resume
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
    """The sequencer's offsets may be missing only if it has never written."""
    has_no_gap = bool(stored) and max(stored) < len(stored)  # new partitions have none yet
    if (has_no_gap and all(point.clock for point in stored.values())) or not by_link_partitions:
        return
    if any(cluster.ends(names.by_link, range(by_link_partitions), REQUEST_SECONDS).values()):
        raise cannot_resume(
            f"{names.by_link} has been written to, but the offsets of group "
            f"{names.sequencer_group} on {cluster.settings.input_topic} are gone: they expired, "
            "were deleted or were moved by hand, or the input topic is another.",
            "Put input_topic back if it was changed",
        )
