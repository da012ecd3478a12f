"""A hit that ends with no trade: the dealer refuses it, in any way, or the requester withdraws."""

from streams.lifecycle.handling import deadlines
from streams.lifecycle.handling.moves import move_hit, move_request
from streams.lifecycle.handling.publishing import (
    event_from_message,
    event_from_state,
    publish,
    publish_from_message,
)
from streams.lifecycle.joining.narrowing import answering_dealer, is_from_requester
from streams.lifecycle.meaning.action import Action
from streams.lifecycle.state.subjects import Hit, Quote, Request, Subject, requester_of
from streams.lifecycle.state.table import Status
from streams.records.codes import EventType
from streams.records.event import Event


def unanswered(action: Action, subject: Subject) -> list[Hit]:
    """The hits on it that wait for an answer from the dealer who sent this message."""
    if is_from_requester(action, requester_of(subject)):
        return []
    if isinstance(subject, Hit):
        return [subject] if subject.is_unanswered() else []
    if isinstance(subject, Quote):
        return [hit for hit in subject.hits or [] if hit.is_unanswered()]
    assert isinstance(subject, Request)
    dealer = answering_dealer(action, subject)
    is_any = dealer is None or dealer == subject.end.peer().party
    return [hit for hit in subject.hits if hit.is_unanswered() and (is_any or hit.dealer == dealer)]


def countered_by(
    action: Action, answered: Hit | None, known: Quote | None, request: Request | None
) -> list[Hit]:
    """The hits that a counter quote turns down: the one that it names, or else its dealer's."""
    if answered is not None:
        return unanswered(action, answered)
    hits = [] if known is None else unanswered(action, known)
    return hits or ([] if request is None else unanswered(action, request))


def refuse_all(action: Action, hits: list[Hit]) -> None:
    """By a message that has had an event of its own."""
    told: list[Quote | None] = []
    for hit in reversed(hits):  # an event's id tells quotes apart, but not the hits on one
        if hit.status is not Status.REJECTED:
            cause = action.entry(len(told)) if hit.quote in told else action
            told.append(hit.quote)
            _end(cause, hit, event_from_state(action, EventType.TRADE_REJECTED, hit))


def end(action: Action, hit: Hit, kind: EventType) -> None:
    """`kind` is TRADE_REJECTED or HIT_CANCELED."""
    if hit.status is Status.REJECTED or hit.status is Status.CANCELED:
        publish_from_message(action, EventType.STATUS, hit)
    else:
        learn_dealer(action, hit)
        _end(action, hit, event_from_message(action, kind, hit))


def learn_dealer(action: Action, hit: Hit) -> None:
    if hit.quote is None:  # so nothing else has said who stands behind it
        hit.dealer = answering_dealer(action, hit) or hit.dealer


def _end(action: Action, hit: Hit, event: Event) -> None:
    kind = event.type
    if kind is EventType.TRADE_REJECTED and hit.status is not Status.UNSEEN:
        event.hold_time_us = action.time - hit.origin.time
    publish(event, action, hit)
    move_hit(hit, kind, action)
    twin = hit.twin()
    if twin is not None and twin.status is Status.OPEN:
        move_hit(twin, kind, action)
    request = hit.request
    is_stopped = request is not None and request.status is Status.HIT
    if request is not None and is_stopped and not any(one.is_unanswered() for one in request.hits):
        move_request(request, kind, action)
        deadlines.expire_if_past(request, action)
