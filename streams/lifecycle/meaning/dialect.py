"""A venue's way of speaking FIX, mapped onto the standard before the core reads a message."""

from __future__ import annotations

from typing import Final

from mypy_extensions import i64, mypyc_attr
from xxhash import xxh3_64_hexdigest

from streams.fix.parsing.message import Fields
from streams.fix.tags import Tag
from streams.fix.values import ABSENT, parse_date, parse_decimal, parse_integer, parse_timestamp

ANY: Final = "*"
NONE: Final = ""

LONGEST_NAME: Final = 200
_LONGEST_VALUE: Final = 500
_LONGEST_TEXT: Final = 10_000
_GROUPS: Final[list[int]] = [
    Tag.NO_RELATED_SYM,
    Tag.NO_QUOTE_SETS,
    Tag.NO_QUOTE_ENTRIES,
    Tag.NO_MD_ENTRIES,
    Tag.NO_ORDERS,
    Tag.NO_SIDES,
]


def shorten(text: str, longest: i64) -> str:
    """Bounds the size of state and events. Texts that differed still differ, so ids still join."""
    if len(text) <= longest:
        return text
    return f"{text[: longest - 17]}…{xxh3_64_hexdigest(text.encode())}"


class Mapping:
    """For messages of some types that meet some conditions: how to read them."""

    def __init__(self, msg_types: list[str], when: dict[int, list[str]], edits: Edits) -> None:
        self.msg_types = msg_types
        self.when = when
        self.edits = edits

    def applies(self, msg_type: str, fields: Fields) -> bool:
        if msg_type not in self.msg_types and ANY not in self.msg_types:
            return False
        return all(_holds(_values(fields, tag), wanted) for tag, wanted in self.when.items())


class Edits:
    def __init__(
        self, msg_type: str | None, copies: dict[int, int], constants: dict[int, bytes]
    ) -> None:
        self.msg_type = msg_type
        self.copies = copies  # the tag to read, by the tag that it stands for
        self.constants = constants

    def then(self, later: Edits) -> Edits:
        kept = {tag: value for tag, value in self.constants.items() if tag not in later.copies}
        copies = {**self.copies, **later.copies}
        return Edits(later.msg_type or self.msg_type, copies, {**kept, **later.constants})


class Dialect:
    def __init__(
        self,
        mappings: list[Mapping],
        parties: dict[str, str],
        *,
        dealer_tag: i64,
        client_tag: i64,
        client_roles: list[int],
        request_alias_tag: i64,
        market_data_quotes: bool,
    ) -> None:
        self.mappings = mappings
        self.parties = parties  # by CompID
        self.dealer_tag = dealer_tag
        self.client_tag = client_tag  # a tag is 0 if the venue has none
        self.client_roles = client_roles
        self.request_alias_tag = request_alias_tag
        self.market_data_quotes = market_data_quotes

    def edits(self, msg_type: str, fields: Fields) -> Edits | None:
        """Every condition looks at the message as it was sent, so mappings cannot chain."""
        edits: Edits | None = None
        for mapping in self.mappings:
            if mapping.applies(msg_type, fields):
                edits = mapping.edits if edits is None else edits.then(mapping.edits)
        return edits


@mypyc_attr(acyclic=True, free_list_len=1)
class View:
    """One level of a message, as the edits make it look.

    Most lookups are for tags that are not there, so each begins with a test that compiles inline.
    """

    def __init__(self, fields: Fields, edits: Edits | None) -> None:
        self._fields: Final = fields
        self._edits: Final = edits

    def text(self, tag: i64) -> str | None:
        return None if self._lacks(tag) else self._text(tag, False)

    def unique_text(self, tag: i64) -> str | None:
        """The same, for a value that is not likely to come again."""
        return None if self._lacks(tag) else self._text(tag, True)

    def decimal(self, tag: i64) -> bytes | None:
        return None if self._lacks(tag) else self._decimal(tag)

    def integer(self, tag: i64) -> i64:
        constant = self._constant(tag)
        if constant is None:
            return self._fields.integer(self._source(tag))
        return parse_integer(constant, 0, len(constant)) if constant else ABSENT

    def timestamp(self, tag: i64) -> i64:
        constant = self._constant(tag)
        if constant is None:
            return self._fields.timestamp(self._source(tag))
        return parse_timestamp(constant, 0, len(constant))

    def date(self, tag: i64) -> i64:
        constant = self._constant(tag)
        if constant is None:
            return self._fields.date(self._source(tag))
        return parse_date(constant, 0, len(constant))

    def is_copy(self, tag: i64, of: i64) -> bool:
        return self._constant(tag) is None and self._source(tag) == of

    def has_entries(self, count_tag: i64) -> bool:
        return self._fields.has_entries(count_tag)

    def group(self, count_tag: i64) -> list[View]:
        return [View(entry, self._edits) for entry in self._fields.group(count_tag)]

    def parties(self) -> list[View] | None:
        """Venues put Parties on messages that do not define it."""
        if not self._fields.has(Tag.NO_PARTY_IDS):
            return None
        return [View(entry, None) for entry in self._fields.loose_group(Tag.NO_PARTY_IDS)]

    def _lacks(self, tag: i64) -> bool:
        return self._edits is None and not self._fields.has(tag)

    def _text(self, tag: i64, is_unique: bool) -> str | None:
        constant = self._constant(tag)
        if constant is None:
            text = self._fields.text(self._source(tag), is_unique)
        else:
            text = constant.decode()
        if not text:
            return None
        return shorten(text, _LONGEST_TEXT if tag == Tag.TEXT else _LONGEST_VALUE)

    def _decimal(self, tag: i64) -> bytes | None:
        constant = self._constant(tag)
        if constant is None:
            return self._fields.decimal(self._source(tag))
        return parse_decimal(constant, 0, len(constant)) if constant else None

    def _constant(self, tag: i64) -> bytes | None:
        return None if self._edits is None else self._edits.constants.get(tag)

    def _source(self, tag: i64) -> i64:
        if self._edits is None:
            return tag
        source: i64 = self._edits.copies.get(tag, tag)
        return source if self._fields.has(source) else tag


def _values(fields: Fields, tag: int) -> list[str]:
    """The tag's values in the body, and in its instruments, entries, orders and sides."""
    own = fields.text(tag)
    values = [] if own is None else [own]
    for count_tag in _GROUPS:
        for entry in fields.group(count_tag):
            values += _values(entry, tag)
    return values


def _holds(values: list[str], wanted: list[str]) -> bool:
    if not values:
        return NONE in wanted
    return ANY in wanted or all(any(_equal(value, one) for one in wanted) for value in values)


def _equal(value: str, wanted: str) -> bool:
    """A quantity of `0.00` is `0`."""
    if value == wanted:
        return True
    one, other = value.encode(), wanted.encode()
    number = parse_decimal(one, 0, len(one))
    return number is not None and bool(other) and number == parse_decimal(other, 0, len(other))
