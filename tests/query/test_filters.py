"""Choosing by time, party, symbol and type."""

import json
from datetime import UTC, datetime

import pytest

import streams
from streams.logs import drive, read_batches
from streams.pipeline import Pipeline
from streams.query.choice import Query, words_of
from streams.records.codes import TradeStatus
from streams.settings import Settings
from streams.settings.build import build_blueprint
from tests.query.support import DESK, LOGS, SAMPLE, ask, records
from tests.report.support import ACROSS_A_HUB, Page, write_log


def requests(*arguments):
    return sorted({one["quote_req_id"] for one in records("replay", *arguments)})


@pytest.mark.parametrize(
    ("flags", "numbers"),
    [
        ("--party plover", "24"),
        ("--party OAKBANK", "1234"),
        ("--party HERON,PLOVER", "1234"),
        ("--symbol eurusd", "14"),
        ("--symbol GBP/USD --symbol USD/JPY", "23"),
        ("--symbol EUR/USD --party HERON", "1"),
        ("--type traded,TRADE_REJECTED", "12"),
        ("--from 2025-07-01T09:01:01Z --to 2025-07-01T09:03:01Z", "23"),
        ("--from 9:01 --to 09:02", "2"),
        ("--from 05:02 --timezone America/New_York", "34"),
        ("--to 2025-07-01T18:01 --timezone +09:00", "1"),
        ("--to 2025-07-01T09:01Z --timezone +09:00", "1"),
        ("--to 20250701-09:01:00 --timezone +09:00", "1"),
        ("--from earliest --to latest", "1234"),
        ("--outcomes --party PLOVER", "2"),
        ("--outcomes --flush --type UNANSWERED", "3"),
        ("--outcomes --to 09:00:01.5", "1"),
        ("--outcomes --from 09:01:02", "2"),
    ],
)
def test_each_filter(flags, numbers):
    assert requests(DESK, *flags.split()) == [f"RFQ-{number}" for number in numbers]


def test_what_is_chosen_is_as_in_the_whole_replay():
    """The period starts between a hit and its fill, and ends before a quote is hit."""
    whole = records("replay", DESK, "--flush")
    chosen = records("replay", DESK, "--flush", "--from", "09:00:02.010", "--to", "09:01:02")
    assert [one["type"] for one in chosen] == ["TRADED", "REQUESTED", "QUOTED"]
    assert chosen == whole[3:6]


def test_an_outcome_is_of_every_dealer_that_was_asked(tmp_path):
    arguments = write_log(tmp_path / "fix.log", ACROSS_A_HUB)
    assert requests(*arguments, "--outcomes", "--party", "CEDAR") == ["R1", "R2"]


@pytest.mark.parametrize(
    ("flags", "note"),
    [
        ("--party HERN", "No record has the party HERN. The nearest is HERON."),
        ("--symbol GOLD", "There are EUR/USD, GBP/USD, USD/JPY."),
        ("--from 2025-07-02", "the log runs from 2025-07-01 09:00:01 to 2025-07-01 09:03:01.040"),
    ],
)
def test_an_empty_answer_says_why(flags, note):
    shown, notes = ask("replay", DESK, *flags.split())
    assert not shown
    assert note in " ".join(notes.split())


@pytest.mark.parametrize(
    ("flags", "status", "complaint"),
    [
        ("--type TRADE", 2, "Did you mean TRADED?"),
        ("--outcomes --type QUOTED", 2, "UNANSWERED"),
        ("--timezone Tokyo", 2, "Did you mean Asia/Tokyo?"),
        ("--timezone America", 2, "is not a time zone"),
        ("--from 0@15", 2, "give a time"),
        ("--from 2025-07-02 --to 2025-07-01", 2, "must be before"),
        ("--from 10:00 --to 09:00", 1, "must be before"),
        ("--from 2025-10-26T01:30 --timezone Europe/London", 2, "give it with an offset"),
        ("--warm-up 1h", 2, "not for files"),
        ("--open --flush", 2, "does not go with"),
        ("--party HERON --output-app-id other", 2, "does not go with"),
        ("--to 09:01 --output-app-id other", 2, "does not go with"),
    ],
)
def test_what_cannot_be_meant_is_refused(flags, status, complaint):
    assert complaint in ask("replay", DESK, *flags.split(), status=status)[1]


def test_the_zone_is_for_people_and_not_for_records(tmp_path):
    zone = "--timezone", "Pacific/Honolulu"
    for command in (["replay"], ["replay", "--outcomes"], ["trace", "ORD1"]):
        shown, _ = ask(*command, DESK, *zone)
        assert all(part in shown for part in ("Pacific/Honolulu", "2025-06-30", "23:00:02.030"))
    assert records("replay", DESK, *zone) == records("replay", DESK)
    ask("report", DESK, *zone, "--output", tmp_path / "x.html")
    page = Page((tmp_path / "x.html").read_text())
    assert "30 June 2025, 23:00:01 to 23:03:01 Pacific/Honolulu" in page.text
    assert "09:0" not in page.text


def test_decode(tmp_path):
    def decoded(*flags):
        lines = ask("decode", DESK, *flags)[0].splitlines()
        return "".join(json.loads(line)["MsgType"] for line in lines)

    assert decoded("--type", "quoterequest,S", "--symbol", "EURUSD") == "RSRS"
    assert decoded("--type", "R", "--from", "09:02") == "RR"
    (tmp_path / "x.toml").write_text('[parties]\nBIRDS = ["PLOVER"]')
    assert decoded("--type", "R", "--party", "BIRDS", "--config", tmp_path / "x.toml") == "RR"


def test_trace_picks_among_the_dialogs_of_an_id_and_shows_it_whole(tmp_path):
    script = """
    0 FUND>BANK R 131=R1|146=1|55=ACME
    1 TRUST>BANK R 131=R1|146=1|55=ACME
    2 BANK>TRUST S 131=R1|117=Q1|133=1
    """
    arguments = write_log(tmp_path / "fix.log", script)
    shown, _ = ask("trace", "R1", *arguments, "--party", "TRUST")
    assert "QUOTED" in shown and "FUND" not in shown
    assert "REQUESTED" in ask("trace", "RFQ-1", DESK, "--from", "09:00:02")[0]
    assert (
        "in no event with symbol X" in ask("trace", "R1", *arguments, "--symbol", "X", status=1)[1]
    )


def report(tmp_path, *arguments):
    ask("report", *arguments, "--output", tmp_path / "x.html")
    return Page((tmp_path / "x.html").read_text())


@pytest.mark.parametrize("dealer", ["BIRCHCAP", "CEDARMKTS"])
def test_a_report_on_one_dealer_gives_it_the_same_figures(tmp_path, dealer):
    whole, own = report(tmp_path, SAMPLE), report(tmp_path, SAMPLE, "--party", dealer)
    figures = own.rows("scorecard")[dealer]  # a column that would be empty is left off the end
    assert figures == whole.rows("scorecard")[dealer][: len(figures)]
    assert "ALDERBANK" not in own.rows("scorecard")
    assert "Done away" in own.rows("results")
    assert f"party {dealer}" in own.text


def test_a_report_on_one_client_and_period(tmp_path):
    page = report(tmp_path, LOGS / "forty-clients.log", "--flush", "--to", "09:00:10")
    assert page.rows("funnel")["Requested"][1] == "10"
    assert report(tmp_path, DESK, "--party", "PLOVER").rows("funnel")["Requested"][1] == "1"


def test_trades_are_chosen_alike():
    blueprint = build_blueprint(Settings())
    query = Query(words_of(TradeStatus), party="BIRCHCAP", type="rejected", start="09:30")
    batches = query.watch(read_batches([SAMPLE], blueprint.data_tags))
    outputs = drive.replay(Pipeline(blueprint, final_outcomes=True), batches, flush=False)
    orders = [trade.cl_ord_id for output in outputs for trade in query.choose(output).trades]
    assert sorted(orders) == ["ORD-1048", "ORD-1050", "ORD-1061"]


def test_the_api():
    late = datetime(2025, 7, 1, 9, 3, tzinfo=UTC)
    events = streams.events(DESK, start=late, type=["QUOTED"], party="PLOVER")
    assert [event["quote_id"] for event in events] == ["Q4"]
    outcomes = streams.outcomes(DESK, stop="11:01", timezone="Europe/Paris")
    assert [outcome["quote_req_id"] for outcome in outcomes] == ["RFQ-1"]
    assert [one["QuoteID"] for one in streams.decode(DESK, type="Quote", symbol="GBPUSD")] == ["Q2"]
    with pytest.raises(streams.UserError, match="Did you mean TRADED"):
        streams.events(DESK, type="TRADE")
    with pytest.raises(TypeError):
        streams.events(DESK, client="HERON")
