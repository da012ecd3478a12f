"""That the benchmarks run. Their figures mean nothing at this size, so none is checked."""

from collections import Counter

import pytest

from bench import peers, replay, rig, throughput
from tests.support.broker import Broker


def test_throughput_compares_both_modes_with_the_floor(
    broker: Broker, monkeypatch: pytest.MonkeyPatch, capsys: pytest.CaptureFixture[str]
) -> None:
    for module in (rig, peers):
        monkeypatch.setattr(module, "broker", lambda: broker)
    throughput.main(["--messages", "1000", "--runs", "1", "--peers", "floor"])
    printed = capsys.readouterr().out
    assert "| keyed_by_link / The floor |" in printed
    assert "| sequencer / The floor |" in printed


def test_a_contender_with_other_events_is_refused() -> None:
    with pytest.raises(SystemExit, match=r"too few of \{'EXPIRED': 1\}"):
        throughput.check_events("peer", Counter(QUOTED=2), Counter(QUOTED=2, EXPIRED=1))


def test_replay_is_compared_with_simplefix(capsys: pytest.CaptureFixture[str]) -> None:
    replay.main(["--messages", "200", "--runs", "1"])
    assert "| Replay / simplefix |" in capsys.readouterr().out
