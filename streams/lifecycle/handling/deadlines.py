"""Deadlines that pass: the expiries that no message announces."""

from streams.fix.values import ABSENT
from streams.lifecycle.handling.moves import end_quote, move_request
from streams.lifecycle.handling.publishing import (
    event_from_message,
    event_from_state,
    publish,
    publish_from_state,
)
from streams.lifecycle.handling.retention import retain_hit, retain_request
from streams.lifecycle.meaning.action import Action
from streams.lifecycle.meaning.fields import LAST_TIME
from streams.lifecycle.state.subjects import (
    Hit,
    Quote,
    Request,
    S,
    Subject,
    hit_of,
    quote_of,
    request_of,
)
from streams.lifecycle.state.table import Status
from streams.records.codes import EventType, Flag, Reason


def expire_if_past(subject: Subject, action: Action) -> None:
    """A deadline that has passed when it is set fires at once, at the message's time."""
    if subject.expiry is Reason.DEADLINE and subject.valid_until < action.time:
        expire(subject)


def prolong(request: Request | None, action: Action) -> None:
    """A request with no deadline lives on, or is remembered, from each message of its dialog."""
    if request is None or request.gone:
        return
    if request.status is not Status.OPEN:
        retain_request(request, action)
    elif request.expiry is Reason.TIMEOUT:
        due = action.time + request.timeout()
        is_resend = action.time < action.clock_time
        if due > request.due or not is_resend:
            request.expire_at(action.clock, due, Reason.TIMEOUT)


def catch_up(action: Action, subjects: list[S]) -> None:
    """Fires, earliest first, the deadlines that a message about these subjects is later than."""
    while any(is_behind(action, subject) for subject in subjects):
        overdue: list[Subject] = []
        for subject in subjects:
            for one in (request_of(subject), quote_of(subject), _own_hit(subject)):
                if one is not None and _is_overdue(one, action):
                    overdue.append(one)
        for first in sorted(overdue, key=_firing_order):
            if _is_overdue(first, action):
                expire(first)


def is_behind(action: Action, subject: Subject | None) -> bool:
    """Whether `catch_up` has anything to do for it."""
    return subject is not None and (
        _is_overdue(request_of(subject), action)
        or _is_overdue(quote_of(subject), action)
        or _is_overdue(_own_hit(subject), action)
    )


def _own_hit(subject: Subject) -> Hit | None:
    return None if isinstance(subject, Request) else hit_of(subject)


def _is_overdue(subject: Subject | None, action: Action) -> bool:
    return subject is not None and subject.expiry is not None and subject.due < action.time


def _firing_order(subject: Subject) -> tuple[int, int]:
    return subject.due, subject.tie


def expire(subject: Subject) -> None:
    """Its deadline has come."""
    assert subject.clock is not None
    due = subject.due - 1 if subject.expiry is Reason.REQUEST_ENDED else subject.due
    action = Action(subject.origin, None, subject.clock, min(due, LAST_TIME))
    if isinstance(subject, Quote):
        end_quote(subject, EventType.EXPIRED, action, subject.expiry)
    elif isinstance(subject, Hit):
        publish_from_state(action, EventType.RESPONSE_EXPIRED, subject, subject.expiry)
        retain_hit(subject, action)
    elif isinstance(subject, Request) and not _waits_for_quotes(subject):
        _expire_earlier_quotes(subject)
        expire_request(subject, action, subject.expiry)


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


def expire_request(request: Request, action: Action, reason: Reason | None) -> None:
    """By its deadline, or as reported. Quotes that stated no deadline end with it."""
    for quote in request.quotes.live():
        if quote.valid_until == ABSENT:
            end_quote(quote, EventType.EXPIRED, action, Reason.REQUEST_ENDED)
    show = event_from_state if action.msg_type is None else event_from_message
    event = show(action, EventType.REQUEST_EXPIRED, request)
    event.reason = reason
    if request.status is not Status.UNSEEN and not (request.latest or request.hits):
        event.flag(Flag.UNANSWERED)
    publish(event, action, request)
    move_request(request, EventType.REQUEST_EXPIRED, action)
