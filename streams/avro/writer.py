"""Writes a parsed message as Avro, straight from its FIX bytes."""

from typing import Final

from librt.strings import BytesWriter
from mypy_extensions import i64, u8

from streams.avro.binary import (
    NULL,
    PRESENT,
    SHORT_TEXT,
    write_bytes,
    write_long,
    write_optional_bytes,
    write_source,
    write_string,
)
from streams.avro.template import EXTRA, template_of
from streams.fix.dictionary.kinds import Kind
from streams.fix.parsing.layout import NOT_FOUND, TagTable
from streams.fix.parsing.message import Message
from streams.fix.parsing.structure import Scope
from streams.fix.parsing.tokens import Tokens
from streams.fix.source import Source
from streams.fix.values import ABSENT, parse_boolean, parse_date, parse_integer


class MessageWriter:
    def __init__(self, data_fields: TagTable) -> None:
        self._data_fields: Final = data_fields
        self._out: Final = BytesWriter()  # a new one would have to grow for every record

    def encode(self, message: Message, source: Source, prefix: bytes) -> bytes:
        out = self._out
        out.truncate(0)
        out.write(prefix)
        for blank in template_of(message.structure).blanks:
            out.write(blank.before)
            if blank.kind == EXTRA:
                self._write_extra(message, blank.scope)
            else:
                _write_value(out, blank.kind, message.root.tokens, blank.token)
        write_source(out, source)
        if message.warnings:
            write_long(out, len(message.warnings))
            for warning in message.warnings:
                write_string(out, warning.code)
                write_long(out, warning.tag)
        out.append(NULL)
        return out.getvalue()

    def _write_extra(self, message: Message, scope: Scope) -> None:
        out, tokens, extra = self._out, message.root.tokens, message.extra(scope)
        if len(extra) > 0:
            write_long(out, len(extra))
        for token in extra:
            write_long(out, tokens.tag(token))
            if self._data_fields.get(tokens.tag(token)) == NOT_FOUND:
                _write_text(out, tokens, token)
            else:
                write_string(out, tokens.raw(token).decode("latin-1"))  # a character for each byte
        out.append(NULL)


def _write_value(out: BytesWriter, kind: i64, tokens: Tokens, token: i64) -> None:
    """A value that its type cannot hold is null here. The parser has put its text in `extra`."""
    data, start, end = tokens.data, tokens.start(token), tokens.end(token)
    if kind == Kind.DECIMAL:
        write_optional_bytes(out, tokens.word(token).decimal())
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


def _write_text(out: BytesWriter, tokens: Tokens, token: i64) -> None:
    data, start, end = tokens.data, tokens.start(token), tokens.end(token)
    if tokens.is_ascii and end - start < SHORT_TEXT:
        out.append(u8((end - start) << 1))
        for at in range(start, end):
            out.append(u8(data[at]))
    else:
        write_string(out, tokens.unique_text(token))
