"""Cut a record or a stretch of a log into messages. Framing knows no dictionary."""

import re
from typing import Final

from mypy_extensions import i64, mypyc_attr

from streams.fix.encodings import plain_bytes
from streams.fix.framing.delimiters import delimiter_at
from streams.fix.framing.exports import (
    BASE64_BEGIN,
    ESCAPED_BEGIN,
    LONGEST_PREFIX,
    Copies,
    base64_around,
    quoted_around,
)
from streams.fix.framing.header import Header, read_header
from streams.fix.framing.untidy import GUESS_BYTES, Walk
from streams.fix.framing.wire import (
    BEGIN,
    EQUALS,
    PROTOCOLS,
    SOH,
    TRAILER_SIZE,
    DataTags,
    digits_end,
    has_right_checksum,
    may_hold,
    number,
)

__all__ = ["DataTags", "Frame", "Scanner", "split"]

_DEEPEST_QUOTING: Final = 3  # such as JSON, in base64, in Kafka Connect's JSON
_LONGEST_OPENING: Final = 64  # a BeginString, a delimiter and a tag
_ANY_BEGIN: Final = re.compile(b"|".join((b"8=" + PROTOCOLS, ESCAPED_BEGIN, BASE64_BEGIN)))
_IN_BASE64: Final = re.compile(BASE64_BEGIN)
_FRAGMENT: Final = re.compile(rb"(?:[\x01|^]|\^A|01|SOH>) ?(?:10=\d\d\d|(?:554|925|96|140[24])=)")


@mypyc_attr(acyclic=True)
class Frame:
    """One message."""

    def __init__(self, data: bytes, original: bytes) -> None:
        self.data = data  # from `8=`, SOH-delimited with a final SOH; empty if there is no FIX
        self.original = original  # as it came; splitting this gives the same frame again
        self._header: Header | None = None

    def header(self, data_tags: DataTags) -> Header:
        """Read once, for the merge, the clock and the pipeline."""
        if self._header is None:
            self._header = read_header(self.data, data_tags)
        return self._header


def split(record: bytes, data_tags: DataTags) -> list[Frame]:
    """The messages in a record, or one frame with no data if it holds none."""
    if record.startswith(BEGIN) and _clean_end(record, 0) == len(record):
        return [Frame(record, record)]
    text = plain_bytes(record)
    scanner = Scanner(text, data_tags, True)
    frames: list[Frame] = []
    done: i64 = 0
    while (frame := scanner.next()) is not None:
        _keep_fragment(frames, text, max(done, scanner.copy_end), scanner.start)
        frames.append(frame)
        done = scanner.position
    if not frames:
        return [Frame(b"", record)]
    _keep_fragment(frames, text, max(done, scanner.copy_end), len(text))
    if len(frames) == 1 and not _IN_BASE64.search(text):  # which could hide a password
        frames[0].original = text
    return frames


def _keep_fragment(frames: list[Frame], text: bytes, start: i64, end: i64) -> None:
    """The tail of a message whose head is missing is no log prefix: it must be reported."""
    if end - start > 4 and _FRAGMENT.search(text, start, end):
        frames.append(Frame(b"", text[start:end]))


def _clean_end(text: bytes, start: i64) -> i64:
    """The end of a message that has SOH delimiters and a true BodyLength, or -1. The fast path."""
    size: i64 = len(text)
    at = start + 9  # `8=FIX.4.4`; one more for `8=FIXT.1.1`
    if at + 5 + TRAILER_SIZE > size or text[start + 2] != ord("F"):
        return -1
    if text[at] != SOH:
        at += 1
    if text[at] != SOH or text[at + 1] != ord("9") or text[at + 2] != EQUALS:
        return -1
    body = digits_end(text, at + 3, size) + 1
    trailer = body + number(text, at + 3, body - 1)
    end = trailer + TRAILER_SIZE
    if trailer < body or end > size or text[body - 1] != SOH or not _is_trailer(text, trailer):
        return -1
    if not may_hold(text, b"8=F", body, trailer) or text.find(BEGIN, body, trailer) < 0:
        return end
    # It holds a message; or it was cut, and the next one ends just where it should have.
    return end if end - start <= GUESS_BYTES and has_right_checksum(text[start:end]) else -1


def _is_trailer(text: bytes, at: i64) -> bool:
    return (
        text[at - 1] == SOH
        and text[at] == ord("1")
        and text[at + 1] == ord("0")
        and text[at + 2] == EQUALS
        and digits_end(text, at + 3, at + 6) == at + 6
        and text[at + 6] == SOH
    )


class Scanner:
    """Reads the messages of a text in order, passing over whatever lies between them."""

    def __init__(self, text: bytes, data_tags: DataTags, complete: bool, depth: i64 = 0) -> None:
        self.text = text
        self.complete = complete  # if not, stop at a message that more text could change
        self.start: i64 = 0  # of the latest message
        self.position: i64 = 0  # everything before it has been read
        self.copy_end: i64 = 0  # of the latest string in which a copy was passed over
        self.copies = Copies()  # hand it on to the scanner of the text that follows
        self._data_tags = data_tags
        self._depth = depth
        self._quoted: Scanner | None = None
        self._in_string = False
        self._stalled = False

    def next(self) -> Frame | None:
        """The next message. After None, `text[position:]` is what must be scanned again."""
        text = self.text
        self._stalled = False
        search = self.position
        while True:
            if self._quoted is not None:
                while (frame := self._quoted.next()) is not None:
                    if not (self._in_string and self.copies.is_copy(frame.data)):
                        return frame
                    self.copy_end = self.position
                self._quoted = None
                search = self.position
            start = self._find_begin(search)
            if start < 0:
                return self._stop(len(text))
            if start - search < 1 or not self._enter_quotes(search, start):
                if text[start] != ord("8"):
                    self._enter_base64(search, start)
                elif (frame := self._read(start)) is not None:
                    return frame
            if self._stalled:
                return self._stop(start)
            search = start + 1

    def force_next(self) -> Frame | None:
        """Stop waiting for the rest of the next message, and take it as it stands."""
        complete, self.complete = self.complete, True
        frame = self.next()
        self.complete = complete
        return frame

    def _find_begin(self, search: i64) -> i64:
        text = self.text
        size: i64 = len(text)
        while search < size and (text[search] == 10 or text[search] == 13):
            search += 1
        if search + 5 <= size and _begins(text, search):
            return search
        found = _ANY_BEGIN.search(text, search)
        return -1 if found is None else found.start()

    def _enter_quotes(self, floor: i64, start: i64) -> bool:
        text = self.text
        if start - floor == 1 and text[floor] != ord('"'):  # as a rule, the previous line's end
            return False
        if self._depth == _DEEPEST_QUOTING or text.find(b'"', floor, start) < 0:
            return False
        quoted = quoted_around(text, floor, start)
        if quoted is None:
            return False
        if not self.complete and (quoted.end < 0 or quoted.end == len(text)):
            self._stalled = text.find(b"\n" if quoted.is_json else b'"\n', start) < 0
        if quoted.end >= 0 and not self._stalled:
            self.copies.enter(quoted)
            self._enter(quoted.content(), start, quoted.end, True)
        return self._stalled or quoted.end >= 0

    def _enter_base64(self, floor: i64, start: i64) -> None:
        if self._depth < _DEEPEST_QUOTING:
            content, end = base64_around(self.text, floor, start)
            self._stalled = not self.complete and end == len(self.text)
            if not self._stalled:
                self._enter(content, start, end, False)

    def _enter(self, content: bytes, start: i64, end: i64, is_string: bool) -> None:
        self._quoted = Scanner(content, self._data_tags, True, self._depth + 1)
        self._in_string = is_string
        self.start, self.position = start, end

    def _read(self, start: i64) -> Frame | None:
        text = self.text
        end = _clean_end(text, start)
        if end >= 0:
            data = text[start:end]
            self.start, self.position = start, end
            return Frame(data, data)
        delimiter = delimiter_at(text, start)
        if delimiter is None:
            self._stalled = not self.complete and len(text) - start < _LONGEST_OPENING
            return None
        walk = Walk(text, start, delimiter, self._data_tags)
        data = walk.read()
        if not self.complete and (walk.ran_out or self._at_the_edge(walk.end)):
            self._stalled = True
            return None
        self.start, self.position = start, max(walk.end, start + 1)
        original = text[start : walk.end]
        is_scrap = not walk.finished and delimiter_at(original, 0) is None  # a bare BeginString
        return Frame(b"" if is_scrap else data, original)

    def _at_the_edge(self, position: i64) -> bool:
        """Whether the line at `position` may go on in text that has not come yet."""
        near = not self.complete and len(self.text) - position < _LONGEST_OPENING
        return near and self.text.find(b"\n", position) < 0

    def _stop(self, unread: i64) -> Frame | None:
        """Keep the start of the line that is being read: it says how the message is quoted."""
        if self.complete:
            self.position = len(self.text)
        else:
            floor = max(self.position, unread - LONGEST_PREFIX)
            self.position = max(floor, self.text.rfind(b"\n", floor, unread) + 1)
        return None


def _begins(text: bytes, at: i64) -> bool:
    return (
        text[at] == ord("8")
        and text[at + 1] == EQUALS
        and text[at + 2] == ord("F")
        and text[at + 3] == ord("I")
        and text[at + 4] == ord("X")
    )
