"""The commands that need no broker."""

import json
import signal
import subprocess
from pathlib import Path
from subprocess import PIPE

import pytest

from streams.fix.framing import frames
from tests.cli.command import COMMAND, run, run_on_terminal
from tests.fix.forms import message, piped, quote

HOSTILE = b"\x1b]0;x\x07[red]\xc2\x9b\xe2\x80\xae"


@pytest.fixture(scope="module")
def traffic(tmp_path_factory) -> Path:
    path = tmp_path_factory.mktemp("traffic") / "traffic.fix"
    run("simulate", "--count", 2000, "--rate", 40, "--output", path)
    return path


def lines_of(text: str) -> list[dict]:
    return [json.loads(line) for line in text.splitlines()]


def test_version_says_which_build_runs():
    build = "interpreted" if frames.__file__.endswith(".py") else "compiled"
    assert f"({build}" in run("--version")[0]


def test_help_lists_the_commands():
    listed = run("--help")[0].partition("Commands:")[2]
    assert all(f"\n  {name} " in listed for name in ("demo", "replay", "decode", "tail"))


@pytest.mark.parametrize(
    ("arguments", "status", "complaint"),
    [
        (["replay", "-", "--format", "xml"], 2, "--format"),
        (["simulate", "--input-topic", "raw"], 2, "--live"),
        (["replay", "gone\x1b.log"], 1, "gone\\x1b.log: there is no such file"),
        (["decode", "-"], 1, "Standard input holds no FIX"),
        (["demo", "-"], 1, "Standard input holds no FIX"),
        (["tail", "expirey"], 1, "Did you mean expiry?"),
        (["simulate", "--output", "no/such/folder"], 1, "no/such/folder: No such file"),
    ],
)
def test_a_failure_has_a_status_and_a_cause(arguments, status, complaint):
    output, errors = run(*arguments, status=status)
    assert output == ""
    assert complaint in errors


def test_simulated_traffic_is_faultless_and_varied(traffic):
    output, summary = run("replay", traffic, "--format", "jsonl", "--flush")
    events = lines_of(output)
    assert {event["type"] for event in events} >= {
        *("REQUESTED", "QUOTED", "UPDATED", "REPLACED", "CANCELED", "EXPIRED", "HIT", "TRADED"),
        *("TRADE_REJECTED", "PASSED", "COVERED", "DONE_AWAY"),
        *("REQUEST_REJECTED", "REQUEST_CANCELED", "REQUEST_EXPIRED"),
    }
    assert {flag for event in events for flag in event["flags"]} <= {"UNANSWERED", "PARTIAL"}
    assert f"2,000 messages, {len(events):,} events, 0 dead letters." in summary
    assert "Warnings" not in summary
    assert "Still open" not in summary


def test_the_summary_says_what_was_off_and_what_is_open():
    log = b"\n".join([b"started", quote()[:-12], piped(quote(quote_id=b"Q2"))])
    output, summary = run("replay", "-", "--format", "jsonl", stdin=log)
    assert [(event["quote_id"], event["source"]["line"]) for event in lines_of(output)] == [
        ("Q2", 3)
    ]
    words = " ".join(summary.split())
    assert "1 event, 1 dead letter." in words
    assert "Still open 1 quote (--flush" in words
    assert "No FIX in 1 line" in words
    assert "1 TRUNCATED -:2: " in words


def test_decode_prints_records_and_no_logon():
    output, summary = run("decode", "-", stdin=message(b"35=A", b"554=hunter2") + quote())
    (record,) = lines_of(output)
    assert (record["MsgType"], record["BidPx"]) == ("S", "1.08512")
    assert record["Instrument"]["Symbol"] == "EUR/USD"
    assert "2 messages, 1 record" in summary
    assert "hunter2" not in output + summary


@pytest.mark.parametrize("command", [["replay"], ["replay", "--format", "jsonl"], ["decode"]])
def test_a_message_cannot_drive_the_terminal(tmp_path, command):
    log = tmp_path / "log\x1b[2J"
    fields = [b"%d=%b" % (tag, HOSTILE) for tag in (49, 56, 117, 55, 58)]
    log.write_bytes(message(b"35=S", *fields) + message(b"58=" + HOSTILE))
    shown = run_on_terminal(*command, log, columns=400)
    assert "[red]" in shown
    assert shown.replace("\n", "").isprintable()


@pytest.mark.parametrize("columns", [80, 140])
def test_the_table_fits_the_terminal_and_never_cuts_a_price(tmp_path, traffic, columns):
    log = tmp_path / "long.fix"
    names = (b"49=" + b"B" * 50, "56={}".format("\u57fa" * 30).encode(), b"117=" + b"Q" * 60)
    log.write_bytes(message(b"35=S", *names, b"132=299.5514016087717", b"133=330.0882584096762"))
    shown = run_on_terminal("replay", log, traffic, columns=columns)
    assert max(len(line) + line.count("\u57fa") for line in shown.splitlines()) <= columns
    assert "299.5514016087717/330.0882584096762" in shown
    assert ("QUOTE " in shown.partition("\n")[0]) == (columns == 140)


def test_progress_shows_when_the_results_go_to_a_file(tmp_path, traffic):
    with (tmp_path / "events").open("wb") as file:
        shown = run_on_terminal("replay", traffic, "--format", "jsonl", columns=80, stdout=file)
    assert "Reading" in shown
    assert len(lines_of((tmp_path / "events").read_text())) > 2000


def test_a_closed_pipe_ends_the_job_quietly(traffic):
    with subprocess.Popen([*COMMAND, "replay", traffic], stdout=PIPE, stderr=PIPE) as job:
        job.stdout.readline()
        job.stdout.close()
        assert (job.stderr.read(), job.wait()) == (b"", 0)


def test_a_live_pipe_is_answered_at_once_and_ctrl_c_ends_it():
    with subprocess.Popen(
        [*COMMAND, "replay", "-", "--format", "jsonl"],
        stdin=PIPE,
        stdout=PIPE,
        stderr=PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as job:
        job.stdin.write(piped(quote()) + b"\n")
        job.stdin.flush()
        assert json.loads(job.stdout.readline())["type"] == "QUOTED"
        job.send_signal(signal.SIGINT)
        assert (job.stderr.read(), job.wait()) == (b"", 130)


@pytest.mark.parametrize("command", [("replay", "--format", "jsonl"), ("report",)], ids=" ".join)
def test_output_may_replace_an_earlier_result_but_never_a_log(command, tmp_path):
    log = tmp_path / "fix.log"
    log.write_bytes(quote())
    assert "log to be read" in run(*command, tmp_path, "--output", log, status=1)[1]
    with log.open("rb") as stdin:
        from_stdin = subprocess.run([*COMMAND, *command, "-", "--output", log], stdin=stdin)
    assert (from_stdin.returncode, log.read_bytes()) == (1, quote())
    for _ in range(2):
        run(*command, tmp_path, "--output", tmp_path / "result")


def test_a_dash_as_output_is_standard_output():
    assert "QUOTED" in run("replay", "-", "--output", "-", stdin=quote())[0]
    assert "</html>" in run("report", "-", "--output", "-", stdin=quote())[0]
    assert run("simulate", "--count", 1, "--output", "-")[0].startswith("8=FIX")


def test_closed_standard_streams_give_no_traceback():
    closed = ["sh", "-c", '"$@" <&- >&-', "sh", *COMMAND, "replay", "-"]
    done = subprocess.run(closed, capture_output=True, text=True)
    assert done.returncode == 1 and done.stderr.startswith("Error: Standard input holds no FIX")
