"""Takes a request, quote or hit to the state that the table gives, and sets its timer to match.

While it is open, that timer is its deadline. Afterwards it is the time to forget it.
"""

from mypy_extensions import i64

from streams.fix.values import ABSENT
from streams.lifecycle.handling.publishing import publish_from_state
from streams.lifecycle.handling.retention import retain_hit, retain_quote, retain_request
from streams.lifecycle.meaning.action import Action
from streams.lifecycle.state import table
from streams.lifecycle.state.scopes import delist
from streams.lifecycle.state.subjects import Hit, Quote, Request, Subject
from streams.lifecycle.state.table import Status
from streams.records.codes import EventType, Reason


def move_request(request: Request, by: EventType, action: Action) -> None:
    after, link = request.enter(table.REQUEST, by), request.end.link
    if after is Status.OPEN:
        request.join(request.end.open_requests)
        _start_deadline(request, action, request.timeout())
    elif after is not None:
        retain_request(request, action)
        if after is not Status.HIT:
            _close(request, action)
            link.observer.on_request_closed(request, by, action)


def move_quote(quote: Quote, by: EventType, action: Action) -> None:
    before = quote.status
    after = quote.enter(table.QUOTE, by)
    if after is Status.OPEN:
        if before is not Status.OPEN:
            quote.closed_at = ABSENT
            quote.join(quote.end.live_quotes)
        time_quote(quote, action)
    elif after is not None:
        if before is Status.OPEN:
            delist(quote)
        if not quote.is_closed():
            retain_quote(quote, action)
        is_notice = by is EventType.CANCELED or (
            by is not EventType.REPLACED and by in table.NOTICES
        )
        quote.was_dismissed = is_notice and action.clock is not quote.end
        _close(quote, action)


def time_quote(quote: Quote, action: Action) -> None:
    """Sets the deadline of a live quote. One that states none has its request's, or a timeout."""
    request, rules = quote.request, quote.end.link.rules
    if quote.valid_until == ABSENT and request is not None and request.valid_until >= action.time:
        # Just after the request's own timer, which ends the quote unless a hit has stopped it.
        quote.expire_at(request.end, request.valid_until + 1, Reason.REQUEST_ENDED)
    else:
        is_standing = quote.req_id is None or (request is not None and request.is_subscription)
        timeout = rules.unsolicited_timeout if is_standing else rules.quote_timeout
        _start_deadline(quote, action, timeout)


def move_hit(hit: Hit, by: EventType, action: Action) -> None:
    before = hit.status
    after = hit.enter(table.HIT_OR_COUNTER, by)
    if before is Status.NEW:
        if hit.valid_until != ABSENT and hit.traded_by is None:
            _start_deadline(hit, action, 0)
    elif after is not None:
        hit.end.counters.remove(hit.counter_key, hit)
        hit.counter_key = None
        retain_hit(hit, action)


def end_quote(quote: Quote, by: EventType, action: Action, reason: Reason | None = None) -> None:
    """Publishes that event of the quote as it stood, and closes it."""
    publish_from_state(action, by, quote, reason)
    move_quote(quote, by, action)


def _close(subject: Subject, action: Action) -> None:
    subject.closed_at = action.time
    if subject.status is Status.EXPIRED:
        subject.expired_by = action.origin.digest
    subject.touch()


def _start_deadline(subject: Subject, action: Action, timeout: i64) -> None:
    """Runs its stated deadline on its sender's clock, or else `timeout` from this message."""
    if subject.valid_until == ABSENT:
        subject.expire_at(action.clock, action.time + timeout, Reason.TIMEOUT)
    else:
        subject.expire_at(subject.end, max(subject.valid_until, action.time), Reason.DEADLINE)
