"""Timeouts that end a dialog, and retentions that forget it, while it is still going on."""

from collections.abc import Iterator, Sequence
from datetime import timedelta
from typing import Final, NamedTuple

from streams.learning.changes import ForVenue, Option, Proposal, venue_for
from streams.learning.trial import PRICINGS, Scores, Trial
from streams.records.codes import EventType, Flag, Reason
from streams.records.event import Event

_MINUTES: Final = (1, 2, 5, 10, 15, 20, 30, 60, 120, 240, 480, 720, 1440, 2880, 10_080)
_MARGIN: Final = 1.5
_FEWEST: Final = 2
_GOES_ON: Final = PRICINGS | {EventType.HIT, EventType.REQUEST_REJECTED}
_REASONS: Final = {
    "request_timeout": "Requests that state no deadline are answered after they have timed out.",
    "quote_timeout": "Quotes that state no deadline are traded after they have timed out.",
    "unsolicited_timeout": "Streamed quotes are traded after they have timed out.",
    "request_retention": "Messages name requests that have closed and been forgotten.",
    "quote_retention": "Messages name quotes that have closed and been forgotten.",
}

_Id = tuple[bytes, str | None]


class Cut(NamedTuple):
    event: Event  # that came too late
    setting: str
    since: int  # when its request or quote was last heard of


def cut_short(events: Sequence[Event]) -> Iterator[Cut]:
    """A late hit counts only if it is filled: if the dealer refuses it, the quote had expired."""
    requests: dict[_Id, int] = {}
    quotes: dict[_Id, Event] = {}
    timed_out: dict[tuple[str, _Id], int] = {}
    late_hits: dict[_Id, Cut] = {}
    for event in events:
        kind, flags = event.type, event.flags
        request, quote = (event.key, event.quote_req_id), (event.key, event.quote_id)
        if event.msg_type is None:
            if event.reason is Reason.TIMEOUT:
                if kind is EventType.REQUEST_EXPIRED and request in requests:
                    timed_out["request", request] = requests[request]
                elif kind is EventType.EXPIRED and quote in quotes:
                    timed_out["quote", quote] = quotes[quote].time
            continue
        had_timed_out = ("request", request) in timed_out or ("quote", quote) in timed_out
        if had_timed_out:
            since = timed_out.pop(("request", request), None)
            if since is not None and kind in _GOES_ON and Flag.STALE not in flags:
                yield Cut(event, "request_timeout", since)
            since = timed_out.pop(("quote", quote), None)
            if since is not None and kind is EventType.HIT:
                is_streamed = quotes[quote].quote_req_id is None
                setting = "unsolicited_timeout" if is_streamed else "quote_timeout"
                late_hits[quote] = Cut(event, setting, since)
        if kind is EventType.TRADED and quote in late_hits:
            yield late_hits.pop(quote)
        if flags and not had_timed_out:  # then it was forgotten only because it timed out
            if Flag.NO_REQUEST in flags and request in requests:
                yield Cut(event, "request_retention", requests[request])
            elif Flag.NO_QUOTE in flags and quote in quotes:
                its_request = (event.key, quotes[quote].quote_req_id)
                if its_request in requests:
                    yield Cut(event, "request_retention", requests[its_request])
                yield Cut(event, "quote_retention", quotes[quote].time)
        if kind is EventType.REQUESTED or request in requests:
            requests[request] = event.time
        if kind in PRICINGS and event.quote_id is not None:
            quotes[quote] = event


def in_time(trial: Trial) -> Scores:
    cut = {one.event.source.position for one in cut_short(trial.events)}
    return {message.number: 1 for message in trial.messages if message.number not in cut}


def propose(trial: Trial) -> Iterator[Proposal]:
    found: dict[tuple[str, str], list[Cut]] = {}
    for cut in cut_short(trial.events):
        if cut.since >= trial.message(cut.event).unbroken_since:  # or the silence is the sample's
            venue = venue_for(trial, *trial.ends(cut.event), ())
            found.setdefault((trial.party(venue), cut.setting), []).append(cut)
    helped: set[int] = set()  # a request that is kept for longer keeps its last quotes too
    for (party, setting), every in found.items():
        cuts = [cut for cut in every if cut.event.source.position not in helped]
        if len(cuts) < _FEWEST:
            continue
        longest = timedelta(microseconds=max(int(cut.event.time - cut.since) for cut in cuts))
        steps = (timedelta(minutes=minutes) for minutes in _MINUTES)
        enough = next((step for step in steps if step >= longest * _MARGIN), None)
        present = getattr(trial.settings.venues.get(party), setting, None)
        present = getattr(trial.settings, setting) if present is None else present
        if enough is not None and longest > present:
            about = {cut.event.source.position for cut in cuts}
            helped |= about
            venue = venue_for(trial, *trial.ends(cuts[0].event), ())
            yield Proposal(
                (ForVenue(venue, Option(setting, enough)),),
                _REASONS[setting],
                in_time,
                1,
                about,
                "keeps the dialog for {} late messages",
            )
