"""Partitions move while traffic flows."""

import pytest

from tests.faults.rigged import HOLD_RESTORES
from tests.faults.stage import PARTITIONS, under_traffic
from tests.faults.verdict import assert_exactly_once
from tests.kafka.app import logged

chaos = pytest.mark.chaos
every_way = pytest.mark.parametrize("protocol", ["classic", "consumer"])


@pytest.mark.parametrize(
    ("keyed", "protocol"),
    [
        (False, "classic"),
        pytest.param(False, "consumer", marks=chaos),
        pytest.param(True, "classic", marks=chaos),
        pytest.param(True, "consumer", marks=chaos),
    ],
)
def test_scaling_from_one_to_three_and_back(either_app, protocol):
    either_app.configure(group_protocol=protocol)
    with under_traffic(either_app) as stage:
        [first] = stage.start_working(1)
        second, _ = stage.start_working(2)
        assert (first.stop(), second.stop()) == (0, 0)
        stage.wait_for_output()
    assert_exactly_once(either_app)


@chaos
@every_way
def test_a_staggered_cold_start(either_app, protocol):
    either_app.configure(group_protocol=protocol)
    with under_traffic(either_app) as stage:
        either_app.wait_for(lambda: len(stage.traffic.quotes) > 100, "a backlog")
        processes = []
        for _ in range(3):
            processes.append(stage.start())
            either_app.wait_for(lambda: logged(processes[-1], "starting"), "a process to start")
        stage.wait_until_running(processes)
        stage.wait_for_output()
    assert_exactly_once(either_app)


@chaos
@every_way
def test_a_rebalance_during_a_restore(either_app, protocol):
    app = either_app
    app.configure(group_protocol=protocol)
    with under_traffic(app) as stage:
        stage.start_working(1)
        app.stop()
        hold = stage.controls / HOLD_RESTORES
        hold.touch()
        first = stage.start()
        app.wait_for((stage.controls / f"held-{first.process.pid}").exists, "a restore to begin")
        stage.start()
        app.wait_for(lambda: logged(first, "partitions revoked"), "a partition to be taken away")
        assert not logged(first, "running")
        hold.unlink()
        stage.wait_for_output()
    assert_exactly_once(app)


@chaos
def test_a_restore_from_a_changelog_that_has_been_compacted(either_app):
    app = either_app
    eager = {"segment.ms": "500", "min.cleanable.dirty.ratio": "0.01", "delete.retention.ms": "0"}
    app.broker.create_topic(app.names.changelog, PARTITIONS, {"cleanup.policy": "compact", **eager})

    def stored() -> set[tuple[int, int]]:
        return {(record.partition(), record.offset()) for record in app.read(app.names.changelog)}

    with under_traffic(app) as stage:
        stage.start_working(1)
        early = stored()
        app.wait_for(lambda: len(early - stored()) > len(early) / 3, "the cleaner to do its work")
        app.stop()
        stage.start_working(1)
    assert_exactly_once(app)
