"""What a dialog was about and how it ended, for the head of its timeline."""

import os
from collections import Counter
from collections.abc import Iterator
from datetime import UTC, timedelta, tzinfo

from rich.cells import cell_len

from streams.cli.display.event_table import EventRecord, duration, essentials_of
from streams.cli.display.open_table import OpenAtEnd, until
from streams.cli.display.text import counted, safe
from streams.fix.source import Source
from streams.query.zones import local
from streams.records.codes import EventType
from streams.report.archive import Line

_MOST_LISTED = 8


class Synopsis:
    def __init__(self, zone: tzinfo, at_end: OpenAtEnd) -> None:
        self._zone, self._at_end = zone, at_end
        self._open: dict[str, None] = {}  # what the input left open, and until when
        self.instruments: dict[str, None] = {}  # in order of appearance, as are the next two
        self._quoters: dict[str, None] = {}
        self._winners: dict[str, None] = {}
        self._places: dict[str, Source] = {}  # the longest to write, of each file or topic
        self.is_all_named = True
        self._ends: list[EventRecord] = []  # the first event and the last
        self._counts: Counter[str] = Counter()  # by type
        self._last: dict[str, EventRecord] = {}  # likewise

    def add(self, line: Line) -> None:
        event = line.event
        self._ends = [self._ends[0] if self._ends else event, event]
        self._counts[event["type"]] += 1
        self._last[event["type"]] = event
        self.is_all_named &= line.is_named
        self._places[line.source.name] = max(
            line.source, self._places.get(line.source.name, line.source), key=lambda s: len(str(s))
        )
        _note(self.instruments, event["symbol"] or event["security_id"])
        _note(self._quoters, event["quoter"])
        if item := self._at_end.opened_by(line):
            _note(self._open, f"{_name(item)} {until(item, self._ends[0]['time'], self._zone)}")
        if event["type"] == EventType.TRADED:
            _note(self._winners, event["dealer"])

    def sentences(self, mark: str) -> Iterator[str]:
        first, last = self._ends
        about = f" for {_listed(self.instruments)}" if self.instruments else ""
        requester, quoters = first["requester"] or "?", _listed(self._quoters) or "?"
        if first["quote_req_id"] or first["type"] == EventType.REQUESTED:
            name = first["quote_req_id"] or "with no id"
            yield f"Request {name}{about}, from {requester} to {quoters}"
        else:
            name = first["quote_entry_id"] or first["quote_id"] or first["ioi_id"] or "with no id"
            yield f"Quote {name}{about}, from {quoters} to {requester}"
        length = (last["time"] - first["time"]) // timedelta(microseconds=1)
        over = f" over {duration(length)}" if length > 0 else ""
        events = counted(self._counts.total(), "event")
        yield f"{self._ending()}. {events}{over} on {local(first['time'], self._zone).date()}."
        if self._open:
            yield f"Open at the end of the input: {_listed(self._open)}."
        if notes := [*self._notes(mark)]:
            yield " ".join(notes)

    def place(self, source: Source) -> str:
        """Without the part that all of the dialog's places share."""
        if not source.is_file():
            return str(source)
        if len(self._places) == 1:
            return f"line {source.position}"
        return str(source).removeprefix(self._folder())

    def place_width(self) -> int:
        return max(cell_len(safe(self.place(source))) for source in self._places.values())

    def _ending(self) -> str:
        fills, busts = self._counts[EventType.TRADED], self._counts[EventType.TRADE_BUSTED]
        if fills:
            terms = " ".join(essentials_of(self._last[EventType.TRADED]))
            how = f" in {fills:,} fills" if fills > 1 else f": {terms}" if terms else ""
            busted = f" ({counted(busts, 'fill')} busted)" if busts else ""
            disputed = " (disputed)" if EventType.TRADE_DISPUTED in self._last else ""
            return f"Traded with {_listed(self._winners) or '?'}{how}{busted}{disputed}"
        ended = self._counts[EventType.TRADE_REJECTED] + self._counts[EventType.HIT_CANCELED]
        if self._counts[EventType.HIT] > ended:
            return f"Hit {self._last[EventType.HIT]['dealer'] or '?'}, with no trade seen"
        if EventType.TRADE_REJECTED in self._last:
            return f"Rejected by {self._last[EventType.TRADE_REJECTED]['dealer'] or '?'}"
        if EventType.HIT_CANCELED in self._last:
            return "The hit was withdrawn"
        return "Still open" if self._open else "No trade"

    def _notes(self, mark: str) -> Iterator[str]:
        source, *others = self._places.values()
        if source.is_file() and not others:
            yield f"Lines are of {'standard input' if source.name == '-' else source.name}."
        elif source.is_file() and self._folder():
            yield f"Files are in {self._folder()}."
        if self._zone is not UTC:
            yield f"Times are in {self._zone}."
        if not self.is_all_named:
            yield f"{mark} marks the id."

    def _folder(self) -> str:
        shared = os.path.commonprefix(list(self._places))  # noqa: RUF071 - cut back to a folder
        return shared[: shared.rfind(os.sep) + 1]


def _name(item: EventRecord) -> str:
    own_id = {
        "REQUEST": item["quote_req_id"],
        "QUOTE": item["quote_entry_id"] or item["quote_id"],
    }.get(item["type"], item["cl_ord_id"] or item["quote_resp_id"])
    return f"{item['type'].lower()} {own_id or 'with no id'}"


def _note(names: dict[str, None], name: str | None) -> None:
    if name and len(names) <= _MOST_LISTED:
        names[name] = None


def _listed(names: dict[str, None]) -> str:
    return ", ".join([*names][:_MOST_LISTED]) + (" and others" if len(names) > _MOST_LISTED else "")
