"""Find the end of a message field by field, when its BodyLength cannot be relied on."""

import re
from typing import Final

from librt.strings import BytesWriter
from mypy_extensions import i64

from streams.fix.framing.delimiters import Delimiter, delimiter_at, next_message
from streams.fix.framing.quoting import quoting_message
from streams.fix.framing.wire import (
    PROTOCOLS,
    SOH,
    DataTags,
    digits_end,
    has_right_checksum,
    number,
    tag_end,
    value_end,
)
from streams.fix.tags import Tag

# A guess that may be thrown away reads at most this much, which keeps the time linear.
GUESS_BYTES: Final = 8192

_BEGIN: Final = re.compile(b"8=" + PROTOCOLS)
_LONGEST_BEGIN: Final = 6


class Walk:
    """Copies the message at `start` to SOH-delimited form.

    It ends at its CheckSum, or failing that at the end of its line or at the next message.
    """

    def __init__(self, text: bytes, start: i64, delimiter: Delimiter, data_tags: DataTags) -> None:
        self.text = text
        self.start = start
        self.delimiter = delimiter
        self.data_tags = data_tags
        self.end = start  # after the last field read
        self.finished = False  # the CheckSum was reached
        self.ran_out = False  # text beyond the end could have changed the result
        self._out = BytesWriter()
        self._spans_lines = delimiter.spans_lines
        self._is_guess = False
        self._stopped = False
        self._next_message = start
        self._limit = start  # the end of the line or the next message, whichever is first
        self._last_tag: i64 = 0
        self._body_end: i64 = -1  # the size of the output that BodyLength promises
        self._body_size: i64 = 0  # the size of the output before the CheckSum
        self._data_spans: list[tuple[int, int]] = []

    def read(self) -> bytes:
        self._walk()
        if not self.finished and not self._spans_lines and self._limit < self._next_message:
            longer = self._over_line_ends()
            if longer is not None:
                self.end, self.finished = longer.end, True
                return longer._result()
        if not self.finished and self._next_message == len(self.text):
            self.ran_out = True
        elif not self.finished and self._last_tag == Tag.TEXT and self._limit == self._next_message:
            return self._over_quotation() or self._result()
        return self._result()

    def _over_quotation(self) -> bytes | None:
        """What looks like the next message may be quoted by this one's Text."""
        mark = self.delimiter.spelling
        if len(mark) > 1 or self.delimiter.is_blank or not 0 < self._body_end <= GUESS_BYTES:
            return None
        end = self.start + self._body_end + len(b"10=nnn")
        if end >= len(self.text) and self.text.find(b"\n", self._limit) < 0:
            self.ran_out = True
        message = quoting_message(self.text[self.start : end], self._limit - self.start, mark)
        if message is not None:
            self.end, self.finished = max(end, self._after_delimiter(end)), True
        return message

    def _over_line_ends(self) -> "Walk | None":
        """The message may go on in the next line, if BodyLength agrees or Text broke the line."""
        longer = Walk(self.text, self.start, self.delimiter, self.data_tags)
        longer._spans_lines = longer._is_guess = True
        longer._walk()
        self.ran_out = self.ran_out or (longer.ran_out and not longer.finished)
        agrees = longer._body_size == longer._body_end or self._last_tag == Tag.TEXT
        return longer if longer.finished and agrees and longer.end > self.end else None

    def _walk(self) -> None:
        text = self.text
        self._look_ahead(self.start + 1)
        position = self.start if self._is_guess else self._copy_plain_fields()
        data_tag: i64 = -1
        length: i64 = -1
        while not self._stopped:
            equals = tag_end(text, position, self._limit)
            if equals < 0:
                return
            tag = number(text, position, equals)
            if tag == Tag.CHECK_SUM:
                self._copy_checksum(position, equals + 1)
            elif not (tag == data_tag and self._copy_data(position, equals + 1, length)):
                end = self._copy_field(position, equals + 1, tag)
                data_tag = self.data_tags.after(tag)
                length = number(text, equals + 1, end)
                if tag == Tag.BODY_LENGTH and self._body_end < 0 and length >= 0:
                    self._body_end = len(self._out) + length
            self._last_tag = tag
            position = self._skip_blanks(self.end, self._limit)

    def _look_ahead(self, position: i64) -> None:
        self._next_message = self._limit = next_message(self.text, position)
        if not self._spans_lines:
            for line_end in (b"\n", b"\r"):
                found: i64 = self.text.find(line_end, position, self._limit)
                if found >= 0:
                    self._limit = found

    def _copy_plain_fields(self) -> i64:
        """A shortcut to the CheckSum, for most messages. Returns where the walk must go on."""
        spelling, mark = self.delimiter.spelling, self.delimiter.mark
        last: i64 = self.text.find(spelling + b"10=", self.start, self._limit)
        if last < 0:
            return self.start
        fields = self.text[self.start : last + len(spelling)].replace(spelling, b"\x01")
        if (mark != spelling and fields.find(mark) >= 0) or not _are_plain(fields, self.data_tags):
            return self.start
        self._out.write(fields)
        return last + len(spelling)

    def _copy_field(self, start: i64, value: i64, tag: i64) -> i64:
        """Copy up to the first delimiter that a field follows. Returns the value's end."""
        text, mark = self.text, self.delimiter.mark
        first: i64 = -1
        search = value
        while True:
            found: i64 = text.find(mark, search, self._limit)
            if found >= 0:
                search = found + len(mark)
                if self._is_field_at(search):
                    return self._copy(start, self._unpadded(value, found), search)
                if first < 0:
                    first = found
            elif self._quotes_a_message(search):
                search = self._limit
                self._look_ahead(search + 1)
            else:
                return self._copy_last_field(start, value, tag, first)

    def _quotes_a_message(self, since: i64) -> bool:
        """Whether what begins at the limit is only text, since it has another delimiter."""
        if self._is_guess or self._limit != self._next_message:
            return False
        other = delimiter_at(self.text, self._limit)
        if other is None or other.is_soh or other.mark == self.delimiter.mark:
            return False
        return not self.text.endswith(self.delimiter.mark, 0, since)

    def _copy_last_field(self, start: i64, value: i64, tag: i64, delimiter: i64) -> i64:
        """There is no CheckSum, so whatever follows this field's delimiter is the log's."""
        if delimiter >= 0 and not (tag == Tag.TEXT and self.delimiter.is_blank):
            after = delimiter + len(self.delimiter.mark)
            self._copy(start, self._unpadded(value, delimiter), after)
        else:
            end: i64 = value + len(self.text[value : self._limit].rstrip())
            if not self._may_be_cut(end - start):
                self._copy(start, end, end)
        self._stopped = True
        return value

    def _may_be_cut(self, field_size: i64) -> bool:
        """A cut value runs straight into the log's own text. Then both must be left out."""
        promised = self._body_end - len(self._out)  # for this field and its delimiter
        if self._body_end < 0 or promised == field_size + 1:
            return False
        is_interrupted = self._limit == self._next_message and self._limit < len(self.text)
        return is_interrupted or 0 < promised < field_size

    def _copy_checksum(self, start: i64, value: i64) -> None:
        self._body_size = len(self._out)
        end = digits_end(self.text, value, min(value + 3, self._limit))
        after = self._after_delimiter(end)
        if after < 0 and self.text[value : value + 3].isalpha():  # a placeholder such as `xxx`
            end = min(value + 3, self._limit)
            after = self._after_delimiter(end)
        self._copy(start, end, end if after < 0 or self.delimiter.is_blank else after)
        self.finished = self._stopped = True

    def _copy_data(self, start: i64, value: i64, length: i64) -> bool:
        """Copy a data field by its length. False if that length does not fit the message."""
        if length < 0:
            return False
        text, spelling = self.text, self.delimiter.spelling
        if len(spelling) > 1 and length <= GUESS_BYTES:
            # The tool that spelled out the delimiters also spelled out each SOH in the data.
            data = text[value : value + length * len(spelling)].replace(spelling, b"\x01")[:length]
            end: i64 = value + length + data.count(b"\x01") * (len(spelling) - 1)
            if end > value + length and self._data_may_end(value, end):
                self._out.write(text[start:value] + data)
                self._copy(end, end, self._after_data(end))
                return True
        if not self._data_may_end(value, value + length):
            return False
        offset = len(self._out) + value - start
        self._data_spans.append((offset, offset + length))
        self._copy(start, value + length, self._after_data(value + length))
        return True

    def _data_may_end(self, value: i64, end: i64) -> bool:
        text, mark = self.text, self.delimiter.mark
        if end + 32 > len(text):
            self.ran_out = self.ran_out or end > self._limit
        if end > len(text) or (self._is_guess and end > self._limit):
            return False
        after = self._after_delimiter(end)
        if end <= self._limit:
            has_field_after = after >= 0 and self._is_field_at(after)
            if (
                not has_field_after
                and text.find(self.delimiter.spelling + b"10=", value, self._limit) >= 0
            ):
                return False  # the walk would stop short of the CheckSum, or has passed it
            return after >= 0 or (end == self._limit and not text.endswith(mark, value, end))
        if after < 0:
            return False
        # The data leaves the line or holds a message; or it was cut, and these are its neighbours.
        following = self._skip_blanks(after, len(text))
        if tag_end(text, following, len(text)) < 0 or _BEGIN.match(text, following):
            return False
        inner: i64 = -1
        for begin in _BEGIN.finditer(text, max(value, end - GUESS_BYTES), end + _LONGEST_BEGIN - 1):
            inner = begin.start()
        delimiter = delimiter_at(text, inner) if inner >= 0 else None
        return delimiter is None or text.find(delimiter.spelling + b"10=", inner, end) >= 0

    def _is_field_at(self, position: i64) -> bool:
        return tag_end(self.text, self._skip_blanks(position, self._limit), self._limit) >= 0

    def _after_data(self, end: i64) -> i64:
        if end > self._limit:
            self._look_ahead(end)
        return max(end, self._after_delimiter(end))

    def _after_delimiter(self, position: i64) -> i64:
        """Where the delimiter at `position` ends, or -1 if there is none."""
        mark = self.delimiter.mark
        found: i64 = self.text.find(mark, position, position + self.delimiter.padding + len(mark))
        if found < 0 or self._unpadded(position, found) > position:
            return -1
        return found + len(mark)

    def _unpadded(self, value: i64, mark: i64) -> i64:
        floor = max(value, mark - self.delimiter.padding)
        if self.delimiter.spelling == b"|" and self.text.startswith(b"| ", mark):
            floor = max(value, mark - 1)  # spaced out by hand, though not from the first field
        while mark > floor and _is_blank(self.text[mark - 1]):
            mark -= 1
        return mark

    def _skip_blanks(self, position: i64, limit: i64) -> i64:
        if limit > position + 64:
            limit = position + 64
        while position < limit and _is_blank(self.text[position]):
            position += 1
        return position

    def _copy(self, start: i64, end: i64, after: i64) -> i64:
        self._out.write(self.text[start:end])
        self._out.append(SOH)
        self.end = after
        return end

    def _result(self) -> bytes:
        """A `|` in a data field was an SOH or was always `|`: only the CheckSum can tell."""
        message = self._out.getvalue()
        if not self._data_spans or len(self.delimiter.spelling) > 1:
            return message
        restored = bytearray(message)
        for start, end in self._data_spans:
            restored[start:end] = message[start:end].replace(self.delimiter.mark, b"\x01")
        return bytes(restored) if has_right_checksum(bytes(restored)) else message


def _are_plain(fields: bytes, data_tags: DataTags) -> bool:
    """Whether every SOH ends a field, and no field is a length or a CheckSum."""
    size: i64 = len(fields)
    position: i64 = 0
    while position < size:
        equals = tag_end(fields, position, size)
        tag = number(fields, position, equals)
        if tag < 0 or tag == Tag.CHECK_SUM or data_tags.after(tag) >= 0:
            return False
        position = value_end(fields, equals) + 1
    return True


def _is_blank(byte: i64) -> bool:
    return byte == 32 or byte == 9 or byte == 10 or byte == 13
