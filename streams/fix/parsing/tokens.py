"""A message cut into tags and values. A token is the number of a field, counted from 0."""

from typing import Final

from librt.vecs import extend, vec
from mypy_extensions import i64, mypyc_attr

from streams.fix.faults import BadMessage, Fault
from streams.fix.parsing.layout import NOT_FOUND, TagTable
from streams.fix.text import decode_text
from streams.fix.values import ABSENT, parse_integer, parse_timestamp
from streams.fix.warnings import FixWarning, WarningCode, warn
from streams.fix.words import Word, Words

NO_TAG: Final[i64] = 0  # of text between two delimiters that is not tag=value

_SOH: Final = 1
_EQUALS: Final = 61
_DIGIT_0: Final = 48
_MAX_TAG_DIGITS: Final = 9
_USUAL_FIELDS: Final = 30
_CELLS: Final = 4  # for each field: tag, start of value, end of value, and the value as a time
_UNREAD: Final[i64] = ABSENT + 1
_SIGNATURE_MASK: Final = (1 << 52) - 1  # leaves room to multiply within an i64


@mypyc_attr(acyclic=True, free_list_len=1)
class Tokens:
    """Offsets into the message, so that a field costs no object until someone asks for it."""

    def __init__(self, data: bytes, cells: vec[i64], count: i64, words: Words) -> None:
        self.data: Final = data
        self.cells: Final = cells
        self.count = count
        self._words: Final = words
        self.is_ascii: bool = data.isascii()
        self.has_inner_equals = False  # in a value, which may then be quoting another message
        self.signature: i64 = 0  # a hash of its tags, in order

    def tag(self, token: i64) -> i64:
        return self.cells[_CELLS * token]

    def start(self, token: i64) -> i64:
        return self.cells[_CELLS * token + 1]

    def end(self, token: i64) -> i64:
        return self.cells[_CELLS * token + 2]

    def find(self, tag: i64) -> i64:
        for token in range(self.count):
            if self.cells[_CELLS * token] == tag:
                return token
        return NOT_FOUND

    def raw(self, token: i64) -> bytes:
        return self.data[self.start(token) : self.end(token)]

    def integer(self, token: i64) -> i64:
        return parse_integer(self.data, self.start(token), self.end(token))

    def timestamp(self, token: i64) -> i64:
        """Parsed once for the check, the record and the core."""
        time = self.cells[_CELLS * token + 3]
        if time == _UNREAD:
            time = parse_timestamp(self.data, self.start(token), self.end(token))
            self.cells[_CELLS * token + 3] = time
        return time

    def text(self, token: i64) -> str:
        return self._words.text(self.data, self.start(token), self.end(token))

    def unique_text(self, token: i64) -> str:
        """For a value that is not likely to come again."""
        return decode_text(self.raw(token), self._words.encoding)

    def word(self, token: i64) -> Word:
        return self._words.at(self.data, self.start(token), self.end(token))


class Tokenizer:
    def __init__(self, data_tags: dict[int, int], encoding: str) -> None:
        self.data_after: Final = TagTable(data_tags)
        self.length_before: Final = TagTable({data: length for length, data in data_tags.items()})
        self._words: Final = Words(encoding)

    def cut(self, data: bytes, max_fields: i64, warnings: list[FixWarning]) -> Tokens:
        size: i64 = len(data)
        cells = vec[i64]([0] * (_CELLS * _USUAL_FIELDS))  # filling beats appending
        count: i64 = 0
        at: i64 = 0
        has_inner_equals = False
        signature: i64 = 0
        while at < size:
            if count == max_fields:
                raise BadMessage(
                    Fault.OVER_LIMIT,
                    f"The message has more than {max_fields} fields, the limit in limits.fields.",
                )
            cell = _CELLS * count
            if cell == len(cells):
                cells = extend(cells, vec[i64]([0] * cell))
            tag, start = _read_tag(data, at)
            end = NOT_FOUND
            if tag == NO_TAG:
                warn(warnings, WarningCode.MALFORMED_FIELD, NO_TAG)
            elif self.length_before.get(tag) != NOT_FOUND:
                end = self._end_of_data(data, cells, cell - _CELLS, tag, start)
                if end == NOT_FOUND:
                    warn(warnings, WarningCode.DATA_LENGTH, self.length_before.get(tag))
            if end == NOT_FOUND:
                end = start
                while end < size:
                    byte: i64 = data[end]
                    if byte == _SOH:
                        break
                    if byte == _EQUALS:
                        has_inner_equals = True
                    end += 1
            elif data.find(b"=", start, end) >= 0:
                has_inner_equals = True
            cells[cell] = tag
            cells[cell + 1] = start
            cells[cell + 2] = end
            cells[cell + 3] = _UNREAD
            signature = (signature * 1021 + tag) & _SIGNATURE_MASK
            count += 1
            at = end + 1
        tokens = Tokens(data, cells, count, self._words)
        tokens.has_inner_equals, tokens.signature = has_inner_equals, signature
        return tokens

    def _end_of_data(self, data: bytes, cells: vec[i64], before: i64, tag: i64, start: i64) -> i64:
        """Where the length field in the cells `before` says it ends, if a delimiter is there."""
        if before < 0 or self.data_after.get(cells[before]) != tag:
            return NOT_FOUND
        length = parse_integer(data, cells[before + 1], cells[before + 2])
        if length < 0 or length >= len(data) - start or data[start + length] != _SOH:
            return NOT_FOUND
        return start + length


def _read_tag(data: bytes, first: i64) -> tuple[i64, i64]:
    """The tag and where its value starts. Without a tag, all the text is the value."""
    tag: i64 = 0
    size: i64 = len(data)
    for at in range(first, size):
        byte: i64 = data[at]
        if byte == _EQUALS and tag != NO_TAG:
            return tag, at + 1
        if byte < _DIGIT_0 or byte > _DIGIT_0 + 9 or at - first == _MAX_TAG_DIGITS:
            break
        tag = tag * 10 + byte - _DIGIT_0
    return NO_TAG, first
