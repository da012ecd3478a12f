"""What each message shows of its sender's clock, and what the user is told of that."""

from typing import Final

from mypy_extensions import i64

from streams.fix.values import ABSENT
from streams.lifecycle.state.links import End, Link
from streams.records.codes import EventType
from streams.records.event import Event


class Timing:
    """How one party's messages to another stand to log time, in microseconds."""

    def __init__(self, end: End) -> None:
        peer = end.peer()
        steady: i64 = 0
        if end.link.is_uneven:
            steady = max(0, peer.best_lead - end.best_lead - peer.ahead_of_peer())
        self.sender: Final = end.party or ""
        self.target: Final = peer.party or ""
        self.delay: Final[i64] = steady + end.lateness  # how late they are known to arrive
        # How far ahead they are stamped. An unproved steady delay looks like a slow clock.
        self.skew: Final[i64] = end.best_lead + steady


def is_troubled(link: Link) -> bool:
    """Whether either end is late or skewed by more than `grace` allows for."""
    return _is_off(link.ends[0]) or _is_off(link.ends[1])


def _is_off(end: End) -> bool:
    grace = end.link.rules.grace
    is_skewed = end.best_lead != ABSENT and not -grace <= end.best_lead <= grace
    return is_skewed or end.lateness > grace


def timings(link: Link) -> list[Timing]:
    ends = link.ends[:1] if link.ends[0] is link.ends[1] else link.ends
    return [Timing(end) for end in ends if end.best_lead != ABSENT]


def learn_skew(sender: End, event: Event) -> None:
    """No reply is sent before its cause, so its clock is ahead by at most the time between."""
    if event.msg_type is None:
        return
    elapsed: i64 = ABSENT
    if event.quoter == sender.party:
        elapsed = event.hold_time_us if event.response_time_us == ABSENT else event.response_time_us
    elif event.type is EventType.HIT:
        elapsed = event.quote_age_us
    if elapsed != ABSENT:
        link = sender.link
        link.skew = min(link.skew, elapsed) if sender.number == 0 else max(link.skew, -elapsed)
        link.partition.change(link)
