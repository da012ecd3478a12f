"""Writes a parsed message as Avro, straight from its FIX bytes.

Most of a schema's fields are absent from any one message. A null and an empty array are both one
zero byte, so the writer visits only the fields that are there and fills the gaps with zeros.
"""

from typing import Final

from librt.strings import BytesWriter
from librt.vecs import vec
from mypy_extensions import i64, u8

from streams.avro.binary import NULL, PRESENT, write_bytes, write_long, write_source, write_string
from streams.fix.kinds import Kind
from streams.fix.layout import NOT_FOUND, Shape, TagTable
from streams.fix.message import ITEM_MASK, SLOT_SHIFT, Fields, Message
from streams.fix.source import Source
from streams.fix.tokens import Tokens
from streams.fix.values import (
    ABSENT,
    append_decimal,
    parse_boolean,
    parse_date,
    parse_integer,
)

_LONGEST_RUN: Final = 255
_NULL_RUNS: Final = vec[bytes]([bytes(count) for count in range(_LONGEST_RUN + 1)])
_SHORT_TEXT: Final = 64  # its length is one byte, and copying it by hand beats making a slice


class MessageWriter:
    def __init__(self, data_fields: TagTable) -> None:
        self.data_fields = data_fields

    def encode(self, message: Message, source: Source, prefix: bytes) -> bytes:
        out = BytesWriter()
        out.write(prefix)
        self._write_scope(out, message.root)
        write_source(out, source)
        if message.warnings:
            write_long(out, len(message.warnings))
            for warning in message.warnings:
                write_string(out, warning.code)
                write_long(out, warning.tag)
        out.append(NULL)
        return out.getvalue()

    def _write_scope(self, out: BytesWriter, fields: Fields) -> None:
        self._write_record(out, fields, fields.layout.shape, 0)
        if len(fields.extra) > 0:
            write_long(out, len(fields.extra))
            for token in fields.extra:
                self._write_extra(out, fields.tokens, token)
        out.append(NULL)

    def _write_record(self, out: BytesWriter, fields: Fields, shape: Shape, cursor: i64) -> i64:
        """Writes what lies in `shape` from `fields.placed[cursor]` on. Returns the next cursor."""
        written: i64 = 0
        while cursor < len(fields.placed):
            slot = fields.placed[cursor] >> SLOT_SHIFT
            if slot >= shape.end:
                break
            position = shape.positions[slot - shape.first]
            _write_nulls(out, position - written)
            written = position + 1
            component = shape.components[position]
            if component is not None:
                out.append(PRESENT)
                cursor = self._write_record(out, fields, component, cursor)
                continue
            kind, item = fields.layout.slots[slot].kind, fields.placed[cursor] & ITEM_MASK
            if kind == Kind.GROUP:
                self._write_entries(out, fields.groups[item].entries)
            else:
                _write_value(out, kind, fields.tokens, item)
            cursor += 1
        _write_nulls(out, len(shape.components) - written)
        return cursor

    def _write_entries(self, out: BytesWriter, entries: list[Fields]) -> None:
        if entries:
            write_long(out, len(entries))
            for entry in entries:
                self._write_scope(out, entry)
        out.append(NULL)

    def _write_extra(self, out: BytesWriter, tokens: Tokens, token: i64) -> None:
        write_long(out, tokens.tag(token))
        if self.data_fields.get(tokens.tag(token)) == NOT_FOUND:
            _write_text(out, tokens, token)
        else:
            write_string(out, tokens.raw(token).decode("latin-1"))  # a character for each byte


def _write_nulls(out: BytesWriter, count: i64) -> None:
    while count > 0:
        run: i64 = count if count < _LONGEST_RUN else _LONGEST_RUN
        out.write(_NULL_RUNS[run])
        count -= run


def _write_value(out: BytesWriter, kind: i64, tokens: Tokens, token: i64) -> None:
    """A value that its type cannot hold is null here. The parser has put its text in `extra`."""
    data, start, end = tokens.data, tokens.start(token), tokens.end(token)
    if kind == Kind.DECIMAL:
        _write_decimal(out, data, start, end)
    elif kind == Kind.INTEGER:
        _write_number(out, parse_integer(data, start, end))
    elif kind == Kind.TIMESTAMP:
        _write_number(out, tokens.timestamp(token))
    elif kind == Kind.DATE:
        _write_number(out, parse_date(data, start, end))
    elif kind == Kind.BOOLEAN:
        _write_boolean(out, parse_boolean(data, start, end))
    elif kind == Kind.DATA:
        out.append(PRESENT)
        write_bytes(out, data[start:end])
    elif start == end:
        out.append(NULL)
    else:
        out.append(PRESENT)
        _write_text(out, tokens, token)


def _write_number(out: BytesWriter, number: i64) -> None:
    if number == ABSENT:
        out.append(NULL)
    else:
        out.append(PRESENT)
        write_long(out, number)


def _write_boolean(out: BytesWriter, flag: i64) -> None:
    if flag == ABSENT:
        out.append(NULL)
    else:
        out.append(PRESENT)
        out.append(u8(flag))


def _write_decimal(out: BytesWriter, data: bytes, start: i64, end: i64) -> None:
    mark: i64 = len(out)
    out.append(PRESENT)
    out.append(0)  # the length, once it is known
    if append_decimal(out, data, start, end):
        out[mark + 1] = u8((len(out) - mark - 2) << 1)
    else:
        out.truncate(mark)
        out.append(NULL)


def _write_text(out: BytesWriter, tokens: Tokens, token: i64) -> None:
    data, start, end = tokens.data, tokens.start(token), tokens.end(token)
    if tokens.is_ascii and end - start < _SHORT_TEXT:
        out.append(u8((end - start) << 1))
        for at in range(start, end):
            out.append(u8(data[at]))
    else:
        write_string(out, tokens.text(token))
