"""Changelog records to entities. This file mirrors `save`, function for function."""

from sys import intern

from librt.vecs import vec
from mypy_extensions import i64

from streams.avro.binary import Reader
from streams.lifecycle.containers.entities import Entity
from streams.lifecycle.intake.duplicates import Repeats, Session
from streams.lifecycle.intake.early import Waiting
from streams.lifecycle.meaning import messages as reading
from streams.lifecycle.meaning.action import Step
from streams.lifecycle.meaning.routes import Directory
from streams.lifecycle.state.details import read_digest, read_optional_long, read_origin, read_terms
from streams.lifecycle.state.links import End, Item, Link
from streams.lifecycle.state.partition import Ledger
from streams.lifecycle.state.subjects import Hit, Quote, Request, Status, Subject
from streams.outcomes.inquiry import Inquiry
from streams.outcomes.ranking import Ranking
from streams.outcomes.trade import Deal, Fill
from streams.records.event import Reason
from streams.records.outcome import DealerRow, Result
from streams.store.format import Stored

_STATUSES = list(Status)
_REASONS = {reason.value: reason for reason in Reason}
_RESULTS = {result.value: result for result in Result}


class Loader:
    def __init__(self, ledger: Ledger, directory: Directory) -> None:
        self.entities: dict[int, Entity] = {}  # by serial
        self._latest: dict[int, list[tuple[Request, str]]] = {}  # by a quote that is yet to come
        self._ledger = ledger
        self._directory = directory
        self._in = Reader(b"")

    def load(self, kind: i64, serial: i64, value: bytes) -> Entity:
        """What it refers to must have been loaded."""
        self._in = Reader(value, 1)
        entity: Entity
        if kind == Stored.LINK:
            entity = self._link(serial)
        elif kind == Stored.INQUIRY:
            entity = self._inquiry(serial)
        else:
            entity = self._item(kind, serial)
        entity.stored = True
        self.entities[serial] = entity
        return entity

    def _link(self, serial: i64) -> Link:
        profile = self._directory.profile(self._in.string(), self._in.string())
        link = Link(serial, profile, self._ledger)
        for end in link.ends:
            end.offset = self._in.long()
            end.last_time = read_optional_long(self._in)
        return link

    def _item(self, kind: i64, serial: i64) -> Item:
        link = self.entities[self._in.long()]
        assert isinstance(link, Link)
        end = link.ends[self._in.long()]
        joined = self._in.long()
        clock = self._in.long()
        due = 0 if clock < 0 else self._in.long()
        item: Item
        if kind == Stored.QUOTE:
            item = self._quote(end, serial)
        elif kind == Stored.REQUEST:
            item = self._request(end, serial)
        elif kind == Stored.HIT:
            item = self._hit(end, serial)
        elif kind == Stored.REPEATS:
            item = repeats = Repeats(end, serial)
            repeats.digests = vec[i64](self._digests())
        elif kind == Stored.SESSION:
            item = session = Session(end, serial, self._in.string())
            session.runs = [self._in.long() for _ in range(self._in.long())]
        else:
            item = self._waiting(end, serial)
        item.joined = joined
        if clock >= 0:
            link.clock_numbered(clock).set(item, due)
        return item

    def _waiting(self, end: End, serial: i64) -> Waiting:
        link = end.link
        data = self._in.blob()
        message = link.profile.parse(data)
        origin = read_origin(self._in)
        step = Step(origin, message.msg_type, end, origin.time)
        step.clock_time = self._in.long()
        step.skew = self._in.long()
        step.ref_session = self._in.string()
        reading.read(message, link.profile, step)
        waiting = Waiting(end, serial, step, data)
        waiting.extensions = self._in.long()
        link.log_clock.set(waiting.alarm, self._in.long())
        return waiting

    def _subject(self, subject: Subject) -> None:
        subject.status = _STATUSES[self._in.long()]
        subject.closed_at = read_optional_long(self._in)
        expiry = self._in.optional_string()
        subject.expiry = None if expiry is None else _REASONS[expiry]
        subject.valid_until = read_optional_long(self._in)
        subject.dealer = self._word()
        subject.quote_type = self._word()

    def _request(self, end: End, serial: i64) -> Request:
        request = Request(end, serial, self._in.blob(), self._in.optional_string())
        self._subject(request)
        request.names = self._names()
        request.position = self._in.long()
        request.requested_at = read_optional_long(self._in)
        request.is_subscription = self._in.byte() != 0
        for _ in range(self._in.long()):
            dealer = intern(self._in.string())
            request.latest[dealer] = None
            self._latest.setdefault(self._in.long(), []).append((request, dealer))
        inquiry = self._reference()
        if isinstance(inquiry, Inquiry):
            request.inquiry = inquiry
            inquiry.requests.append(request)
        return request

    def _quote(self, end: End, serial: i64) -> Quote:
        quote = Quote(end, serial, self._in.blob(), self._in.optional_string())
        self._subject(quote)
        quote.aliases = self._names()
        quote.quote_id = quote.key
        if self._in.byte():
            quote.quote_id = self._in.optional_string()
            quote.entry_id = self._in.optional_string()
        quote.msg_id = self._in.optional_string()
        quote.earlier_msg_ids = self._names()
        quote.resp_id = self._in.optional_string()
        quote.req_id = self._in.optional_string()
        quote.request = self._request_reference()
        quote.slot = self._in.optional_blob()
        for request, dealer in self._latest.pop(serial, ()):
            request.latest[dealer] = quote
        return quote

    def _hit(self, end: End, serial: i64) -> Hit:
        hit = Hit(end, serial, self._in.blob())
        self._subject(hit)
        hit.resp_id = self._in.optional_string()
        hit.cl_ord_id = self._in.optional_string()
        hit.req_id = self._in.optional_string()
        quote = self._reference()
        hit.quote = quote if isinstance(quote, Quote) else None
        hit.request = self._request_reference()
        hit.counter_key = self._in.optional_string()
        hit.traded_by = self._word()
        hit.exec_ids = self._digests()
        return hit

    def _inquiry(self, serial: i64) -> Inquiry:
        inquiry = Inquiry(serial, self._in.string(), self._in.long())
        inquiry.time = self._in.long()
        inquiry.requester = self._word()
        inquiry.req_id = self._in.optional_string()
        inquiry.is_hubs = self._in.byte() != 0
        inquiry.terms = read_terms(self._in)
        inquiry.quote_type = self._word()
        inquiry.ending = self._result()
        inquiry.reported_cover = self._in.optional_blob()
        inquiry.rows = [self._row() for _ in range(self._in.long())]
        inquiry.deals = [self._deal() for _ in range(self._in.long())]
        return inquiry

    def _row(self) -> DealerRow:
        row = DealerRow(self._word(), self._word())
        row.outcome = self._result()
        row.response_time_us = read_optional_long(self._in)
        row.quotes = self._in.long()
        row.bid_px = self._in.optional_blob()
        row.offer_px = self._in.optional_blob()
        row.price = self._in.optional_blob()
        row.bid_yield = self._in.optional_blob()
        row.offer_yield = self._in.optional_blob()
        return row

    def _deal(self) -> Deal:
        ranking = Ranking()
        ranking.sign = self._in.long()
        ranking.price_type = self._word()
        ranking.quoted = self._in.optional_blob()
        ranking.best = self._in.optional_blob()
        ranking.cover = self._in.optional_blob()
        deal = Deal(self._in.long(), ranking)
        deal.result = _RESULTS[self._in.string()]
        deal.quoter = self._word()
        deal.dealer = self._word()
        deal.quote_id = self._in.optional_string()
        deal.quote_entry_id = self._in.optional_string()
        deal.quote_msg_id = self._in.optional_string()
        deal.quote_resp_id = self._in.optional_string()
        deal.cl_ord_id = self._in.optional_string()
        deal.side = self._word()
        deal.price = self._in.optional_blob()
        deal.price_type = self._word()
        deal.hold_time_us = read_optional_long(self._in)
        for _ in range(self._in.long()):
            exec_id = self._in.optional_string()
            deal.fills.append(Fill(exec_id, self._in.optional_blob(), self._in.optional_blob()))
        return deal

    def _reference(self) -> Entity | None:
        serial = self._in.long()
        return self.entities[serial] if serial else None

    def _request_reference(self) -> Request | None:
        request = self._reference()
        return request if isinstance(request, Request) else None

    def _names(self) -> tuple[str, ...]:
        return tuple([self._in.string() for _ in range(self._in.long())])

    def _digests(self) -> list[int]:
        return [read_digest(self._in) for _ in range(self._in.long())]

    def _result(self) -> Result | None:
        name = self._in.optional_string()
        return None if name is None else _RESULTS[name]

    def _word(self) -> str | None:
        """One of few values, so shared rather than held a million times."""
        word = self._in.optional_string()
        return None if word is None else intern(word)
