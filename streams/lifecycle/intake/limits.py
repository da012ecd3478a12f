"""Keeps state within its limits. The link that is growing gives up its oldest."""

from typing import Final, cast

from mypy_extensions import i64

from streams.lifecycle.containers.entities import Chain, Entity
from streams.lifecycle.containers.shelf import Packed
from streams.lifecycle.handling import requests
from streams.lifecycle.handling.moves import end_quote
from streams.lifecycle.handling.publishing import publish_from_state
from streams.lifecycle.handling.retention import discard
from streams.lifecycle.intake import ordering, waiting
from streams.lifecycle.intake.duplicates import blocks_for
from streams.lifecycle.meaning.action import Action
from streams.lifecycle.state.links import End, Item, Link
from streams.lifecycle.state.partition import Partition
from streams.lifecycle.state.subjects import Hit, Quote, Request
from streams.records.codes import EventType, Reason

_MOST_WAITING_BYTES: Final = 256 << 20


def enforce(link: Link, action: Action) -> None:
    partition = link.partition
    if link.parked.size or link.queued.size or link.waiting.size:
        # Each has room of its own, so that the fills of ordinary orders crowd nothing else out.
        _release_excess(link.parked, partition, "parked")
        _release_excess(link.queued, partition, "queued")
        _release_excess(link.waiting, partition, "waiting")
    _enforce_on(link.ends[action.clock.number], action)
    _enforce_on(link.ends[1 - action.clock.number], action)


def _enforce_on(end: End, action: Action) -> None:
    partition, limits = end.partition, end.partition.limits
    per_link, per_partition = limits.live_per_link, limits.live_per_partition
    while _is_over(end.open_requests, per_link, per_partition):
        partition.evict("open_requests")
        _close(end.open_requests.oldest, action)
    while _is_over(end.live_quotes, per_link, per_partition):
        partition.evict("live_quotes")
        _close(end.live_quotes.oldest, action)

    per_link, per_partition = limits.remembered_per_link, limits.remembered_per_partition
    _trim(end.hits, per_link, per_partition, "hits", action)
    _trim(end.closed_requests, per_link, per_partition, "closed_requests", action)
    _trim_closed_quotes(end, per_link, per_partition, action)
    _trim(end.repeat_blocks, blocks_for(per_link), blocks_for(per_partition), "repeats", action)


def _release_excess(room: Chain, partition: Partition, what: str) -> None:
    limits = partition.limits
    while _is_over(room, limits.waiting_per_link, limits.waiting_per_partition) or (
        room.size and partition.waiting_bytes > _MOST_WAITING_BYTES
    ):
        partition.evict(what)
        oldest = room.oldest
        if isinstance(oldest, ordering.Queued):
            ordering.release(oldest)
        else:
            assert isinstance(oldest, waiting.Waiting)
            waiting.release(oldest)


def _is_over(chain: Chain, per_link: i64, per_partition: i64, shelved: i64 = 0) -> bool:
    """A link keeps its newest even in a full partition: the limit on links bounds those."""
    size = chain.size + shelved
    return size > per_link or (chain.total.value > per_partition and size > 1)


def _close(subject: Entity | None, action: Action) -> None:
    """The event has no `msg_type`: the message in hand is not about it."""
    assert isinstance(subject, Quote | Request)
    cause = _on_behalf_of(subject, action)
    if isinstance(subject, Quote):
        end_quote(subject, EventType.CANCELED, cause, Reason.LIMIT)
    else:
        publish_from_state(cause, EventType.REQUEST_CANCELED, subject, Reason.LIMIT)
        requests.withdraw(subject, EventType.REQUEST_CANCELED, cause)


def _trim(chain: Chain, per_link: i64, per_partition: i64, what: str, action: Action) -> None:
    while _is_over(chain, per_link, per_partition):
        _evict(chain.oldest, what, action)


def _trim_closed_quotes(end: End, per_link: i64, per_partition: i64, action: Action) -> None:
    while _is_over(end.closed_quotes, per_link, per_partition, end.shelf.size):
        quote, box = end.closed_quotes.oldest, end.shelf.boxes.oldest
        if box is not None and (quote is None or box.serial < quote.joined):  # it was begun first
            end.partition.evict("closed_quotes")
            cast("Packed", box).drop_first()
        else:
            _evict(quote, "closed_quotes", action)


def _evict(item: Entity | None, what: str, action: Action) -> None:
    assert isinstance(item, Item)
    item.end.partition.evict(what)
    if isinstance(item, Hit):
        _cut_short(item, action)
    elif isinstance(item, Quote):
        for hit in item.hits or ():
            _cut_short(hit, action)
    discard(item)


def _cut_short(hit: Hit, action: Action) -> None:
    if hit.expiry is not None:
        publish_from_state(
            _on_behalf_of(hit, action), EventType.RESPONSE_EXPIRED, hit, Reason.LIMIT
        )


def _on_behalf_of(subject: Quote | Request | Hit, action: Action) -> Action:
    cause = Action(subject.origin, None, action.clock, action.time)
    cause.clock_time = action.clock_time
    return cause
