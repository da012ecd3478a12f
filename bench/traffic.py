"""The seeded traffic, and what the lifecycle makes of it."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import islice
from typing import NamedTuple

from streams.fix.framing.frames import split
from streams.fix.source import Source
from streams.pipeline import Pipeline
from streams.settings import Settings
from streams.settings.build import build_blueprint
from streams.simulator import DEFAULT_START, Sent, simulate
from streams.simulator.sessions import SECOND, Draft, Sessions

RATE = 2000  # messages a second, by the traffic's own clocks
PAUSE = 60 * SECOND  # longer than any quote or request of the simulator lives

# Short enough for the slowest contender to get past them. Trades keep their retention.
RETENTION_SECONDS = {
    "quote_retention": 10,
    "repeat_retention": 10,
    "request_retention": 20,
    "session_retention": 40,  # longer than the heartbeat interval
}
RETENTIONS = {name: f"{seconds}s" for name, seconds in RETENTION_SECONDS.items()}
_EXPIRY_MARGIN = 2 * SECOND  # longer than `grace`
_LONGEST_DIALOG_SECONDS = 40
# By then even the longest dialogs end, and are forgotten, as often as they begin. A session's
# retention runs from its last message, and does not wait for a dialog to end.
STEADY_FROM = DEFAULT_START + SECOND * max(
    seconds + (0 if name == "session_retention" else _LONGEST_DIALOG_SECONDS)
    for name, seconds in RETENTION_SECONDS.items()
)


class Traffic(NamedTuple):
    warm_up: list[Sent]
    measured: list[Sent]


@cache
def traffic(messages: int) -> Traffic:
    """At least `messages` to measure, after a quarter as many to warm up on."""
    warm_up = _session(2, DEFAULT_START, messages // 4)
    return Traffic(warm_up, _session(1, warm_up[-1].time + PAUSE, messages))


def link(message: Sent) -> str:
    return "|".join(sorted((message.sender, message.target)))


class Endless:
    """One unbroken log, made as far as it is asked for. Every contender gets its beginning."""

    def __init__(self) -> None:
        self._coming = simulate(rate=RATE)
        self._sent: list[Sent] = []
        self._blueprint = build_blueprint(Settings(**RETENTIONS))
        self._pipeline = Pipeline(self._blueprint, records=False, outcomes=False, durable=False)
        self._processed = 0
        self._events: defaultdict[int, Counter[str]] = defaultdict(Counter)  # by second

    def between(self, start: int, end: int) -> list[Sent]:
        self._sent += islice(self._coming, max(0, end - len(self._sent)))
        return self._sent[start:end]

    def time_of(self, index: int) -> int:
        return self.between(index, index + 1)[0].time

    def ending(self, messages: int) -> list[Sent]:
        """A Logout on every link, late enough for all deadlines of that many messages to pass."""
        return list(_logouts(self.between(0, messages), self.time_of(messages) + PAUSE))

    def expected_events(self, before_second: int) -> Counter[str]:
        """Counts by type, from the product's pipeline with no Kafka around it."""
        until = before_second * SECOND + _EXPIRY_MARGIN
        while (sent := self.between(self._processed, self._processed + 1)[0]).time < until:
            self._process(sent)
            self._processed += 1
        seconds = (counts for second, counts in self._events.items() if second < before_second)
        return sum(seconds, Counter())

    def _process(self, sent: Sent) -> None:
        frame = split(sent.data, self._blueprint.data_tags)[0]
        is_done = False
        while not is_done:
            is_done = self._pipeline.process(frame, Source("raw", 0, 0), sent.time, sent.time)
            for event in self._pipeline.take().events:
                self._events[event.time // SECOND][str(event.type)] += 1


def _session(seed: int, start: int, messages: int) -> list[Sent]:
    """Whole dialogs, then a Logout on every link, by which time all that can expire has."""
    seconds = (messages * 1.02 + 100) / RATE  # dialogs come at random, so allow for too few
    sent = list(simulate(seed, start=start, rate=RATE, seconds=seconds))
    return sent + list(_logouts(sent, sent[-1].time + PAUSE))


def _logouts(sent: Iterable[Sent], time: int) -> Iterator[Sent]:
    sessions = Sessions()
    for sender, target in sorted({(message.sender, message.target) for message in sent}):
        *_, logout = sessions.send(Draft(time, sender, target, "5", ""))
        yield logout
