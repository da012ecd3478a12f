"""When an answer about the ends of a topic may be taken as proof of silence."""

from concurrent.futures import Future
from types import SimpleNamespace

import pytest

from streams.kafka.client import end_offsets
from streams.kafka.log.clock import LogClock
from tests.kafka.messages import NOON, SECOND


class Watching:
    """A watcher whose brokers answer at once, at the times that the test chooses."""

    def __init__(self) -> None:
        self.now = NOON
        self.watcher = end_offsets.EndWatcher(self, "raw", [0])

    def ask_ends(self, *_):
        answer = Future()
        answer.set_result(SimpleNamespace(offset=7))
        return {0: answer}

    def steady_at(self, *seconds: int) -> list[bool]:
        found = []
        for second in seconds:
            self.now = NOON + second * SECOND
            self.watcher._asked_monotonic = float("-inf")
            assert self.watcher.poll(60) is None
            found.append(self.watcher.poll(60).steady)
        return found


@pytest.fixture
def watching(monkeypatch):
    watching = Watching()
    monkeypatch.setattr(end_offsets, "wall_clock", lambda: watching.now)
    return watching


def test_a_new_application_does_not_wait(watching):
    watching.watcher.resume(LogClock(NOON))
    assert watching.steady_at(0, 1) == [True, True]


def test_a_clock_that_ran_before_waits_for_producers_to_come_back(watching):
    watching.watcher.resume(LogClock(NOON, log_time=NOON))
    assert watching.steady_at(0, 2, 4, 5) == [False, False, False, True]
    watching.watcher.resume(LogClock(NOON, log_time=NOON))
    assert watching.steady_at(6) == [True]


def test_an_outage_counts_even_if_no_question_was_open(watching):
    assert watching.steady_at(0, 20, 22, 24, 25) == [True, False, False, False, True]
