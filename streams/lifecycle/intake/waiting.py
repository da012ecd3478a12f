"""Messages that came before what they name.

One waits until that comes, or until both ends of the link are `grace` past it. An answer to a hit
would then be lost, so it is parked instead, for the rest of `max_grace`.
"""

from __future__ import annotations

from heapq import heappop, heappush
from typing import Final, cast

from mypy_extensions import i64

from streams.lifecycle.containers.timers import Timer
from streams.lifecycle.handling import dispatch, replies
from streams.lifecycle.intake import dependencies
from streams.lifecycle.intake.timing import learn_skew
from streams.lifecycle.meaning.action import Action, Kind
from streams.lifecycle.state.links import End, Item, Link, Rank
from streams.lifecycle.state.subjects import Quote

LARGEST: Final = 256 << 10  # a waiting message is stored whole, in one changelog record
_MOST_EXTENSIONS: Final = 3  # enough for fill, hit, quote, request; and it breaks any cycle


class Held(Item):
    """A message that has not been applied yet."""

    def __init__(self, end: End, serial: i64, action: Action, data: bytes) -> None:
        super().__init__(end, serial, Rank.WAITING)
        self.action = action
        self.data = data

    def remember(self) -> None:
        super().remember()
        self.end.partition.waiting_bytes += len(self.data)

    def forget(self) -> None:
        super().forget()
        self.end.partition.waiting_bytes -= len(self.data)


class Waiting(Held):
    """Its own timer is on its sender's clock, and its `alarm` on log time: either ends the wait."""

    def __init__(self, end: End, serial: i64, action: Action, data: bytes) -> None:
        super().__init__(end, serial, action, data)
        self.is_parked = False
        self.extensions: i64 = 0
        self.alarm = Alarm(self)
        self.brings = dependencies.brings(action)
        self.parents = dependencies.parents(action)
        self.needs = self.parents + dependencies.elders(action)

    def remember(self) -> None:
        super().remember()
        link = self.end.link
        for token in self.brings:
            link.bringing.add(token, self)
        for token in self.needs:
            link.needing.add(token, self)

    def forget(self) -> None:
        super().forget()
        self.alarm.stop()
        self.alarm.waiting = None
        link = self.end.link
        for token in self.brings:
            link.bringing.remove(token, self)
        for token in self.needs:
            link.needing.remove(token, self)


class Alarm(Timer):
    def __init__(self, waiting: Waiting) -> None:
        super().__init__(waiting.tie)
        self.waiting: Waiting | None = waiting


def admit(sender: End, action: Action, data: bytes) -> bool:
    """Applies the action, or makes it wait. False as for `dispatch.apply`."""
    link = sender.link
    must_wait = dispatch.is_early(sender, action)
    if not must_wait and not link.bringing.is_empty():
        needs = dependencies.parents(action) + dependencies.elders(action)
        must_wait = _is_behind(link, needs, link.partition.last_serial + 1)
    if must_wait and len(data) <= LARGEST:
        waiting = Waiting(sender, link.partition.next_serial(), action, data)
        waiting.remember()
        waiting.join(link.waiting)
        sender.set(waiting, max(action.clock_time, link.now + sender.offset))
        link.log_clock.set(waiting.alarm, link.now + link.rules.max_grace)
        return True
    if not _dispatch(sender, action):
        return False
    if not link.needing.is_empty():
        since = _wake(link, _supplied(action))
        if link.now - since > link.tolerance and link.are_ends_apart(link.skew):
            link.is_uneven = True
    return True


def time_out(waiting: Waiting) -> None:
    """Every timer fires `grace` after it is due."""
    end, link = waiting.end, waiting.end.link
    if waiting.extensions < _MOST_EXTENSIONS and _awaits_another(waiting):
        waiting.extensions += 1
        end.set(waiting, link.now + end.offset)
        link.log_clock.set(waiting.alarm, max(waiting.alarm.due, link.now))
        waiting.touch()
    elif link.max_grace and not waiting.is_parked and _may_answer_a_late_hit(waiting):
        waiting.is_parked = True
        waiting.join(link.parked)
        end.set(waiting, waiting.action.clock_time + link.max_grace)
    else:
        release(waiting)


def release(waiting: Waiting) -> None:
    """Processes it anyway, and then whatever waited for it."""
    _wake(waiting.end.link, _apply(waiting))


def release_fills(quote: Quote) -> bool:
    """A fill that waits for its order must not see its quote expire. Whether there was one."""
    link = quote.end.link
    if link.waiting.size and quote.quote_id is not None:
        for waiting in _needing(link, dependencies.about_quote(quote.quote_id)):
            if waiting.action.kind is Kind.EXECUTION:
                release(waiting)
                return True
    return False


def _apply(waiting: Waiting) -> list[str]:
    waiting.forget()
    waiting.action.waited = True
    while not _dispatch(waiting.end, waiting.action):
        pass
    return _supplied(waiting.action)


def _dispatch(sender: End, action: Action) -> bool:
    events = sender.partition.events
    known: i64 = len(events)
    is_done = dispatch.apply(sender, action)
    if sender.link.are_ends_apart(0):
        for event in events[known:]:
            learn_skew(sender, event)
    return is_done


def _may_answer_a_late_hit(waiting: Waiting) -> bool:
    return replies.may_answer_a_late_hit(waiting.end, waiting.action)


def _supplied(action: Action) -> list[str]:
    """Its parents count too: it may have left stand-ins for them, or given one another name."""
    return dependencies.brings(action) + dependencies.parents(action)


def _wake(link: Link, tokens: list[str]) -> i64:
    """Applies those that are ready, oldest first. Returns when the oldest began to wait."""
    since = link.now
    serials: list[int] = []  # a heap of the keys of `woken`
    woken: dict[int, Waiting] = {}
    heard: set[str] = set()  # all that need one of these are among the woken
    while True:
        for token in set(tokens) - heard:
            heard.add(token)
            for one in _needing(link, token):
                if one.serial not in woken:
                    woken[one.serial] = one
                    heappush(serials, one.serial)
        if not serials:
            return since
        oldest = woken.pop(heappop(serials))
        if _is_ready(oldest):
            since = min(since, oldest.alarm.due - link.rules.max_grace)
            tokens = _apply(oldest)
        else:
            tokens = []
            heard.difference_update(oldest.needs)


def _is_ready(waiting: Waiting) -> bool:
    if waiting.extensions and not _awaits_another(waiting):
        return not _may_answer_a_late_hit(waiting)
    is_behind = _is_behind(waiting.end.link, waiting.needs, waiting.serial)
    return not is_behind and not dispatch.is_early(waiting.end, waiting.action)


def _is_behind(link: Link, needs: list[str], serial: i64) -> bool:
    for token in needs:
        other = link.bringing.oldest(token)
        if other is not None and other.serial < serial:
            return True
    return False


def _awaits_another(waiting: Waiting) -> bool:
    """Whether a message that it depends on is here, but still waiting itself."""
    link = waiting.end.link
    has_parent = any(
        link.bringing.newest(token) not in (None, waiting) for token in waiting.parents
    )
    return has_parent or _is_behind(link, waiting.needs, waiting.serial)


def _needing(link: Link, token: str) -> list[Waiting]:
    return cast("list[Waiting]", link.needing.all(token))
