"""That the benchmarks run. Their figures mean nothing at this size, so none is checked."""

from collections import Counter

import pytest

from bench import peers, replay, rig, steady, throughput, traffic
from streams.settings import Settings
from tests.support.broker import Broker


def test_throughput_compares_both_modes_with_the_floor(
    broker: Broker, monkeypatch: pytest.MonkeyPatch, capsys: pytest.CaptureFixture[str]
) -> None:
    for module in (rig, peers):
        monkeypatch.setattr(module, "broker", lambda: broker)
    assert not throughput.main(["--scale", "0.005", "--most-steps", "1", "--peers", "floor"])
    printed = capsys.readouterr().out
    for mode in rig.MODES:
        assert f"| {mode} | The floor | 1 | 500 | 2,000 |" in printed
        for doubt in ("its rate never settled", "the warm-up ended before", "it made"):
            assert f"- quote-streams, {mode}, run 1: {doubt}" in printed


@pytest.mark.parametrize(
    ("rates", "expected"),
    [
        ([20] * 7, False),
        ([20] * 8, True),
        ([5, 10, 15, 19, 21, 19, 19, 21], True),
        ([30, 30, 30, 30, 28, 26, 24, 22], False),
        ([20 * 1.02**step for step in range(16)], False),  # each step is close to the last
    ],
)
def test_a_rate_has_settled_when_its_last_two_quarters_agree(rates, expected) -> None:
    assert steady.has_settled([rig.Cost(1000, 1 / rate, 1) for rate in rates]) is expected


def test_every_retention_but_the_trades_is_shortened() -> None:
    retentions = {name for name in Settings.model_fields if name.endswith("_retention")}
    assert retentions - {"trade_retention"} == traffic.RETENTIONS.keys()


def test_a_contender_with_other_events_is_refused() -> None:
    with pytest.raises(SystemExit, match=r"too few of \{'EXPIRED': 1\}"):
        throughput.check_events("peer", Counter(QUOTED=2), Counter(QUOTED=2, EXPIRED=1))


def test_replay_is_compared_with_simplefix(capsys: pytest.CaptureFixture[str]) -> None:
    replay.main(["--messages", "200", "--runs", "1"])
    assert "| Short quotes: times as fast |" in capsys.readouterr().out
