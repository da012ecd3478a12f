"""The requests, quotes and hits that are open when a replay ends, or at an earlier time."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from enum import StrEnum
from typing import Any

from streams.fix.values import ABSENT
from streams.lifecycle.handling.publishing import event_from_state
from streams.lifecycle.meaning.action import Action
from streams.lifecycle.meaning.fields import LAST_TIME
from streams.lifecycle.state.subjects import Hit, Quote, Request, Subject
from streams.lifecycle.state.table import Status
from streams.logs import Entry, drive
from streams.logs.entries import present
from streams.pipeline import Output, Pipeline
from streams.query.choice import Query
from streams.query.period import Period
from streams.records.codes import EventType, Reason
from streams.records.declared import EVENT
from streams.records.fields import SOURCE, TIME, Field, Record, one_of


class OpenType(StrEnum):
    REQUEST = "REQUEST"
    QUOTE = "QUOTE"
    HIT = "HIT"
    COUNTER = "COUNTER"


_OF_MESSAGES = {  # the fields of an event that tell of its message, and not of its subject
    *("event_id", "type", "time", "reason", "flags", "msg_type", "source", "code", "code_name"),
    *("text", "cover_price", "response_time_us", "quote_age_us", "hold_time_us", "overrules"),
    "exec_id",
}

OPEN = Record(
    "Open",
    "A request, a quote or a hit that is still open.",
    [
        Field("type", one_of(OpenType), "REQUEST, QUOTE, HIT or COUNTER.", required=True),
        Field("time", TIME, "When it was sent, or last updated.", required=True),
        Field("expires_at", TIME, "When it expires if nothing more comes; null if it does not."),
        Field("expiry", one_of(Reason), "Why then: DEADLINE, TIMEOUT or REQUEST_ENDED."),
        Field("source", SOURCE, "Where its message was read.", required=True),
        *(replace(one, since=1) for one in EVENT.fields if one.name not in _OF_MESSAGES),
    ],
    name="StillOpen",
)


class Open:
    """Its other fields are those that an event about it would have."""

    def __init__(self, subject: Subject) -> None:
        action = Action(subject.origin, None, subject.end, subject.origin.time)
        self._event = event_from_state(action, EventType.STATUS, subject)
        self.type = _type_of(subject)
        self.expiry = subject.expiry
        self.expires_at = _expires_at(subject)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._event, name)


def still_open(pipeline: Pipeline, query: Query) -> Iterator[Open]:
    """Oldest first."""
    subjects = [*_requests(pipeline)]
    for end in pipeline.ends():
        subjects += [one for one in end.live_quotes.all() if isinstance(one, Quote)]
        subjects += [one for one in end.hits.all() if isinstance(one, Hit) and _awaits_answer(one)]
    subjects.sort(key=lambda subject: (subject.origin.time, subject.serial))
    return filter(query.keeps, map(Open, subjects))


def count_undecided(pipeline: Pipeline, query: Query) -> int:
    """The open requests that have no outcome. One whose hit was rejected has, and may be open."""
    kept = [one for one in _requests(pipeline) if not query or query.keeps(Open(one))]
    return len({one for one in map(pipeline.inquiry_of, kept) if one and not one.trades})


def replay_until(
    pipeline: Pipeline, batches: Iterable[list[Entry]], period: Period
) -> Iterator[Output]:
    """Leaves the pipeline as it stood just before the end of the period, if that has one."""
    cut = _Cut(period)
    yield from drive.process(pipeline, map(cut.before, batches))
    while (end := cut.log_time()) is not None and not pipeline.advance(min(end, present())):
        yield pipeline.take()
    yield from drive.replay(pipeline, [], flush=False)


class _Cut:
    """Messages are cut by their own stamps, since one that was sent in time may be logged late."""

    def __init__(self, period: Period) -> None:
        self._period = period
        self._latest: tuple[int, int] | None = None  # of those kept: a stamp, and a log time
        self._reached: int | None = None  # the log time of the first that was not

    def before(self, batch: list[Entry]) -> list[Entry]:
        stop = self._period.stop
        return batch if stop is None else [entry for entry in batch if self._takes(entry, stop)]

    def log_time(self) -> int | None:
        """That of the cut, which differs from the stamps' time if the senders' clocks do."""
        if self._latest is None or self._period.stop is None:
            return None
        stamp, log_time = self._latest
        end = log_time + self._period.stop - stamp
        return end if self._reached is None else min(end, self._reached)

    def _takes(self, entry: Entry, stop: int) -> bool:
        stamp = entry.log_time if entry.is_stray or entry.stamp == ABSENT else entry.stamp
        if stamp >= stop:
            self._reached = self._reached or entry.log_time
            return False
        if self._reached is not None and (end := self.log_time()) is not None:
            entry.log_time = min(entry.log_time, end)
        elif self._latest is None or stamp >= self._latest[0]:
            self._latest = stamp, entry.log_time
        return True


def _requests(pipeline: Pipeline) -> Iterator[Any]:
    return (one for end in pipeline.ends() for one in end.open_requests.all())


def _awaits_answer(hit: Hit) -> bool:
    has_expired = hit.valid_until != ABSENT and hit.expiry is None
    is_followed_by_order = hit.twin() is not None and not hit.cl_ord_id
    return hit.status is Status.OPEN and not (hit.traded_by or has_expired or is_followed_by_order)


def _type_of(subject: Subject) -> OpenType:
    if isinstance(subject, Hit):
        return OpenType.HIT if subject.counter_key is None else OpenType.COUNTER
    return OpenType.QUOTE if isinstance(subject, Quote) else OpenType.REQUEST


def _expires_at(subject: Subject) -> int:
    if subject.expiry is None:
        return ABSENT
    due = subject.due - (subject.expiry is Reason.REQUEST_ENDED)
    if isinstance(subject, Request) and subject.expiry is Reason.TIMEOUT:
        due = max([due, *(quote.due for quote in subject.quotes.live())])  # it waits for them
    return min(due, LAST_TIME)
