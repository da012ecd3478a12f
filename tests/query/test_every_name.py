"""The page can name everyone, and one instrument is one row however it is spelled."""

from tests.query.support import LOGS, ask
from tests.report.support import Page, write_log


def page(tmp_path, *arguments):
    ask("report", *arguments, "--output", tmp_path / "x.html")
    return Page((tmp_path / "x.html").read_text())


def test_forty_clients_and_one_pair(tmp_path):
    shown = page(tmp_path, LOGS / "forty-clients.log", "--flush")
    assert all(f"CLIENT{number:02}" in shown.text for number in range(40))
    assert "All others" not in shown.text
    assert list(shown.rows("instruments")) == ["Instrument", "EUR/USD"]


def test_all_lifts_every_limit(tmp_path):
    lines = [f"{n} C{n}>D{n} R 131=R{n}|146=1|55=S{n}" for n in range(250)]
    arguments = write_log(tmp_path / "fix.log", "\n".join(["flush", *lines]))
    assert "--all lists every one" in page(tmp_path, *arguments).text
    shown = page(tmp_path, *arguments, "--all")
    assert "All others" not in shown.text
    names = {row[0] for table in shown.tables.values() for row in table}
    assert {f"{kind}{n}" for kind in "CDS" for n in range(250)} < names
