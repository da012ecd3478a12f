"""Workbooks, read back with another library."""

import io
import sys
from contextlib import closing
from datetime import date, datetime

import openpyxl
import pytest

from streams.replay import workbook
from streams.report.sheets import FILTERS, sheets_of
from tests.query.support import LOGS, ask
from tests.report.support import ACROSS_A_HUB, HOSTILE, Page, write_log


def rows_of(sheet):
    heading, *rows = sheet.values
    return [dict(zip(heading, row, strict=True)) for row in rows]


def written(*rows):
    file = io.BytesIO()
    with closing(workbook.Workbook(file)) as book:
        table = workbook.Table(book, "Events", ["value"], [10])
        for row in rows:
            table.add([row])
    return openpyxl.load_workbook(file)


def test_ids_are_text_and_times_and_numbers_are_real(tmp_path):
    ask("replay", LOGS / "forty-clients.log", "--output", tmp_path / "x.xlsx")
    first = rows_of(openpyxl.load_workbook(tmp_path / "x.xlsx")["Events"])[0]
    assert first["quote_req_id"] == "1509920301155225600"
    assert first["time (UTC)"] == datetime(2025, 7, 1, 9)
    assert (first["quantity"], first["quote_id"]) == (1_000_000, None)


def test_an_outcomes_dealers_are_a_sheet_that_joins_by_id(tmp_path):
    arguments = write_log(tmp_path / "fix.log", ACROSS_A_HUB)
    ask("replay", *arguments, "--outcomes", "--output", tmp_path / "x.xlsx")
    book = openpyxl.load_workbook(tmp_path / "x.xlsx")
    [traded] = [row for row in rows_of(book["Outcomes"]) if row["outcome"] == "TRADED"]
    dealers = [row for row in rows_of(book["Dealers"]) if row["outcome_id"] == traded["outcome_id"]]
    offers = {row["dealer"]: row["offer_px"] for row in dealers}
    assert offers == {"ALDER": 99.98, "BIRCH": 100, "CEDAR": None}


@pytest.mark.parametrize(
    "text", ["=1+1", "{=A1}", "+7", "007", "1e5", "http://x", " a ", "<r>a & <b></r>", "状态"]
)
def test_text_stays_text(text):
    cell = written(text)["Events"]["A2"]
    assert (cell.value, cell.data_type, cell.hyperlink) == (text, "s", None)


def test_what_a_cell_cannot_hold_is_spelled_out_or_marked():
    book = written("a\x00\x1b\udc80\uffff", "😀" * 20_000, date(1, 1, 1))
    _, odd, long, early = (value for (value,) in book["Events"].values)
    assert odd == r"a\x00\x1b\udc80\uffff"
    assert long.endswith("😀… [cut to fit the cell]")
    assert len(long.encode("utf-16-le")) <= 2 * workbook.MOST_CHARACTERS
    assert early == "0001-01-01"


def test_rows_past_the_limit_go_on_in_another_sheet(monkeypatch):
    monkeypatch.setattr(workbook, "MOST_ROWS", 3)
    sheets = {sheet.title: [value for (value,) in sheet.values] for sheet in written(*range(5))}
    assert sheets == {
        "Events": ["value", 0, 1],
        "Events 2": ["value", 2, 3],
        "Events 3": ["value", 4],
    }


@pytest.mark.parametrize("command", ["replay", "report"])
def test_without_the_extra(command, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "xlsxwriter", None)
    _, error = ask(command, LOGS / "desk.log", "--output", tmp_path / "x.xlsx", status=1)
    assert "`xlsx` extra" in error
    assert not [*tmp_path.iterdir()]


def test_every_table_of_the_report_is_a_sheet_of_numbers(tmp_path):
    arguments = write_log(tmp_path / "fix.log", ACROSS_A_HUB)
    for name in ("x.html", "x.xlsx"):
        ask("report", *arguments, "--output", tmp_path / name)
    book = openpyxl.load_workbook(tmp_path / "x.xlsx")
    tables = Page((tmp_path / "x.html").read_text()).tables
    assert {name.replace("-", " ").capitalize() for name in tables} < set(book.sheetnames)
    [alder] = [row for row in rows_of(book["Scorecard"]) if row["Dealer"] == "ALDER"]
    assert (alder["Requests: Hit ratio"], alder["Response time: Median"]) == (0.5, 20)


def test_a_new_table_needs_only_an_id():
    share, count = FILTERS["percent"](1 / 3), FILTERS["number"](1200)
    sheet, notes = sheets_of(
        f'<table id="by-size"><tr><th>007</th><td>{share}<sup>†</sup></td>'
        f'<td>{count} of {count}</td></tr></table><p class="note">Of {count}.</p>'
    )
    assert (sheet.title, sheet.rows) == (
        "By size",
        [["007", (1 / 3, '0.0%" †"'), "1,200 of 1,200"]],
    )
    assert notes.rows == [["Of 1,200."]]


def test_names_from_messages_stay_text_in_the_report(tmp_path):
    ask("report", *write_log(tmp_path / "fix.log", HOSTILE), "--output", tmp_path / "x.xlsx")
    book = openpyxl.load_workbook(tmp_path / "x.xlsx")
    names = [row["Dealer"] for row in rows_of(book["Scorecard"])]
    assert {'<img src=x onerror="document.title=1">', r"A\u202e\x1b[2J&lt;"} < set(names)
