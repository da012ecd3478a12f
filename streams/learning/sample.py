"""A part of a log that is small enough to replay many times, and that shows all its sessions.

The sample has the log's first stretch of messages, and the later stretches that add most kinds of
message. It also has each link's first messages, because a stretch of a busy log lasts only
seconds, and a dialog on a quiet link may take minutes.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from math import log1p
from typing import Final, NamedTuple

from streams.fix.source import Source
from streams.fix.values import ABSENT
from streams.logs import Entry

SAMPLE_SIZE: Final = 30_000  # messages

_STRETCHES: Final = 4
_SHARE_OF_A_STRETCH: Final = 6  # one in so many; what the stretches leave is for the links
_USUAL_BYTES: Final = 400  # a message that is longer counts as several

Link = tuple[str, str]  # two CompIDs, sorted
Kind = tuple[str, str, str]  # sender, target and MsgType


def link_of(one: str, other: str) -> Link:
    return (one, other) if one <= other else (other, one)


class Message:
    """A message of the sample. The position of its entry's source is its number in the sample."""

    def __init__(
        self, number: int, entry: Entry, unbroken_since: int = ABSENT, has_context: bool = True
    ) -> None:
        self.number = number
        self.entry = Entry(entry.frame, Source("", -1, number), entry.log_time, entry.header)
        self.entry.is_stray = entry.is_stray
        self.source = entry.source
        self.msg_type = entry.header.msg_type
        self.link = link_of(entry.header.sender, entry.header.target)
        self.unbroken_since = unbroken_since  # the sample has all of its link from this log time
        self.has_context = has_context  # and all links' messages for a good while before it

    def values(self, tag: int) -> list[bytes]:
        _, *rests = self.entry.frame.data.split(b"\x01%d=" % tag)
        return [rest.partition(b"\x01")[0] for rest in rests]


class Sample(NamedTuple):
    messages: list[Message]
    total: int  # of the log that it was taken from
    unbroken: int  # so many are the log's first, with none left out

    def describe(self) -> str:
        if len(self.messages) < self.total:
            return f"a sample of {len(self.messages):,} of {self.total:,} messages"
        return f"{self.total:,} message{'' if self.total == 1 else 's'}"


def whole(entries: Iterable[Entry]) -> Sample:
    messages = [Message(number, entry) for number, entry in enumerate(entries)]
    return Sample(messages, len(messages), len(messages))


def take_sample(entries: Iterable[Entry], size: int = SAMPLE_SIZE) -> Sample:
    """A log of no more than about `size` messages is its own sample."""
    length = max(size // _SHARE_OF_A_STRETCH, 1)
    variety, openings = _Variety(), _Openings(size - _STRETCHES * length)
    first: list[_Stretch] = []
    total = 0
    for stretch in _stretches(entries, length):
        variety.offer(stretch)
        openings.add(stretch)
        total += len(stretch.entries)
        if len(first) <= _SHARE_OF_A_STRETCH:
            first.append(stretch)
    if len(first) <= _SHARE_OF_A_STRETCH:
        return whole(entry for stretch in first for entry in stretch.entries)
    return Sample(_merged(variety.kept, openings), total, len(first[0].entries))


class _Stretch:
    def __init__(self, start: int, entries: list[Entry]) -> None:
        self.start = start  # the place of its first message in the log
        self.entries = entries
        headers = [entry.header for entry in entries]
        self.kinds = Counter([(one.sender, one.target, one.msg_type) for one in headers])


def _stretches(entries: Iterable[Entry], length: int) -> Iterator[_Stretch]:
    held: list[Entry] = []
    start, room = 0, length * _USUAL_BYTES
    for entry in entries:  # this runs for every message, so it spells `_size` out
        held.append(entry)
        size = len(entry.frame.original)
        room -= size if size > _USUAL_BYTES else _USUAL_BYTES
        if room <= 0:
            yield _Stretch(start, held)
            start, room, held = start + len(held), length * _USUAL_BYTES, []
    if held:
        yield _Stretch(start, held)


class _Variety:
    """Keeps the stretches that say most. One more message of a rare kind is worth the most."""

    def __init__(self) -> None:
        self.kept: list[_Stretch] = []
        self._weakest = 0
        self._worth = 0.0  # of the weakest
        self._others: Counter[Kind] = Counter()  # the kinds in all but the weakest

    def offer(self, stretch: _Stretch) -> None:
        if len(self.kept) == _STRETCHES:
            if _worth(stretch, self._others) <= self._worth:
                return
            del self.kept[self._weakest]
        self.kept.append(stretch)
        kinds = sum((one.kinds for one in self.kept), Counter[Kind]())
        for at, one in enumerate(self.kept[1:], 1):
            others = kinds - one.kinds
            worth = _worth(one, others)
            if at == 1 or worth <= self._worth:
                self._weakest, self._worth, self._others = at, worth, others


def _worth(stretch: _Stretch, others: Counter[Kind]) -> float:
    return sum(log1p(count / (others.get(kind, 0) + 1)) for kind, count in stretch.kinds.items())


class _Openings:
    """Each link's first messages. The more links there are, the fewer each may keep."""

    def __init__(self, size: int) -> None:
        self.links: dict[Link, list[tuple[int, Entry]]] = {}
        self._room = size * _USUAL_BYTES
        self._used = 0
        self._quota = size

    def add(self, stretch: _Stretch) -> None:
        sessions = {
            (sender, target): link_of(sender, target) for sender, target, _ in stretch.kinds
        }
        wanting = {
            session: self.links.setdefault(link, [])
            for session, link in sessions.items()
            if len(self.links.get(link, ())) < self._quota
        }
        for place, entry in enumerate(stretch.entries if wanting else (), stretch.start):
            opening = wanting.get((entry.header.sender, entry.header.target))
            if opening is not None and len(opening) < self._quota:
                opening.append((place, entry))
                self._used += _size(entry)
        while self._used > self._room:
            self._quota = self._quota * 3 // 4
            for opening in self.links.values():
                self._used -= sum(_size(entry) for _, entry in opening[self._quota :])
                del opening[self._quota :]


def _size(entry: Entry) -> int:
    return max(len(entry.frame.original), _USUAL_BYTES)


def _merged(stretches: list[_Stretch], openings: _Openings) -> list[Message]:
    chosen: dict[int, tuple[Entry, int, bool]] = {
        place: (entry, ABSENT, False)
        for opening in openings.links.values()
        for place, entry in opening
    }
    end, since, settled = 0, ABSENT, 0
    for stretch in stretches:
        if stretch.start != end:
            since, settled = stretch.entries[0].log_time, stretch.start + len(stretch.entries) // 2
        end = stretch.start + len(stretch.entries)
        for place, entry in enumerate(stretch.entries, stretch.start):
            chosen[place] = (entry, ABSENT if place in chosen else since, place >= settled)
    return [Message(number, *chosen[place]) for number, place in enumerate(sorted(chosen))]
