"""kill -9 in the middle of a transaction, or before the state has been saved."""

from collections import Counter
from signal import SIGKILL

import pytest

from tests.faults.rigged import Sabotage, Step
from tests.faults.stage import under_traffic
from tests.faults.verdict import NotExactlyOnce, assert_exactly_once
from tests.kafka.app import logged
from tests.kafka.messages import SECOND, fix, now, quote

chaos = pytest.mark.chaos


def kill_and_replace(app, *steps: Step, sabotage: Sabotage = Sabotage.NONE) -> None:
    """One pod, started again each time under the same instance id."""
    with under_traffic(app, sabotage=sabotage) as stage:
        stage.start("pod-0")
        stage.wait_for_output()
        for step in steps:
            stage.strike(step, SIGKILL)
            stage.start("pod-0")
            stage.wait_for_output()


def test_worker_is_killed_with_its_offsets_sent(app):
    app.configure(keyed_by_link=True)
    kill_and_replace(app, Step.WORKER_COMMITTING)
    committed = app.read(app.names.lifecycle)
    assert len(app.read(app.names.lifecycle, isolation="read_uncommitted")) > len(committed)
    assert_exactly_once(app)


def test_worker_is_killed_between_a_commit_and_the_next_save(app):
    app.configure(keyed_by_link=True)
    kill_and_replace(app, Step.WORKER_UNSAVED)
    assert any(line["rerun_messages"] for line in logged(app.processes[-1], "running"))
    assert_exactly_once(app)


def test_sequencer_is_killed_with_its_records_sent(app):
    kill_and_replace(app, Step.SEQUENCER_FLUSHED)
    assert_exactly_once(app)


@chaos
@pytest.mark.parametrize("protocol", ["classic", "consumer"])
def test_one_pod_is_killed_at_every_step(either_app, protocol):
    either_app.configure(group_protocol=protocol)
    steps = [step for step in Step if step.startswith("worker") or not either_app.keyed]
    kill_and_replace(either_app, *steps)
    assert_exactly_once(either_app)


@chaos
def test_a_survivor_takes_over_from_a_process_that_never_comes_back(either_app):
    step = Step.WORKER_COMMITTING if either_app.keyed else Step.SEQUENCER_COMMITTING
    with under_traffic(either_app) as stage:
        stage.start_working(2)
        stage.strike(step, SIGKILL)
        stage.wait_for_output()
    assert_exactly_once(either_app)


def assert_expiries_are_lost(app, step: Step, sabotage: Sabotage) -> None:
    kill_and_replace(app, step, sabotage=sabotage)
    with pytest.raises(NotExactlyOnce) as failure:
        assert_exactly_once(app)
    assert failure.value.lost[app.names.expiry]


@pytest.mark.parametrize("keyed", [pytest.param(False, marks=chaos), True])
def test_the_suite_fails_without_the_changelog(either_app):
    assert_expiries_are_lost(either_app, Step.WORKER_FLUSHED, Sabotage.CHANGELOG)


@chaos
def test_the_suite_fails_without_the_journal(either_app):
    assert_expiries_are_lost(either_app, Step.WORKER_UNSAVED, Sabotage.JOURNAL)


@chaos
@pytest.mark.parametrize(("before", "after"), [("2s", "8s"), ("1h", "2s")])
def test_settings_are_changed_after_a_kill(either_app, before, after):
    app, start = either_app, now() - 60 * SECOND
    app.configure(unsolicited_timeout=before, save_interval="1m")
    app.create_raw(1)
    first = app.start("pod-0")
    quotes = [fix(start, "BANK>FUND", "S", f"117=Q{n}|55=S{n}|133=1") for n in range(5)]
    app.send(*quotes, timestamp=start // 1000)
    app.wait_for_events(10 if before == "2s" else 5)
    # A message shows the time to the journal, though no deadline had to.
    later = start + 4 * SECOND
    app.send(fix(later, "BANK>FUND", "0"), timestamp=later // 1000)
    app.wait_until_drained()
    first.kill()

    app.configure(unsolicited_timeout=after)
    second = app.start("pod-0")
    app.wait_for(lambda: logged(second, "running"), "the restore")
    last = start + 50 * SECOND
    app.send(quote(last, "LAST", 1), timestamp=last // 1000)
    app.wait_for_events(12)
    app.stop()
    told = Counter((event["type"], event["quote_id"]) for event in app.events())
    assert len(told) == told.total() == 12
    assert "gave other results" in second.output()
