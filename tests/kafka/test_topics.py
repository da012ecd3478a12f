"""The application's topics: how they are created, and what happens when one is deleted."""

import io

import fastavro
import pytest
from confluent_kafka.admin import ConfigResource

from streams.kafka.client.cluster import Cluster
from streams.kafka.topics import configs_once_known, create_missing
from streams.settings import load_settings
from tests.kafka.app import App, logged
from tests.kafka.messages import SECOND, hit, now, quote


def delete(app: App, topic: str) -> None:
    app.broker.admin.delete_topics([topic])[topic].result()
    app.wait_for(lambda: topic not in app.broker.admin.list_topics(timeout=10).topics, "it to go")


def test_a_setting_that_the_cluster_refuses_is_left_out_and_named(app, capsys, caplog):
    wanted = {"cleanup.policy": "compact", "segment.ms": "600000", "not.allowed": "1"}
    with Cluster(load_settings(app.config)) as cluster:
        create_missing(cluster, {app.names.changelog: wanted}, 1)
        config = configs_once_known(cluster, [app.names.changelog])[app.names.changelog]
    assert (config["cleanup.policy"], config["segment.ms"]) == ("compact", "600000")
    assert "['not.allowed=1']" in capsys.readouterr().out + caplog.text


def test_by_link_has_a_retention_of_its_own_and_a_topic_made_again_is_noticed(app):
    app.create_raw(1)
    process = app.start()
    app.wait_for(lambda: logged(process, "running"), "the service")
    (answer,) = app.broker.admin.describe_configs(
        [ConfigResource("topic", app.names.by_link)]
    ).values()
    retention = answer.result()["retention.ms"]
    assert (retention.value, retention.is_default) == ("604800000", False)

    delete(app, app.names.outcomes)
    app.broker.create_topic(app.names.outcomes)
    (entry,) = app.wait_for(lambda: logged(process, "a topic was deleted and made again"), "it")
    assert f"{app.names.outcomes} is not compacted" in entry["cause"]


def test_outcomes_and_trades_stay_for_ever_until_keep_results_is_set(app):
    def after_a_start() -> set[tuple[frozenset[str], str]]:
        process = app.start()
        app.wait_for(lambda: logged(process, "started"), "the service")
        app.stop()
        with Cluster(load_settings(app.config)) as cluster:
            configs = cluster.topic_configs([app.names.outcomes, app.names.trades]).values()
        return {(frozenset(c["cleanup.policy"].split(",")), c["retention.ms"]) for c in configs}

    app.create_raw(1)
    assert {policy for policy, _ in after_a_start()} == {frozenset({"compact"})}
    delete(app, app.names.trades)  # so that one is created, and the other changed
    app.configure(keep_results="30d")
    assert after_a_start() == {(frozenset({"compact", "delete"}), "2592000000")}


def test_an_input_topic_with_the_trades_topics_name_is_left_alone(app):
    app.raw = app.names.trades
    app.configure(input_topic=app.raw)
    app.create_raw(1)
    app.send(quote(now(), "Q1", 3600), hit(now(), "Q1"))
    process = app.start()
    app.wait_for_events(2)
    app.stop()
    assert "is an input topic" in process.output()
    assert app.command("reset", "--outputs", "--yes").returncode == 0
    assert len(app.read(app.raw)) == 2


@pytest.mark.chaos
def test_the_service_does_not_bring_back_a_deleted_topic(start_cluster, app_id, tmp_path):
    cluster = start_cluster(settings={"auto.create.topics.enable": "true"})
    with App(cluster, app_id, tmp_path) as app:
        app.create_raw(1)
        process, topic = app.start(), app.names.decoded("Quote")
        app.wait_for(lambda: logged(process, "running"), "the service")
        delete(app, topic)
        app.send(quote(now(), "Q1", 3600))
        app.wait_for(lambda: logged(process, "transaction failed"), "the write to fail")
        assert topic not in cluster.admin.list_topics(timeout=10).topics
        assert logged(process, "a topic is missing: create it, or restart the service")


def test_plain_avro_with_event_timestamps(app):
    app.configure(plain_avro=True, event_timestamps=True)
    app.create_raw(1)
    sent = now() - 3600 * SECOND
    app.send(quote(sent, "Q1", 1), timestamp=sent // 1000)
    app.start()
    (expiry,) = app.wait_for(lambda: app.read(app.names.expiry), "the expiry")
    app.stop()
    assert expiry.timestamp()[1] == (sent + SECOND) // 1000
    quoted = app.read(app.names.lifecycle)[0]
    assert quoted.timestamp()[1] == sent // 1000
    schema = app.blueprint().schemas()["LifecycleEvent"]
    assert fastavro.schemaless_reader(io.BytesIO(quoted.value()), schema)["quote_id"] == "Q1"

    assert "QuoteID=Q1" in app.command("tail", "Quote", "--no-follow").stdout
    assert "2 events equal" in app.command("replay", "--from", "-2h", "--verify").stderr
    copy = ("--from", "-2h", "--output-app-id", f"{app.names.app_id}.copy")
    assert "Wrote 0" not in app.command("replay", *copy).stderr
    assert "Wrote 0" in app.command("replay", *copy).stderr
