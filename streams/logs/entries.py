"""One file's messages, with their lines and times."""

import time
from collections.abc import Iterator
from typing import Final

from mypy_extensions import i64, mypyc_attr

from streams.fix.framing.exports import Copies
from streams.fix.framing.frames import Frame, Scanner
from streams.fix.framing.header import Header
from streams.fix.framing.wire import DataTags
from streams.fix.source import Source, file_line
from streams.fix.values import ABSENT, MOST_SKEW
from streams.pipeline.log_time import Sender, Stamped

_PATIENT_BYTES: Final = 1 << 14  # an unfinished message up to this size is retried at every read
_OVERHEAD: Final = 100  # so that empty messages count too
_WIDEST_DELIMITER: Final = 4  # how much longer spelled-out delimiters can make a message


@mypyc_attr(acyclic=True)
class Entry(Stamped):
    def __init__(self, frame: Frame, source: Source, stamp: i64, header: Header) -> None:
        super().__init__(stamp)
        self.frame = frame
        self.source = source
        self.header = header
        self.log_time = stamp  # until the messages around it have had their say
        self.is_stray = False  # its neighbours, one of its own session, are stamped long before it

    def size(self) -> i64:
        return len(self.frame.original) + _OVERHEAD


class Tally:
    """How the reading is going."""

    def __init__(self) -> None:
        self.total_bytes: int | None = None  # as stored; unknown for a pipe
        self.read_bytes = 0
        self.skipped_lines = 0  # lines with text but no FIX
        self.skipped_files: list[str] = []  # files of a folder with no FIX
        self.senders: list[Sender] = []  # at the end, with what their stamps have shown
        self.is_of_topic = False  # those stamps were Kafka timestamps
        self.cautions: list[str] = []  # reasons to doubt the result, as sentences

    def count_read(self, size: int) -> None:
        self.read_bytes += size


def present() -> i64:
    return time.time_ns() // 1000


class _Lines:
    """Follows the line number through a text, and counts the lines that hold no message."""

    def __init__(self, tally: Tally) -> None:
        self.number: i64 = 1
        self._tally = tally
        self._has_message = False
        self._has_text = False

    def pass_gap(self, text: bytes, start: i64, end: i64) -> None:
        if end - start == 1 and text[start] == 10:  # the usual case, without a copy
            self._end_line()
        elif end > start:
            for piece in text[start:end].splitlines(True):
                self._has_text = self._has_text or bool(piece.strip())
                if piece.endswith((b"\n", b"\r")):
                    self._end_line()

    def pass_message(self, text: bytes, start: i64, end: i64) -> None:
        self._has_message = True
        if text.find(b"\n", start, end) >= 0:
            self.number += text.count(b"\n", start, end)

    def _end_line(self) -> None:
        if self._has_text and not self._has_message:
            self._tally.skipped_lines += 1
        self._has_text = self._has_message = False
        self.number += 1


class FileReader:
    """Turns a file's chunks into entries, holding no more than one unfinished message."""

    def __init__(
        self, name: str, data_tags: DataTags, max_message_bytes: i64, tally: Tally
    ) -> None:
        self._name = name
        self._data_tags = data_tags
        self._most_held = max(max_message_bytes, _PATIENT_BYTES) * _WIDEST_DELIMITER
        self._lines = _Lines(tally)
        self._previous: i64 = ABSENT
        self._steps_forward: i64 = 0
        self._steps_back: i64 = 0
        self._held = b""
        self._copies = Copies()

    def runs_backwards(self) -> bool:
        """As a search tool exports it. Two clocks that differ step back only half of the time."""
        return self._steps_back > 3 * self._steps_forward + 1

    def batches(self, chunks: Iterator[bytes]) -> Iterator[list[Entry]]:
        arrived = bytearray()
        for chunk in chunks:
            arrived += chunk
            # Scanning a long message again only when it has doubled keeps the time linear.
            if len(self._held) <= _PATIENT_BYTES or len(arrived) >= len(self._held):
                yield self._scan(self._held + bytes(arrived), False)
                arrived.clear()
        yield self._scan(self._held + bytes(arrived) + b"\n", True)

    def _scan(self, text: bytes, complete: bool) -> list[Entry]:
        entries: list[Entry] = []
        horizon = present() + MOST_SKEW
        scanner = Scanner(text, self._data_tags, complete)
        scanner.copies = self._copies
        done: i64 = 0
        line: i64 = 0
        while True:
            frame = scanner.next()
            if frame is None and len(text) - scanner.position > self._most_held:
                frame = scanner.force_next()  # it is over the limit however it ends
            if frame is None:
                break
            if scanner.start >= done:  # otherwise it shares a quoted string with the last one
                self._lines.pass_gap(text, done, scanner.start)
                line = self._lines.number
                self._lines.pass_message(text, scanner.start, scanner.position)
                done = scanner.position
            header = frame.header(self._data_tags)
            stamp = header.time if header.sending_time == ABSENT else header.sending_time
            if ABSENT < stamp <= horizon:
                self._note_time(stamp)
            else:
                stamp = ABSENT
            entries.append(Entry(frame, file_line(self._name, line), stamp, header))
        self._lines.pass_gap(text, done, scanner.position)
        self._held = text[scanner.position :]
        return entries

    def _note_time(self, time: i64) -> None:
        if time < self._previous:
            self._steps_back += 1
        elif time > self._previous != ABSENT:
            self._steps_forward += 1
        self._previous = time
