"""Where else the values of a message occur, which shows what it names and in which tag."""

import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator
from enum import StrEnum
from functools import lru_cache
from typing import Final, NamedTuple

from streams.fix.dictionary.standard import standard_name
from streams.fix.tags import Tag
from streams.learning.sample import Link, Message

QUOTE_TYPES: Final = frozenset(("S", "i", "W", "X"))
HIT_TYPES: Final = frozenset(("D", "AB", "E", "AJ"))
QUOTE_TAGS: Final = frozenset(
    (Tag.QUOTE_ID, Tag.QUOTE_ENTRY_ID, Tag.MD_ENTRY_ID, Tag.BID_ID, Tag.OFFER_ID)
)

_TELLS_OF_REQUEST: Final = frozenset(("R", "AI", "CW", "b", "S"))
_REQUEST_TAGS: Final = frozenset((Tag.QUOTE_REQ_ID, Tag.MD_REQ_ID, Tag.RFQ_REQ_ID))
_ORDER_TAGS: Final = frozenset((Tag.CL_ORD_ID, Tag.QUOTE_RESP_ID, Tag.ORDER_ID, Tag.EXEC_ID))
_FIELD: Final = re.compile(rb"\x01(\d{1,9})=([^\x01]{1,200})(?=\x01)")
_ID_NAME: Final = re.compile(r"(?!.*(Security|Party|Comp|Sub|Location|Appl|Session)).*(ID|Text)")
_PRICE_OR_TIME: Final = re.compile(rb"-?\d*\.\d{1,8}|\d{8}-\d\d:\d\d:\d\d(\.\d+)?")
_PLACEHOLDERS: Final = frozenset((b"0", b"*", b"NONE", b"N/A", b"[N/A]", b"Y", b"N"))
_MOST_PLACES: Final = 32  # a value in more is looked for in these only


class Role(StrEnum):
    """What a value is the name of."""

    REQUEST = "request"
    QUOTE = "quote"
    HIT = "hit"


class Place(NamedTuple):
    role: Role
    tag: int
    msg_type: str
    link: Link


def names_in(message: Message) -> list[tuple[int, bytes]]:
    """The fields that may hold an id: the standard's ids and texts, and a venue's own tags."""
    return [
        (tag, value)
        for digits, value in _FIELD.findall(message.entry.frame.data)
        if (tag := _id_tag(digits))
        and value not in _PLACEHOLDERS
        and (tag in QUOTE_TAGS or not _PRICE_OR_TIME.fullmatch(value))
    ]


@lru_cache(maxsize=10_000)
def _id_tag(digits: bytes) -> int:
    name = standard_name(int(digits))
    return int(digits) if not name or _ID_NAME.fullmatch(name) else 0


class Recurrences:
    def __init__(self, messages: list[Message]) -> None:
        self._messages = messages
        self._places: dict[bytes, dict[Place, list[int]]] = {}
        self._owners: dict[tuple[Place, bytes], bytes] = {}
        self._uses: Counter[Place] = Counter()
        self._reuses: Counter[Place] = Counter()  # by another request or quote
        for message in messages:
            if message.msg_type in _INDEXED:
                self._add(message)

    def of(self, value: bytes, message: Message) -> Iterator[tuple[Place, Message]]:
        """In each place that has the value, the last message before this one, else the first."""
        places = self._places.get(value, {})
        of_request = {place.tag for place in places if place.msg_type == "R"}
        for place, numbers in places.items():
            is_an_id = self._reuses[place] * 5 <= self._uses[place]  # not an account, say
            is_echo = place.role is Role.QUOTE and place.tag in of_request - QUOTE_TAGS
            number = numbers[max(bisect_left(numbers, message.number) - 1, 0)]
            if is_an_id and not is_echo and number != message.number:
                yield place, self._messages[number]

    def _add(self, message: Message) -> None:
        names = names_in(message)
        for tag, value in names:
            for place, owner_tag in _places(tag, message.msg_type, message.link):
                places = self._places.setdefault(value, {})
                if place in places or len(places) < _MOST_PLACES:
                    places.setdefault(place, []).append(message.number)
                if owner_tag:
                    owner = dict(names).get(owner_tag) or b"%d" % message.number
                    self._uses[place] += 1
                    self._reuses[place] += self._owners.setdefault((place, value), owner) != owner


_INDEXED: Final = QUOTE_TYPES | HIT_TYPES | _TELLS_OF_REQUEST


@lru_cache(maxsize=10_000)
def _places(tag: int, msg_type: str, link: Link) -> list[tuple[Place, int]]:
    """What the tag may name. One that is no id by the standard comes with the tag that is."""
    roles: list[tuple[Role, int]] = []
    if msg_type in HIT_TYPES:
        roles += [(Role.HIT, 0)] * (tag == Tag.CL_ORD_ID)
    elif tag in QUOTE_TAGS:
        roles += [(Role.QUOTE, 0)] * (msg_type in QUOTE_TYPES)
    elif tag in _REQUEST_TAGS:
        roles += [(Role.REQUEST, 0)] * (msg_type == "R" and tag == Tag.QUOTE_REQ_ID)
    elif tag not in _ORDER_TAGS and tag != Tag.TEXT:
        roles += [(Role.REQUEST, Tag.QUOTE_REQ_ID)] * (msg_type in _TELLS_OF_REQUEST)
        roles += [(Role.QUOTE, Tag.QUOTE_ID)] * (msg_type in QUOTE_TYPES)
    return [(Place(role, tag, msg_type, link), owner_tag) for role, owner_tag in roles]
