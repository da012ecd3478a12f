"""Clocks that are told the time, and the timers that run on them."""

from __future__ import annotations

from typing import Final

from mypy_extensions import i64

NEVER: Final = 1 << 61


class Timer:
    def __init__(self, tie: i64) -> None:
        self.tie = tie  # orders timers that are due together
        self.due: i64 = NEVER  # by `clock`
        self.clock: Clock | None = None
        self.place: i64 = 0  # in the clock's heap

    def stop(self) -> None:
        if self.clock is not None:
            self.clock.remove(self)

    def precedes(self, other: Timer) -> bool:
        return self.due < other.due or (self.due == other.due and self.tie < other.tie)


class Clock:
    """Reads log time plus an offset, so setting it moves none of its timers.

    The timers are in a binary heap and know their place in it. Unlike with `heapq`, one that is
    moved or stopped, as nearly all are, leaves nothing behind.
    """

    def __init__(self, number: i64) -> None:
        self.number = number  # which clock of its link this is
        self.offset: i64 = 0
        self.timers: list[Timer] = []

    def first(self) -> Timer | None:
        return self.timers[0] if self.timers else None

    def set(self, timer: Timer, due: i64) -> None:
        if timer.clock is not self:
            timer.stop()
            timer.clock = self
            timer.place = len(self.timers)
            self.timers.append(timer)
        timer.due = due
        self._settle(timer, timer.place)

    def remove(self, timer: Timer) -> None:
        timer.clock = None
        last = self.timers.pop()
        if last is not timer:
            self._settle(last, timer.place)

    def _settle(self, timer: Timer, place: i64) -> None:
        timers = self.timers
        while place > 0 and timer.precedes(timers[(place - 1) >> 1]):
            place = self._move((place - 1) >> 1, place)
        size: i64 = len(timers)
        while 2 * place + 1 < size:
            child = 2 * place + 1
            if child + 1 < size and timers[child + 1].precedes(timers[child]):
                child += 1
            if not timers[child].precedes(timer):
                break
            place = self._move(child, place)
        timers[place] = timer
        timer.place = place

    def _move(self, old: i64, new: i64) -> i64:
        timer = self.timers[old]
        self.timers[new] = timer
        timer.place = new
        return old
