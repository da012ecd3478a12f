"""The one output that can be done without: a login that was set up before it may lack rights."""

import structlog

from streams.errors import NotAllowed
from streams.kafka.client.cluster import Cluster
from streams.kafka.client.names import Names
from streams.kafka.topics import configs_once_known, create_missing, output_configs, settle
from streams.kafka.wire_format import choose_wire_format
from streams.pipeline import Blueprint

log = structlog.get_logger()


def prepare_trades(cluster: Cluster, blueprint: Blueprint, names: Names, partitions: int) -> int:
    """The size of the largest record that the topic takes, or 0 if it may not be used.

    Only a refusal gives 0. An outage raises, so that it cannot cost a run its trades.
    """
    topic = names.trades
    try:
        if topic in cluster.input_topics:
            raise NotAllowed(f"{topic} is an input topic. Another app_id would avoid that.")
        choose_wire_format(cluster.settings, blueprint, {topic: "Trade"})
        create_missing(cluster, output_configs(cluster.settings, names, [topic]), partitions)
        config = configs_once_known(cluster, [topic])
        if not cluster.may_write(topic):
            raise NotAllowed(f"This user lacks Write on {topic}: see docs/security.md.")
        return settle(cluster, names, config)
    except NotAllowed as refusal:
        log.warning(
            "running without the trades topic: remove the cause and start again to get it",
            topic=topic,
            cause=cluster.settings.redact(str(refusal)),
        )
        return 0


def has_trades_topic(cluster: Cluster, names: Names) -> bool:
    """Whether it exists as an output, as far as this login may see."""
    try:
        return (
            names.trades not in cluster.input_topics and cluster.partition_count(names.trades) > 0
        )
    except NotAllowed:
        return False
