"""Keeps state within its limits. The link that is growing gives up its oldest."""

from typing import Final

from mypy_extensions import i64

from streams.lifecycle.containers.entities import Chain, Entity
from streams.lifecycle.handling import requests
from streams.lifecycle.handling.events import announce
from streams.lifecycle.handling.retention import close_quote, discard
from streams.lifecycle.intake import early as waiting
from streams.lifecycle.intake.duplicates import blocks_for
from streams.lifecycle.meaning.action import Step
from streams.lifecycle.state.links import End, Item
from streams.lifecycle.state.subjects import Hit, Quote, Request
from streams.records.event import EventType, Reason

_MOST_WAITING_BYTES: Final = 256 << 20


def enforce(end: End, step: Step) -> None:
    ledger, limits = end.ledger, end.ledger.limits
    room = end.link.waiting
    while _is_over(room, limits.waiting_per_link, limits.waiting_per_partition) or (
        room.size and ledger.waiting_bytes > _MOST_WAITING_BYTES
    ):
        assert isinstance(room.oldest, waiting.Waiting)
        ledger.evict("waiting")
        waiting.release(room.oldest)

    per_link, per_partition = limits.live_per_link, limits.live_per_partition
    while _is_over(end.open_requests, per_link, per_partition):
        ledger.evict("open_requests")
        _close(end.open_requests.oldest, step)
    while _is_over(end.live_quotes, per_link, per_partition):
        ledger.evict("live_quotes")
        _close(end.live_quotes.oldest, step)

    per_link, per_partition = limits.remembered_per_link, limits.remembered_per_partition
    _trim(end.hits, per_link, per_partition, "hits", step)
    _trim(end.closed_requests, per_link, per_partition, "closed_requests", step)
    _trim(end.closed_quotes, per_link, per_partition, "closed_quotes", step)
    _trim(end.repeat_blocks, blocks_for(per_link), blocks_for(per_partition), "repeats", step)


def _is_over(chain: Chain, per_link: i64, per_partition: i64) -> bool:
    """A link keeps its newest even in a full partition: the limit on links bounds those."""
    return chain.size > per_link or (chain.total.value > per_partition and chain.size > 1)


def _close(subject: Entity | None, step: Step) -> None:
    """The event has no `msg_type`: the message in hand is not about it."""
    assert isinstance(subject, Quote | Request)
    cause = _on_behalf_of(subject, step)
    if isinstance(subject, Quote):
        announce(cause, EventType.CANCELED, subject, Reason.LIMIT)
        close_quote(subject, cause)
    else:
        announce(cause, EventType.REQUEST_CANCELED, subject, Reason.LIMIT)
        requests.withdraw(subject, cause)


def _trim(chain: Chain, per_link: i64, per_partition: i64, what: str, step: Step) -> None:
    while _is_over(chain, per_link, per_partition):
        item = chain.oldest
        assert isinstance(item, Item)
        item.end.ledger.evict(what)
        if isinstance(item, Hit):
            _cut_short(item, step)
        elif isinstance(item, Quote):
            for hit in item.hits or ():
                _cut_short(hit, step)
        discard(item)


def _cut_short(hit: Hit, step: Step) -> None:
    if hit.expiry is not None:
        announce(_on_behalf_of(hit, step), EventType.RESPONSE_EXPIRED, hit, Reason.LIMIT)


def _on_behalf_of(subject: Quote | Request | Hit, step: Step) -> Step:
    cause = Step(subject.origin, None, step.clock, step.time)
    cause.clock_time = step.clock_time
    return cause
