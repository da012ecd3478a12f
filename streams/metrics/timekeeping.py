"""Which sessions are late or have a wrong clock, in the terms that the user is told.

The metrics, the log, the summary of a replay and `doctor` all say it from here.
"""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field
from statistics import median_high, median_low
from typing import Final

from streams.fix.values import MOST_SKEW
from streams.lifecycle.intake.timing import Timing
from streams.pipeline import Output
from streams.pipeline.log_time import LEAP, Sender

_FEWEST_CLOCKS: Final = 3  # of which most can outvote one
_MOST_SESSIONS: Final = 1000  # as many as a pipeline lists at once


def session_name(sender: str, target: str) -> str:
    return f"{sender}>{target}"


def duration(microseconds: int) -> str:
    seconds = abs(microseconds) / 1e6
    for unit, size in (("days", 86_400), ("h", 3600), ("min", 60)):
        if seconds >= 2 * size:
            return f"{seconds / size:,.1f} {unit}"
    return f"{seconds:.1f} s"


def ahead_or_behind(microseconds: int) -> str:
    return f"{duration(microseconds)} {'ahead' if microseconds > 0 else 'behind'}"


@dataclass(frozen=True)
class Drift:
    """One session's delay and skew in microseconds. Each is 0 if it is too small to matter."""

    delay: int = 0
    skew: int = 0

    def weight(self) -> int:
        """A delay counts double: until it is proved, it shows as a skew of the same size."""
        return 2 * self.delay + abs(self.skew)

    def __str__(self) -> str:
        late = [f"arrives up to {duration(self.delay)} late"] if self.delay else []
        skewed = [f"is stamped {ahead_or_behind(self.skew)}"] if self.skew else []
        return " and ".join(late + skewed)


def usual_skew(timings: Collection[Timing], links: int) -> int:
    """The skew that most parties have. Those of links that are not in `timings` have none."""
    skews = list({timing.sender: timing.skew for timing in timings}.values())
    if len(timings) < _MOST_SESSIONS:
        troubled = {frozenset((timing.sender, timing.target)) for timing in timings}
        skews += [0] * 2 * min(links - len(troubled), len(skews))
    return _middle(skews) if len(skews) >= _FEWEST_CLOCKS else 0


def drifts(timings: Iterable[Timing], usual: int) -> dict[str, Drift]:
    """Where history is loaded at speed, each session's skew differs by when it last spoke."""
    least_skew = MOST_SKEW if abs(usual) > MOST_SKEW else LEAP
    found = {}
    for timing in timings:
        drift = Drift(_beyond(timing.delay, LEAP), _beyond(timing.skew - usual, least_skew))
        if drift.weight():
            found[session_name(timing.sender, timing.target)] = drift
    return found


def future_drifts(output: Output) -> dict[str, Drift]:
    return {session_name(*session): Drift(0, ahead) for session, ahead in output.future.items()}


def timestamp_errors(senders: Collection[Sender]) -> dict[str, int]:
    """How far each session's Kafka timestamps are ahead, for those that are off.

    That is against the wall clock where live records have shown it, else against most others.
    """
    usual = _middle([sender.offset for sender in senders if not sender.lead] or [0])
    return {
        session_name(sender.name, sender.target): error
        for sender in senders
        if (error := sender.lead or _beyond(sender.offset - usual, LEAP))
    }


@dataclass
class Timekeeping:
    """The worst that a bounded log has shown of each session. Skew is against most others."""

    sessions: dict[str, Drift] = field(default_factory=dict)
    usual_skew: int = 0  # at the last output that showed one

    def add(self, output: Output) -> None:
        usual = usual_skew(output.timings, output.links)
        self.usual_skew = _beyond(usual, LEAP) or self.usual_skew
        for session, drift in (drifts(output.timings, usual) | future_drifts(output)).items():
            known = self.sessions.get(session)
            has_room = known is None and len(self.sessions) < _MOST_SESSIONS
            if has_room or (known is not None and drift.weight() > known.weight()):
                self.sessions[session] = drift

    def worst_first(self) -> list[str]:
        ranked = sorted(self.sessions.items(), key=lambda item: -item[1].weight())
        return [f"{session} {drift}" for session, drift in ranked]


def describe_errors(senders: Collection[Sender]) -> Iterator[str]:
    for session, error in sorted(timestamp_errors(senders).items(), key=lambda it: -abs(it[1])):
        yield f"{session} has Kafka timestamps {ahead_or_behind(error)}"


def describe_strays(senders: Collection[Sender]) -> Iterator[str]:
    for sender in sorted((one for one in senders if one.strays), key=lambda one: -one.strays):
        last = f" (the last {ahead_or_behind(sender.stray_by)})" if sender.stray_by else ""
        yield f"{sender.strays:,} from {session_name(sender.name, sender.target)}{last}"


def _middle(values: list[int]) -> int:
    """At a tie, the side that is nearer to log time."""
    return min(median_low(values), median_high(values), key=abs)


def _beyond(microseconds: int, least: int) -> int:
    return microseconds if abs(microseconds) > least else 0
