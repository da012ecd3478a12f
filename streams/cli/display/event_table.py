"""The table of events. Rows are printed as they come, so it can follow a live topic."""

import os
import sys
import textwrap
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime, tzinfo
from decimal import Decimal
from typing import Any

from rich.cells import cell_len, chop_cells, set_cell_size

from streams.cli.display.reasons import reasons_of
from streams.cli.display.text import safe
from streams.query.zones import local

EventRecord = Mapping[str, Any]  # as fastavro reads it

BOLD, DIM, _RED, _GREEN, _YELLOW, _BLUE, _CYAN = "1", "2", "31", "1;32", "33", "34", "36"
COLOURS = {
    **dict.fromkeys(("REQUESTED", "REQUEST_UPDATED"), _BLUE),
    **dict.fromkeys(("QUOTED", "UPDATED"), _CYAN),
    **dict.fromkeys(("HIT", "COUNTERED"), BOLD),
    **dict.fromkeys(("EXPIRED", "REQUEST_EXPIRED", "RESPONSE_EXPIRED"), _YELLOW),
    **dict.fromkeys(("REJECTED", "REQUEST_REJECTED", "TRADE_REJECTED", "TRADE_BUSTED"), _RED),
    "TRADE_DISPUTED": _RED,
    "TRADED": _GREEN,
}
_SHOWS_PRICES = ("QUOTED", "UPDATED")
_SHOWS_TERMS = ("REQUESTED", "REQUEST_UPDATED", "HIT", "COUNTERED", "TRADED")
_DETAIL_WIDTH = 18  # the least that is kept free for it
_LEAST_INDENT = 4  # of a line that continues a row
_CUT = " …"


@dataclass
class Column:
    title: str
    value: Callable[[EventRecord], str | None]
    width: int  # grows to fit what comes
    needs: int = 0  # the narrowest terminal that shows it


def screen() -> tuple[int | None, bool]:
    """The width of standard output if it is a terminal, and whether to colour it."""
    if not sys.stdout.isatty():
        return None, False
    colour = not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
    return os.get_terminal_size(sys.stdout.fileno()).columns, colour


class EventTable:
    """On a terminal it fits the width, and marks what it leaves out. Numbers and reasons stay."""

    def __init__(
        self, width: int | None = None, *, colour: bool = False, zone: tzinfo = UTC
    ) -> None:
        self._zone = zone
        self._width = width or sys.maxsize
        self._colour = colour
        self._columns = [column for column in self._all_columns() if column.needs <= self._width]
        self._left_out = [column for column in self._all_columns() if column.needs > self._width]
        self._gap = " " if self._width < 100 else "  "
        self._day: date | None = None

    @classmethod
    def for_stdout(cls, zone: tzinfo = UTC) -> "EventTable":
        width, colour = screen()
        return cls(width, colour=colour, zone=zone)

    def render(self, events: Sequence[EventRecord]) -> str:
        """The next rows, under a heading if they are the first, of a new day or of a new shape."""
        rows = [[safe(column.value(event) or "-") for column in self._columns] for event in events]
        lines = [self._heading()] if rows and (self._widen(rows) or self._day is None) else []
        if rows and self._day is None:
            lines += [self._paint(line, DIM) for line in self._notes()]
        for event, cells in zip(events, rows, strict=True):
            if (day := local(event["time"], self._zone).date()) != self._day:
                self._day = day
                lines.append(self._paint(str(self._day), DIM))
            lines += self._row(event, cells)
        return "".join(line + "\n" for line in lines)

    def _all_columns(self) -> list[Column]:
        return [
            self._time_column(),
            Column("EVENT", lambda e: e["type"], 16),
            Column("REQUESTER", lambda e: e["requester"], 9, needs=72),
            Column("DEALER", lambda e: e["dealer"] or e["quoter"], 9),
            Column("SYMBOL", lambda e: e["symbol"] or e["security_id"], 11),
            Column("REQUEST", lambda e: e["quote_req_id"], 10, needs=130),
            Column("QUOTE", lambda e: e["quote_entry_id"] or e["quote_id"], 10, needs=110),
        ]

    def _time_column(self) -> Column:
        return Column(time_title(self._zone), lambda e: clock(local(e["time"], self._zone)), 12)

    def _notes(self) -> list[str]:
        notes = [] if str(self._zone) in time_title(self._zone) else [f"Times are in {self._zone}."]
        if self._left_out:
            titles = ", ".join(column.title for column in self._left_out)
            needed = max(column.needs for column in self._left_out)
            notes.append(f"Not shown: {titles}. Use {needed} columns, or a pipe.")
        return textwrap.wrap(" ".join(notes), self._width)

    def _details(self, record: EventRecord) -> tuple[list[str], Iterator[str]]:
        """What is shown at any width, and what is shown if there is room."""
        return essentials_of(record), extras_of(record)

    def _widen(self, rows: list[list[str]]) -> bool:
        """Share the spare room among the columns that want more, a cell at a time."""
        wanted = [min(40, max(map(cell_len, cells))) for cells in zip(*rows, strict=True)]
        before = self._indent()
        while self._indent() < self._width - max(_DETAIL_WIDTH, self._width // 4):
            short = [c for c, want in zip(self._columns, wanted, strict=True) if c.width < want]
            if not short:
                break
            min(short, key=lambda column: column.width).width += 1
        return self._indent() > before

    def _indent(self) -> int:
        return sum(column.width + len(self._gap) for column in self._columns)

    def _heading(self) -> str:
        titles = [column.title.ljust(column.width) for column in self._columns]
        return self._paint(self._gap.join([*titles, "DETAIL"]), BOLD)

    def _row(self, event: EventRecord, cells: list[str]) -> Iterator[str]:
        colour = COLOURS.get(cells[1], "")
        essentials, optional = self._details(event)
        cells = [self._fit(cell, c.width) for cell, c in zip(cells, self._columns, strict=True)]
        cells[0] = self._paint(cells[0], DIM)
        cells[1] = self._paint(cells[1], colour)
        room = self._width - self._indent()
        first, *more = _wrapped([*map(safe, essentials)], room)
        reasons = [*map(safe, reasons_of(event))]
        extras = [*dict.fromkeys([*reasons, *map(safe, optional)])]
        shown = _as_many_as_fit(first, extras, room)
        if shown != extras:
            shown = _as_many_as_fit(first, extras, room - len(_CUT))
            more += self._below([reason for reason in reasons if reason not in shown])
        tail = "  ".join(["", *shown] if first else shown)
        if any(extra not in shown and extra not in reasons for extra in extras):
            if cell_len(first + tail + _CUT) <= room:
                tail += _CUT
            else:
                more[-1:] = _wrapped([*more[-1:], _CUT.strip()], self._width)
        yield self._gap.join([*cells, first + self._paint(tail, DIM)]).rstrip()
        widest = max(map(cell_len, more), default=0)
        for line in more:
            yield " " * max(0, min(self._indent(), self._width - widest)) + line

    def _below(self, reasons: list[str]) -> Iterator[str]:
        """Whole, on lines that may start left of the column."""
        room = max(1, self._width - _LEAST_INDENT)
        for reason in reasons:
            words = [piece for word in reason.split() for piece in chop_cells(word, room)]
            yield from _wrapped(words, room)

    def _fit(self, cell: str, width: int) -> str:
        """Shorten in the middle: related names and ids differ at either end."""
        if cell_len(cell) <= width or self._width == sys.maxsize:
            return cell + " " * (width - cell_len(cell))
        tail = cell[-(width // 2) :] if cell.isascii() else ""
        return set_cell_size(cell, width - len(tail) - 1) + "…" + tail

    def _paint(self, text: str, colour: str) -> str:
        return f"\x1b[{colour}m{text}\x1b[0m" if self._colour and colour and text else text


def time_title(zone: tzinfo) -> str:
    """It is no wider than a time."""
    return "TIME (UTC)" if zone is UTC else "TIME (LOCAL)"


def clock(moment: datetime) -> str:
    return f"{moment:%H:%M:%S.%f}"[:-3]


def _as_many_as_fit(first: str, extras: list[str], room: int) -> list[str]:
    shown: list[str] = []
    for extra in extras:
        if cell_len("  ".join(filter(None, [first, *shown, extra]))) <= room:
            shown.append(extra)
    return shown


def _wrapped(parts: list[str], room: int) -> list[str]:
    lines = [""]
    for part in parts:
        joined = f"{lines[-1]} {part}".lstrip()
        if cell_len(joined) <= room:
            lines[-1] = joined
        else:
            lines.append(part)
    return lines


def essentials_of(event: EventRecord) -> list[str]:
    """What is shown at any width."""
    parts: list[str | None] = []
    if event["type"] in _SHOWS_TERMS:
        parts += event["side"], size(event["quantity"])
    if event["type"] in _SHOWS_PRICES and (event["bid_px"], event["offer_px"]) != (None, None):
        parts.append(f"{number(event['bid_px']) or '-'}/{number(event['offer_px']) or '-'}")
    elif event["type"] in _SHOWS_PRICES + _SHOWS_TERMS and event["price"] is not None:
        parts.append(f"@{number(event['price'])}")
    return [part for part in (*parts, event["reason"], *event["flags"]) if part]


def extras_of(event: EventRecord) -> Iterator[str]:
    """What is shown if there is room, the most telling first."""
    yield from reasons_of(event)
    if event["cover_price"] is not None:
        yield f"cover {number(event['cover_price'])}"
    if event["hold_time_us"] is not None:
        yield f"held {duration(event['hold_time_us'])}"
    if event["response_time_us"] is not None:
        yield f"in {duration(event['response_time_us'])}"
    if event["type"] in _SHOWS_PRICES:
        if event["valid_until"] is not None:
            life = (event["valid_until"] - event["time"]).total_seconds()
            yield f"for {duration(round(life * 1e6))}"
    elif event["quote_age_us"] is not None and event["hold_time_us"] is None:
        yield f"age {duration(event['quote_age_us'])}"


def number(value: Decimal | None) -> str | None:
    if value is None:
        return None
    text = f"{value:f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def size(value: Decimal | None) -> str | None:
    """2.5M or 500K, where that is exact."""
    if value is not None and value == int(value):
        for unit, letter in ((1_000_000, "M"), (1000, "K")):
            whole, rest = divmod(int(value), unit)
            if whole > 0 and rest % (unit // 10) == 0:
                return f"{whole}.{rest * 10 // unit}{letter}" if rest else f"{whole}{letter}"
    return number(value)


def duration(microseconds: int) -> str:
    for unit, name in ((3600e6, "h"), (60e6, "m"), (1e6, "s"), (1e3, "ms")):
        if abs(microseconds) >= unit:
            return f"{round(microseconds / unit, 1):g}{name}"
    return f"{microseconds}us"
