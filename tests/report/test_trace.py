"""`quote-streams trace`."""

import re
import sys

import pytest
from rich.cells import cell_len

from streams.cli import main
from streams.records.codes import EventType
from tests.cli.command import run, run_on_terminal
from tests.lifecycle.dialog import dialog
from tests.report.support import ACROSS_A_HUB, HOSTILE, MARKUP, write_log

FIRST_OF_THE_HUB = [
    *["REQUESTED"] * 3,
    *["QUOTED", "QUOTED", "REQUEST_REJECTED", "HIT", "TRADED", "TRADED", "COVERED"],
]


@pytest.fixture
def trace(tmp_path, capsys, monkeypatch):
    """In this process, which is quicker. Gives standard output, and standard error as one line."""

    def trace(wanted_id, script, status=0):
        arguments = map(str, write_log(tmp_path / "day.fix", script))
        monkeypatch.setattr(sys, "argv", ["quote-streams", "trace", wanted_id, *arguments])
        with pytest.raises(SystemExit) as end:
            main()
        printed, notes = capsys.readouterr()
        assert end.value.code == status, notes
        return printed, " ".join(notes.split())

    return trace


def events_in(printed):
    """A list for each dialog."""
    types = re.compile(rf"\s({'|'.join(EventType)})\s")
    return [types.findall(timeline) for timeline in printed.split("TIME (UTC)")[1:]]


def cells(printed):
    return [re.split(r"\s{2,}", line) for line in printed.splitlines()]


@pytest.mark.parametrize("wanted_id", ["R1", "B1", "BID7", "OFFER7", "P1", "C1", "O1", "E2"])
def test_any_id_gives_the_whole_dialog_across_a_hub(trace, wanted_id):
    printed, notes = trace(wanted_id, ACROSS_A_HUB)
    assert events_in(printed) == [FIRST_OF_THE_HUB]
    assert printed.startswith("Request R1 for ACME, from FUND to ALDER, BIRCH, CEDAR\n")
    assert "Traded with ALDER in 2 fills. 10 events over 1.6s on 2026-03-02." in printed
    assert notes == ""


def test_it_shows_who_sent_what_after_how_long_and_where(trace):
    printed, _ = trace("C2", ACROSS_A_HUB)
    *_, hit, answer, expiry = [row for row in cells(printed) if row[0][:2] == "10"][:8]
    assert hit[:6] == [
        "10:00:11.000*",
        "+850ms",
        "FUND → BIRCH",
        "NewOrderSingle",
        "line 16",
        "HIT",
    ]
    assert hit[6:9] == ["SELL 100 @99.5", "order C2", "quote B2"]
    assert answer[1:5] == ["+200ms", "BIRCH → FUND", "ExecutionReport", "line 17"]
    assert "held 200ms" in answer
    assert expiry[2:5] == ["(deadline)", "REQUEST_EXPIRED", "CEDAR"]
    assert "Rejected by BIRCH." in printed


def test_without_the_setting_each_link_is_a_dialog_and_it_says_why(trace):
    printed, notes = trace("R1", ACROSS_A_HUB.replace("toml", "#"))
    assert [len(events) for events in events_in(printed)] == [5, 3, 2]
    assert "3 separate dialogs" in notes
    assert "FUND sent this request on several links" in notes


REUSED = """
toml hubs = ["FUND"]
0    FUND>ALDER R  131=R1|146=1|55=ACME
0.1  ALDER>FUND S  131=R1|117=Q1|133=1
0.2  FUND>ALDER D  11=C1|117=Q1|54=1
0.3  ALDER>FUND 8  11=C1|17=E1|150=F|32=1
5    RIVAL>ALDER R 131=R1|146=1|55=ACME
60   FUND>BIRCH R  131=R1|146=1|55=ACME
60   FUND>ALDER R  131=R1|146=1|55=ACME
60.1 ALDER>FUND S  131=R1|117=Q1|133=2
60.2 ALDER>FUND 8  11=C1|17=E2|19=E1|150=H
"""


def test_an_id_of_several_dialogs_shows_each(trace):
    printed, notes = trace("R1", REUSED)
    assert events_in(printed) == [
        ["REQUESTED", "QUOTED", "HIT", "TRADED", "TRADE_BUSTED"],
        ["REQUESTED"],
        ["REQUESTED", "REQUESTED", "QUOTED"],
    ]
    assert "Dialog 2 of 3: Request R1 for ACME, from RIVAL to ALDER" in printed
    assert notes == "R1 was used by 3 separate dialogs, shown above in order."


def test_an_order_picks_its_own_use_of_a_reused_request_id(trace):
    printed, notes = trace("C1", REUSED)
    assert events_in(printed) == [["REQUESTED", "QUOTED", "HIT", "TRADED", "TRADE_BUSTED"]]
    assert notes == ""


@pytest.mark.parametrize("wanted_id", ["Q1", "P1", "Q2", "C1"])
def test_a_negotiation_with_no_request_is_one_dialog(trace, wanted_id):
    script = """
    0 BANK>FUND S  117=Q1|55=ACME|133=10
    0 BANK>FUND S  117=Q9|55=OTHER|133=10
    1 FUND>BANK AJ 693=P1|117=Q1|694=2|44=9
    2 BANK>FUND S  117=Q2|693=P1|55=ACME|133=9.5
    3 FUND>BANK D  11=C1|117=Q2|54=1
    4 BANK>FUND 8  11=C1|17=E1|150=F|32=1
    """
    printed, _ = trace(wanted_id, script)
    assert events_in(printed) == [["QUOTED", "COUNTERED", "QUOTED", "HIT", "TRADED"]]


def test_a_request_for_two_instruments_that_trails_its_quote_is_one_dialog(trace):
    script = """
    0 BANK>FUND S 131=R1|117=Q1|55=ACME|133=10
    3 BANK>FUND 0
    4 FUND>BANK R 131=R1|146=2|55=ACME|55=OTHER
    """
    printed, _ = trace("Q1", script)
    assert events_in(printed) == [["QUOTED", "REQUESTED", "REQUESTED"]]
    assert "NO_REQUEST" in printed


def test_an_entry_of_a_mass_quote_is_followed_from_message_to_message(trace):
    entries = "296=1|302=S|295=2|299=N1|55=ACME|133={0}|299=N2|55=OTHER|133={0}"
    script = f"""
    0 BANK>FUND i 117=M1|{entries.format(1)}
    1 BANK>FUND i 117=M2|{entries.format(2)}
    2 FUND>BANK D 11=C1|117=N2|54=1
    """
    printed, _ = trace("N2", script)
    assert events_in(printed) == [["QUOTED", "UPDATED", "HIT"]]
    assert printed.startswith("Quote N2 for OTHER, from BANK to FUND")


@pytest.mark.parametrize(
    ("wanted_id", "hint"),
    [("r1", "must match in full"), ("BID", "must match in full"), ("ACME", ":1 has it in tag 55")],
)
def test_an_id_that_is_not_there(trace, wanted_id, hint):
    printed, notes = trace(wanted_id, ACROSS_A_HUB, status=1)
    assert printed == ""
    assert f"has the id {wanted_id!r} in the 17 messages read" in notes
    assert hint in notes


def test_standard_input_with_every_message_on_one_line():
    log = b"".join(dialog(ACROSS_A_HUB).messages)
    printed, _ = run("trace", "BID7", "-", stdin=log)
    assert events_in(printed) == [["REQUESTED", "QUOTED", "COVERED"]]
    assert re.findall(r"(\w+) → [BF]", printed) == ["FUND", "BIRCH", "FUND"]


def test_several_files_are_named(tmp_path):
    messages = dialog(ACROSS_A_HUB).messages
    for name, from_fund in (("out.log", True), ("in.log", False)):
        lines = [message for message in messages if (b"\x0149=FUND" in message) == from_fund]
        (tmp_path / name).write_bytes(b"\n".join(lines))
    printed, _ = run("trace", "B1", tmp_path)
    assert re.findall(r" (\w+\.log:\d+)", printed) == ["out.log:2", "in.log:2", "out.log:5"]
    assert f"Files are in {tmp_path}/" in printed


@pytest.mark.parametrize("columns", [80, 140])
def test_on_a_terminal_it_fits_loses_nothing_and_obeys_no_message(tmp_path, columns):
    shown = run_on_terminal("trace", "C1", *write_log(tmp_path / "a.fix", HOSTILE), columns=columns)
    timeline = shown[shown.index("Request R1") :]  # after the progress bar
    assert max(map(cell_len, timeline.splitlines())) <= columns
    assert timeline.replace("\n", "").isprintable()
    for text in (MARKUP, r"A\u202e\x1b[2J", r"\x1b]0;title\x07", "line 5"):
        assert text in timeline


def test_a_hub_that_tries_the_next_dealer_has_one_dialog(trace):
    script = """
        toml hubs = ["FUND"]
        0 FUND>ALDER R 131=R1|146=1|55=EUR/USD
        1 ALDER>FUND AG 131=R1
        8 FUND>BIRCH R 131=R1|146=1|55=EURUSD
    """
    assert events_in(trace("R1", script)[0]) == [["REQUESTED", "REQUEST_REJECTED", "REQUESTED"]]
