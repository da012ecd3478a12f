"""The report's money, worked out again by the queries in its page of the docs."""

import re

import duckdb
import openpyxl
import pytest

from tests.cli.command import run
from tests.support.tools import ROOT

SQL = "".join(re.findall(r"```sql\n(.*?)```", (ROOT / "docs/report.md").read_text(), re.S))
VIEW, *_NAMED = re.split(r"^-- (.*)\n", SQL, flags=re.M)
QUERIES = dict(zip(_NAMED[::2], _NAMED[1::2], strict=True))


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("money")
    log, settings = folder / "fix.log", folder / "settings.toml"
    settings.write_text('hubs = ["KESTREL", "HERON"]')
    run("simulate", "--varied", "0.8", "--clients", "3", "--count", "3000", "--output", log)
    run("replay", log, "--config", settings, "--trades", "--output", folder / "trades.parquet")
    run("report", log, "--config", settings, "--output", folder / "report.xlsx")
    return folder


@pytest.fixture(scope="module")
def ask(folder):
    with duckdb.connect(config={"file_search_path": str(folder), "threads": 1}) as database:
        database.execute(VIEW)
        yield lambda sql: {(*names,): value for *names, value in database.sql(sql).fetchall()}


@pytest.fixture(scope="module")
def reported(folder):
    book = openpyxl.load_workbook(folder / "report.xlsx")

    def column(sheet, names, figure):
        heading, *cells = book[sheet].values
        rows = [dict(zip(heading, row, strict=True)) for row in cells]
        return {(*map(row.get, names),): row[figure] for row in rows if row[figure] is not None}

    return column


def test_the_traffic_has_every_kind_of_trade(ask):
    kinds = ask("""
        SELECT unit, is_fx AND dealt_in = priced_in, count(*) FROM valued
        WHERE off_best > 0 AND spread_paid > 0 GROUP BY ALL""")
    assert {*kinds} == {("PRICE", False), ("PRICE", True), ("POINTS", False), ("YIELD", False)}
    assert ask("SELECT count(*) FROM valued WHERE price_type = '1' AND worth_of_one > 0")[()]
    assert max(ask("SELECT outcome_id, count(outcome_id) FROM valued GROUP BY ALL").values()) > 2


@pytest.mark.parametrize("role", ["Dealer", "Client"])
@pytest.mark.parametrize("figure", ["Volume", "Spread paid", "Cost away from best"])
def test_money(ask, reported, role, figure):
    wanted = ask(re.sub(r"\bdealer\b", role, QUERIES[figure]))
    assert sum(value > 0 for value in wanted.values()) > 5
    assert reported(f"{role} money", ["Currency", role], figure) == pytest.approx(wanted, rel=1e-9)


@pytest.mark.parametrize("dimension", ["Product", "Tenor", "Size"])
@pytest.mark.parametrize("figure", ["Volume", "Spread paid", "Cost away from best"])
def test_each_breakdown_adds_up_to_the_same(ask, reported, dimension, figure):
    parts = reported(f"Dealer by {dimension.lower()}", ["Currency", "Dealer", dimension], figure)
    sums = {key[:2]: sum(parts[one] for one in parts if one[:2] == key[:2]) for key in parts}
    assert sums == pytest.approx(ask(QUERIES[figure]), rel=1e-9)


def test_time_at_best_and_rejects(ask, reported):
    shares = reported("Dealers", ["Dealer"], "Time at best")
    assert shares == pytest.approx(ask(QUERIES["Time at best"]))
    assert reported("Dealer rejects", ["Dealer", "Reason"], "Rejects") == ask(QUERIES["Rejects"])
