"""What the service will not start on, and the reset that clears it."""

import pytest
from confluent_kafka import ConsumerGroupTopicPartitions, TopicPartition
from confluent_kafka.admin import NewPartitions

from streams.kafka.log.checkpoint import FORMAT
from tests.kafka.app import App, logged
from tests.kafka.messages import now, quote
from tests.support.broker import Broker
from tests.support.processes import free_port

chaos = pytest.mark.chaos


def leave_state(app: App) -> None:
    app.create_raw(1)
    app.start()
    app.send(quote(now(), "Q1", 3600))
    app.wait_for_events(1)
    app.stop()


def refusal_foreseen(app: App) -> str:
    """The service's refusal, which `doctor` must give too."""
    checkup = app.command("doctor")
    error = app.refusal()
    assert checkup.returncode == 1
    assert " ".join(error.split()[:12]) in " ".join(checkup.stdout.split())
    return error


def grow(app: App, *topics: str) -> None:
    for topic in topics:
        app.broker.admin.create_partitions([NewPartitions(topic, 2)])[topic].result()
    app.wait_for(lambda: len(app.ends(*topics)) == 2 * len(topics), "the new partitions")


def delete_group(app: App, group: str) -> None:
    app.broker.admin.delete_consumer_groups([group])[group].result()


def test_an_unreachable_broker(app_id, tmp_path):
    nowhere = f"127.0.0.1:{free_port()}"
    error = App(Broker(nowhere), app_id, tmp_path).refusal()
    assert f"Cannot reach Kafka at {nowhere}" in error and "--bootstrap-servers" in error


def test_a_stop_does_not_wait_for_an_unreachable_broker(app_id, tmp_path):
    app = App(Broker(f"127.0.0.1:{free_port()}"), app_id, tmp_path)
    process = app.start()
    app.wait_for(lambda: logged(process, "starting"), "the start")
    assert process.stop() == 0 and "Cannot reach" not in process.output()


def test_a_missing_input_topic(app):
    error = app.refusal()
    assert f"{app.raw} does not exist" in error and "--input-topic" in error


def test_keyed_by_link_with_parties_needs_confirming(app):
    app.configure(keyed_by_link=True, parties={"BANK": ["BANK_PX", "BANK_TRD"]})
    assert "keying_confirmed = true" in app.refusal()


def test_a_changelog_that_is_not_compacted(app):
    app.create_raw(1)
    app.broker.create_topic(app.names.changelog, 1)
    assert "Set cleanup.policy=compact" in app.refusal()


def test_a_changed_partition_count_even_if_the_changelog_follows(either_app):
    app = either_app
    leave_state(app)
    for topic in (app.raw if app.keyed else app.names.by_link, app.names.changelog):
        grow(app, topic)
        assert "it has 2, but the state was built on 1" in app.refusal()


@chaos
def test_a_partition_count_that_changes_under_a_running_service(app):
    app.configure(keyed_by_link=True)
    app.create_raw(1)
    process = app.start()
    app.wait_for(lambda: logged(process, "running"), "the service")
    app.broker.admin.create_partitions([NewPartitions(app.raw, 2)])[app.raw].result()
    assert process.process.wait(120) == 1
    assert "it has 2, but the state was built on 1" in process.output()


def test_state_without_offsets_until_it_is_reset(app):
    leave_state(app)
    assert "offsets and state belong together" in app.command("doctor").stdout
    delete_group(app, app.names.worker_group)
    error = refusal_foreseen(app)
    assert "holds state, but the offsets" in error and "quote-streams reset" in error

    asked = app.command("reset")
    assert asked.returncode == 1 and f"topic {app.names.changelog}" in asked.stderr
    assert app.read(app.names.changelog)
    assert app.command("reset", "--yes").returncode == 0
    process = app.start()
    first, again = app.wait_for_events(2)
    assert first == again

    refused = app.command("reset", "--yes", "--outputs")
    assert refused.returncode == 1 and "is running" in refused.stderr
    assert process.stop() == 0
    assert app.command("reset", "--yes", "--outputs").returncode == 0

    def left() -> list[str]:
        return [t for t in app.broker.admin.list_topics().topics if t.startswith(app.names.app_id)]

    assert left() == [app.raw]
    assert len(app.read(app.raw)) == 1


@chaos
def test_the_sequencers_offsets_are_gone(app):
    leave_state(app)
    delete_group(app, app.names.sequencer_group)
    error = refusal_foreseen(app)
    assert f"offsets of group {app.names.sequencer_group} on {app.raw} are gone" in error


@chaos
def test_keyed_by_link_changed(either_app):
    leave_state(either_app)
    either_app.configure(keyed_by_link=not either_app.keyed)
    assert "Put input_topic and keyed_by_link back" in refusal_foreseen(either_app)


@chaos
def test_an_output_topic_that_is_deleted_is_named(app):
    leave_state(app)
    process, topic = app.start(), app.names.decoded("Quote")
    app.wait_for(lambda: logged(process, "running"), "the service")
    app.broker.admin.delete_topics([topic])[topic].result()
    app.send(quote(now(), "Q2", 3600))
    complaint = "a topic is missing: create it, or restart the service"
    assert app.wait_for(lambda: logged(process, complaint), "the complaint")[0]["topic"] == topic
    app.broker.create_topic(topic)
    assert app.wait_for_events(2)[1]["quote_id"] == "Q2"


@chaos
def test_offsets_without_their_changelog(app):
    leave_state(app)
    app.broker.admin.delete_topics([app.names.changelog])[app.names.changelog].result()
    app.wait_for(lambda: not app.ends(app.names.changelog), "the topic to go")
    assert "was deleted or emptied" in refusal_foreseen(app)


@chaos
def test_offsets_moved_by_hand_and_offsets_of_a_newer_release(app):
    app.configure(keyed_by_link=True)
    leave_state(app)
    group = app.names.worker_group
    for metadata, cause in (("", "moved by hand"), (f'{{"quote_streams":{FORMAT + 1}}}', "newer")):
        request = ConsumerGroupTopicPartitions(group, [TopicPartition(app.raw, 0, 0, metadata)])
        app.broker.admin.alter_consumer_group_offsets([request])[group].result()
        assert cause in app.refusal()


@chaos
def test_input_deleted_before_it_was_read(either_app):
    app = either_app
    leave_state(app)
    app.send(quote(now(), "Q2", 3600), quote(now(), "Q3", 3600))
    for answer in app.broker.admin.delete_records([TopicPartition(app.raw, 0, 2)]).values():
        answer.result()
    assert "retention deleted it unread" in refusal_foreseen(app)


def test_stored_records_of_a_newer_format(app):
    leave_state(app)
    app.send(b"\x02future", topic=app.names.by_link)
    assert "its format is 2" in app.refusal()
    state = next(r for r in app.read(app.names.changelog) if r.value() and r.key()[0] != 0)
    app.send(b"\x7e" + state.value()[1:], topic=app.names.changelog, key=state.key())
    assert "The changelog has format 126" in app.refusal()
