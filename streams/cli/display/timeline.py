"""One dialog as a timeline. Nothing is cut short: what does not fit goes on the next line."""

import sys
from collections.abc import Iterable, Iterator, Mapping
from datetime import datetime, timedelta, tzinfo
from typing import NamedTuple

from rich.cells import cell_len, chop_cells

from streams.cli.display.event_table import (
    BOLD,
    COLOURS,
    DIM,
    clock,
    duration,
    essentials_of,
    extras_of,
    time_title,
)
from streams.cli.display.open_table import OpenAtEnd
from streams.cli.display.synopsis import Synopsis
from streams.cli.display.text import safe
from streams.query.zones import local
from streams.records.codes import EventType
from streams.report.archive import Line

_TIME_WIDTH, _GAP_WIDTH = 12, 8
_LEAST_DETAIL = 34  # with less room than this, events go under their message
_MARK = "*"  # beside each message that has the id, unless all do
_SPACE = "  "
_NAMES_ITS_ORDER = (EventType.HIT, EventType.COUNTERED, EventType.TRADE_BUSTED)


class _Row(NamedTuple):
    time: str
    gap: str
    route: str
    message: str
    event: str
    where: str


_HEADING = _Row("TIME", "GAP", "FROM → TO", "MESSAGE", "EVENT", "WHERE")


class Timeline:
    """`measure` every line, and then `render` them: a dialog need not fit in memory."""

    def __init__(
        self,
        names: Mapping[str, str],
        width: int | None,
        colour: bool,
        zone: tzinfo,
        at_end: OpenAtEnd,
    ) -> None:
        self._names = names  # of messages, by MsgType
        self._width = width or sys.maxsize
        self._colour = colour
        self._synopsis = Synopsis(zone, at_end)
        self._zone = zone
        self._titles = _HEADING._replace(time=time_title(zone))
        self._route, self._message, self._event = map(len, _HEADING[2:5])

    def measure(self, lines: Iterable[Line]) -> None:
        for line in lines:
            self._synopsis.add(line)
            self._route = max(self._route, cell_len(_route(line)))
            self._message = max(self._message, cell_len(self._message_name(line)))
            self._event = max(self._event, len(line.event["type"]))

    def render(self, lines: Iterable[Line], title: str = "") -> Iterator[str]:
        first, *more = self._synopsis.sentences(_MARK)
        yield from (self._paint(text, BOLD) for text in self._wrap(safe(title + first).split(), 0))
        for sentence in more:
            yield from self._wrap(safe(sentence).split(), 0)
        yield ""
        yield from self._heading()
        before: Line | None = None
        for line in lines:
            day = local(line.event["time"], self._zone).date()
            if before is not None and local(before.event["time"], self._zone).date() != day:
                yield self._paint(str(day), DIM)
            yield from self._lines(self._row(line, before), [*self._details(line)])
            before = line

    def _row(self, line: Line, before: Line | None) -> _Row:
        event = line.event
        if before is not None and _is_same_cause(line, before):
            return _Row("", "", "", "", event["type"], "")
        is_marked = line.is_named and not self._synopsis.is_all_named
        return _Row(
            clock(local(event["time"], self._zone)) + (_MARK if is_marked else ""),
            "" if before is None else _gap(before.event["time"], event["time"]),
            _route(line),
            self._message_name(line),
            event["type"],
            safe(self._synopsis.place(line.source)) if event["msg_type"] else "",
        )

    def _message_name(self, line: Line) -> str:
        msg_type = line.event["msg_type"]
        return safe(self._names.get(msg_type) or f"35={msg_type}") if msg_type else ""

    def _details(self, line: Line) -> Iterator[str]:
        event, synopsis = line.event, self._synopsis
        parts = [" ".join(essentials_of(event))]
        if event["dealer"] not in (line.sender, line.target) or not event["msg_type"]:
            parts.insert(0, event["dealer"])
        if len(synopsis.instruments) > 1:
            parts.insert(0, event["symbol"] or event["security_id"])
        if event["type"] in _NAMES_ITS_ORDER and (event["cl_ord_id"] or event["quote_resp_id"]):
            parts.append(f"order {event['cl_ord_id'] or event['quote_resp_id']}")
        if event["quote_id"] and event["hold_time_us"] is None:
            parts.append(f"quote {event['quote_id']}")
        return map(safe, filter(None, [*parts, *extras_of(event)]))

    def _heading(self) -> Iterator[str]:
        if self._is_stacked():
            yield self._paint(self._with_place(self._lead(self._titles), _HEADING.where)[0], BOLD)
        else:
            yield self._paint(self._columns(self._titles) + "DETAIL", BOLD)

    def _lines(self, row: _Row, details: list[str]) -> Iterator[str]:
        if self._is_stacked():
            if row.time:
                yield from self._with_place(self._lead(row), row.where)
            start = " " * 4 + row.event.ljust(self._event) + _SPACE
        else:
            start = self._columns(row)
        first, *more = self._wrap(details, cell_len(start), _SPACE)
        before, event, after = start.rpartition(row.event)
        event = self._paint(event, COLOURS.get(event, ""))
        yield (before + event + after + first.lstrip()).rstrip()
        yield from more

    def _lead(self, row: _Row) -> str:
        when = row.time.ljust(_TIME_WIDTH + len(_MARK)) + row.gap.rjust(_GAP_WIDTH)
        return _SPACE.join([when, _pad(row.route, self._route), _pad(row.message, self._message)])

    def _columns(self, row: _Row) -> str:
        where = _pad(row.where, max(len(_HEADING.where), self._synopsis.place_width()))
        return _SPACE.join([self._lead(row), where, row.event.ljust(self._event), ""])

    def _is_stacked(self) -> bool:
        return self._width - cell_len(self._columns(_HEADING)) < _LEAST_DETAIL

    def _with_place(self, lead: str, where: str) -> list[str]:
        """The place is set flush right, on a line of its own if need be."""
        *lines, last = chop_cells(lead.rstrip(), self._width)
        room = self._width - cell_len(last) - cell_len(where)
        if not where or room > 0:
            return [*lines, (last + " " * room + where).rstrip()]
        own = chop_cells(where, self._width)
        return [*lines, last, *(" " * (self._width - cell_len(part)) + part for part in own)]

    def _wrap(self, parts: list[str], indent: int, space: str = " ") -> list[str]:
        room = max(1, self._width - indent)
        lines = [""]
        for part in parts:
            joined = lines[-1] + space + part if lines[-1] else part
            if cell_len(joined) <= room:
                lines[-1] = joined
            else:
                lines = [*filter(None, lines), *chop_cells(part, room)]
        return [" " * indent + line for line in lines]

    def _paint(self, text: str, colour: str) -> str:
        return f"\x1b[{colour}m{text}\x1b[0m" if self._colour and colour else text


def _is_same_cause(line: Line, before: Line) -> bool:
    is_deadline = line.event["msg_type"] is None
    if is_deadline != (before.event["msg_type"] is None):
        return False
    if is_deadline:
        return bool(line.event["time"] == before.event["time"])
    return line.message == before.message


def _route(line: Line) -> str:
    if line.event["msg_type"] is None:
        return "(deadline)"
    return safe(f"{line.sender or '?'} → {line.target or '?'}")


def _gap(earlier: datetime, later: datetime) -> str:
    """Negative where the senders' clocks disagree with the order of the log."""
    microseconds = (later - earlier) // timedelta(microseconds=1)
    return ("+" if microseconds >= 0 else "") + (duration(microseconds) if microseconds else "0")


def _pad(text: str, width: int) -> str:
    return text + " " * (width - cell_len(text))
