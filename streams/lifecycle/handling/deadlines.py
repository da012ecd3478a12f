"""Setting deadlines, and the expiries that no message announces."""

from mypy_extensions import i64

from streams.fix.values import ABSENT
from streams.lifecycle.handling.events import announce, describe, publish, relate
from streams.lifecycle.handling.retention import close_quote, close_request, shelve_request
from streams.lifecycle.meaning.action import Step
from streams.lifecycle.meaning.fields import LAST_TIME
from streams.lifecycle.state.subjects import (
    Hit,
    Quote,
    Request,
    S,
    Status,
    Subject,
    hit_of,
    quote_of,
    request_of,
)
from streams.records.event import EventType, Flag, Reason


def start(subject: Subject, step: Step, timeout: i64) -> None:
    """Runs its stated deadline on its sender's clock, or else `timeout` from this message."""
    if subject.valid_until == ABSENT:
        subject.expire_at(step.clock, step.time + timeout, Reason.TIMEOUT)
    else:
        subject.expire_at(subject.end, max(subject.valid_until, step.time), Reason.DEADLINE)


def expire_if_past(subject: Subject, step: Step) -> None:
    """A deadline that has passed when it is set fires at once, at the message's time."""
    if subject.expiry is Reason.DEADLINE and subject.valid_until < step.time:
        expire(subject)


def prolong(request: Request | None, step: Step) -> None:
    """A request with no deadline of its own lives on from each message of its dialog."""
    if request is None or request.is_closed():
        return
    if request.status is Status.UNSEEN:
        shelve_request(request, step)
    elif request.expiry is Reason.TIMEOUT:
        due = step.time + request.end.link.rules.request_timeout
        is_resend = step.time < step.clock_time
        if due > request.due or not is_resend:
            request.expire_at(step.clock, due, Reason.TIMEOUT)


def catch_up(step: Step, subjects: list[S]) -> None:
    """Fires, earliest first, the deadlines that a message about these subjects is later than."""
    while any(is_behind(step, subject) for subject in subjects):
        overdue: list[Subject] = []
        for subject in subjects:
            for one in (request_of(subject), quote_of(subject), _own_hit(subject)):
                if one is not None and _is_overdue(one, step):
                    overdue.append(one)
        for first in sorted(overdue, key=_firing_order):
            if _is_overdue(first, step):
                expire(first)


def is_behind(step: Step, subject: Subject | None) -> bool:
    """Whether `catch_up` has anything to do for it."""
    return subject is not None and (
        _is_overdue(request_of(subject), step)
        or _is_overdue(quote_of(subject), step)
        or _is_overdue(_own_hit(subject), step)
    )


def _own_hit(subject: Subject) -> Hit | None:
    return None if isinstance(subject, Request) else hit_of(subject)


def _is_overdue(subject: Subject | None, step: Step) -> bool:
    return subject is not None and subject.expiry is not None and subject.due < step.time


def _firing_order(subject: Subject) -> tuple[int, int]:
    return subject.due, subject.tie


def expire(subject: Subject) -> None:
    """Its deadline has come."""
    assert subject.clock is not None
    step = Step(subject.origin, None, subject.clock, min(subject.due, LAST_TIME))
    if isinstance(subject, Quote):
        announce(step, EventType.EXPIRED, subject, subject.expiry)
        close_quote(subject, step, Status.EXPIRED)
    elif isinstance(subject, Hit):
        announce(step, EventType.RESPONSE_EXPIRED, subject, subject.expiry)
        subject.keep(step, subject.end.link.rules.request_retention)
    elif isinstance(subject, Request) and not _waits_for_quotes(subject):
        _expire_earlier_quotes(subject)
        expire_request(subject, step, subject.expiry)


def _waits_for_quotes(request: Request) -> bool:
    """A timeout moves to the last of its live quotes' deadlines, and onto their clock."""
    if request.expiry is not Reason.TIMEOUT or not request.quotes.live_count:
        return False
    quoter = request.end.peer()
    last = max([quote.due for quote in request.quotes.live()])
    if request.clock is quoter and last <= request.due:
        return False
    request.expire_at(quoter, max(last, request.due), Reason.TIMEOUT)
    return True


def _expire_earlier_quotes(request: Request) -> None:
    """Quotes that are only sitting out `grace` go first, though their clock is a little behind."""
    until = request.due
    if request.expiry is not Reason.TIMEOUT:
        until = min(until, request.end.peer().time() - 1)
    for quote in sorted(request.quotes.live(), key=_firing_order):
        if quote.due <= until:
            expire(quote)


def expire_request(request: Request, step: Step, reason: Reason | None) -> None:
    """By its deadline, or as reported. Quotes that stated no deadline end with it."""
    for quote in request.quotes.live():
        if quote.valid_until == ABSENT:
            announce(step, EventType.EXPIRED, quote, Reason.REQUEST_ENDED)
            close_quote(quote, step, Status.EXPIRED)
    show = describe if step.msg_type is None else relate
    event = show(step, EventType.REQUEST_EXPIRED, request)
    event.reason = reason
    if request.status is not Status.UNSEEN and not (request.latest or request.hits):
        event.flag(Flag.UNANSWERED)
    publish(event, step, request)
    close_request(request, step, Status.EXPIRED)
