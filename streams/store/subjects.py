"""The stored form of a quote, and of what requests and hits have in common with it."""

from typing import Final

from librt.strings import BytesWriter, write_i64_le
from mypy_extensions import i64

from streams.avro.binary import (
    Reader,
    write_boolean,
    write_bytes,
    write_long,
    write_optional_bytes,
    write_optional_long,
    write_optional_string,
    write_string,
)
from streams.lifecycle.containers.entities import Entity
from streams.lifecycle.meaning.terms import NO_TERMS, Prices
from streams.lifecycle.state.details import pack, read_digest, unpack
from streams.lifecycle.state.links import End
from streams.lifecycle.state.subjects import Earlier, Quote, Request, Subject
from streams.lifecycle.state.table import Status
from streams.records.codes import Reason
from streams.store.format import VERSION

_STATUSES: Final = list(Status)
_REASONS: Final = {reason.value: reason for reason in Reason}


def write_subject(out: BytesWriter, subject: Subject) -> None:
    write_long(out, subject.status)
    write_optional_long(out, subject.closed_at)
    write_optional_string(out, subject.expiry)
    write_optional_long(out, subject.valid_until)
    write_optional_string(out, subject.dealer)
    write_optional_string(out, subject.quote_type)
    if subject.status is Status.EXPIRED:
        write_i64_le(out, subject.expired_by)
    write_optional_string(out, subject.client)
    write_names(out, subject.handles)


def read_subject(reader: Reader, version: i64, subject: Subject) -> None:
    subject.status = _STATUSES[reader.long()]
    subject.closed_at = reader.optional_long()
    expiry = reader.optional_string()
    subject.expiry = None if expiry is None else _REASONS[expiry]
    subject.valid_until = reader.optional_long()
    subject.dealer = reader.optional_word()
    subject.quote_type = reader.optional_word()
    if subject.status is Status.EXPIRED:  # version 1 did not say: most are by their own deadline
        subject.expired_by = read_digest(reader) if version >= 2 else subject.origin.digest
    if version >= 2:
        subject.client, subject.handles = reader.optional_word(), read_names(reader)


def read_details(reader: Reader, version: i64) -> bytes:
    """A subject holds them packed, and only in the current version."""
    packed = reader.blob()
    return packed if version == VERSION else pack(unpack(packed, NO_TERMS, version))


def write_quote(out: BytesWriter, quote: Quote) -> None:
    write_bytes(out, quote.packed())
    write_optional_string(out, quote.key)
    write_subject(out, quote)
    write_names(out, quote.aliases)
    write_boolean(out, quote.is_entry())
    if quote.is_entry():
        write_optional_string(out, quote.quote_id)
        write_optional_string(out, quote.entry_id)
        write_optional_string(out, quote.set_id)
    write_boolean(out, quote.overlaps)
    write_optional_string(out, quote.msg_id)
    write_names(out, quote.earlier_msg_ids)
    write_optional_string(out, quote.resp_id)
    write_optional_string(out, quote.req_id)
    write_reference(out, quote.request)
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


def read_quote(
    reader: Reader, version: i64, end: End, serial: i64, entities: dict[int, Entity]
) -> Quote:
    quote = Quote(end, serial, read_details(reader, version), reader.optional_string())
    read_subject(reader, version, quote)
    quote.aliases = read_names(reader)
    quote.quote_id = quote.key
    if reader.byte():
        quote.quote_id = reader.optional_string()
        quote.entry_id = reader.optional_string()
        quote.set_id = reader.optional_string() if version >= 2 else None
    quote.overlaps = version >= 2 and reader.byte() != 0
    quote.msg_id = reader.optional_string()
    quote.earlier_msg_ids = read_names(reader)
    quote.resp_id = reader.optional_string()
    quote.req_id = reader.optional_string()
    quote.request = read_request_reference(reader, entities)
    quote.replace_key = reader.optional_blob()
    if version >= 2:
        quote.is_marked_indicative = reader.byte() != 0
        quote.was_dismissed = reader.byte() != 0
        if reader.byte():
            prices = Prices()
            prices.read(reader, version)
            since, due = reader.long(), reader.long()
            quote.earlier = Earlier(prices, since, due, reader.byte() != 0)
    return quote


def write_reference(out: BytesWriter, entity: Entity | None) -> None:
    write_long(out, 0 if entity is None else entity.serial)


def read_reference(reader: Reader, entities: dict[int, Entity]) -> Entity | None:
    serial = reader.long()
    return entities[serial] if serial else None


def read_request_reference(reader: Reader, entities: dict[int, Entity]) -> Request | None:
    request = read_reference(reader, entities)
    return request if isinstance(request, Request) else None


def write_names(out: BytesWriter, names: tuple[str, ...]) -> None:
    write_long(out, len(names))
    for name in names:
        write_string(out, name)


def read_names(reader: Reader) -> tuple[str, ...]:
    return tuple([reader.string() for _ in range(reader.long())])
