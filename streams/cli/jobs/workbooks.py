"""Workbooks, whose library is an extra."""

from collections.abc import Iterable, Sequence
from contextlib import closing
from importlib.util import find_spec
from typing import BinaryIO

from streams.errors import UserError
from streams.report.sheets import Sheet

_NARROWEST, _WIDEST = 12, 100  # of a column, in characters


def check_can_write_xlsx() -> None:
    if find_spec("xlsxwriter") is None:
        raise UserError(
            "A workbook needs XlsxWriter, which is not installed. Install quote-streams with its"
            " `xlsx` extra, or choose another kind of --output."
        )


def write_sheets(file: BinaryIO, sheets: Iterable[Sheet]) -> None:
    from streams.replay.workbook import Table, Workbook

    with closing(Workbook(file)) as book:
        for sheet in sheets:
            table = Table(book, sheet.title, sheet.heading, _widths(sheet))
            for row in sheet.rows:
                table.add(row)


def _widths(sheet: Sheet) -> list[int]:
    widths: dict[int, int] = {}
    rows: list[Sequence[object]] = [sheet.heading, *sheet.rows]
    for row in rows:
        for column, cell in enumerate(row):
            wanted = len(cell) + 4 if isinstance(cell, str) else 0
            widths[column] = min(_WIDEST, max(wanted, widths.get(column, _NARROWEST)))
    return list(widths.values())
