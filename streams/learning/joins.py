"""Proposals for messages that did not join: parties, market data, and ids in other tags."""

from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from functools import cache
from typing import Final

from streams.learning.changes import Change, Copy, Edit, ForVenue, Proposal, SameParty, venue_for
from streams.learning.clues import Clue, clues_in
from streams.learning.recurrence import HIT_TYPES, Recurrences, Role
from streams.learning.sample import Link, Message
from streams.learning.trial import DIALOG, NOTHING, QUOTE, Trial, joined
from streams.settings import Settings

# In a dialog's order: a fill that joins nothing may only be waiting for its order to join.
ANSWERS: Final = frozenset(("S", "i", "AG"))
REPORTS: Final = frozenset(("AI", "CW", "b", "Z", "8", "AE"))
STAGES: Final = (ANSWERS, HIT_TYPES, REPORTS)

_NOUNS: Final = {"S": "quotes", "i": "quotes", "D": "hits", "AB": "hits", "E": "hits"}
_NOUNS.update(AJ="responses", Z="cancels", AG="rejections")
_MOST_EXAMINED: Final = 200  # of one type on one link
_MOST_SESSIONS: Final = 8  # whose quotes one session may hit
_LONG_ID: Final = 6  # characters: one such value is evidence enough


@dataclass
class _Group:
    """The messages of one type on one link."""

    joined: list[Message] = field(default_factory=list)
    lost: list[Message] = field(default_factory=list)


class Joins:
    def __init__(self, messages: list[Message], settings: Settings) -> None:
        self._messages = messages
        self._index = Recurrences(messages)
        self._kinds = Counter((message.link, message.msg_type) for message in messages)
        self._named = {*settings.venues, *settings.hubs}

    def propose(self, trial: Trial, msg_types: Collection[str]) -> Iterator[Proposal]:
        found = self._groups(trial, msg_types)
        clues = {key: list(self._best(trial, group)) for key, group in found.items()}

        @cache
        def unlike(msg_type: str, edits: tuple[Edit, ...]) -> set[str]:
            """The parties with a link on which such messages need other edits, or none."""
            return {
                trial.party(comp_id)
                for key, others in clues.items()
                if key[1] == msg_type and (others or found[key].joined)
                if all(other.edits != edits for other in others)
                for comp_id in key[0]
            }

        parties = _Parties(trial, {link for link, _ in self._kinds}, self._named)
        for (link, msg_type), group in found.items():
            for clue in clues[link, msg_type]:
                if not parties.merge(clue.merges):
                    continue
                venue = venue_for(trial, clue.quoter, clue.requester, unlike(msg_type, clue.edits))
                edits = (ForVenue(venue, _guarded(edit, group)) for edit in clue.edits)
                changes: tuple[Change, ...] = (*clue.merges, *edits)
                yield Proposal(
                    changes,
                    clue.reason(msg_type),
                    joined,
                    QUOTE if clue.place.role is Role.QUOTE and msg_type in HIT_TYPES else DIALOG,
                    {message.number for message in group.joined + group.lost},
                    f"joins {{}} {_NOUNS.get(msg_type, 'reports')}",
                )

    def _groups(self, trial: Trial, msg_types: Collection[str]) -> dict[tuple[Link, str], _Group]:
        scores = trial.scores(joined)
        found: dict[tuple[Link, str], _Group] = {}
        for message in self._messages:
            if message.msg_type in msg_types and all(message.link):
                key = (message.link, message.msg_type)
                group = found.get(key) or found.setdefault(key, _Group())
                goal = QUOTE if message.msg_type in HIT_TYPES else DIALOG
                is_joined = scores.get(message.number, NOTHING) >= goal
                (group.joined if is_joined else group.lost).append(message)
        return found

    def _best(self, trial: Trial, group: _Group) -> Iterator[Clue]:
        """The clue that explains most of the group, and then any that explain the rest alike."""
        step = len(group.lost) // _MOST_EXAMINED + 1
        examined = group.lost[::step]
        evidence: dict[Clue, dict[Message, bytes]] = {}
        for message in examined:
            for clue, value in clues_in(message, self._index, trial).items():
                evidence.setdefault(clue, {})[message] = value
        chosen: dict[Clue, dict[Message, bytes]] = {}
        while evidence and len(chosen) < _MOST_SESSIONS:
            ranks = {clue: _rank(clue, seen) for clue, seen in evidence.items()}
            best = max(ranks, key=ranks.__getitem__)
            seen = evidence.pop(best)
            rivals = (c for c in evidence if ranks[c] == ranks[best] and c.merges != best.merges)
            is_tied = any(evidence[rival].keys() == seen.keys() for rival in rivals)
            if not is_tied and self._is_enough(best, seen, is_first=not chosen):
                chosen[best] = seen
            evidence = {
                clue: rest
                for clue, others in evidence.items()
                if (rest := {one: value for one, value in others.items() if one not in seen})
            }
        explained = {message for seen in chosen.values() for message in seen}
        for clue in chosen:
            if clue.merges and len(explained) * step <= len(group.joined):
                continue  # most of its messages join on their own session
            left = (one for one in examined if one.has_context and one not in explained)
            is_copy = any(isinstance(edit, Copy) for edit in clue.edits)
            if not is_copy or len(explained) >= sum(bool(one.values(clue.tag)) for one in left):
                yield clue

    def _is_enough(self, clue: Clue, seen: dict[Message, bytes], *, is_first: bool) -> bool:
        values, message, place = set(seen.values()), next(iter(seen)), clue.place
        if clue.merges:
            has_its_own = self._kinds[message.link, place.msg_type] > 0
            if place.role is not Role.QUOTE:  # a hub gives one request's id to several dealers
                is_answered = self._kinds[place.link, message.msg_type] > 0
                if has_its_own or (is_answered and message.msg_type != "AI"):
                    return False
            elif has_its_own:
                return len(values) >= 3
        is_plain = not any(isinstance(edit, Copy) for edit in clue.edits) and clue.tag < 5000
        return len(values) > 1 or (is_first and (is_plain or len(values.pop()) >= _LONG_ID))


class _Parties:
    """The parties as they would be, with the merges that have been proposed so far."""

    def __init__(self, trial: Trial, links: set[Link], named: set[str]) -> None:
        self._party = trial.party
        self._named = named
        self._members: dict[str, frozenset[str]] = {}
        self._peers: dict[str, set[str]] = {}
        for one, other in (map(trial.party, link) for link in links):
            self._peers.setdefault(one, set()).add(other)
            self._peers.setdefault(other, set()).add(one)

    def merge(self, merges: tuple[SameParty, ...]) -> bool:
        """Refuses CompIDs that talk to each other, and two that each have settings."""
        merged = [
            frozenset().union(*(self._members.get(name, {name}) for name in map(self._party, pair)))
            for pair in merges
        ]
        is_sound = not (len(merged) == 2 and merged[0] & merged[1]) and all(
            len(group & self._named) < 2 and all(group.isdisjoint(self._peers[n]) for n in group)
            for group in merged
        )
        for group in merged if is_sound else ():
            self._members |= dict.fromkeys(group, group)
        return is_sound


def _rank(clue: Clue, seen: dict[Message, bytes]) -> tuple[int, bool, int, float]:
    is_hit = next(iter(seen)).msg_type in HIT_TYPES
    is_apt = (clue.place.role is Role.QUOTE) == is_hit
    return len(seen), is_apt and is_hit, -len(clue.edits) * 2 + is_apt, clue.likeness()


def _guarded(edit: Edit, group: _Group) -> Edit:
    """Where some messages join by the standard's tag, a copy must not hide it."""
    if isinstance(edit, Copy) and any(
        one.msg_type == edit.msg_type and one.values(edit.tag) for one in group.joined
    ):
        return edit._replace(if_absent=True)
    return edit
