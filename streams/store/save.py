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
from streams.store.format import VERSION, Stored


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
    return changes


def shrink_unpacked(partition: Partition) -> None:
    """Best done soon, while their details are still in the CPU's cache."""
    for entity in partition.unpacked:
        # An open request is spared, because each of its quotes reads it.
        if isinstance(entity, Subject) and not (entity.gone or _is_open_request(entity)):
            entity.shrink()
    partition.unpacked.clear()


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
    if isinstance(entity, Queued):
        return Stored.QUEUED
    return Stored.LINK if isinstance(entity, Link) else Stored.WAITING


def _value(entity: Entity, tracker: Tracker) -> bytes:
    out = BytesWriter()
    out.append(VERSION)
    if isinstance(entity, Item):
        _item(out, entity)
    if isinstance(entity, Quote):
        _quote(out, entity)
    elif isinstance(entity, Request):
        _request(out, entity)
        _reference(out, tracker.inquiry_of.get(entity))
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


def _subject(out: BytesWriter, subject: Subject) -> None:
    write_long(out, subject.status)
    write_optional_long(out, subject.closed_at)
    write_optional_string(out, subject.expiry)
    write_optional_long(out, subject.valid_until)
    write_optional_string(out, subject.dealer)
    write_optional_string(out, subject.quote_type)
    if subject.status is Status.EXPIRED:
        write_i64_le(out, subject.expired_by)
    write_optional_string(out, subject.client)
    _names(out, subject.handles)


def _request(out: BytesWriter, request: Request) -> None:
    write_bytes(out, request.packed())
    write_optional_string(out, request.req_id)
    _subject(out, request)
    _names(out, request.names)
    write_long(out, request.position)
    write_optional_long(out, request.requested_at)
    write_boolean(out, request.is_subscription)
    write_boolean(out, request.has_traded)
    write_optional_string(out, request.sent_for)
    write_optional_string(out, request.sent_to)
    write_long(out, len(request.latest))
    for dealer, quote in request.latest.items():
        write_string(out, dealer)
        _reference(out, None if quote is None or quote.gone else quote)


def _quote(out: BytesWriter, quote: Quote) -> None:
    write_bytes(out, quote.packed())
    write_optional_string(out, quote.key)
    _subject(out, quote)
    _names(out, quote.aliases)
    write_boolean(out, quote.is_entry())
    if quote.is_entry():
        write_optional_string(out, quote.quote_id)
        write_optional_string(out, quote.entry_id)
        write_optional_string(out, quote.set_id)
    write_boolean(out, quote.overlaps)
    write_optional_string(out, quote.msg_id)
    _names(out, quote.earlier_msg_ids)
    write_optional_string(out, quote.resp_id)
    write_optional_string(out, quote.req_id)
    _reference(out, quote.request)
    write_optional_bytes(out, quote.replace_key)
    write_boolean(out, quote.is_marked_indicative)
    write_boolean(out, quote.was_dismissed)
    earlier = quote.earlier
    write_boolean(out, earlier is not None)
    if earlier is not None:
        earlier.prices.write(out, VERSION)
        write_long(out, earlier.since)
        write_long(out, earlier.due)
        write_boolean(out, earlier.is_marked_indicative)


def _hit(out: BytesWriter, hit: Hit) -> None:
    write_bytes(out, hit.packed())
    _subject(out, hit)
    write_optional_string(out, hit.resp_id)
    write_optional_string(out, hit.cl_ord_id)
    write_optional_string(out, hit.req_id)
    _reference(out, hit.quote)
    _reference(out, hit.request)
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


def _reference(out: BytesWriter, entity: Entity | None) -> None:
    write_long(out, 0 if entity is None else entity.serial)


def _names(out: BytesWriter, names: tuple[str, ...]) -> None:
    write_long(out, len(names))
    for name in names:
        write_string(out, name)


def _digests(out: BytesWriter, digests: vec[i64]) -> None:
    write_long(out, len(digests))
    for digest in digests:
        write_i64_le(out, digest)
