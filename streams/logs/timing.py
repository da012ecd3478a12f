"""Gives a log's messages their log time, which takes a look at those that follow each."""

from collections.abc import Iterator
from itertools import chain
from typing import Final

from mypy_extensions import i64

from streams.fix.values import ABSENT, MOST_SKEW
from streams.logs.entries import Entry, present
from streams.pipeline.log_time import NO_CEILING, LogTime, Stamped, Upcoming, agreed

_LOOK_AHEAD_BYTES: Final = 2 << 20
_LOOK_AHEAD_OF_EACH: Final = 64 << 10  # of several files, many of which may be open at once


class _Window(Upcoming):
    def __init__(self) -> None:
        self.entries: list[Entry] = []
        self.next: i64 = 0

    def look(self, run: i64, ahead: i64) -> Stamped | None:
        at = self.next + ahead
        return self.entries[at] if at < len(self.entries) else None


class Timing:
    """Entries go in as they are read, and come out once enough has been read after them."""

    def __init__(self, look_ahead: i64 = _LOOK_AHEAD_BYTES) -> None:
        self.clock: Final = LogTime()
        self._look_ahead: Final = look_ahead
        self._window: Final = _Window()
        self._size: i64 = 0

    def add(self, batch: list[Entry]) -> None:
        for entry in batch:
            entry.sender = self.clock.sender(entry.header.sender, entry.header.target)
            self._size += entry.size()
        self._window.entries += batch

    def take(self, everything: bool) -> list[Entry]:
        window, clock = self._window, self.clock
        while window.next < len(window.entries) and (everything or self._size > self._look_ahead):
            if clock.log_time == ABSENT:
                self._start()
            entry = window.entries[window.next]
            window.next += 1
            self._size -= entry.size()
            if not clock.advance(entry, window, NO_CEILING):
                entry.is_stray = agreed(entry.stamp, window, 0, 0) < entry.stamp - MOST_SKEW
            entry.log_time = clock.log_time
        taken = window.entries[: window.next]
        del window.entries[: window.next]
        window.next = 0
        return taken

    def _start(self) -> None:
        """Messages before the first stamp take its time, or the present if none comes soon."""
        stamps = [entry.stamp for entry in self._window.entries if entry.stamp != ABSENT]
        if stamps:
            self.clock.start(stamps[0], self._window, NO_CEILING)
        else:
            self.clock.log_time = present()


def with_turns(batches: Iterator[list[Entry]]) -> Iterator[tuple[int, Entry]]:
    """One file's entries, each with the time by which it is merged with other files' entries.

    That is the file's own log time, by the clock that most of its sessions keep.
    """
    timing = Timing(_LOOK_AHEAD_OF_EACH)
    for batch in chain(batches, [None]):
        timing.add(batch or [])
        timed = timing.take(batch is None)
        offsets = sorted([sender.offset for sender in timing.clock.known_senders()])
        usual = offsets[len(offsets) // 2] if offsets else 0
        for entry in timed:
            yield entry.log_time + usual, entry
