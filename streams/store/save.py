"""Entities to changelog records. `load` mirrors this file, function for function."""

from librt.strings import BytesWriter, write_i64_le
from librt.vecs import vec
from mypy_extensions import i64, u8

from streams.avro.binary import (
    write_boolean,
    write_bytes,
    write_long,
    write_optional_bytes,
    write_optional_long,
    write_optional_string,
    write_string,
)
from streams.lifecycle.containers.entities import Entity
from streams.lifecycle.intake.ordering import Queued
from streams.lifecycle.intake.waiting import Held, Waiting
from streams.lifecycle.state.details import write_origin, write_terms
from streams.lifecycle.state.links import Item, Link
from streams.lifecycle.state.partition import Partition
from streams.lifecycle.state.sessions import Repeats, Session
from streams.lifecycle.state.subjects import Hit, Quote, Request, Subject
from streams.lifecycle.state.table import Status
from streams.results.inquiry import Inquiry
from streams.results.tracker import Tracker
from streams.results.trade import Trade
from streams.store.box import Box
from streams.store.format import VERSION, Stored
from streams.store.subjects import write_names, write_quote, write_reference, write_subject


def take_changes(partition: Partition, tracker: Tracker) -> list[tuple[bytes, bytes | None]]:
    """One record for each entity that changed. One that came and went gives none."""
    changes: list[tuple[bytes, bytes | None]] = []
    for entity in partition.changed:
        entity.changed = False
        if not entity.gone:
            entity.stored = True
            changes.append((_key(entity), _value(entity, tracker)))
        elif entity.stored:
            changes.append((_key(entity), None))
    partition.changed = []
    partition.changed_at_take = 0
    shrink_unpacked(partition, 0)
    return changes


def shrink_unpacked(partition: Partition, spared: i64) -> None:
    """All but the latest few, which are the likeliest to be updated, replaced or hit."""
    count = max(0, len(partition.unpacked) - spared)
    for entity in partition.unpacked[:count]:
        # An open request stays as it is, because each of its quotes reads it.
        if isinstance(entity, Subject) and not (entity.gone or _is_open_request(entity)):
            entity.shrink()
    del partition.unpacked[:count]


def _is_open_request(subject: Subject) -> bool:
    return isinstance(subject, Request) and subject.status is Status.OPEN


def _key(entity: Entity) -> bytes:
    out = BytesWriter()
    out.append(_kind(entity))
    write_long(out, entity.serial)
    return out.getvalue()


def _kind(entity: Entity) -> u8:
    if isinstance(entity, Quote):
        return Stored.QUOTE
    if isinstance(entity, Request):
        return Stored.REQUEST
    if isinstance(entity, Inquiry):
        return Stored.INQUIRY
    if isinstance(entity, Hit):
        return Stored.HIT
    if isinstance(entity, Trade):
        return Stored.TRADE
    if isinstance(entity, Repeats):
        return Stored.REPEATS
    if isinstance(entity, Session):
        return Stored.SESSION
    if isinstance(entity, Box):
        return Stored.BOX
    if isinstance(entity, Queued):
        return Stored.QUEUED
    return Stored.LINK if isinstance(entity, Link) else Stored.WAITING


def _value(entity: Entity, tracker: Tracker) -> bytes:
    out = BytesWriter()
    out.append(VERSION)
    if isinstance(entity, Item):
        _item(out, entity)
    if isinstance(entity, Quote):
        write_quote(out, entity)
    elif isinstance(entity, Request):
        _request(out, entity)
        write_reference(out, tracker.inquiry_of.get(entity))
    elif isinstance(entity, Inquiry):
        _inquiry(out, entity)
    elif isinstance(entity, Hit):
        _hit(out, entity)
        _trades(out, tracker.blotter.trades_of.get(entity, []))
    elif isinstance(entity, Trade):
        _trade(out, entity)
    elif isinstance(entity, Repeats):
        _digests(out, entity.digests)
    elif isinstance(entity, Session):
        _session(out, entity)
    elif isinstance(entity, Link):
        _link(out, entity)
    elif isinstance(entity, Waiting):
        _waiting(out, entity)
    elif isinstance(entity, Queued):
        _held(out, entity)
    elif isinstance(entity, Box):
        entity.write(out)
    return out.getvalue()


def _link(out: BytesWriter, link: Link) -> None:
    write_string(out, link.profile.first)
    write_string(out, link.profile.second)
    for end in link.ends:
        write_long(out, end.lead)
        write_optional_long(out, end.last_time)
        write_optional_long(out, end.best_lead)
        write_long(out, end.lateness)
        write_long(out, end.period_lead)
        write_long(out, end.period_lateness)
        write_long(out, end.period_start)
        write_long(out, end.period_messages)
    write_boolean(out, link.is_uneven)
    write_long(out, link.skew)


def _item(out: BytesWriter, item: Item) -> None:
    write_long(out, item.end.link.serial)
    write_long(out, item.end.number)
    write_long(out, item.joined)
    if item.clock is None:
        write_long(out, -1)
    else:
        write_long(out, item.clock.number)
        write_long(out, item.due)


def _session(out: BytesWriter, session: Session) -> None:
    write_string(out, session.name)
    write_long(out, len(session.runs))
    for seq_num in session.runs:
        write_long(out, seq_num)
    write_long(out, session.last_turn)


def _held(out: BytesWriter, held: Held) -> None:
    action = held.action
    write_bytes(out, held.data)
    write_origin(out, action.origin)
    write_long(out, action.clock_time)
    write_long(out, action.skew)
    write_string(out, action.ref_session)


def _waiting(out: BytesWriter, waiting: Waiting) -> None:
    _held(out, waiting)
    write_long(out, waiting.extensions)
    write_long(out, waiting.alarm.due)
    write_boolean(out, waiting.is_parked)


def _request(out: BytesWriter, request: Request) -> None:
    write_bytes(out, request.packed())
    write_optional_string(out, request.req_id)
    write_subject(out, request)
    write_names(out, request.names)
    write_long(out, request.position)
    write_optional_long(out, request.requested_at)
    write_boolean(out, request.is_subscription)
    write_boolean(out, request.has_traded)
    write_optional_string(out, request.sent_for)
    write_optional_string(out, request.sent_to)
    write_long(out, len(request.latest))
    for dealer, quote in request.latest.items():
        write_string(out, dealer)
        write_reference(out, None if quote is None or quote.gone else quote)


def _hit(out: BytesWriter, hit: Hit) -> None:
    write_bytes(out, hit.packed())
    write_subject(out, hit)
    write_optional_string(out, hit.resp_id)
    write_optional_string(out, hit.cl_ord_id)
    write_optional_string(out, hit.req_id)
    write_reference(out, hit.quote)
    write_reference(out, hit.request)
    write_optional_string(out, hit.counter_key)
    write_optional_string(out, hit.traded_by)
    _digests(out, vec[i64](hit.exec_ids))
    write_optional_string(out, hit.order_id)


def _inquiry(out: BytesWriter, inquiry: Inquiry) -> None:
    write_string(out, inquiry.outcome_id)
    write_long(out, inquiry.requested_at)
    write_long(out, inquiry.time)
    write_optional_string(out, inquiry.requester)
    write_optional_string(out, inquiry.req_id)
    write_boolean(out, inquiry.is_hubs)
    write_terms(out, inquiry.terms)
    write_optional_string(out, inquiry.quote_type)
    write_optional_string(out, inquiry.ending)
    write_optional_bytes(out, inquiry.reported_cover)
    write_long(out, len(inquiry.rows))
    for row in inquiry.rows:
        row.write(out, VERSION)
    _trades(out, inquiry.trades)
    write_long(out, inquiry.unlisted_trades)
    write_optional_string(out, inquiry.client)
    write_optional_string(out, inquiry.code_name)
    write_optional_string(out, inquiry.text)


def _trade(out: BytesWriter, trade: Trade) -> None:
    trade.record.write(out, VERSION)
    write_string(out, trade.result)
    write_long(out, trade.sign)
    write_boolean(out, trade.is_one_of_several)
    write_long(out, len(trade.fills))
    for fill in trade.fills:
        fill.write(out, VERSION)


def _trades(out: BytesWriter, trades: list[Trade]) -> None:
    write_long(out, len(trades))
    for trade in trades:
        write_long(out, trade.serial)


def _digests(out: BytesWriter, digests: vec[i64]) -> None:
    write_long(out, len(digests))
    for digest in digests:
        write_i64_le(out, digest)
