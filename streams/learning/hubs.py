"""Requesters that ask several dealers for one trade, each on a session of its own."""

from collections.abc import Iterator
from typing import Final

from streams.learning.changes import Hub, Proposal
from streams.learning.trial import Scores, Trial
from streams.records.codes import EventType
from streams.records.event import Event
from streams.settings.types import microseconds

_SAME_ID_WITHIN: Final = 30_000_000  # microseconds
_FEWEST_ALIKE: Final = 3
_SHARE_ALIKE: Final = 10  # one request in so many. Fewer may be alike by chance


def gathered(trial: Trial) -> Scores:
    """An outcome has the id of its first request's event, so the others have joined that one."""
    requests = trial.of_type(EventType.REQUESTED)
    return {one.source.position: 1 for one in requests if one.event_id not in trial.outcome_ids}


def propose(trial: Trial) -> Iterator[Proposal]:
    requests: dict[str | None, list[Event]] = {}
    for event in trial.of_type(EventType.REQUESTED):
        if event.requester and event.requester not in trial.settings.hubs:
            requests.setdefault(event.requester, []).append(event)
    for events in requests.values():
        same_id = _repeats(events, _SAME_ID_WITHIN, by_id=True)
        alike = _repeats(events, microseconds(trial.settings.hub_window), by_id=False)
        if same_id or len(alike) >= max(_FEWEST_ALIKE, len(events) / _SHARE_ALIKE):
            yield Proposal(
                (Hub(trial.ends(events[0])[1]),),
                "A requester asks several dealers for the same trade, on separate FIX sessions.",
                gathered,
                1,
                same_id | alike,
                "counts {} repeated requests with the first",
            )


def _repeats(events: list[Event], within: int, *, by_id: bool) -> set[int]:
    """The requests that ask what another dealer has just been asked."""
    latest: dict[tuple[object, ...], Event] = {}
    found: set[int] = set()
    for event in events:
        key: tuple[object, ...] = (event.symbol, event.security_id, event.side, event.quantity)
        key += (event.settl_date, by_id and (event.rfq_req_id or event.quote_req_id))
        before = latest.get(key)
        if before and before.quoter != event.quoter and abs(event.time - before.time) < within:
            found.add(event.source.position)
        latest[key] = event
    return found
