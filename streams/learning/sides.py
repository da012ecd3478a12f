"""A Side that is the dealer's. The prices show it, since a client who buys pays the offer."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Final

from streams.fix.tags import Tag
from streams.learning.changes import ForVenue, Proposal, Recode, venue_for
from streams.learning.trial import PRICINGS, Scores, Trial
from streams.records.codes import EventType
from streams.records.event import Event

_SIDES: Final = ("BUY", "SELL")
_FEWEST: Final = 3  # dialogs or orders
_MAJORITY: Final = 4  # to one
_SWAP_TAGS: Final = (555, 193)  # NoLegs and SettlDate2: a swap's side is of one leg


def judged(events: Sequence[Event]) -> Iterator[tuple[Event, bool]]:
    """The events whose dialog's prices show the requester's side, and whether theirs is that."""
    dialogs: dict[tuple[bytes, str | None], set[bool]] = {}  # whether its prices show a purchase
    orders: dict[tuple[bytes, str | None], set[bool]] = {}  # a stream may be hit on both sides
    for event in events:
        if event.type in PRICINGS:
            if (event.bid_px is None) != (event.offer_px is None) and event.quote_req_id:
                dialogs.setdefault(_dialog(event), set()).add(event.bid_px is None)
        elif event.type is EventType.HIT and event.price is not None:
            buys = event.price == event.offer_px
            if buys != (event.price == event.bid_px):
                dialogs.setdefault(_dialog(event), set()).add(buys)
                if event.cl_ord_id is not None:
                    orders[event.key, event.cl_ord_id] = {buys}
    for event in events:
        if event.msg_type is not None and event.side in _SIDES:
            shown = orders.get((event.key, event.cl_ord_id)) or dialogs.get(_dialog(event))
            if shown and len(shown) == 1:
                yield event, ((event.side == "BUY") in shown) != _is_in_terms_currency(event)


def _dialog(event: Event) -> tuple[bytes, str | None]:
    return event.key, event.quote_req_id or event.quote_id


def _is_in_terms_currency(event: Event) -> bool:
    """Whoever buys dollars in EUR/USD sells euros, at the bid."""
    pair = "".join(filter(str.isalpha, event.symbol or "")) if event.currency else ""
    return len(pair) >= 6 and pair[3:6] == event.currency


def agreeing(trial: Trial) -> Scores:
    return {event.source.position: int(agrees) for event, agrees in judged(trial.events)}


def propose(trial: Trial) -> Iterator[Proposal]:
    scores = trial.scores(agreeing)
    if all(scores.values()):
        return
    votes: dict[tuple[str, str], list[Event]] = {}
    for event, _ in judged(trial.events):
        message = trial.message(event)
        is_own = message.values(Tag.SIDE) and event.type is not EventType.REPLACED
        if is_own and not any(map(message.values, _SWAP_TAGS)):
            votes.setdefault(trial.ends(event), []).append(event)
    unlike = {
        trial.party(comp_id)
        for ends, events in votes.items()
        if not _reversed_types(events, scores)
        for comp_id in ends
    }
    by_venue: dict[str, list[Event]] = {}
    comp_ids: dict[str, str] = {}
    for ends, events in votes.items():
        comp_id = venue_for(trial, *ends, unlike)
        comp_ids[trial.party(comp_id)] = comp_id
        by_venue.setdefault(trial.party(comp_id), []).extend(events)
    for party, events in by_venue.items():
        types = _reversed_types(events, scores)
        wrong = [event for event in events if event.msg_type in types]
        if len({event.cl_ord_id or _dialog(event) for event in wrong}) >= _FEWEST:
            swaps = (Recode(one, int(Tag.SIDE), *codes) for codes in ("12", "21") for one in types)
            yield Proposal(
                tuple(ForVenue(comp_ids[party], swap) for swap in swaps),
                "Side(54) is the dealer's: a client's sale is quoted or done at the offer.",
                agreeing,
                1,
                {event.source.position for event in wrong},
                "makes {} sides agree with the prices",
            )


def _reversed_types(events: list[Event], scores: Scores) -> list[str]:
    votes = Counter((event.msg_type or "", scores[event.source.position]) for event in events)
    types = dict.fromkeys(msg_type for msg_type, _ in votes)
    return [one for one in types if votes[one, 0] > _MAJORITY * votes[one, 1]]
