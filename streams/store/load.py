"""Changelog records to entities. This file mirrors `save`, function for function."""

from librt.vecs import vec
from mypy_extensions import i64

from streams.avro.binary import Reader
from streams.fix.source import file_line
from streams.fix.values import ABSENT
from streams.lifecycle.containers.entities import Entity
from streams.lifecycle.engine import Engine
from streams.lifecycle.intake.ordering import Queued
from streams.lifecycle.intake.waiting import Waiting
from streams.lifecycle.meaning import messages
from streams.lifecycle.meaning.action import Action
from streams.lifecycle.meaning.routes import Directory
from streams.lifecycle.meaning.terms import NO_TERMS
from streams.lifecycle.state.details import read_digest, read_origin, read_terms
from streams.lifecycle.state.links import End, Item, Link
from streams.lifecycle.state.sessions import Repeats, Session
from streams.lifecycle.state.subjects import Hit, Quote, Request
from streams.records.codes import Result, TradeStatus
from streams.records.generated import DealerRow, TradeRecord
from streams.results.generated import Fill
from streams.results.inquiry import Inquiry
from streams.results.tracker import Tracker
from streams.results.trade import Trade
from streams.store.box import Box
from streams.store.format import Stored
from streams.store.format_1 import read_trade
from streams.store.subjects import (
    read_details,
    read_names,
    read_quote,
    read_reference,
    read_request_reference,
    read_subject,
)


class Loader:
    def __init__(self, engine: Engine, tracker: Tracker, directory: Directory) -> None:
        self.entities: dict[int, Entity] = {}  # by serial
        self._latest: dict[int, list[tuple[Request, str]]] = {}  # by a quote that is yet to come
        self._trades: dict[int, Trade] = {}  # apart, since one from format 1 has its hit's serial
        self._engine = engine
        self._tracker = tracker
        self._directory = directory
        self._in = Reader(b"")
        self._version: i64 = 0  # of the record in hand

    def load(self, kind: i64, serial: i64, value: bytes) -> Entity:
        """What it refers to must have been loaded."""
        self._in = Reader(value)
        self._version = self._in.byte()
        entity: Entity
        if kind == Stored.TRADE:
            entity = self._trades[serial] = self._trade(serial)
            entity.stored = True
            return entity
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
        link = Link(serial, profile, self._engine.partition, self._engine.observer)
        for end in link.ends:
            end.lead = self._in.long()
            end.last_time = self._in.optional_long()
            if self._version >= 2:
                end.best_lead, end.lateness = self._in.optional_long(), self._in.long()
                end.period_lead, end.period_lateness = self._in.long(), self._in.long()
                end.period_start, end.period_messages = self._in.long(), self._in.long()
            elif end.last_time != ABSENT:
                end.best_lead = end.period_lead = end.lead
        if self._version >= 2:
            link.is_uneven, link.skew = self._in.byte() != 0, self._in.long()
        link.align_clocks()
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
            session.last_turn = self._in.long() if self._version >= 2 else 0
        elif kind == Stored.BOX:
            item = box = Box(end, serial)
            box.read(self._in, self.entities)
        elif kind == Stored.QUEUED:
            data = self._in.blob()
            item = Queued(end, serial, self._action(end, data), data)
        else:
            item = self._waiting(end, serial)
        item.joined = joined
        if clock >= 0:
            link.clock_numbered(clock).set(item, due)
        return item

    def _action(self, end: End, data: bytes) -> Action:
        link = end.link
        message = link.profile.parse(data)
        origin = read_origin(self._in)
        action = Action(origin, message.msg_type, end, origin.time)
        action.clock_time = self._in.long()
        action.skew = self._in.long()
        action.ref_session = self._in.string()
        messages.read(message, link.profile, action)
        return action

    def _waiting(self, end: End, serial: i64) -> Waiting:
        link, data = end.link, self._in.blob()
        waiting = Waiting(end, serial, self._action(end, data), data)
        waiting.extensions, alarm = self._in.long(), self._in.long()
        if self._version >= 2:
            waiting.is_parked = self._in.byte() != 0
        else:
            alarm += link.max_grace  # it was when the wait began
        link.log_clock.set(waiting.alarm, alarm)
        return waiting

    def _request(self, end: End, serial: i64) -> Request:
        request = Request(
            end, serial, read_details(self._in, self._version), self._in.optional_string()
        )
        read_subject(self._in, self._version, request)
        request.names = read_names(self._in)
        request.position = self._in.long()
        request.requested_at = self._in.optional_long()
        request.is_subscription = self._in.byte() != 0
        if self._version >= 2:
            request.has_traded = self._in.byte() != 0
            request.sent_for, request.sent_to = self._in.optional_word(), self._in.optional_word()
        for _ in range(self._in.long()):
            dealer = self._in.word()
            request.latest[dealer] = None
            self._latest.setdefault(self._in.long(), []).append((request, dealer))
        inquiry = read_reference(self._in, self.entities)
        if isinstance(inquiry, Inquiry):
            self._tracker.attach(request, inquiry)
            request.shared_terms = inquiry.terms
        return request

    def _quote(self, end: End, serial: i64) -> Quote:
        quote = read_quote(self._in, self._version, end, serial, self.entities)
        for request, dealer in self._latest.pop(serial, ()):
            request.latest[dealer] = quote
        return quote

    def _hit(self, end: End, serial: i64) -> Hit:
        hit = Hit(end, serial, read_details(self._in, self._version))
        read_subject(self._in, self._version, hit)
        hit.resp_id = self._in.optional_string()
        hit.cl_ord_id = self._in.optional_string()
        hit.req_id = self._in.optional_string()
        quote = read_reference(self._in, self.entities)
        hit.quote = quote if isinstance(quote, Quote) else None
        hit.request = read_request_reference(self._in, self.entities)
        hit.counter_key = self._in.optional_string()
        hit.traded_by = self._in.optional_word()
        hit.exec_ids = self._digests()
        if self._version >= 2:
            hit.order_id, trades = self._in.optional_string(), self._trade_references()
        else:
            trades = [self._trades[serial]] if serial in self._trades else []
            for trade in trades:
                trade.record.source = hit.origin.source
            if hit.request is not None and hit.traded_by is not None:
                hit.request.has_traded = True
        for trade in trades:
            self._tracker.blotter.attach(hit, trade)
        return hit

    def _inquiry(self, serial: i64) -> Inquiry:
        inquiry = Inquiry(serial, self._in.string(), self._in.long())
        inquiry.time = self._in.long()
        inquiry.requester = self._in.optional_word()
        inquiry.req_id = self._in.optional_string()
        inquiry.is_hubs = self._in.byte() != 0
        inquiry.terms = read_terms(self._in, NO_TERMS, self._version)
        inquiry.quote_type = self._in.optional_word()
        inquiry.ending = Result(self._in.string()) if self._in.byte() else None
        inquiry.reported_cover = self._in.optional_blob()
        inquiry.rows = [self._row() for _ in range(self._in.long())]
        if self._version >= 2:
            inquiry.trades, inquiry.unlisted_trades = self._trade_references(), self._in.long()
            inquiry.client = self._in.optional_word()
            inquiry.code_name, inquiry.text = self._in.optional_word(), self._in.optional_string()
        else:
            inquiry.client = inquiry.requester
            inquiry.trades = [read_trade(self._in, inquiry) for _ in range(self._in.long())]
            for trade in inquiry.trades:  # they are saved together, in the new format
                self._trades[trade.serial] = trade
                self._engine.partition.change(trade)
                self._engine.partition.change(inquiry)
        for trade in inquiry.trades:
            trade.listed_by = inquiry
        return inquiry

    def _row(self) -> DealerRow:
        row = DealerRow(None, None)
        row.read(self._in, self._version)
        return row

    def _trade(self, serial: i64) -> Trade:
        trade = Trade(serial, TradeRecord("", TradeStatus.HIT, 0, file_line("", 0)))
        trade.record.read(self._in, self._version)
        trade.result, trade.sign = Result(self._in.string()), self._in.long()
        trade.is_one_of_several = self._in.byte() != 0
        trade.fills = [Fill(None, None, None) for _ in range(self._in.long())]
        for fill in trade.fills:
            fill.read(self._in, self._version)
        return trade

    def _trade_references(self) -> list[Trade]:
        return [self._trades[self._in.long()] for _ in range(self._in.long())]

    def _digests(self) -> list[int]:
        return [read_digest(self._in) for _ in range(self._in.long())]
