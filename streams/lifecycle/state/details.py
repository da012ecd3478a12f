"""The bulk of a request, quote or hit, and its packed form.

The packed form is part of the changelog's format. It is also how a quote is held between uses, in
a fifth of the memory.
"""

from typing import Final

from librt.strings import BytesWriter, read_i64_le, write_i64_le
from mypy_extensions import i64, mypyc_attr

from streams.avro.binary import Reader, write_bytes, write_long, write_string
from streams.fix.source import Source
from streams.lifecycle.meaning.action import Origin
from streams.lifecycle.meaning.terms import Instrument, Prices, Terms

FORMAT: Final = 2  # of the changelog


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
    details.prices.write(out, FORMAT)
    return out.getvalue()


def unpack(packed: bytes, likely: Terms, version: i64) -> Details:
    reader = Reader(packed)
    details = Details(read_origin(reader), read_terms(reader, likely, version), Prices())
    details.prices.read(reader, version)
    return details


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
        own = BytesWriter()
        terms.instrument.write(own, FORMAT)
        terms.write(own, FORMAT)
        terms.packed = own.getvalue()
    write_bytes(out, terms.packed)


def read_origin(reader: Reader) -> Origin:
    time, digest = reader.long(), read_digest(reader)
    source = Source(reader.string(), reader.long(), reader.long())
    return Origin(time, digest, source, reader.long(), reader.long())


def read_terms(reader: Reader, likely: Terms, version: i64) -> Terms:
    """They are shared with `likely`, and need no unpacking, if that is what they are."""
    packed = reader.blob()
    if packed == likely.packed:
        return likely
    own, terms = Reader(packed), Terms(Instrument())
    terms.instrument.read(own, version)
    terms.read(own, version)
    terms.packed = packed if version == FORMAT else None
    return terms


def read_digest(reader: Reader) -> i64:
    reader.position += 8
    return read_i64_le(reader.data, reader.position - 8)
