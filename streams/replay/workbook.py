"""An Excel workbook, written a row at a time. It needs the `xlsx` extra.

Text is always a text cell, so an id keeps its digits and nothing becomes a formula or a link.
"""

import re
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from decimal import Decimal
from tempfile import TemporaryDirectory
from typing import Any, BinaryIO, Final

import xlsxwriter
from xlsxwriter.exceptions import FileCreateError

MOST_ROWS: Final = 1_048_576  # of one sheet, with its heading
MOST_CHARACTERS: Final = 32_767  # of one cell, in UTF-16

_LONGEST_TITLE: Final = 27  # Excel allows 31, and a further sheet adds its number
_CUT: Final = "… [cut to fit the cell]"
_NOT_IN_XML: Final = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_NOT_IN_TITLE: Final = re.compile(r"[\[\]:*?/\\']")
_TEXT, _DAY, _TIME = "@", "yyyy-mm-dd", "yyyy-mm-dd hh:mm:ss.000"

Value = str | int | float | Decimal | date | None
Cell = Value | tuple[float, str]  # or a number with its format, such as 0.0%


class Workbook:
    def __init__(self, file: BinaryIO) -> None:
        self._scratch = TemporaryDirectory(prefix="quote-streams-")
        options = {"constant_memory": True, "tmpdir": self._scratch.name, "use_zip64": True}
        self._book = xlsxwriter.Workbook(file, options)
        self._styles: dict[str, Any] = {}
        self.bold = self._book.add_format({"bold": True})

    def add_sheet(self, title: str) -> Any:
        """A title that is taken gets a number."""
        name = title = _NOT_IN_TITLE.sub(" ", title)[:_LONGEST_TITLE]
        taken, number = {sheet.name.lower() for sheet in self._book.worksheets()}, 1
        while name.lower() in taken:
            number += 1
            name = f"{title} {number}"
        return self._book.add_worksheet(name)

    def style(self, number_format: str) -> Any:
        if number_format not in self._styles:
            self._styles[number_format] = self._book.add_format({"num_format": number_format})
        return self._styles[number_format]

    def close(self) -> None:
        with self._scratch:
            try:
                self._book.close()
            except FileCreateError as error:
                raise error.args[0] from None  # the OSError, such as a full disk


class Table:
    """Rows under a heading. Those that a sheet cannot hold go on in another, such as Events 2."""

    def __init__(
        self, book: Workbook, title: str, heading: Sequence[str], widths: Sequence[int]
    ) -> None:
        self._book, self._title, self._heading, self._widths = book, title, heading, widths
        self._start_sheet()

    def add(self, cells: Iterable[Cell]) -> None:
        if self._row == MOST_ROWS:
            self._start_sheet()
        for column, cell in enumerate(cells):
            if cell is not None:
                self._put(column, cell)
        self._row += 1

    def _start_sheet(self) -> None:
        self._sheet, self._row = self._book.add_sheet(self._title), 0
        for column, width in enumerate(self._widths):
            self._sheet.set_column(column, column, width)
        if self._heading:
            for column, title in enumerate(self._heading):
                self._put_text(column, title, self._book.bold)
            self._sheet.freeze_panes(1, 0)
            self._sheet.autofilter(0, 0, MOST_ROWS - 1, len(self._heading) - 1)
            self._row = 1

    def _put(self, column: int, cell: Cell) -> None:
        sheet, style = self._sheet, self._book.style
        if isinstance(cell, str):
            self._put_text(column, cell, style(_TEXT))
        elif isinstance(cell, tuple):
            sheet.write_number(self._row, column, cell[0], style(cell[1]))
        elif not isinstance(cell, date):
            sheet.write_number(self._row, column, cell)
        elif cell.year <= 1900:  # before Excel's calendar is right
            self._put_text(column, cell.isoformat(), style(_TEXT))
        elif isinstance(cell, datetime):
            sheet.write_datetime(self._row, column, cell.replace(tzinfo=None), style(_TIME))
        else:
            sheet.write_datetime(self._row, column, cell, style(_DAY))

    def _put_text(self, column: int, text: str, style: Any) -> None:
        text = _fitted(_NOT_IN_XML.sub(lambda odd: odd[0].encode("unicode_escape").decode(), text))
        if text.startswith("<r>") and text.endswith("</r>"):
            # XlsxWriter would copy this into the file as XML. Given in pieces, it is escaped.
            self._sheet.write_rich_string(self._row, column, text[0], text[1], text[2:], style)
        else:
            self._sheet.write_string(self._row, column, text, style)


def _fitted(text: str) -> str:
    if len(text) <= MOST_CHARACTERS // 2 or len(text.encode("utf-16-le")) <= 2 * MOST_CHARACTERS:
        return text
    kept = text.encode("utf-16-le")[: 2 * (MOST_CHARACTERS - len(_CUT))]
    return kept.decode("utf-16-le", "ignore") + _CUT
