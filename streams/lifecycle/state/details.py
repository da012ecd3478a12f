"""The bulk of a request, quote or hit, and its packed form.

The packed form is part of the changelog's format. It is also how a quote is held between uses, in
a fifth of the memory.
"""

from librt.strings import BytesWriter, read_i64_le, write_i64_le
from mypy_extensions import i64, mypyc_attr

from streams.avro.binary import (
    Reader,
    write_boolean,
    write_bytes,
    write_long,
    write_optional_bytes,
    write_optional_string,
    write_string,
)
from streams.fix.source import Source
from streams.fix.values import ABSENT
from streams.lifecycle.meaning.action import Origin
from streams.lifecycle.meaning.terms import NO_TERMS, Instrument, Prices, Terms
from streams.records.record_fields import write_optional_long


@mypyc_attr(acyclic=True)
class Details:
    def __init__(self, origin: Origin, terms: Terms, prices: Prices) -> None:
        self.origin = origin
        self.terms = terms
        self.prices = prices


def pack(details: Details) -> bytes:
    out = BytesWriter()
    write_origin(out, details.origin)
    write_terms(out, details.terms)
    _write_prices(out, details.prices)
    return out.getvalue()


def unpack(packed: bytes, likely: Terms) -> Details:
    reader = Reader(packed)
    return Details(read_origin(reader), read_terms(reader, likely), _read_prices(reader))


def write_origin(out: BytesWriter, origin: Origin) -> None:
    write_long(out, origin.time)
    write_i64_le(out, origin.digest)
    write_string(out, origin.source.name)
    write_long(out, origin.source.partition)
    write_long(out, origin.source.position)
    write_long(out, origin.session)
    write_long(out, origin.seq_num)


def write_terms(out: BytesWriter, terms: Terms) -> None:
    if terms.packed is None:
        terms.packed = _pack_terms(terms)
    write_bytes(out, terms.packed)


def _pack_terms(terms: Terms) -> bytes:
    out = BytesWriter()
    _write_instrument(out, terms.instrument)
    write_optional_string(out, terms.side)
    write_boolean(out, terms.is_requesters_side)
    write_optional_bytes(out, terms.quantity)
    write_optional_string(out, terms.currency)
    write_optional_long(out, terms.settl_date)
    write_optional_string(out, terms.tenor)
    write_optional_string(out, terms.price_type)
    write_optional_string(out, terms.rfq_req_id)
    write_optional_string(out, terms.ioi_id)
    return out.getvalue()


def _write_instrument(out: BytesWriter, instrument: Instrument) -> None:
    write_optional_string(out, instrument.security_id)
    write_optional_string(out, instrument.symbol)
    write_optional_string(out, instrument.suffix)
    write_optional_string(out, instrument.security_type)
    write_optional_string(out, instrument.maturity)
    write_optional_string(out, instrument.put_or_call)
    write_optional_bytes(out, instrument.strike)
    write_optional_string(out, instrument.exchange)
    write_optional_string(out, instrument.issuer)
    write_optional_string(out, instrument.underlying_id)
    write_optional_string(out, instrument.underlying_symbol)
    write_optional_string(out, instrument.underlying_issuer)


def _write_prices(out: BytesWriter, prices: Prices) -> None:
    write_optional_bytes(out, prices.bid_px)
    write_optional_bytes(out, prices.offer_px)
    write_optional_bytes(out, prices.bid_size)
    write_optional_bytes(out, prices.offer_size)
    write_optional_bytes(out, prices.bid_yield)
    write_optional_bytes(out, prices.offer_yield)
    write_optional_bytes(out, prices.price)


def read_origin(reader: Reader) -> Origin:
    time, digest = reader.long(), read_digest(reader)
    source = Source(reader.string(), reader.long(), reader.long())
    return Origin(time, digest, source, reader.long(), reader.long())


def read_terms(reader: Reader, likely: Terms = NO_TERMS) -> Terms:
    """They are shared with `likely`, and need no unpacking, if that is what they are."""
    packed = reader.blob()
    return likely if packed == likely.packed else _unpack_terms(packed)


def _unpack_terms(packed: bytes) -> Terms:
    reader = Reader(packed)
    terms = Terms(_read_instrument(reader))
    terms.packed = packed
    terms.side = reader.optional_string()
    terms.is_requesters_side = reader.byte() != 0
    terms.quantity = reader.optional_blob()
    terms.currency = reader.optional_string()
    terms.settl_date = read_optional_long(reader)
    terms.tenor = reader.optional_string()
    terms.price_type = reader.optional_string()
    terms.rfq_req_id = reader.optional_string()
    terms.ioi_id = reader.optional_string()
    return terms


def _read_instrument(reader: Reader) -> Instrument:
    instrument = Instrument()
    instrument.security_id = reader.optional_string()
    instrument.symbol = reader.optional_string()
    instrument.suffix = reader.optional_string()
    instrument.security_type = reader.optional_string()
    instrument.maturity = reader.optional_string()
    instrument.put_or_call = reader.optional_string()
    instrument.strike = reader.optional_blob()
    instrument.exchange = reader.optional_string()
    instrument.issuer = reader.optional_string()
    instrument.underlying_id = reader.optional_string()
    instrument.underlying_symbol = reader.optional_string()
    instrument.underlying_issuer = reader.optional_string()
    return instrument


def _read_prices(reader: Reader) -> Prices:
    prices = Prices()
    prices.bid_px = reader.optional_blob()
    prices.offer_px = reader.optional_blob()
    prices.bid_size = reader.optional_blob()
    prices.offer_size = reader.optional_blob()
    prices.bid_yield = reader.optional_blob()
    prices.offer_yield = reader.optional_blob()
    prices.price = reader.optional_blob()
    return prices


def read_digest(reader: Reader) -> i64:
    reader.position += 8
    return read_i64_le(reader.data, reader.position - 8)


def read_optional_long(reader: Reader) -> i64:
    return reader.long() if reader.byte() else ABSENT
