"""Requests, quotes and hits. Each has one timer: its deadline, or the time to forget it."""

from __future__ import annotations

from typing import Final, TypeVar

from mypy_extensions import i64

from streams.fix.values import ABSENT
from streams.lifecycle.containers.timers import Clock
from streams.lifecycle.meaning.action import BOOK_SIDES, NO_IDS, Action, Origin
from streams.lifecycle.meaning.terms import NO_PRICES, NO_TERMS, Prices, Terms
from streams.lifecycle.state.details import FORMAT, Details, pack, unpack
from streams.lifecycle.state.handles import Handle
from streams.lifecycle.state.links import End, Item, Rank
from streams.lifecycle.state.request_quotes import RequestQuotes
from streams.lifecycle.state.table import Status, Table
from streams.records.codes import EventType, Reason

MOST_DEALERS: Final = 256  # on one request: any more get no response time and no outcome row
MOST_EARLIER_NAMES: Final = 16  # of one quote: BidIDs and OfferIDs, or QuoteMsgIDs; also of one hit
BY_REPORT: Final = "report"  # as a hit's `traded_by`


class Subject(Item):
    """What an event can be about. `end` is the party that sent it."""

    def __init__(self, end: End, serial: i64, rank: i64, origin: Origin | bytes) -> None:
        """When restored, it is given its packed details in place of an origin."""
        super().__init__(end, serial, rank)
        self._details: Details | None = None
        self._packed: bytes | None = None  # at least one of these two is set
        if isinstance(origin, bytes):
            self._packed = origin
        else:
            self._hold(Details(origin, NO_TERMS, NO_PRICES))
        self.status = Status.NEW
        self.closed_at: i64 = ABSENT
        self.expiry: Reason | None = None  # set while its timer is a deadline
        self.expired_by: i64 = 0  # the digest behind its expiry event, once it has had one
        self.valid_until: i64 = ABSENT
        self.dealer: str | None = None
        self.client: str | None = None  # None if only the requester is known
        self.handles = NO_IDS
        self.quote_type: str | None = None

    @property
    def origin(self) -> Origin:
        return self._unpacked().origin

    @property
    def terms(self) -> Terms:
        return self._unpacked().terms

    @terms.setter
    def terms(self, terms: Terms) -> None:
        self._to_change().terms = terms

    @property
    def prices(self) -> Prices:
        return self._unpacked().prices

    @prices.setter
    def prices(self, prices: Prices) -> None:
        self._to_change().prices = prices

    def packed(self) -> bytes:
        if self._packed is None:
            self._packed = pack(self._unpacked())
        return self._packed

    def shrink(self) -> None:
        """Keeps only the packed form of its details, until they are next needed."""
        self.packed()
        self._details = None

    def _unpacked(self) -> Details:
        details = self._details
        if details is None:
            details = unpack(self.packed(), self._likely_terms(), FORMAT)
            self._hold(details)
        return details

    def _likely_terms(self) -> Terms:
        request = request_of(self)
        return NO_TERMS if request is None else request.shared_terms

    def _to_change(self) -> Details:
        details = self._unpacked()
        self._packed = None
        return details

    def _hold(self, details: Details) -> None:
        self._details = details
        if self.end.partition.durable:
            self.end.partition.unpacked.append(self)

    def would_enter(self, table: Table, by: EventType) -> Status | None:
        """The state that this event would take it to. None if it would change nothing."""
        is_over = self.status is Status.UNSEEN and self.is_closed()
        return table.after(Status.CLOSED if is_over else self.status, by)

    def enter(self, table: Table, by: EventType) -> Status | None:
        """Goes to that state. A stand-in is treated alike, but stays known as one."""
        after = self.would_enter(table, by)
        if after is not None and self.status is not Status.UNSEEN:
            self.status = after
        return after

    def is_closed(self) -> bool:
        return self.closed_at != ABSENT

    def expired_after(self, time: i64) -> bool:
        """Whether it has expired, but had not by then."""
        is_valid = self.valid_until == ABSENT or time <= self.valid_until
        return self.status is Status.EXPIRED and time <= self.closed_at and is_valid

    def expire_at(self, clock: Clock, deadline: i64, reason: Reason) -> None:
        self.expiry = reason
        clock.set(self, deadline)
        self.touch()

    def keep(self, action: Action, retention: i64) -> None:
        self.expiry = None
        action.clock.set(self, action.clock_time + retention)
        self.touch()

    def remember(self) -> None:
        super().remember()
        if self.handles:
            for handle in self.handles:
                self.end.by_handle.add(handle, self)
        if self.end.by_seq_num is not None:
            self.end.by_seq_num.add(self.sequence_name(), self)

    def forget(self) -> None:
        super().forget()
        self.expiry = None
        if self.handles:
            for handle in self.handles:
                self.end.by_handle.remove(handle, self)
        if self.end.by_seq_num is not None:
            self.end.by_seq_num.remove(self.sequence_name(), self)

    def filed_as(self, kind: str) -> list[str]:
        """Its names of one kind of `Handle`."""
        return [handle[1:] for handle in self.handles if handle.startswith(kind)]

    def file(self, kind: str, names: list[str]) -> None:
        """Gives it these names in place of any of that kind."""
        earlier = self.filed_as(kind)
        if names == earlier:
            return
        for name in earlier:
            if name not in names:
                self.end.by_handle.remove(kind + name, self)
        for name in names:
            if name not in earlier:
                self.end.by_handle.add(kind + name, self)
        others = [handle for handle in self.handles if not handle.startswith(kind)]
        self.handles = tuple(others + [kind + name for name in names])
        self.touch()

    def file_also(self, kind: str, name: str | None) -> None:
        if name is not None and kind + name not in self.handles:
            self.file(kind, [*self.filed_as(kind)[1 - MOST_EARLIER_NAMES :], name])

    def restate(self, origin: Origin) -> None:
        """A later message has taken the place of the one behind it."""
        index = self.end.by_seq_num
        if index is not None:
            index.remove(self.sequence_name(), self)
        self._to_change().origin = origin
        if index is not None:
            index.add(self.sequence_name(), self)

    def sequence_name(self) -> str | None:
        origin = self.origin
        return None if self.status is Status.UNSEEN else sent_as(origin.session, origin.seq_num)


def sent_as(session: i64, seq_num: i64) -> str:
    """The name by which a reject's RefSeqNum finds what a message made."""
    return f"{session}\x04{seq_num}"


S = TypeVar("S", bound=Subject)


class Request(Subject):
    """One instrument of a QuoteRequest."""

    def __init__(self, end: End, serial: i64, origin: Origin | bytes, req_id: str | None) -> None:
        super().__init__(end, serial, Rank.REQUEST, origin)
        self.req_id: Final = req_id
        self.names = NO_IDS  # those it answers to: none once a newer request has taken its id
        self.position: i64 = 0  # among the instruments under its id
        self.requested_at: i64 = ABSENT
        self.is_subscription = False
        self.has_traded = False
        self.sent_for: str | None = None  # its OnBehalfOfCompID, which replies must not contradict
        self.sent_to: str | None = None  # its DeliverToCompID: the dealer, where quotes name none
        self.latest: dict[str, Quote | None] = {}  # each dealer's, which may be gone
        self.shared_terms = NO_TERMS  # kept unpacked, since most of its dialog has the same
        self.quotes: Final = RequestQuotes()
        self.hits: list[Hit] = []

    def remember(self) -> None:
        super().remember()
        for name in self.names:
            self.end.requests.add(name, self)

    def forget(self) -> None:
        super().forget()
        self.rename(NO_IDS)

    def is_running(self) -> bool:
        """A stream with no SubscriptionRequestType closes at its first trade, and yet ticks on."""
        return self.has_traded or not self.is_closed()

    def timeout(self) -> i64:
        rules = self.end.link.rules
        return rules.unsolicited_timeout if self.is_subscription else rules.request_timeout

    def rename(self, names: tuple[str, ...]) -> None:
        for name in self.names:
            self.end.requests.remove(name, self)
        self.names = names
        for name in names:
            self.end.requests.add(name, self)
        self.touch()


class Earlier:
    """A quote as it was before its last update, which may have crossed a hit."""

    def __init__(self, prices: Prices, since: i64, due: i64, is_marked_indicative: bool) -> None:
        self.prices: Final = prices
        self.since = since
        self.due = due
        self.is_marked_indicative = is_marked_indicative


class Quote(Subject):
    """A Quote, or one entry of a MassQuote or of market data."""

    def __init__(self, end: End, serial: i64, origin: Origin | bytes, key: str | None) -> None:
        super().__init__(end, serial, Rank.QUOTE, origin)
        self.key = key
        self.aliases = NO_IDS  # BidIDs and OfferIDs; for an entry, its own and its message's id
        self.quote_id: str | None = None
        self.entry_id: str | None = None
        self.set_id: str | None = None  # of an entry, unless it is part of the key
        self.overlaps = False  # another with its key was live beside it
        self.msg_id: str | None = None
        self.earlier_msg_ids = NO_IDS
        self.resp_id: str | None = None
        self.req_id: str | None = None
        self.request: Request | None = None
        self.position: i64 = 0  # among its request's quotes
        self.replace_key: bytes | None = None  # what a quote must share to take its place
        self.is_marked_indicative = False  # its `quote_type` is that by default too
        self.was_dismissed = False  # closed by the requester, who did not take it
        self.earlier: Earlier | None = None
        self.hits: list[Hit] | None = None  # most quotes have none, and save the list

    def remember(self) -> None:
        super().remember()
        self.end.quotes.add(self.key, self)
        for alias in self.aliases:
            self.end.quote_aliases.add(alias, self)
        if self.msg_id is not None or self.earlier_msg_ids:
            for msg_id in self.msg_ids():
                self.end.quotes_by_msg_id.add(msg_id, self)
        if self.request is not None:
            self.request.quotes.add(self)

    def forget(self) -> None:
        super().forget()
        self.end.quotes.remove(self.key, self)
        self.rename(NO_IDS)
        if self.msg_id is not None or self.earlier_msg_ids:
            for msg_id in self.msg_ids():
                self.end.quotes_by_msg_id.remove(msg_id, self)
        self.attach(None)

    def msg_ids(self) -> list[str]:
        return [*self.earlier_msg_ids] + ([] if self.msg_id is None else [self.msg_id])

    def set_msg_id(self, msg_id: str | None) -> None:
        if msg_id == self.msg_id:
            return
        earlier = self.msg_ids()
        self.earlier_msg_ids, self.msg_id = tuple(earlier[-MOST_EARLIER_NAMES:]), msg_id
        if len(earlier) > MOST_EARLIER_NAMES and earlier[0] not in self.msg_ids():
            self.end.quotes_by_msg_id.remove(earlier[0], self)
        self.end.quotes_by_msg_id.add(msg_id, self)

    def rekey(self, key: str | None) -> None:
        if key != self.key:
            self.end.quotes.remove(self.key, self)
            self.key = key
            self.end.quotes.add(key, self)

    def answers_to(self, name: str | None) -> bool:
        is_id = name == self.quote_id or name in self.aliases
        return name is not None and (is_id or name in self.msg_ids())

    def has_namesakes(self) -> bool:
        return bool(self.handles) and bool(self.filed_as(Handle.NAMESAKE))

    def is_latest(self) -> bool:
        """Whether it is its dealer's last word on its request."""
        return self.request is not None and self.request.latest.get(self.dealer or "") is self

    def is_in_book(self) -> bool:
        """Whether it is an entry of market data."""
        return self.key is not None and self.key.startswith(BOOK_SIDES)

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
            self.request.quotes.remove(self)
        self.request = request
        if request is not None:
            request.quotes.add(self)
            request.touch()
        self.touch()

    def is_entry(self) -> bool:
        return self.key != self.quote_id


class Hit(Subject):
    """A hit or a counter, OPEN until it is answered. An UNSEEN one holds fills that had none."""

    def __init__(self, end: End, serial: i64, origin: Origin | bytes) -> None:
        super().__init__(end, serial, Rank.HIT, origin)
        self.resp_id: str | None = None
        self.cl_ord_id: str | None = None
        self.order_id: str | None = None
        self.req_id: str | None = None
        self.quote: Quote | None = None
        self.request: Request | None = None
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

    def is_unanswered(self) -> bool:
        """A counter does not count: it asks for a price, and not for a trade."""
        return self.status is Status.OPEN and self.counter_key is None

    def twin(self) -> Hit | None:
        """A hit with no ClOrdID and the order that follows it are one attempt to trade."""
        hits = None if self.quote is None else self.quote.hits
        if hits is None or len(hits) != 2 or hits[0].cl_ord_id or not hits[1].cl_ord_id:
            return None
        return hits[1] if self is hits[0] else hits[0]


def hit_of(subject: Subject) -> Hit | None:
    if isinstance(subject, Quote):
        return subject.hits[-1] if subject.hits else None
    if isinstance(subject, Request):
        return subject.hits[-1] if subject.hits else None
    return subject if isinstance(subject, Hit) else None


def requester_of(subject: Subject) -> End:
    return subject.end.peer() if isinstance(subject, Quote) else subject.end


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
