"""The records of the by-link topic. Each holds messages and ticks for one partition.

In Avro's primitive encodings, format 1 is a version byte and the raw topic's name, then items:

    TICK     kind, log time
    MESSAGE  kind, log time, log time less Kafka timestamp, raw partition, raw offset, bytes
    CUT      as MESSAGE, with only the start of the bytes; then the size that they had
    TOPIC    kind, the name of the raw topic from here on. Only if there are several
    FRAME    as MESSAGE, but the bytes need no framing. Only in the changelog's journal
    HEADER   as FRAME, with only the header of a message whose type was skipped

A log time is written as its distance from the one before it in the record.
"""

from typing import Final

from librt.strings import BytesWriter
from mypy_extensions import i64

from streams.avro.binary import Reader, write_bytes, write_long, write_string
from streams.fix.framing.frames import Frame, split
from streams.fix.framing.wire import DataTags
from streams.fix.source import Source
from streams.kafka.log.raw import LogItem

FORMAT: Final = 1
OVERHEAD: Final = 400  # at most this much of a record is not the bytes of its one message

_TICK: Final = 0
_MESSAGE: Final = 1
_CUT: Final = 2
_TOPIC: Final = 3
_FRAME: Final = 4
_HEADER: Final = 5


class BadByLinkRecord(Exception):
    """Not a by-link record that this release can read."""


class ByLinkWriter:
    """Builds one record after another."""

    def __init__(self, raw_topic: str) -> None:
        self._raw_topic = raw_topic
        self._out = BytesWriter()
        self._log_time: i64 = 0

    def size(self) -> i64:
        return len(self._out)

    def message(self, item: LogItem, message: bytes) -> None:
        self._message(_MESSAGE, item, message)

    def frame(self, item: LogItem, data: bytes) -> None:
        self._message(_FRAME, item, data)

    def header(self, item: LogItem, data: bytes) -> None:
        self._message(_HEADER, item, data)

    def cut(self, item: LogItem, start: bytes, size: i64) -> None:
        self._message(_CUT, item, start)
        write_long(self._out, size)

    def tick(self, log_time: i64) -> None:
        self._item(_TICK, log_time)

    def take(self) -> bytes:
        value = self._out.getvalue()
        self._out = BytesWriter()
        self._log_time = 0
        return value

    def _message(self, kind: i64, item: LogItem, message: bytes) -> None:
        out = self._out
        if item.source.name != self._raw_topic:
            self._raw_topic = item.source.name
            if len(out) > 0:
                out.append(_TOPIC)
                write_string(out, self._raw_topic)
        self._item(kind, item.log_time)
        write_long(out, item.log_time - item.received)
        write_long(out, item.source.partition)
        write_long(out, item.source.position)
        write_bytes(out, message)

    def _item(self, kind: i64, log_time: i64) -> None:
        out = self._out
        if len(out) == 0:
            out.append(FORMAT)
            write_string(out, self._raw_topic)
        out.append(kind)
        write_long(out, log_time - self._log_time)
        self._log_time = log_time


def read_items(value: bytes, data_tags: DataTags) -> list[LogItem]:
    """Raises BadByLinkRecord."""
    if not value or value[0] != FORMAT:
        raise BadByLinkRecord(f"its format is {value[0]}" if value else "it is empty")
    try:
        return _read_items(Reader(value, 1), data_tags)
    except (IndexError, OverflowError, UnicodeDecodeError):
        raise BadByLinkRecord("it is malformed") from None


def _read_items(reader: Reader, data_tags: DataTags) -> list[LogItem]:
    topic = reader.string()
    items: list[LogItem] = []
    log_time: i64 = 0
    while not reader.at_end():
        kind = reader.byte()
        if kind == _TOPIC:
            topic = reader.string()
            continue
        log_time += reader.long()
        if kind == _TICK:
            items.append(LogItem(None, Source(topic, 0, 0), log_time, log_time))
            continue
        received = log_time - reader.long()
        source = Source(topic, reader.long(), reader.long())
        if kind == _MESSAGE:
            for frame in split(reader.blob(), data_tags):
                items.append(LogItem(frame, source, log_time, received))
        elif kind in (_FRAME, _HEADER):
            data = reader.blob()
            items.append(LogItem(Frame(data, data), source, log_time, received))
            items[-1].is_skipped = kind == _HEADER
        elif kind == _CUT:
            item = LogItem(Frame(b"", reader.blob()), source, log_time, received)
            item.cut_from = reader.long()
            items.append(item)
        else:
            raise BadByLinkRecord(f"it holds a step of kind {kind}")
    return items
