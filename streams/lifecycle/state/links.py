"""A link, its two ends, and the base of all that they remember."""

from __future__ import annotations

from typing import TYPE_CHECKING, Final

from mypy_extensions import i64

from streams.fix.values import ABSENT
from streams.lifecycle.containers.digests import DigestSet
from streams.lifecycle.containers.entities import Chain, Entity
from streams.lifecycle.containers.index import Index
from streams.lifecycle.containers.shelf import Shelf
from streams.lifecycle.containers.timers import Clock
from streams.lifecycle.meaning.codes import Scope
from streams.lifecycle.meaning.routes import Profile
from streams.lifecycle.state.clocks import PartyClock
from streams.lifecycle.state.observer import Observer
from streams.lifecycle.state.partition import Partition

if TYPE_CHECKING:
    from streams.lifecycle.state.sessions import Session
    from streams.lifecycle.state.subjects import Hit, Quote, Request, Subject


class Rank:
    """Of timers that are due together, the lower rank fires first."""

    WAITING: Final = 0
    QUOTE: Final = 1
    HIT: Final = 2
    REQUEST: Final = 3
    UPKEEP: Final = 4


class Link(Entity):
    """Two parties and all that passes between them. Its timer is the first of all its items'."""

    def __init__(
        self, serial: i64, profile: Profile, partition: Partition, observer: Observer
    ) -> None:
        super().__init__(serial, 0)
        self.profile: Final = profile
        self.key: Final = profile.key
        self.rules: Final = profile.rules
        self.grace = profile.rules.grace  # these two are 0 once a replay has no more to come
        self.max_grace = profile.rules.max_grace
        self.tolerance: Final = profile.rules.grace // 4  # any less is taken for jitter
        self.is_uneven = False  # one end's messages are known to come later than the other's
        self.skew: i64 = 0  # how far replies have proved the first end's clock to be ahead
        self.partition: Final = partition
        self.observer: Final = observer
        self.now: i64 = 0  # the log time of the message or timer in hand
        self.items: i64 = 0
        self.log_clock: Final = Clock(2)
        self.sessions: Final[dict[str, Session]] = {}
        self.queued: Final = Chain(partition.queued)
        self.waiting: Final = Chain(partition.waiting)
        self.parked: Final = Chain(partition.parked)
        # The waiting messages, by the tokens of `intake.dependencies`.
        self.bringing: Final[Index[Item]] = Index()
        self.needing: Final[Index[Item]] = Index()
        self.ends: Final[list[End]] = []
        self.ends.append(End(self, 0, profile.first))
        # With one name for both ends, or none, direction cannot be checked: they are one end.
        same = profile.first == profile.second
        self.ends.append(self.ends[0] if same else End(self, 1, profile.second))

    def align_clocks(self) -> None:
        """A timer fires only when both ends are surely past it, but waits `max_grace` at most."""
        one, other = self.ends[0], self.ends[1]
        ones, others = one.sure_lead(self.grace), other.sure_lead(self.grace)
        both = min(ones, others)
        one.offset = max(ones if other.best_lead == ABSENT else both, one.lead - self.max_grace)
        other.offset = max(others if one.best_lead == ABSENT else both, other.lead - self.max_grace)

    def are_ends_apart(self, skew: i64) -> bool:
        """Whether they are out of step by more than that skew explains, or either is erratic."""
        one, other = self.ends[0], self.ends[1]
        if one.best_lead == ABSENT or other.best_lead == ABSENT:
            return False
        gap = one.best_lead - other.best_lead - skew
        return max(max(gap, -gap), max(one.lateness, other.lateness)) > self.tolerance

    def clock_numbered(self, number: i64) -> Clock:
        return self.log_clock if number == self.log_clock.number else self.ends[number]


class End(PartyClock):
    """One party of a link: its clock, and the requests, quotes and hits that it has sent."""

    def __init__(self, link: Link, number: i64, party: str) -> None:
        super().__init__(number)
        partition = link.partition
        self.link: Final = link
        self.partition: Final = partition
        self.party: Final = party or None
        self.last_time: i64 = ABSENT  # of the message that set the clock

        self.live_quotes: Final = Chain(partition.live_quotes)
        self.closed_quotes: Final = Chain(partition.closed_quotes)
        self.shelf: Final = Shelf(partition.closed_quotes)  # has the rest of those
        self.open_requests: Final = Chain(partition.open_requests)
        self.closed_requests: Final = Chain(partition.closed_requests)
        self.hits = Chain(partition.hits)
        self.repeat_blocks: Final = Chain(partition.repeat_blocks)

        self.requests: Final[Index[Request]] = Index()
        self.quotes: Final[Index[Quote]] = Index(self.shelf)
        self.quote_aliases: Final[Index[Quote]] = Index(self.shelf)
        self.quotes_by_msg_id: Final[Index[Quote]] = Index(self.shelf)
        self.by_handle: Final[Index[Subject]] = Index(self.shelf)
        self.replaceable: Final[Index[Quote]] = Index()  # live quotes, by `replace_key`
        self.hits_by_order: Final[Index[Hit]] = Index()
        self.hits_by_response: Final[Index[Hit]] = Index()
        self.counters: Index[Hit] = Index()  # unanswered, by whose next quote would answer them
        self.repeats: Final = DigestSet()  # digests of its recent messages
        # Most links never need these, so each is built when a cancel or a reject first does.
        self.scopes: Final[dict[Scope, Index[Quote]]] = {}
        self.by_seq_num: Index[Subject] | None = None

    def peer(self) -> End:
        return self.link.ends[1 - self.number]

    def time(self) -> i64:
        return self.link.now + self.lead

    def ahead_of_peer(self) -> i64:
        skew = self.link.skew if self.number == 0 else -self.link.skew
        return skew if max(skew, -skew) > self.link.tolerance else 0


class Item(Entity):
    """An entity that belongs to a link."""

    def __init__(self, end: End, serial: i64, rank: i64) -> None:
        super().__init__(serial, rank)
        self.end: Final = end

    def remember(self) -> None:
        """Enters the indexes: when new, and when restored."""
        self.end.link.items += 1

    def forget(self) -> None:
        self.stop()
        if self.chain is not None:
            self.chain.remove(self)
        self.gone = True
        self.end.link.items -= 1
        self.touch()

    def touch(self) -> None:
        self.end.partition.change(self)

    def join(self, chain: Chain) -> None:
        self.joined = self.end.partition.next_serial()
        chain.append(self)
        self.touch()
