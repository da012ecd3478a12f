"""Changes to the settings, and proposals of them.

A change names CompIDs, not parties, since a later change may give their party another name.
"""

import os
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import timedelta
from typing import Final, NamedTuple

from streams.learning.trial import Measure, Trial
from streams.settings import Settings
from streams.settings.venues import Map, Venue

_LAST_WORD: Final = re.compile(r"[-_.: ][^-_.: ]*$")


class SameParty(NamedTuple):
    comp_id: str
    other: str


class Hub(NamedTuple):
    comp_id: str


class Option(NamedTuple):
    """A setting of a venue's profile."""

    name: str
    value: bool | int | timedelta


class Copy(NamedTuple):
    """A map that reads `tag` from `source`, in messages that do not have `tag` if `if_absent`."""

    msg_type: str
    tag: int
    source: int
    if_absent: bool = False


class Recode(NamedTuple):
    """A map that reads one value of a tag as another."""

    msg_type: str
    tag: int
    sent: str
    meant: str


Edit = Option | Copy | Recode


class ForVenue(NamedTuple):
    comp_id: str
    edit: Edit


Change = SameParty | Hub | ForVenue


@dataclass
class Proposal:
    """Changes that are tried together, because none may help without the others."""

    changes: tuple[Change, ...]
    reason: str
    measure: Measure
    goal: int  # the score of a message for which all is well
    about: set[int]  # the numbers of the messages that it should help
    effect: str  # such as "joins {} hits"


def applied(settings: Settings, changes: Sequence[Change]) -> Settings:
    pairs = [change for change in changes if isinstance(change, SameParty)]
    parties = with_parties(settings, pairs)
    names = party_names(parties)
    hubs = list(settings.hubs)
    venues = dict(settings.venues)
    for change in changes:
        party = names.get(change.comp_id, change.comp_id)
        if isinstance(change, Hub) and party not in hubs:
            hubs.append(party)
        elif isinstance(change, ForVenue):
            own = settings.venues.get(party, Venue())
            venues[party] = _edited(venues.get(party, own), change.edit, len(own.map))
    return settings.model_copy(update={"parties": parties, "hubs": hubs, "venues": venues})


def party_names(parties: Mapping[str, Sequence[str]]) -> dict[str, str]:
    return {comp_id: name for name, comp_ids in parties.items() for comp_id in comp_ids}


def with_parties(settings: Settings, pairs: Iterable[tuple[str, str]]) -> dict[str, list[str]]:
    """A party keeps any name by which the settings know it."""
    names, parties = party_names(settings.parties), dict(settings.parties)
    in_use = {*settings.venues, *settings.hubs}
    for group in groups((names.get(one, one), names.get(other, other)) for one, other in pairs):
        known = [name for name in group if name in in_use] or [n for n in group if n in parties]
        comp_ids = sorted({one for name in group for one in parties.pop(name, [name])})
        stem = _stem(group)
        is_free = stem and stem not in {*parties, *names, *in_use}
        parties[known[0] if known else stem if is_free else group[0]] = comp_ids
    return parties


def groups(pairs: Iterable[tuple[str, str]]) -> list[list[str]]:
    """The sets of names that the pairs connect."""
    found: dict[str, frozenset[str]] = {}
    for one, other in pairs:
        merged = frozenset({one, other, *found.get(one, ()), *found.get(other, ())})
        found |= dict.fromkeys(merged, merged)
    return sorted(sorted(group) for group in set(found.values()) if len(group) > 1)


def venue_for(trial: Trial, quoter: str, requester: str, unlike: Collection[str]) -> str:
    """The end of a link whose profile is to change. `unlike` are parties with links that differ.

    Only one profile holds on a link, so an end that has one must be chosen.
    """
    ends = {trial.party(requester): requester, trial.party(quoter): quoter}
    for name in trial.settings.venues:
        if name in ends:
            return ends[name]
    is_mixed = trial.party(quoter) in unlike and trial.party(requester) not in unlike
    return requester if is_mixed else quoter


def _stem(names: list[str]) -> str:
    """BANK for BANK-PX and BANK-TRD."""
    shared = os.path.commonprefix(names)  # noqa: RUF071
    last = _LAST_WORD.search(shared)
    return shared[: last.start()] if last and shared not in names else ""


def _edited(venue: Venue, edit: Edit, own_maps: int) -> Venue:
    """Learned maps that differ only in their MsgType become one."""
    if isinstance(edit, Option):
        return venue.model_copy(update={edit.name: edit.value})
    new, maps = as_map(edit), list(venue.map)
    for at, old in enumerate(maps[own_maps:], own_maps):
        if (old.when, old.copies, old.constants) == (new.when, new.copies, new.constants):
            types = list(dict.fromkeys(old.msg_type + new.msg_type))
            maps[at] = old.model_copy(update={"msg_type": types})
            break
    else:
        maps.append(new)
    return venue.model_copy(update={"map": maps})


def as_map(edit: Copy | Recode) -> Map:
    table: dict[str, object]
    if isinstance(edit, Copy):
        table = {"copy": {edit.tag: edit.source}, "when": {edit.tag: ""} if edit.if_absent else {}}
    else:
        table = {"when": {edit.tag: edit.sent}, "set": {edit.tag: edit.meant}}
    return Map.model_validate({"msg_type": edit.msg_type, **table})
