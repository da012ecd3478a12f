import re

from tests.cli.command import run, run_on_terminal
from tests.fix.forms import message, quote


def event_rows(table: str) -> list[list[str]]:
    return sorted(line.split() for line in table.splitlines() if re.match(r"\d\d:\d\d:", line))


def test_the_demo_shows_a_trade_and_a_live_expiry(monkeypatch):
    monkeypatch.setenv("QUOTE_STREAMS_BOOTSTRAP_SERVERS", "127.0.0.1:1")  # it brings its own
    shown = run_on_terminal("demo", columns=80)
    types = [row[1] for row in event_rows(shown)]
    assert {"REQUESTED", "QUOTED", "HIT", "TRADED", "TRADE_REJECTED", "EXPIRED"} <= set(types)
    assert f"{len(types)} events, 0 dead letters." in shown
    assert max(map(len, shown.splitlines())) <= 80


def test_the_demo_plays_the_start_of_a_long_log_and_says_so(tmp_path):
    log = tmp_path / "long.fix"
    messages = run("simulate", "--count", 200, "--rate", 5000)[0].encode().splitlines()
    messages.insert(1, quote()[:-12])
    bulk = [message(b"35=0", b"112=" + b"x" * 500_000)] * 12  # more than the broker would keep
    log.write_bytes(b"\n".join(messages + bulk))
    table, notes = run("demo", log)
    replayed = event_rows(run("replay", "-", stdin=b"\n".join(messages))[0])
    assert len(replayed) > 100
    assert {" ".join(row) for row in replayed} <= {" ".join(row) for row in event_rows(table)}
    words = " ".join(notes.split())
    assert f"1 TRUNCATED {log}:2: " in words
    assert f"stopped before {log}:203" in words
