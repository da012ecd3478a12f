"""The page's tables as sheets, read back from the page so that the two cannot disagree.

Every `table` and `dl` with an id becomes a sheet of that name, and the notes become one more. A
cell that starts with its only figure is a number, unrounded, if a filter of `FILTERS` made it.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from html.parser import HTMLParser
from typing import Any

from markupsafe import Markup

from streams.report import formats

Cell = str | tuple[float, str] | None  # a number comes with its format

_LONGEST_UNIT = 24  # after a figure, and shown by its format
_NOTES = {"period", "source", "note", "notice"}  # classes of paragraphs
_CELLS = ("th", "td", "dt", "dd")


def _exact(shown: Callable[[Any], str], style: str, per: int = 1) -> Callable[[Any], str]:
    def mark(value: float | None) -> str:
        if value is None:
            return shown(value)
        element = Markup('<data value="{}" class="{}">{}</data>')
        return element.format(value / per, style, shown(value))

    return mark


# In place of the page's filters of the same names.
FILTERS = {
    "number": _exact(formats.count, "#,##0"),
    "percent": _exact(formats.percent, "0.0%"),
    "figure": _exact(formats.figure, "General"),
    "amount": _exact(formats.amount, "#,##0.00"),
    "duration": _exact(formats.duration, '#,##0.0" ms"', per=1000),
    "name": lambda text: formats.visible(text) if text else formats.name(text),
}


@dataclass
class Sheet:
    title: str
    heading: list[str] = field(default_factory=list)
    rows: list[list[Cell]] = field(default_factory=list)


def sheets_of(page: str) -> list[Sheet]:
    """`page` must have been rendered with `FILTERS`."""
    reader = _Reader()
    reader.feed(page)
    return [*reader.sheets, reader.notes]


class _Reader(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.sheets: list[Sheet] = []
        self.notes = Sheet("Notes")
        self._sheet: Sheet | None = None
        self._is_heading = self._is_note = False
        self._column = 0
        self._span = 1
        self._text = ""  # of the cell or note so far
        self._figures: list[tuple[float, str]] = []  # likewise
        self._unit = ""  # the text outside its figures
        self._is_in_figure = self._starts_with_figure = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        given = {name: value or "" for name, value in attrs}
        if tag in ("table", "dl") and "id" in given:
            self._sheet = Sheet(given["id"].replace("-", " ").capitalize())
            self.sheets.append(self._sheet)
        elif tag == "thead":
            self._is_heading = True
        elif tag in ("tr", "dt") and self._sheet is not None:
            self._column = 0
            if not self._is_heading:
                self._sheet.rows.append([])
        elif tag == "data":
            self._starts_with_figure = not self._text.strip()  # false again at a second one
            self._figures.append((float(given["value"]), given["class"]))
            self._is_in_figure = True
        elif tag in ("br", "div"):
            self.handle_data(" ")
        is_note = tag == "p" and not _NOTES.isdisjoint(given.get("class", "").split())
        if tag in _CELLS or (is_note and self._sheet is None):
            self._is_note, self._span = is_note, int(given.get("colspan", 1))
            self._text, self._unit, self._figures, self._starts_with_figure = "", "", [], False

    def handle_data(self, data: str) -> None:
        self._text += data
        if not self._is_in_figure:
            self._unit += data

    def handle_endtag(self, tag: str) -> None:
        if tag == "data":
            self._is_in_figure = False
        elif tag == "thead":
            self._is_heading = False
        elif tag in ("table", "dl"):
            self._sheet = None
        elif tag == "p" and self._is_note:
            self.notes.rows.append([_tidy(self._text)])
            self._is_note = False
        elif tag in _CELLS and self._sheet is not None:
            if self._is_heading:
                self._add_title(self._sheet.heading)
            else:
                self._sheet.rows[-1] += [self._cell(), *[None] * (self._span - 1)]

    def _add_title(self, heading: list[str]) -> None:
        """A title under another, which spans a group of columns, is joined to it."""
        end = self._column + self._span
        heading += [""] * (end - len(heading))
        for column in range(self._column, end):
            heading[column] = ": ".join(filter(None, (heading[column], _tidy(self._text))))
        self._column = end

    def _cell(self) -> Cell:
        text, unit = _tidy(self._text), _tidy(self._unit)
        if self._starts_with_figure and len(unit) <= _LONGEST_UNIT and '"' not in unit:
            value, style = self._figures[0]
            return value, f'{style}" {unit}"' if unit else style
        return None if text in ("", formats.NOTHING) else text


def _tidy(text: str) -> str:
    return " ".join(text.split())
