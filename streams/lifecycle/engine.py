"""The core of one partition: messages and ticks in log order go in, events come out.

Before anything happens at a log time, every timer due before it has fired, in order. So events
do not depend on when ticks come, nor on where a restart falls.
"""

from collections.abc import Callable
from typing import Final

from mypy_extensions import i64, mypyc_attr

from streams.fix.faults import BadMessage, Fault
from streams.fix.framing.header import Header
from streams.fix.parsing.message import Message
from streams.fix.source import Source
from streams.fix.values import ABSENT, MOST_SKEW
from streams.lifecycle.containers.entities import serial_of
from streams.lifecycle.containers.timers import NEVER, Clock, Timer
from streams.lifecycle.handling import deadlines
from streams.lifecycle.handling.retention import lapse
from streams.lifecycle.intake import duplicates, limits, order_flow, ordering, waiting
from streams.lifecycle.intake.timing import Timing, is_troubled, timings
from streams.lifecycle.meaning import messages
from streams.lifecycle.meaning.action import Action, Kind, Origin
from streams.lifecycle.meaning.fields import LAST_TIME
from streams.lifecycle.meaning.routes import Profile, Route
from streams.lifecycle.state.links import End, Item, Link
from streams.lifecycle.state.observer import Observer
from streams.lifecycle.state.partition import Partition
from streams.lifecycle.state.subjects import Quote, Subject

_MOST_TROUBLED: Final = 500  # links that are reported on


@mypyc_attr(acyclic=True, free_list_len=1)
class Arrival:
    """A message as the log delivered it. One of a skipped type has only its header."""

    def __init__(self, route: Route, header: Header, source: Source, received: i64) -> None:
        self.route: Final = route
        self.header: Final = header
        self.source = source
        self.received = received  # its Kafka timestamp; in a file, the present
        self.message: Message | None = None
        self.digest = duplicates.NO_DIGEST


class Engine:
    def __init__(
        self, partition: Partition, observer: Observer, shelve: Callable[[Quote], None] | None
    ) -> None:
        """`shelve` is offered each closed quote, to put on its end's shelf if it can."""
        self.partition: Final = partition
        self.observer: Final = observer
        self.links: Final[dict[bytes, Link]] = {}
        self.now: i64 = 0
        self._schedule = Clock(0)  # the links, by the log time after which their first timer fires
        self._troubled: Final[dict[bytes, Link]] = {}  # those with a late or skewed end
        self._is_finishing = False
        self._shelve: Final = shelve

    def advance(self, log_time: i64) -> bool:
        """False if a batch of output is ready first: take that, and call again."""
        self.now = max(self.now, min(log_time, LAST_TIME))
        return self._fire_until(self.now)

    def accept(self, arrival: Arrival) -> bool:
        """Call `advance` to its log time first. False as there, with the message not consumed."""
        if self.partition.is_full():
            return False
        link = self._link(arrival.route.profile)
        sender = link.ends[arrival.route.sending_end]
        if duplicates.is_duplicate(sender, arrival.route.session, arrival.header, arrival.digest):
            self.partition.duplicates += arrival.message is not None
            return True
        link.now = self.now
        time = _set_clock(sender, arrival)
        self.watch(link)
        is_done = self._catch_up(link) and self._process(sender, arrival, time)
        self._shelve_spent()
        self.partition.change(link)
        self.reschedule(link)
        return is_done

    def finish(self, flush: bool) -> bool:
        """Ends a bounded replay: nothing more is coming, so nothing waits or has grace."""
        if not self._is_finishing:
            self._is_finishing = True
            for link in list(self.links.values()):
                link.now, link.grace, link.max_grace = self.now, 0, 0
                ordering.release_all(link)
                link.align_clocks()
            self._release_waiting()
            self._shelve_spent()
            for link in list(self.links.values()):
                self.reschedule(link)
        return self._fire_until(NEVER if flush else self.now)

    def reschedule(self, link: Link) -> None:
        timer = _first_timer(link)
        if timer is not None:
            if link.tie != timer.tie:
                link.stop()
                link.tie = timer.tie
            self._schedule.set(link, _first_due(link) + link.grace)
        else:
            link.stop()
            if link.items == 0:
                del self.links[link.key]
                self._troubled.pop(link.key, None)
                link.gone = True
                self.partition.change(link)
                link.ends.clear()  # they point back at it

    def watch(self, link: Link) -> None:
        if not is_troubled(link):
            if self._troubled:
                self._troubled.pop(link.key, None)
        elif len(self._troubled) < _MOST_TROUBLED:
            self._troubled[link.key] = link

    def timings(self) -> list[Timing]:
        return [timing for link in self._troubled.values() for timing in timings(link)]

    def fired_until(self) -> dict[bytes, int]:
        """For each link, the time before which every deadline has fired."""
        return {
            key: self.now + min(link.ends[0].offset, link.ends[1].offset) - link.grace
            for key, link in self.links.items()
        }

    def held(self) -> list[waiting.Held]:
        """The messages that have not been applied yet."""
        links = self.links.values()
        rooms = [room for link in links for room in (link.queued, link.waiting, link.parked)]
        return [one for room in rooms for one in room.all() if isinstance(one, waiting.Held)]

    def first_item(self) -> Item | None:
        """The one whose timer fires next."""
        link = self._schedule.first()
        return _first_item(link) if isinstance(link, Link) else None

    def _link(self, profile: Profile) -> Link:
        link = self.links.get(profile.key)
        if link is None:
            most = self.partition.limits.links_per_partition
            if len(self.links) >= most:
                detail = f"This partition already tracks {most} links (limits.links_per_partition)."
                raise BadMessage(Fault.OVER_LIMIT, detail)
            link = Link(self.partition.next_serial(), profile, self.partition, self.observer)
            self.links[profile.key] = link
        return link

    def _process(self, sender: End, arrival: Arrival, time: i64) -> bool:
        link, header, message = sender.link, arrival.header, arrival.message
        link.now = self.now
        session = duplicates.open_session(sender, arrival.route, header)
        if message is not None:
            origin = Origin(time, arrival.digest, arrival.source, session.serial, header.seq_num)
            action = Action(origin, message.msg_type, sender, time)
            action.clock_time = max(time, sender.time())
            if _is_skewed(arrival, header.time):
                action.skew = header.time - time
            action.ref_session = arrival.route.opposite_session
            messages.read(message, link.profile, action)
            if action.kind is not Kind.QUOTE:
                order_flow.set_aside(sender, action)
            if action.kind is not Kind.NOTHING:
                is_done = ordering.admit(sender, session, action, message.data)
                limits.enforce(link, action)
                self.observer.on_turn_end()
                if not is_done:
                    return False
        duplicates.note_seen(session, header, arrival.digest)
        if not header.resend or sender.last_time == ABSENT:
            sender.last_time = sender.time()
        return True

    def _fire_until(self, log_time: i64) -> bool:
        while self._schedule.first_due() < log_time:
            if self.partition.is_full():
                return False
            link = self._schedule.first()
            assert isinstance(link, Link)
            self.partition.late_us = max(0, self.now - link.due)
            self._fire_first(link)
            self.partition.late_us = 0
            self.reschedule(link)
        return True

    def _catch_up(self, link: Link) -> bool:
        """Fires what fell due because the sender's clock was set forward."""
        while _first_due(link) + link.grace < self.now:
            if self.partition.is_full():
                return False
            self._fire_first(link)
        return True

    def _fire_first(self, link: Link) -> None:
        link.now = _first_due(link) + link.grace
        item = _first_item(link)
        if isinstance(item, ordering.Queued):
            ordering.release(item)
            limits.enforce(link, item.action)
        elif isinstance(item, waiting.Waiting):
            waiting.time_out(item)
        elif not isinstance(item, Subject) or item.expiry is None:
            lapse(item)
        elif not (isinstance(item, Quote) and waiting.release_fills(item)):
            deadlines.expire(item)
        self.observer.on_turn_end()
        self._shelve_spent()

    def _shelve_spent(self) -> None:
        """That moves timers, so their link must be rescheduled afterwards."""
        spent, shelve = self.partition.spent, self._shelve
        if spent:
            for quote in spent:
                if shelve is not None and isinstance(quote, Quote):
                    shelve(quote)
            spent.clear()

    def _release_waiting(self) -> None:
        """In the order of their coming, but parents first."""
        while held := self.held():
            for one in sorted(held, key=serial_of):
                if isinstance(one, waiting.Waiting) and not one.gone:
                    one.end.link.now = self.now
                    waiting.time_out(one)
                    self.observer.on_turn_end()


def _set_clock(sender: End, arrival: Arrival) -> i64:
    """Returns the message's time."""
    header, now = arrival.header, sender.link.now
    is_unset = sender.last_time == ABSENT
    stamp = header.time
    if header.resend and header.sending_time != ABSENT:
        stamp = header.sending_time
    if (is_unset or not header.resend) and stamp != ABSENT and not _is_skewed(arrival, stamp):
        link = sender.link
        if not sender.hear(stamp, now, link.rules):
            ordering.release_all(link)  # the clock may not reach their turns for hours
        link.align_clocks()
    if header.time == ABSENT:
        return now
    if _is_skewed(arrival, header.time):
        return max(0, min(sender.time(), LAST_TIME))
    return header.time


def _is_skewed(arrival: Arrival, stamp: i64) -> bool:
    return stamp > arrival.received + MOST_SKEW


def _first_due(link: Link) -> i64:
    return min(link.log_clock.first_due(), min(link.ends[0].first_due(), link.ends[1].first_due()))


def _first_item(link: Link) -> Item:
    timer = _first_timer(link)
    item = timer.waiting if isinstance(timer, waiting.Alarm) else timer
    assert isinstance(item, Item)
    return item


def _first_timer(link: Link) -> Timer | None:
    due = _first_due(link)
    first = link.log_clock.first() if link.log_clock.first_due() == due else None
    for end in link.ends:
        timer = end.first() if end.first_due() == due else None
        if timer is not None and (first is None or timer.tie < first.tie):
            first = timer
    return first
