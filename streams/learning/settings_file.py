"""Advice as TOML, with its reasons as comments."""

import textwrap
import tomllib
from datetime import timedelta
from typing import Any, Final

import tomlkit
from tomlkit.exceptions import TOMLKitError

from streams.errors import UserError
from streams.learning.changes import Change, Hub, Option, SameParty, as_map, party_names
from streams.learning.learner import Advice, Lesson
from streams.settings.venues import Map, Venue

_WIDTH: Final = 84


def as_toml(lesson: Lesson, existing: str = "") -> str:
    """`existing` is a settings file to add to. Its comments and its layout are kept."""
    try:
        document = tomlkit.parse(existing)
        _Writer(lesson, document).write()
        text = tomlkit.dumps(document)
        tomllib.loads(text)
    except (TOMLKitError, ValueError) as error:
        raise UserError(
            f"The proposals cannot be added to the settings file as it is laid out ({error})."
            " Copy them into it by hand."
        ) from None
    return text


class _Writer:
    def __init__(self, lesson: Lesson, document: Any) -> None:
        self._given, self._learned = lesson.given, lesson.settings
        self._document = document
        names = party_names(self._learned.parties)
        self._advice: dict[object, list[Advice]] = {}
        for advice in lesson.advice:
            for change in advice.changes:
                party = names.get(change.comp_id, change.comp_id)
                self._advice.setdefault(_place(party, change), []).append(advice)
        self._said: list[Advice] = []

    def write(self) -> None:
        given, learned = self._given, self._learned
        if learned.hubs != given.hubs:
            hubs = tomlkit.item(learned.hubs)
            self._put(self._document, "hubs", hubs.multiline(len(learned.hubs) > 4), "hubs")
        for name in given.parties.keys() - learned.parties.keys():
            self._document.get("parties", {}).pop(name, None)
        for name, comp_ids in learned.parties.items():
            if comp_ids != given.parties.get(name):
                table = self._document.setdefault("parties", tomlkit.table())
                self._put(table, name, comp_ids, ("parties", name))
        for name, venue in learned.venues.items():
            if venue != given.venues.get(name):
                self._write_venue(name, venue, given.venues.get(name, Venue()))

    def _write_venue(self, name: str, venue: Venue, given: Venue) -> None:
        """The table's header is always written: of two profiles, the one listed first holds."""
        venues = self._document.setdefault("venues", tomlkit.table(is_super_table=True))
        table = venues.setdefault(name, tomlkit.table(is_super_table=False))
        for setting, value in venue:
            if setting != "map" and value != getattr(given, setting):
                plain = _duration(value) if isinstance(value, timedelta) else value
                self._put(table, setting, plain, (name, setting))
        for one in venue.map[len(given.map) :]:
            entry: Any = tomlkit.table()
            entry["msg_type"] = _one_or_all(one.msg_type)
            when = {tag: _one_or_all(values) for tag, values in one.when.items()}
            for key, tags in (("when", when), ("copy", one.copies), ("set", one.constants)):
                if tags:
                    entry[key] = tomlkit.inline_table()
                    entry[key].update({str(tag): value for tag, value in tags.items()})
            table.setdefault("map", tomlkit.aot()).append(entry)
            entry.trivia.indent = "\n" + self._comment((name, _effect(one)))

    def _put(self, table: Any, key: str, value: object, place: object) -> None:
        item = tomlkit.item(value)
        table[key] = item
        item.trivia.indent += self._comment(place)

    def _comment(self, place: object) -> str:
        """Each reason is given once, above the first setting that it led to."""
        lines: list[str] = []
        for advice in self._advice.get(place, ()):
            if not any(advice is said for said in self._said):
                self._said.append(advice)
                lines += textwrap.wrap(advice.reason, _WIDTH)
                lines.append(f"In a replay, this {advice.effect}.")
        return "".join(f"# {line}\n" for line in lines)


def _place(party: str, change: Change) -> object:
    if isinstance(change, Hub):
        return "hubs"
    if isinstance(change, SameParty):
        return "parties", party
    edit = change.edit
    return party, edit.name if isinstance(edit, Option) else _effect(as_map(edit))


def _effect(one: Map) -> str:
    return repr((one.when, one.copies, one.constants))


def _one_or_all(values: list[str]) -> str | list[str]:
    return values[0] if len(values) == 1 else values


def _duration(value: timedelta) -> str:
    minutes = value // timedelta(minutes=1)
    return f"{minutes}m" if minutes % 60 else f"{minutes // 60}h"
