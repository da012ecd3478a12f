"""Each format, read back by a library that knows nothing of this project."""

import csv
import io
import json
import subprocess
import sys
from decimal import Decimal

import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from avro.datafile import DataFileReader
from avro.io import DatumReader

from streams.avro.reader import to_json
from streams.replay import atomic
from streams.replay.text_files import as_text
from streams.simulator import simulate
from tests.cli.command import COMMAND, run
from tests.replay.support import message

FORMULA = '=HYPERLINK("x","y")'
BID = "-0.000000000000000001"
OFFER = "12345678901234567890.123456789012345678"


@pytest.fixture
def log(tmp_path):
    terms = f"55={FORMULA}|38=5"
    dialog = [
        message(0, "FUND>BANK", "R", f"131=-R1|146=1|{terms}|54=1"),
        message(1, "BANK>FUND", "S", f"131=-R1|117=Q1|{terms}|132={BID}|133={OFFER}|58=a;@b\x1b"),
        message(2, "FUND>BANK", "AJ", "693=H1|117=Q1|694=1|11=O1|54=1"),
        message(3, "BANK>FUND", "8", "37=X|11=O1|17=E|150=F|39=2|54=1|31=-1.5|32=5"),
    ]
    path = tmp_path / "fix.log"
    path.write_bytes(b"\n".join(sent.data for sent in dialog))
    return path


def json_lines(*arguments):
    out, _ = run("replay", *arguments, "--format", "jsonl")
    return [json.loads(line) for line in out.splitlines()]


@pytest.mark.parametrize("kind", [(), ("--outcomes",)], ids=["events", "outcomes"])
def test_parquet_and_avro_hold_what_json_does(log, tmp_path, kind):
    run("replay", log, *kind, "--output", tmp_path / "out.parquet")
    run("replay", log, *kind, "--output", tmp_path / "out.avro")
    expected = json_lines(log, *kind)

    table = pq.read_table(tmp_path / "out.parquet")
    assert table.schema.field("quantity").type == pa.decimal128(38, 18)
    rows = table.to_pylist()
    assert [json.loads(to_json(row)) for row in rows] == expected
    quote = rows[0]["dealers"][0] if kind else rows[1]
    assert (quote["bid_px"], quote["offer_px"]) == (Decimal(BID), Decimal(OFFER))
    with DataFileReader((tmp_path / "out.avro").open("rb"), DatumReader()) as container:
        assert list(container) == rows


def test_a_formula_stays_text_in_csv_and_a_negative_number_stays_a_number(log):
    out, _ = run("replay", log, "--format", "csv")
    _, quote, _, trade = csv.DictReader(io.StringIO(out))
    assert (quote["symbol"], quote["quote_req_id"]) == (f"'{FORMULA}", "'-R1")
    assert quote["text"] == "a;'@b\\x1b"
    assert (quote["bid_px"], quote["offer_px"], trade["price"]) == (BID, OFFER, "-1.5")
    assert (quote["source_line"], quote["reason"]) == ("2", "")


@pytest.mark.parametrize(
    "cell", ["=1", "+1", "-1+1", "@A", " =1", "\t=1", "\r=1", '"=1', "\uff1d1"]
)
def test_whatever_could_begin_a_formula_is_disarmed(cell):
    assert as_text(cell).startswith("'")


def test_outcomes_as_a_table_and_as_csv(log):
    out, summary = run("replay", log, "--outcomes")
    assert out.splitlines()[-1].split()[1:4] == ["TRADED", "FUND", "BANK"]
    assert "@-1.5" in out and "1 outcome," in summary
    (row,) = csv.DictReader(io.StringIO(run("replay", log, "--outcomes", "--format", "csv")[0]))
    assert (row["outcome"], row["traded_price"]) == ("TRADED", "-1.5")
    assert json.loads(row["dealers"])[0]["bid_px"] == BID


def test_trades_in_each_format(log, tmp_path):
    out, summary = run("replay", log, "--trades")
    assert out.splitlines()[-1].split()[1:4] == ["TRADED", "FUND", "BANK"]
    assert "@-1.5" in out and "1 trade," in summary
    (row,) = csv.DictReader(io.StringIO(run("replay", log, "--trades", "--format", "csv")[0]))
    assert (row["hit_level"], row["exec_ids"]) == (OFFER, "E")
    assert json.loads(row["panel"])[0]["level"] == OFFER

    for ending in ("parquet", "avro", "xlsx"):
        run("replay", log, "--trades", "--output", tmp_path / f"out.{ending}")
    rows = pq.read_table(tmp_path / "out.parquet").to_pylist()
    assert [json.loads(to_json(row)) for row in rows] == json_lines(log, "--trades")
    with DataFileReader((tmp_path / "out.avro").open("rb"), DatumReader()) as container:
        assert list(container) == rows
    book = openpyxl.load_workbook(tmp_path / "out.xlsx")
    assert book["Trades"]["A2"].value == book["Panel"]["A2"].value == row["trade_id"]
    assert "does not go with" in run("replay", log, "--trades", "--outcomes", status=2)[1]


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere a killed job leaves a hidden draft")
def test_a_killed_job_leaves_the_earlier_file_and_nothing_else(tmp_path):
    target = tmp_path / "events.jsonl"
    target.write_text("earlier\n")
    traffic = b"\n".join(sent.data for sent in simulate(rate=500, seconds=4))
    command = [*COMMAND, "replay", "-", "--output", target]
    with subprocess.Popen(command, stdin=subprocess.PIPE) as job:
        job.stdin.write(traffic)  # far more than a pipe holds, so the job is well under way
        job.stdin.flush()
        job.kill()
    assert (list(tmp_path.iterdir()), target.read_text()) == ([target], "earlier\n")

    run("replay", "-", "--output", target, stdin=traffic)
    ids = [json.loads(line)["event_id"] for line in target.read_text().splitlines()]
    assert len(ids) == len(set(ids)) > 1000


def test_without_nameless_files_a_draft_is_renamed_or_removed(tmp_path, monkeypatch):
    monkeypatch.setattr(atomic, "_open_nameless", lambda folder: None)
    with atomic.replacing(tmp_path / "out") as file:
        file.write(b"whole")
    with pytest.raises(KeyboardInterrupt), atomic.replacing(tmp_path / "out") as file:
        file.write(b"half")
        raise KeyboardInterrupt
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"whole"]


def test_an_output_that_cannot_be_meant_is_refused(log, tmp_path):
    assert "add --format" in run("replay", log, "--output", tmp_path / "a.xls", status=2)[1]
    assert "Cannot write" in run("replay", log, "--output", tmp_path / "no" / "a.csv", status=1)[1]
    assert "log to be read" in run("replay", log, "--output", log, "--format", "csv", status=1)[1]
    assert "not files" in run("replay", log, "--verify", status=2)[1]
