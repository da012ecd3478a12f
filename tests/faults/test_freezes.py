"""A process stops past its group timeout, is replaced, and wakes to finish its transaction."""

from signal import SIGSTOP

import pytest

from tests.faults.rigged import NEVER_TIMES_OUT, Sabotage, Step
from tests.faults.stage import under_traffic, wake
from tests.faults.verdict import NotExactlyOnce, assert_exactly_once, sequenced_log
from tests.kafka.app import logged
from tests.kafka.messages import now, quote

chaos = pytest.mark.chaos


def freeze_until_replaced(app, step: Step, sabotage: Sabotage = Sabotage.NONE) -> str:
    """The step's transaction never times out, so only fencing can stop it. Returns the log.

    The other role's does: the freeze may catch that one with its offsets sent.
    """
    with under_traffic(app, sabotage=sabotage) as stage:
        (stage.controls / NEVER_TIMES_OUT).write_text(step.partition("-")[0])
        zombie = stage.start()
        stage.wait_for_output()
        stage.strike(step, SIGSTOP)
        group, topic = app.names.worker_group, app.raw if app.keyed else app.names.by_link
        if step is Step.SEQUENCER_FLUSHED:
            group, topic = app.names.sequencer_group, app.raw
        ends = app.ends(topic)
        stage.wait_until_running([stage.start()])
        app.wait_for_offsets(group, ends)
        wake(zombie)
        app.wait_for(lambda: logged(zombie, "partitions lost") or not zombie.running, "its fate")
        stage.wait_for_output()
    return zombie.output()


@pytest.mark.parametrize(
    ("keyed", "protocol"),
    [
        (True, "consumer"),
        pytest.param(True, "classic", marks=chaos),
        pytest.param(False, "consumer", marks=chaos),
        pytest.param(False, "classic", marks=chaos),
    ],
)
def test_worker_frozen_with_an_expiry_in_hand_is_fenced(either_app, protocol):
    either_app.configure(group_protocol=protocol)
    log = freeze_until_replaced(either_app, Step.WORKER_EXPIRING)
    assert_exactly_once(either_app)
    assert "transaction failed" in log


@pytest.mark.parametrize("protocol", ["classic", pytest.param("consumer", marks=chaos)])
def test_frozen_sequencer_is_fenced(app, protocol):
    app.configure(group_protocol=protocol)
    log = freeze_until_replaced(app, Step.SEQUENCER_FLUSHED)
    assert_exactly_once(app)
    assert "sequencer failed" in log


@pytest.mark.parametrize("keyed", [pytest.param(False, marks=chaos), True])
def test_the_suite_fails_without_fencing_by_the_group(either_app):
    freeze_until_replaced(either_app, Step.WORKER_EXPIRING, Sabotage.GROUP_FENCING)
    with pytest.raises(NotExactlyOnce) as failure:
        assert_exactly_once(either_app)
    assert failure.value.extra[either_app.names.expiry]


@chaos
def test_the_suite_fails_without_fencing_of_the_sequencer(app):
    freeze_until_replaced(app, Step.SEQUENCER_FLUSHED, Sabotage.SEQUENCER_FENCING)
    with pytest.raises(NotExactlyOnce) as failure:
        assert_exactly_once(app)
    assert failure.value.extra[app.names.decoded("Quote")]
    with pytest.raises(AssertionError, match=r"doubled or out of order|log time went back"):
        sequenced_log(app, app.blueprint())


@chaos
def test_a_deadline_that_falls_due_on_a_silent_topic_during_a_freeze_fires_once(either_app):
    app = either_app
    app.create_raw(1)
    zombie = app.start()
    app.wait_for(lambda: logged(zombie, "running"), "the first process")
    app.send(quote(now(), "Q1", seconds=5))
    app.wait_for_events(1)
    zombie.process.send_signal(SIGSTOP)
    heir = app.start()
    app.wait_for_events(2)
    wake(zombie)
    app.wait_for(lambda: logged(zombie, "partitions lost"), "the zombie to learn its fate")
    heir.stop()
    app.send(quote(now(), "Q2", seconds=3600))
    app.wait_until_drained()
    assert [event["type"] for event in app.events()] == ["QUOTED", "EXPIRED", "QUOTED"]
