"""The ExecIDs that each hit has counted, so that a fill or a bust told twice counts once."""

from typing import Final

from xxhash import xxh3_64_intdigest

from streams.lifecycle.state.handles import Handle
from streams.lifecycle.state.subjects import Hit, Quote, Subject, request_of

_MOST_PER_HIT: Final = 1_000
_LOOK_BACK: Final = 32  # uses of a QuoteID, or hits on a request


def is_counted(exec_id: str | None, subject: Subject) -> bool:
    if exec_id is None:
        return False
    digest = _digest(exec_id)
    return any(digest in hit.exec_ids for hit in _hits_in_reach(subject))


def count_fill(exec_id: str | None, hit: Hit) -> None:
    _count(exec_id, hit)
    hit.file_also(Handle.EXECUTION, exec_id)


def _count(exec_id: str | None, hit: Hit) -> None:
    if exec_id is not None:
        hit.exec_ids = [*hit.exec_ids[1 - _MOST_PER_HIT :], _digest(exec_id)]
        hit.touch()


def count_bust(busted: str | None, hit: Hit) -> bool:
    """False if this fill has been busted. A bust may have the ExecID of its fill."""
    name = None if busted is None else f"\x01{busted}"
    if is_counted(name, hit):
        return False
    _count(name, hit)
    return True


def _hits_in_reach(subject: Subject) -> list[Hit]:
    """A fill that names no order may be of any hit on its request, or on its QuoteID."""
    if isinstance(subject, Hit):
        return [subject]
    request = request_of(subject)
    hits = [] if request is None else request.hits[-_LOOK_BACK:]
    if isinstance(subject, Quote):
        for use in [subject, *subject.end.quotes.latest(subject.key, _LOOK_BACK)]:
            if use.dealer == subject.dealer:  # an ExecID is its dealer's own
                hits += (use.hits or [])[-_LOOK_BACK:]
    return hits


def _digest(exec_id: str) -> int:
    return xxh3_64_intdigest(exec_id.encode()) >> 2
