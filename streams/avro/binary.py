"""Avro's binary encoding of primitive values.

Every nullable type in the project's schemas is the union `["null", T]`.
"""

from sys import intern
from typing import Final

from librt.strings import BytesWriter
from mypy_extensions import i64, mypyc_attr, u8

from streams.fix.source import Source, file_line
from streams.fix.values import ABSENT

NULL: Final = 0  # union branch 0, and also the end of an array
PRESENT: Final = 2  # union branch 1, zigzag encoded

SHORT_TEXT: Final = 64  # the length of anything shorter is one byte

_COPIED_TEXT: Final = 20  # up to here, copying by hand beats making a bytes object
_SEVEN_BITS_LESS: Final = (1 << 57) - 1

SOURCE_SCHEMA: Final[dict[str, object]] = {
    "type": "record",
    "name": "Source",
    "doc": "Where the message was read: topic, partition and offset, or file and line.",
    "fields": [
        {"name": "topic", "type": ["null", "string"], "default": None},
        {"name": "partition", "type": ["null", "int"], "default": None},
        {"name": "offset", "type": ["null", "long"], "default": None},
        {"name": "file", "type": ["null", "string"], "default": None},
        {"name": "line", "type": ["null", "long"], "default": None},
    ],
}


def write_long(out: BytesWriter, value: i64) -> None:
    rest = (value << 1) ^ (value >> 63)
    while rest & ~0x7F:
        out.append(u8((rest & 0x7F) | 0x80))  # for any wider type, mypyc makes a Python call
        rest = (rest >> 7) & _SEVEN_BITS_LESS  # compiled, `>>` would copy the sign bit in
    out.append(u8(rest))


def write_boolean(out: BytesWriter, value: bool) -> None:
    out.append(u8(1 if value else 0))


def write_bytes(out: BytesWriter, value: bytes) -> None:
    write_long(out, len(value))
    out.write(value)


def write_string(out: BytesWriter, value: str) -> None:
    size: i64 = len(value)
    if size > _COPIED_TEXT or not _write_ascii(out, value, size):
        write_bytes(out, value.encode())


def _write_ascii(out: BytesWriter, value: str, size: i64) -> bool:
    """False, with nothing written, if it is not ASCII."""
    out.append(u8(size << 1))
    for at in range(size):
        code: i64 = ord(value[at])
        if code > 0x7F:
            out.truncate(len(out) - at - 1)
            return False
        out.append(u8(code))
    return True


def write_optional_long(out: BytesWriter, value: i64) -> None:
    if value == ABSENT:
        out.append(NULL)
    else:
        out.append(PRESENT)
        write_long(out, value)


def write_optional_bytes(out: BytesWriter, value: bytes | None) -> None:
    if value is None:
        out.append(NULL)
    else:
        out.append(PRESENT)
        write_bytes(out, value)


def write_optional_string(out: BytesWriter, value: str | None) -> None:
    if value is None:
        out.append(NULL)
    else:
        out.append(PRESENT)
        write_string(out, value)


def write_source(out: BytesWriter, source: Source) -> None:
    if source.is_file():
        out.write(b"\x00\x00\x00")
        write_optional_string(out, source.name)
        out.append(PRESENT)
        write_long(out, source.position)
    else:
        write_optional_string(out, source.name)
        out.append(PRESENT)
        write_long(out, source.partition)
        out.append(PRESENT)
        write_long(out, source.position)
        out.write(b"\x00\x00")


@mypyc_attr(acyclic=True, free_list_len=1)
class Reader:
    """Reads back what the functions above wrote. Raises IndexError past the end."""

    def __init__(self, data: bytes, position: i64 = 0) -> None:
        self.data: Final = data
        self.position = position

    def at_end(self) -> bool:
        return self.position >= len(self.data)

    def byte(self) -> i64:
        self.position += 1
        return self.data[self.position - 1]

    def long(self) -> i64:
        byte = self.byte()
        sign = -(byte & 1)
        magnitude = (byte & 0x7F) >> 1
        shift: i64 = 6
        while byte & 0x80:
            byte = self.byte()
            magnitude |= (byte & 0x7F) << shift
            shift += 7
        return magnitude ^ sign

    def blob(self) -> bytes:
        size = self.long()
        start = self.position
        if size < 0 or size > len(self.data) - start:
            raise IndexError("the value runs past the end of the record")
        self.position = start + size
        return self.data[start : start + size]

    def string(self) -> str:
        return self.blob().decode()

    def word(self) -> str:
        """One of few values, so shared rather than held a million times."""
        return intern(self.string())

    def optional_word(self) -> str | None:
        return self.word() if self.byte() else None

    def optional_long(self) -> i64:
        return self.long() if self.byte() else ABSENT

    def source(self) -> Source:
        topic, partition, offset = self.optional_word(), self.optional_long(), self.optional_long()
        file, line = self.optional_word(), self.optional_long()
        return file_line(file or "", line) if topic is None else Source(topic, partition, offset)

    def optional_blob(self) -> bytes | None:
        return self.blob() if self.byte() else None

    def optional_string(self) -> str | None:
        return self.string() if self.byte() else None
