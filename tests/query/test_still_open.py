"""What is open at the end of the input, or at an earlier time."""

import pytest

from tests.query.support import DESK, LOGS, ask, records
from tests.report.support import Page, write_log


def still_open(*arguments):
    return [
        (one["type"], one["quote_req_id"], one["expires_at"] and one["expires_at"][11:23])
        for one in records("replay", *arguments, "--open")
    ]


def test_at_the_end_and_when_each_would_expire():
    listed = still_open(DESK)
    assert [one[:2] for one in listed] == [
        *(("REQUEST", f"RFQ-{number}") for number in (2, 3, 4)),
        ("QUOTE", "RFQ-4"),
    ]
    flushed = records("replay", DESK, "--flush", "--from", "09:03:02")
    assert sorted(one[2] for one in listed) == [one["time"][11:23] for one in flushed]


@pytest.mark.parametrize(
    ("time", "types"),
    [
        ("09:00:01", []),
        ("09:00:01.050", ["REQUEST"]),
        ("09:00:02", ["REQUEST", "QUOTE"]),
        ("09:00:02.010", ["HIT"]),
        ("09:00:30", []),
        ("09:03:31.040", ["REQUEST", "REQUEST", "REQUEST", "QUOTE"]),
        ("09:03:31.041", ["REQUEST", "REQUEST", "REQUEST"]),
        ("12:00", []),
    ],
)
def test_at_a_time(time, types):
    assert [one[0] for one in still_open(DESK, "--to", time)] == types


def test_a_message_that_was_logged_late_still_counts(tmp_path):
    lines = DESK.read_bytes().splitlines(keepends=True)
    (tmp_path / "fix.log").write_bytes(b"".join([*lines[:3], lines[4], lines[3]]))
    assert still_open(tmp_path / "fix.log", "--to", "09:00:30") == []


def test_counters_and_hits_that_are_over(tmp_path):
    script = """
    0 BANK>FUND S 117=Q1|55=A|133=1
    0 BANK>FUND S 117=Q2|55=B|133=1
    0 BANK>FUND S 117=Q3|55=C|133=1
    1 FUND>BANK AJ 693=P1|117=Q1|694=2|44=0.9
    1 FUND>BANK AJ 693=P2|117=Q2|694=1
    2 FUND>BANK D 11=C2|117=Q2
    3 BANK>FUND 8 11=C2|17=E1|150=F|32=1|31=1
    4 FUND>BANK D 11=C3|117=Q3
    """
    arguments = write_log(tmp_path / "fix.log", script)
    assert still_open(*arguments) == [("COUNTER", None, None), ("HIT", None, None)]
    shown, _ = ask("replay", *arguments, "--open", "--type", "hit")
    assert "order C3 until answered" in shown and "Q1" not in shown


@pytest.mark.parametrize("ending", ["csv", "avro", "parquet", "xlsx"])
def test_in_every_format(tmp_path, ending):
    _, notes = ask("replay", DESK, "--open", "--output", tmp_path / f"x.{ending}")
    assert "4 still open written to" in notes
    assert (tmp_path / f"x.{ending}").stat().st_size > 500


def test_the_summary_counts_what_is_open_of_what_was_chosen():
    assert "Still open    1 request (" in ask("replay", DESK, "--party", "HERON")[1]


def test_a_trace_says_what_is_open_and_until_when():
    shown, _ = ask("trace", "RFQ-4", LOGS / "still-open.log")
    assert "Still open." in shown and "No trade" not in shown
    assert "request RFQ-4 until 09:08:01.040 (timeout), quote Q4 until 09:03:31.040" in shown
    assert "No trade" in ask("trace", "RFQ-4", LOGS / "still-open.log", "--flush")[0]


def test_a_request_whose_hit_was_rejected_is_counted_once_and_keeps_its_time(tmp_path):
    log = LOGS / "rejected-hit.log"
    ask("report", log, "--output", tmp_path / "x.html")
    page = Page((tmp_path / "x.html").read_text())
    assert page.rows("funnel")["Requested"][1] == "1"
    assert "Still open" not in page.text
    [outcome] = records("replay", log, "--outcomes")
    assert records("replay", log, "--outcomes", "--flush") == [outcome]
