"""Clocks that are told the time, and the timers that run on them."""

from __future__ import annotations

from typing import Final

from librt.vecs import append, pop, vec
from mypy_extensions import i64

NEVER: Final[i64] = 1 << 61

_WIDTH: Final = 8  # children of each place in a heap


class Timer:
    def __init__(self, tie: i64) -> None:
        self.tie = tie  # orders timers that are due together; fixed while on a clock
        self.due: i64 = NEVER  # by `clock`
        self.clock: Clock | None = None
        self.place: i64 = 0  # in the clock's heap

    def stop(self) -> None:
        if self.clock is not None:
            self.clock.remove(self)


class Clock:
    """Reads log time plus an offset, so setting it moves none of its timers.

    The timers are in a heap and know their place in it. Unlike with `heapq`, one that is moved or
    stopped, as nearly all are, leaves nothing behind. What a heap of this size costs is cache
    misses, so it is wide and shallow, and compares a copy of the due times that lies in one array.
    A timer that is put off keeps its place, and its old time there, until it comes first.
    """

    def __init__(self, number: i64) -> None:
        self.number = number  # which clock of its link this is
        self.offset: i64 = 0
        self._timers: Final[list[Timer]] = []  # a vec would keep what is popped from it
        self._dues = vec[i64]()

    def first(self) -> Timer | None:
        return self._timers[0] if len(self._timers) > 0 else None

    def first_due(self) -> i64:
        """In log time."""
        return self._dues[0] - self.offset if len(self._dues) > 0 else NEVER

    def set(self, timer: Timer, due: i64) -> None:
        if timer.clock is not self:
            timer.stop()
            timer.clock = self
            timer.place = len(self._timers)
            self._timers.append(timer)
            self._dues = append(self._dues, due)
        elif due >= timer.due and timer.place > 0:
            timer.due = due
            return
        timer.due = due
        self._settle(timer, due, timer.place)
        if timer.place > 0:
            self._correct_first()

    def remove(self, timer: Timer) -> None:
        timer.clock = None
        last = self._timers.pop()
        self._dues, due = pop(self._dues)
        if last is not timer:
            self._settle(last, due, timer.place)
            self._correct_first()

    def _correct_first(self) -> None:
        while (first := self._timers[0]).due != self._dues[0]:
            self._settle(first, first.due, 0)

    def _settle(self, timer: Timer, due: i64, place: i64) -> None:
        while place > 0 and not self._precedes((place - 1) // _WIDTH, due, timer):
            place = self._move((place - 1) // _WIDTH, place)
        while _WIDTH * place + 1 < len(self._dues):
            child = self._first_child(place)
            if not self._precedes(child, due, timer):
                break
            place = self._move(child, place)
        self._timers[place] = timer
        self._dues[place] = due
        timer.place = place

    def _precedes(self, place: i64, due: i64, timer: Timer) -> bool:
        own = self._dues[place]
        return own < due or (own == due and self._timers[place].tie < timer.tie)

    def _first_child(self, place: i64) -> i64:
        dues, first = self._dues, _WIDTH * place + 1
        for child in range(first + 1, min(first + _WIDTH, len(dues))):
            if dues[child] < dues[first] or (
                dues[child] == dues[first] and self._timers[child].tie < self._timers[first].tie
            ):
                first = child
        return first

    def _move(self, old: i64, new: i64) -> i64:
        timer = self._timers[new] = self._timers[old]
        self._dues[new] = self._dues[old]
        timer.place = new
        return old
