"""`--verify` against the real service, on a real broker."""

import json
import re
import time

import pytest
from confluent_kafka import TopicPartition

from streams.errors import UserError
from streams.fix.framing.wire import with_envelope
from streams.simulator import Sent, simulate
from tests.kafka.app import App, logged
from tests.kafka.messages import NOON, fix, now
from tests.kafka.test_topics import delete
from tests.replay.support import PARTITIONS, at, message, replay, send, when

WHOLE = ("--verify", "--from", "earliest")


def equal_events(result) -> int:
    return int(re.search(r"([\d,]+) events? equal", result.err)[1].replace(",", ""))


def run_until_drained(app: App) -> None:
    app.start("only")
    app.wait_until_drained()
    app.stop()


def test_two_workers_and_a_crash_leave_no_difference_but_another_timeout_does(either_app):
    """Each half ends with a long silence, so idle time means the same live as in the log."""
    app = either_app
    app.configure(unsolicited_timeout="40s")
    app.create_raw(PARTITIONS)
    first = list(simulate(1, start=NOON, rate=12, seconds=20))
    second = list(simulate(2, start=at(7200), rate=12, seconds=20))
    lonely = message(7201, "LONELY>FUND", "S", "117=FOREVER|55=A|132=1")
    second = sorted([*second, lonely, message(9000, "LONELY>FUND", "0")])
    send(app, first)
    workers = [app.start("a"), app.start("b")]
    app.wait_for(lambda: all(logged(one, "running") for one in workers), "both to have work")
    send(app, second)
    workers[0].kill()
    app.start("a")
    app.wait_until_drained()

    assert equal_events(replay(app, *WHOLE)) > 300  # with the service still running
    app.stop()
    whole = replay(app, *WHOLE)
    assert equal_events(whole) == len(app.events())
    assert (
        f" {len({record.key() for record in app.read(app.names.trades)})} trades equal" in whole.err
    )
    middle = ("--verify", "--from", when(7210), "--to", when(7215))
    assert "began before the warm-up" in replay(app, *middle, "--warm-up", "1s").err
    assert "Not compared" not in replay(app, *middle).err

    for timeout, verdict in (("50s", "differing"), ("2h", "missing")):
        app.configure(unsolicited_timeout=timeout)
        found = replay(app, *WHOLE, "--format", "jsonl", status=1).lines()
        (one,) = [one for one in found if (one["published"] or {}).get("quote_id") == "FOREVER"]
        assert (one["difference"], one["published"]["type"]) == (verdict, "EXPIRED")
        assert ("time" in one["fields"]) == (verdict == "differing")


def trade(n: int) -> list[Sent]:
    return [
        message(10 * n, "BANK>FUND", "S", f"117=Q{n}|55=S{n}|133=2|62={when(10 * n + 5)}"),
        message(10 * n + 1, "FUND>BANK", "D", f"11=C{n}|117=Q{n}|54=1|38=1"),
        message(10 * n + 2, "BANK>FUND", "8", f"11=C{n}|17=E{n}|150=F|32=1|31=2|151=0"),
    ]


def test_trades_are_compared_from_the_first_that_the_topic_holds(app):
    app.create_raw(1)
    send(app, [*trade(1), *trade(2), *trade(3)], partition=0)
    run_until_drained(app)
    topic, published = app.names.trades, app.read(app.names.trades)  # a hit, then its fill
    assert "3 trades equal, no differences" in replay(app, *WHOLE).err

    def leave(*numbers: int) -> None:
        app.broker.create_topic(topic, 1)
        app.send(*(published[n].value() for n in numbers), topic=topic)

    delete(app, topic)
    assert "Trades were not compared" in replay(app, *WHOLE).err
    leave(3, 5)  # as after an upgrade, and compacted
    result = replay(app, *WHOLE)
    assert "2 trades equal" in result.err and "1 trade from before the first" in result.err
    delete(app, topic)
    leave(0, 1, 4)
    found = replay(app, *WHOLE, "--format", "jsonl", status=1).lines()
    told = [(one["record"], one["difference"], one["replayed"]["cl_ord_id"]) for one in found]
    assert told == [("trade", "extra", "C2"), ("trade", "differing", "C3")]
    assert "traded_price" in found[1]["fields"]
    assert re.match(r"extra +\S+ +trade TRADED +FUND/BANK +Q2", replay(app, *WHOLE, status=1).out)


def test_topics_that_hold_both_record_versions_are_read_and_verified(app):
    app.create_raw(1)
    for version in (1, 2):
        app.configure(record_version=version)
        request = message(100 * version - 1, "FUND>BANK", "R", f"131=R{version}|146=1|55=A")
        refusal = message(100 * version - 1, "BANK>FUND", "AG", f"131=R{version}|658=1")
        send(app, [request, refusal, *trade(10 * version)], partition=0)
        run_until_drained(app)

    for version in (2, 1):
        app.configure(record_version=version)
        assert equal_events(replay(app, *WHOLE)) == 10
    for topic, added in (("lifecycle", "unit"), ("outcomes", "trades")):
        lines = app.command("tail", topic, "--no-follow", "--format", "jsonl").stdout.splitlines()
        has_it = [added in json.loads(line) for line in lines]
        assert has_it and has_it == [False] * (len(lines) // 2) + [True] * (len(lines) // 2)
    assert app.command("tail", "--no-follow").stdout.count("TRADED") == 2
    rows = app.command("tail", "trades", "--no-follow", "--type", "TRADED").stdout.splitlines()
    assert [row.split()[1:5] for row in rows[2:]] == [
        ["TRADED", "FUND", "BANK", symbol] for symbol in ("S10", "S20")
    ]


def test_a_record_that_arrived_out_of_order_is_no_false_alarm(app):
    app.create_raw(PARTITIONS)
    send(app, [message(5, "FUND>BANK", "AJ", "693=H|117=Q1|694=1|11=O1|54=1")], partition=0)
    send(app, [message(9, "FUND>BANK", "0")], partition=0)
    app.start("only")
    app.wait_for_events(1)
    send(app, [message(1, "BANK>FUND", "S", f"117=Q1|55=A|132=1|62={when(900)}")], partition=1)
    assert "NO_QUOTE" in app.wait_for_events(2)[0]["flags"]
    app.stop()

    by_timestamp = replay(app, "--from", "earliest", "--format", "jsonl").lines()
    assert [event["type"] for event in by_timestamp] == ["QUOTED", "HIT"]
    assert equal_events(replay(app, *WHOLE)) == 2

    ends = [TopicPartition(*place, end) for place, end in app.ends(app.names.by_link).items()]
    for answer in app.broker.admin.delete_records(ends).values():
        answer.result()
    assert "no longer holds this range" in replay(app, *WHOLE, status=1).err


def test_the_end_of_the_range_is_no_false_alarm(either_app):
    app = either_app
    app.create_raw(PARTITIONS)
    app.configure(unsolicited_timeout="1s", grace="200ms")
    with pytest.raises(UserError, match="--app-id"):
        replay(app, *WHOLE)

    def quote(quote_id: str) -> Sent:
        moment = now()
        body = f"117={quote_id}|55={quote_id}|132=1"
        return Sent(moment, "BANK", "FUND", fix(moment, "BANK>FUND", "S", body))

    send(app, [quote("IDLE")])
    app.start("only")
    assert app.wait_for_events(2)[1]["type"] == "EXPIRED"  # fired by silence alone
    app.stop()
    time.sleep(0.3)  # the service's clock has stopped before the next message
    send(app, [quote("UNREAD")])
    result = replay(app, *WHOLE, "--to", "now")
    assert equal_events(result) == 2 and "not yet committed" in result.err

    app.configure(unsolicited_timeout="1h")
    assert re.match(r"missing +\S+ +EXPIRED +FUND/BANK +IDLE", replay(app, *WHOLE, status=1).out)
    app.send(app.read(app.names.lifecycle)[0].value(), topic=app.names.lifecycle)
    app.configure(unsolicited_timeout="1s")
    assert "1 missing" in replay(app, *WHOLE, status=1).err  # it was published twice


def test_what_precedes_the_warm_up_and_types_that_were_skipped(app):
    app.create_raw(PARTITIONS)
    resent = message(3, "BANK>FUND", "S", "117=Q3|55=C|132=1")
    number = re.search(rb"\x0134=(\d+)", resent.data)[1].decode()
    again = f"35=S|49=BANK|56=FUND|34={number}|43=Y|52={when(33)}|122={when(3)}|117=Q3|55=C|132=1|"
    traffic = [
        message(0, "FUND>BANK", "R", "131=R1|146=1|55=A"),
        message(1, "BANK>FUND", "S", "117=Q2|55=B|132=1"),
        resent,
        message(30, "BANK>FUND", "S", "131=R1|117=Q1|55=A|132=1"),
        message(31, "BANK>FUND", "S", "117=Q2|55=B|132=2"),
        message(32, "BANK>FUND", "U1", "117=CUSTOM|55=D|132=1"),
        Sent(
            at(33), "BANK", "FUND", with_envelope(b"FIX.4.4", again.replace("|", "\x01").encode())
        ),
        message(34, "BANK>FUND", "Z", "117=*|298=4"),
    ]
    send(app, traffic)
    run_until_drained(app)
    window = ("--verify", "--from", when(20), "--warm-up", "5s")
    assert "began before the warm-up" in replay(app, *window).err

    app.configure(venues={"BANK": {"map": [{"msg_type": "U1", "as": "S"}]}})
    assert re.search(r"extra +\S+ +QUOTED +FUND/BANK +CUSTOM", replay(app, *window, status=1).out)
