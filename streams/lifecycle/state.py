"""What the core remembers. Each item has one timer: its deadline, or the time to forget it."""

from __future__ import annotations

from enum import IntEnum
from typing import TYPE_CHECKING, Final

from mypy_extensions import i64

from streams.fix.values import ABSENT
from streams.lifecycle.containers import Chain, Entity, Index
from streams.lifecycle.events import Reason
from streams.lifecycle.ledger import Ledger
from streams.lifecycle.routes import Profile
from streams.lifecycle.steps import NO_IDS, Origin, Step
from streams.lifecycle.terms import NO_PRICES, NO_TERMS
from streams.lifecycle.timers import Clock

if TYPE_CHECKING:
    from streams.lifecycle.duplicates import Session
    from streams.lifecycle.inquiries import Inquiry
    from streams.lifecycle.scopes import Scope
    from streams.lifecycle.waiting import Waiting

MOST_DEALERS: Final = 256  # on one request: any more get no response time and no outcome row
MOST_EARLIER_NAMES: Final = 16  # of one quote: BidIDs and OfferIDs, or QuoteMsgIDs


class Rank:
    """Of timers that are due together, the lower rank fires first."""

    WAITING: Final = 0
    QUOTE: Final = 1
    HIT: Final = 2
    REQUEST: Final = 3
    UPKEEP: Final = 4


class Status(IntEnum):
    """The numbers are stored."""

    UNSEEN = 0  # other messages have named it, but it was not in the log itself
    OPEN = 1
    HIT = 2  # a request whose deadline a hit has stopped
    CLOSED = 3
    EXPIRED = 4  # closed, unless a hit that was in time overrules it
    REJECTED = 5  # a hit that the dealer refused


class Link(Entity):
    """Two parties and all that passes between them. Its timer is the first of all its items'."""

    def __init__(self, serial: i64, profile: Profile, ledger: Ledger) -> None:
        super().__init__(serial, 0)
        self.profile = profile
        self.key = profile.key
        self.rules = profile.rules
        self.grace = profile.rules.grace
        self.ledger = ledger
        self.now: i64 = 0  # the log time of the message or timer in hand
        self.items: i64 = 0
        self.log_clock = Clock(2)
        self.sessions: dict[str, Session] = {}
        self.waiting = Chain(ledger.waiting)
        self.bringing: Index[Waiting] = Index()
        self.needing: Index[Waiting] = Index()
        self.ends: list[End] = []
        self.ends.append(End(self, 0, profile.first))
        # With one name for both ends, or none, direction cannot be checked: they are one end.
        same = profile.first == profile.second
        self.ends.append(self.ends[0] if same else End(self, 1, profile.second))

    def clock_numbered(self, number: i64) -> Clock:
        return self.log_clock if number == self.log_clock.number else self.ends[number]


class End(Clock):
    """One party of a link: its clock, and the requests, quotes and hits that it has sent."""

    def __init__(self, link: Link, number: i64, party: str) -> None:
        super().__init__(number)
        ledger = link.ledger
        self.link = link
        self.ledger = ledger
        self.party = party or None
        self.last_time: i64 = ABSENT  # of the message that set the clock

        self.live_quotes = Chain(ledger.live_quotes)
        self.closed_quotes = Chain(ledger.closed_quotes)
        self.open_requests = Chain(ledger.open_requests)
        self.closed_requests = Chain(ledger.closed_requests)
        self.hits = Chain(ledger.hits)
        self.repeat_blocks = Chain(ledger.repeat_blocks)

        self.requests: Index[Request] = Index()
        self.quotes: Index[Quote] = Index()
        self.quote_aliases: Index[Quote] = Index()
        self.slots: Index[Quote] = Index()  # live quotes, by what a replacement must share
        self.hits_by_order: Index[Hit] = Index()
        self.hits_by_response: Index[Hit] = Index()
        self.counters: Index[Hit] = Index()  # unanswered, by whose next quote would answer them
        self.repeats: set[int] = set()  # digests of its recent messages
        # Most links never need these, so each is built when a cancel or a reject first does.
        self.scopes: dict[Scope, Index[Quote]] = {}
        self.by_seq_num: Index[Subject] | None = None

    def peer(self) -> End:
        return self.link.ends[1 - self.number]

    def time(self) -> i64:
        return self.link.now + self.offset


class Item(Entity):
    """An entity that belongs to a link."""

    def __init__(self, end: End, serial: i64, rank: i64) -> None:
        super().__init__(serial, rank)
        self.end = end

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
        self.end.ledger.change(self)

    def join(self, chain: Chain) -> None:
        self.joined = self.end.ledger.next_serial()
        chain.append(self)
        self.touch()


class Subject(Item):
    """What an event can be about. `end` is the party that sent it."""

    def __init__(self, end: End, serial: i64, rank: i64, origin: Origin) -> None:
        super().__init__(end, serial, rank)
        self.origin = origin
        self.status = Status.UNSEEN
        self.closed_at: i64 = ABSENT
        self.expiry: Reason | None = None  # set while its timer is a deadline
        self.valid_until: i64 = ABSENT
        self.terms = NO_TERMS
        self.dealer: str | None = None
        self.quote_type: str | None = None

    def is_closed(self) -> bool:
        return self.closed_at != ABSENT

    def expire_at(self, clock: Clock, deadline: i64, reason: Reason) -> None:
        self.expiry = reason
        clock.set(self, deadline)
        self.touch()

    def keep(self, step: Step, retention: i64) -> None:
        self.expiry = None
        step.clock.set(self, step.clock_time + retention)
        self.touch()

    def remember(self) -> None:
        super().remember()
        if self.end.by_seq_num is not None:
            self.end.by_seq_num.add(self.sequence_key(), self)

    def forget(self) -> None:
        super().forget()
        self.expiry = None
        if self.end.by_seq_num is not None:
            self.end.by_seq_num.remove(self.sequence_key(), self)

    def restate(self, origin: Origin) -> None:
        """A later message has taken the place of the one behind it."""
        index = self.end.by_seq_num
        if index is not None:
            index.remove(self.sequence_key(), self)
        self.origin = origin
        if index is not None:
            index.add(self.sequence_key(), self)

    def sequence_key(self) -> tuple[int, int] | None:
        return None if self.status is Status.UNSEEN else (self.origin.session, self.origin.seq_num)


class Request(Subject):
    """One instrument of a QuoteRequest."""

    def __init__(self, end: End, serial: i64, origin: Origin, req_id: str | None) -> None:
        super().__init__(end, serial, Rank.REQUEST, origin)
        self.req_id = req_id
        self.names = NO_IDS  # those it answers to: none once a newer request has taken its id
        self.position: i64 = 0  # among the instruments under its id
        self.requested_at: i64 = ABSENT
        self.is_subscription = False
        self.latest: dict[str, int] = {}  # the serial of each dealer's latest quote
        self.inquiry: Inquiry | None = None
        self.quotes: dict[int, Quote] = {}  # by serial
        self.live: dict[int, Quote] = {}
        self.hits: list[Hit] = []

    def remember(self) -> None:
        super().remember()
        for name in self.names:
            self.end.requests.add(name, self)

    def forget(self) -> None:
        super().forget()
        self.rename(NO_IDS)

    def rename(self, names: tuple[str, ...]) -> None:
        for name in self.names:
            self.end.requests.remove(name, self)
        self.names = names
        for name in names:
            self.end.requests.add(name, self)
        self.touch()

    def live_quotes(self) -> list[Quote]:
        return [self.live[serial] for serial in sorted(self.live)]


class Quote(Subject):
    """A Quote, or one entry of a MassQuote."""

    def __init__(self, end: End, serial: i64, origin: Origin, key: str | None) -> None:
        super().__init__(end, serial, Rank.QUOTE, origin)
        self.key = key
        self.aliases = NO_IDS  # BidIDs and OfferIDs; for an entry, its own and its message's id
        self.quote_id: str | None = None
        self.entry_id: str | None = None
        self.msg_id: str | None = None
        self.earlier_msg_ids = NO_IDS
        self.resp_id: str | None = None
        self.req_id: str | None = None
        self.request: Request | None = None
        self.prices = NO_PRICES
        self.slot: bytes | None = None
        self.hits: list[Hit] | None = None  # most quotes have none, and save the list

    def remember(self) -> None:
        super().remember()
        self.end.quotes.add(self.key, self)
        for alias in self.aliases:
            self.end.quote_aliases.add(alias, self)
        if self.request is not None:
            self.request.quotes[self.serial] = self

    def forget(self) -> None:
        super().forget()
        self.end.quotes.remove(self.key, self)
        self.rename(NO_IDS)
        self.attach(None)

    def rename(self, aliases: tuple[str, ...]) -> None:
        for alias in self.aliases:
            if alias not in aliases:
                self.end.quote_aliases.remove(alias, self)
        for alias in aliases:
            if alias not in self.aliases:
                self.end.quote_aliases.add(alias, self)
        self.aliases = aliases

    def attach(self, request: Request | None) -> None:
        if self.request is not None:
            self.request.quotes.pop(self.serial, None)
            self.request.live.pop(self.serial, None)
        self.request = request
        if request is not None:
            request.quotes[self.serial] = self
            request.touch()
        self.touch()

    def is_entry(self) -> bool:
        return self.key != self.quote_id


class Hit(Subject):
    """A hit or a counter, OPEN until it is answered. An UNSEEN one holds fills that had none."""

    def __init__(self, end: End, serial: i64, origin: Origin) -> None:
        super().__init__(end, serial, Rank.HIT, origin)
        self.resp_id: str | None = None
        self.cl_ord_id: str | None = None
        self.req_id: str | None = None
        self.quote: Quote | None = None
        self.request: Request | None = None
        self.prices = NO_PRICES
        self.counter_key: str | None = None  # set on a counter until it is answered
        self.traded_by: str | None = None  # who first said that it traded, and how
        self.exec_ids: list[int] = []  # digests

    def remember(self) -> None:
        super().remember()
        self.end.hits_by_order.add(self.cl_ord_id, self)
        self.end.hits_by_response.add(self.resp_id, self)
        self.end.counters.add(self.counter_key, self)
        if self.quote is not None:
            self.quote.hits = self.quote.hits or []
            self.quote.hits.append(self)
        if self.request is not None:
            self.request.hits.append(self)

    def forget(self) -> None:
        super().forget()
        self.end.hits_by_order.remove(self.cl_ord_id, self)
        self.end.hits_by_response.remove(self.resp_id, self)
        self.end.counters.remove(self.counter_key, self)
        if self.quote is not None and self.quote.hits:
            self.quote.hits.remove(self)
        if self.request is not None:
            self.request.hits.remove(self)

    def settle(self, step: Step, status: Status) -> None:
        """It has been answered."""
        if self.status is not Status.UNSEEN:
            self.status = status
        self.end.counters.remove(self.counter_key, self)
        self.counter_key = None
        self.keep(step, self.end.link.rules.request_retention)


def hit_of(subject: Subject) -> Hit | None:
    if isinstance(subject, Quote):
        return subject.hits[-1] if subject.hits else None
    if isinstance(subject, Request):
        return subject.hits[-1] if subject.hits else None
    return subject if isinstance(subject, Hit) else None


def quote_of(subject: Subject) -> Quote | None:
    if isinstance(subject, Hit):
        return subject.quote
    return subject if isinstance(subject, Quote) else None


def request_of(subject: Subject) -> Request | None:
    if isinstance(subject, Quote):
        return subject.request
    if isinstance(subject, Hit):
        return subject.request
    return subject if isinstance(subject, Request) else None
