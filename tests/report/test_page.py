"""What the page says, and the command that writes it."""

import pytest

from streams.report import formats
from tests.cli.command import run
from tests.report.support import ACROSS_A_HUB, HOSTILE, MARKUP, SCRIPT, Page, page_of, write_log

NONE = formats.NOTHING


def test_the_command_writes_the_figures(tmp_path):
    log, output = tmp_path / "day.fix", tmp_path / "report.html"
    arguments = write_log(log, ACROSS_A_HUB)
    log.write_bytes(log.read_bytes() + b"8=FIX.4.4\x019=5\x0149=X\x0110=000\x01\n")
    printed, notes = run("report", *arguments, "--output", output)
    page = Page(output.read_text(encoding="utf-8"))

    assert printed == ""
    assert str(output) in notes
    assert "2 March 2026, 10:00:00 to 10:00:11 UTC" in page.text
    assert [cells[1] for cells in page.rows("funnel").values()] == ["2", "2", "2", "1"]
    headings, alder = page.rows("scorecard")["Dealer"], page.rows("scorecard")["ALDER"]
    assert list(zip(headings, alder, strict=True)) == [
        *[("Asked", "2"), ("Quote rate", "100.0%"), ("Hit ratio", "50.0%")],
        *[("Quotes", "2"), ("Hits per quote", "50.0%"), ("Trades", "1"), ("Reject rate", "0.0%")],
        *[("Median", "20 ms"), ("99th", "29.8 ms"), ("Median", "20 ms"), ("99th", "20 ms")],
        ("bp of price", "2"),
    ]
    assert page.rows("scorecard")["All dealers"][:3] == ["6", "66.7%", "50.0%"]
    assert page.rows("instruments")["ACME"] == ["2", "100.0%", "50.0%", "0.02"]
    count, detail = page.rows("quality")["Dead letters"]
    assert count == "1"
    assert "1 NO_MSG_TYPE" in detail
    assert "day.fix:18" in detail
    assert "hubs" not in page.text
    for ratio in ("Quote rate", "Hit ratio", "Hits per quote", "Reject rate"):
        assert f"<dt>{ratio}</dt>" in page.html.partition('id="definitions"')[2]


def test_a_failed_run_leaves_the_earlier_report_as_it_was(tmp_path):
    log, output = tmp_path / "cut.gz", tmp_path / "report.html"
    log.write_bytes(b"\x1f\x8b\x08\x00 and no more")
    output.write_text("yesterday's")
    _, error = run("report", log, "--output", output, status=1)
    assert "cut.gz" in error
    assert output.read_text() == "yesterday's"
    assert sorted(tmp_path.iterdir()) == [log, output]


def test_the_report_never_takes_the_place_of_its_log(tmp_path):
    log = tmp_path / "day.fix"
    write_log(log, ACROSS_A_HUB)
    before = log.read_bytes()
    _, error = run("report", log, "--output", log, status=1)
    assert "--output" in error
    assert log.read_bytes() == before


def test_text_from_messages_stays_text():
    page = page_of(HOSTILE)
    assert "<img/src=x" in page.rows("requesters")
    assert MARKUP in page.rows("scorecard")
    assert page.rows("instruments")[SCRIPT][-1] == "1 PriceType <b>"
    assert r"A\u202e\x1b[2J&lt;" in page.rows("scorecard")
    assert page.tags.isdisjoint({"img", "script", "link", "a", "iframe"})
    assert page.attributes.isdisjoint({"src", "href", "onerror"})
    assert page.html.replace("\n", "").isprintable()


def test_a_firm_that_should_be_a_hub_is_pointed_out():
    assert "FUND sent one request to several" in page_of(ACROSS_A_HUB.replace("toml", "#")).text


def test_with_only_streamed_quotes():
    page = page_of("0 BANK>FUND S 117=Q1|55=ACME|133=1")
    assert "The input holds no requests" in page.text
    assert page.rows("scorecard")["BANK"] == ["1", "0.0%", "0", NONE, NONE, NONE]
    assert "svg" in page.tags


def test_with_no_events():
    page = page_of("0 BANK>FUND 0")
    assert "nothing to score" in page.text
    assert list(page.tables) == ["quality"]


def test_with_only_a_request_that_is_still_open():
    page = page_of("0 FUND>BANK R 131=R1|146=1|55=ACME")
    assert "Still open at the end, and so not counted: 1." in page.text


def test_with_no_parties_and_times_ages_apart():
    page = page_of("""
    flush
    0 > R 131=R0|146=1|52=00010101-00:00:00
    0 > R 131=R1|146=1
    1 > S 131=R1|117=Q1|133=1
    """)
    assert page.rows("scorecard")["(no name)"][:2] == ["2", "50.0%"]


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        (formats.percent(0.99999), ">99.9%"),
        (formats.percent(0.00001), "<0.1%"),
        (formats.duration(999_900), "1 s"),
        (formats.duration(250), "250 µs"),
        (formats.duration(90e6), "1.5 min"),
        (formats.figure(0.0000123456), "0.0000123"),
        (formats.figure(-12_345), "-12,300"),
    ],
)
def test_numbers_are_rounded_without_misleading(text, wanted):
    assert text == wanted
