"""Reads an export that has its newest messages first from its end."""

import marshal
from collections.abc import Callable, Iterator
from contextlib import closing
from itertools import chain, groupby

from streams.fix.framing.frames import Frame
from streams.fix.framing.wire import DataTags
from streams.fix.source import file_line
from streams.fix.values import ABSENT
from streams.logs.entries import Entry
from streams.logs.scratch import Scratch

Batches = Iterator[list[Entry]]

_ENOUGH_STEPS = 100
_SAMPLE_BYTES = 1 << 20
_MOST_SESSIONS = 10_000
_QUOTE_REQUEST = "R"


class _Steps:
    """Which way a series of moments goes."""

    def __init__(self) -> None:
        self.back = 0
        self.forward = 0

    def add(self, before: tuple[int, int], after: tuple[int, int]) -> None:
        self.back += after < before
        self.forward += after > before

    def go_back(self) -> bool:
        return self.back > 3 * self.forward + 1


class _Direction:
    """Clocks may differ, so a message is compared with the last from its own session."""

    def __init__(self) -> None:
        self.own = _Steps()
        self.records = _Steps()  # the stamps that are a session's earliest or latest so far
        self._overall = _Steps()
        self._last = ABSENT
        self._opens_with_request = False
        self._sessions: dict[tuple[str, str], tuple[tuple[int, int], int, int]] = {}

    def add(self, batch: list[Entry]) -> None:
        for entry in batch:
            if entry.stamp != ABSENT:
                self._add(entry)

    def is_backwards(self) -> bool:
        """In one short dialog, no session may have two messages to compare."""
        own = self.own
        is_possible = not own.forward and (own.back > 0 or not self._opens_with_request)
        return own.go_back() or (is_possible and self._overall.go_back())

    def _add(self, entry: Entry) -> None:
        header, stamp = entry.header, entry.stamp
        if self._last == ABSENT:
            self._last, self._opens_with_request = stamp, header.msg_type == _QUOTE_REQUEST
        self._overall.add((self._last, 0), (stamp, 0))
        self._last = stamp
        if len(self._sessions) > _MOST_SESSIONS:
            self._sessions.clear()
        session, place = (header.sender, header.target), (stamp, header.seq_num)
        last, earliest, latest = self._sessions.get(session, (place, stamp, stamp))
        self.own.add(last, place)
        self.records.back += stamp < earliest
        self.records.forward += stamp > latest
        self._sessions[session] = place, min(earliest, stamp), max(latest, stamp)


class Order:
    """Gives one log's messages oldest first, if it has them in either order."""

    def __init__(self, name: str, data_tags: DataTags, would_wait: Callable[[], bool]) -> None:
        self.was_reversed = False
        self.is_jumbled = False  # it goes back in time, but not from each message to the next
        self._name = name
        self._data_tags = data_tags
        self._would_wait = would_wait
        self._direction = _Direction()

    def oldest_first(self, batches: Batches) -> Batches:
        sample = self._sample(batches)
        if self._direction.is_backwards():
            yield from self._from_the_end(sample, batches)
        else:
            self.is_jumbled = self._direction.records.go_back()
            while sample:
                yield sample.pop(0)
        yield from batches

    def _sample(self, batches: Batches) -> list[list[Entry]]:
        """A pipe that is waiting is not waited for, unless it has only gone back so far."""
        sample: list[list[Entry]] = []
        size, own = 0, self._direction.own
        for batch in batches:
            if batch:
                sample.append(batch)
                self._direction.add(batch)
                size += sum(entry.size() for entry in batch)
            if size > _SAMPLE_BYTES or own.back + own.forward >= _ENOUGH_STEPS:
                break
            if size and self._would_wait() and own.back <= own.forward:
                break
        return sample

    def _from_the_end(self, sample: list[list[Entry]], batches: Batches) -> Batches:
        """If the log turns out to go forwards after all, the rest is left in `batches`."""
        with closing(Scratch()) as scratch:
            while sample:
                scratch.add(_packed(sample.pop(0)))
            for batch in batches:
                scratch.add(_packed(batch))
                self._direction.add(batch)
                if self._direction.own.forward > self._direction.own.back:
                    self.is_jumbled = True
                    yield from map(
                        self._unpacked, scratch.forwards(0, scratch.size, lambda _: None)
                    )
                    return
            self.was_reversed = True
            self.is_jumbled = not self._direction.is_backwards()
            for block in scratch.backwards():
                yield _reversed(self._unpacked(block))

    def _unpacked(self, block: bytes) -> list[Entry]:
        entries = []
        for data, original, line, stamp in marshal.loads(block):
            frame = Frame(data, original)
            source = file_line(self._name, line)
            entries.append(Entry(frame, source, stamp, frame.header(self._data_tags)))
        return entries


def _packed(batch: list[Entry]) -> bytes:
    return marshal.dumps(
        [(e.frame.data, e.frame.original, e.source.position, e.stamp) for e in batch]
    )


def _reversed(batch: list[Entry]) -> list[Entry]:
    """One row of an export may hold several messages, and those are oldest first."""
    rows = [list(row) for _, row in groupby(batch, key=lambda entry: entry.source.position)]
    for row in rows:
        places = [(entry.stamp, entry.header.seq_num) for entry in row]
        if places != sorted(places):
            row.reverse()
    return list(chain.from_iterable(reversed(rows)))
