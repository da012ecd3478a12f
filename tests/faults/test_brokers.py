"""The brokers fail under a running service."""

import time

import pytest
from confluent_kafka import KafkaException

from streams.kafka.client.cluster import Cluster
from streams.settings import Settings
from tests.faults.stage import PARTITIONS, under_traffic
from tests.faults.verdict import assert_exactly_once
from tests.kafka.app import App, logged
from tests.kafka.messages import hit, now, quote

pytestmark = [pytest.mark.chaos, pytest.mark.timeout(900)]

# A lone broker leaves its partitions leaderless during a controlled shutdown, and for a moment as
# it starts. Kafka 4.4.0 drops the markers of transactions that end then: see docs/failures.md.
KEEPING_MARKERS = {
    "controlled.shutdown.enable": "false",
    "transaction.abort.timed.out.transaction.cleanup.interval.ms": 40_000,
}


def test_a_broker_restart_and_then_an_outage_past_the_transaction_timeout(
    start_cluster, app_id, tmp_path, keyed
):
    cluster = start_cluster(settings=KEEPING_MARKERS)
    [node] = cluster.nodes
    with App(cluster, app_id, tmp_path, keyed_by_link=keyed) as app:
        with under_traffic(app) as stage:
            stage.start_working(2)
            node.stop()
            node.start()
            stage.wait_for_output()
            node.kill()
            time.sleep(20)  # twice transaction.timeout.ms
            node.start()
            stage.wait_for_output()
        assert_exactly_once(app)


def test_losing_each_leader_of_a_three_broker_cluster(start_cluster, app_id, tmp_path, keyed):
    cluster = start_cluster(3)
    with App(cluster, app_id, tmp_path, keyed_by_link=keyed) as app:
        with under_traffic(app) as stage:
            stage.start_working(2)
            for topic in (app.names.changelog, app.raw):
                leader = cluster.leader(topic, 0)
                leader.kill()
                stage.wait_for_output()
                leader.start()
                app.wait_for(lambda: in_sync(cluster), "the replicas to catch up")
        assert len(app.ends(app.raw)) == PARTITIONS
        assert_exactly_once(app)


def test_a_rolling_restart_takes_away_each_coordinator_in_turn(start_cluster, app_id, tmp_path):
    """Output must flow while each broker is away, and not only once it is back."""
    cluster = start_cluster(3)
    with App(cluster, app_id, tmp_path) as app:
        with under_traffic(app) as stage:
            stage.start_working(1)
            for node in cluster.nodes:
                node.stop()
                stage.wait_for_output()
                node.start()
                app.wait_for(lambda: in_sync(cluster), "the replicas to catch up")
        assert_exactly_once(app)


def test_time_stands_still_while_the_brokers_are_away(start_cluster, app_id, tmp_path, keyed):
    """The hit is sent in time, and reaches the topic only when the broker is back."""
    cluster = start_cluster()
    with App(cluster, app_id, tmp_path, keyed_by_link=keyed) as app:
        app.create_raw(1)
        process = app.start()
        app.wait_for(lambda: logged(process, "running"), "the service")
        producer = app.producer(reconnect_backoff_max_ms=200)
        producer.produce(app.raw, quote(now(), "Q1", seconds=10))
        app.wait_for_events(1)
        cluster.nodes[0].kill()
        producer.produce(app.raw, hit(now(), "Q1"))
        time.sleep(12)
        cluster.nodes[0].start()
        assert [event["type"] for event in app.wait_for_events(2)] == ["QUOTED", "HIT"]


def test_a_leader_that_does_not_answer_is_not_taken_for_an_empty_partition(start_cluster):
    brokers = start_cluster()
    topic = brokers.create_topic("ends", 1)
    with Cluster(Settings(bootstrap_servers=brokers.bootstrap_servers)) as cluster:
        assert cluster.ends(topic, [0]) == {0: 0}
        brokers.nodes[0].kill()
        with pytest.raises(KafkaException):
            cluster.ends(topic, [0], timeout=2)


def in_sync(cluster) -> bool:
    topics = cluster.admin.list_topics(timeout=10).topics.values()
    partitions = [partition for topic in topics for partition in topic.partitions.values()]
    return all(len(partition.isrs) == len(cluster.nodes) for partition in partitions)
