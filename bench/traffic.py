"""The seeded traffic, and what the lifecycle makes of it."""

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cache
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


@cache
def expected_events(messages: int) -> Counter[str]:
    """Counts by type, from the product's pipeline with no Kafka around it."""
    blueprint = build_blueprint(Settings())
    pipeline = Pipeline(blueprint, records=False, outcomes=False, durable=False)
    counts: Counter[str] = Counter()
    warm_up, measured = traffic(messages)
    for sent in warm_up + measured:
        frame = split(sent.data, blueprint.data_tags)[0]
        is_done = False
        while not is_done:
            is_done = pipeline.process(frame, Source("raw", 0, 0), sent.time, sent.time)
            counts.update(str(event.type) for event in pipeline.take().events)
    return counts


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
