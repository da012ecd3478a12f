"""A range of the raw topic, on a real broker."""

import json
import re
import subprocess

import pytest

from streams.errors import UserError
from streams.simulator import simulate
from tests.kafka.app import PRODUCT
from tests.kafka.messages import NOON
from tests.replay.support import PARTITIONS, at, message, replay, send, when

JSONL = ("--format", "jsonl")


def told(result):
    return [(event["type"], event["quote_id"], *event["flags"]) for event in result.lines()]


def without_source(events):
    return sorted(json.dumps(event | {"source": None}) for event in events)


@pytest.fixture
def dialogs(app):
    app.create_raw(PARTITIONS)
    requester = [
        message(0, "FUND>BANK", "R", "131=OLD|146=1|55=A"),
        message(10, "FUND>BANK", "R", "131=R1|146=1|55=B"),
        message(70, "FUND>BANK", "AJ", "693=H|117=Q1|694=1|11=O1|54=1"),
    ]
    dealer = [
        message(1, "BANK>FUND", "AG", "131=OLD|658=1|146=1|55=A"),
        message(11, "BANK>FUND", "S", f"117=Q0|55=C|132=1|62={when(20)}"),
        message(12, "BANK>FUND", "S", f"131=R1|117=Q1|55=B|133=2|62={when(80)}"),
        message(75, "BANK>FUND", "S", f"117=Q2|55=D|132=1|62={when(90)}"),
        message(200, "BANK>FUND", "S", "117=Q3|55=E|132=1"),
    ]
    send(app, requester, partition=0)
    send(app, dealer, partition=1)
    return app


def test_the_warm_up_joins_dialogs_and_is_silent(dialogs):
    window = ("--from", when(60), "--to", when(100), *JSONL)
    events = told(replay(dialogs, *window))
    assert events[:2] == [("HIT", "Q1"), ("QUOTED", "Q2", "UNSOLICITED")]
    assert ("EXPIRED", "Q2") in events  # in the silence before --to
    assert ("EXPIRED", "Q0") not in events  # in the silence before --from
    assert told(replay(dialogs, *window, "--warm-up", "0"))[0] == ("HIT", "Q1", "NO_QUOTE")
    outcomes = replay(dialogs, *window, "--outcomes").lines()
    assert [(one["quote_req_id"], one["outcome"]) for one in outcomes] == [("R1", "HIT")]
    assert [one["quote_id"] for one in replay(dialogs, *window, "--trades").lines()] == ["Q1"]
    groups = dialogs.broker.admin.list_consumer_groups().result().valid
    assert not [group for group in groups if group.group_id.startswith(dialogs.names.app_id)]


def test_a_trade_of_the_warm_up_is_in_the_range_only_if_that_changes_it(app):
    app.create_raw(1)
    hits = [
        message(n, route, kind, f"117=Q{n}|55=S{n}|{body}")
        for n in (1, 2)
        for route, kind, body in (("BANK>FUND", "S", "133=2"), ("FUND>BANK", "D", f"11=C{n}|54=1"))
    ]
    fill = message(6, "BANK>FUND", "8", "11=C2|17=E1|150=F|32=1|31=2|151=0")
    send(app, [*hits, fill], partition=0)
    trades = replay(app, "--from", when(5), "--trades", *JSONL).lines()
    assert [(one["cl_ord_id"], one["status"]) for one in trades] == [("C2", "TRADED")]


def test_offsets_bound_a_range(dialogs):
    events = told(replay(dialogs, "--from", "0@2", "--to", "1@4", *JSONL))
    assert [event[:2] for event in events if event[0] != "EXPIRED"] == [
        ("HIT", "Q1"),
        ("QUOTED", "Q2"),
    ]
    with pytest.raises(UserError, match="no partition 7"):
        replay(dialogs, "--from", "7@0")
    with pytest.raises(UserError, match="before it starts"):
        replay(dialogs, "--from", "3", "--to", "1")
    assert "holds no records" in replay(dialogs, "--from", "-1m").err


def test_a_record_stamped_far_ahead_does_not_hide_what_follows_it(app):
    app.create_raw(1)
    quotes = [message(n * 1000, "BANK>FUND", "S", f"117=Q{n}|55=S{n}|132=1") for n in range(8)]
    send(app, [message(0, "A>B", "0")._replace(time=at(1e6)), *quotes], partition=0)
    events = told(replay(app, "--from", when(2000), "--to", when(4000), "--warm-up", "0", *JSONL))
    assert [event[1] for event in events] == ["Q2", "Q3"]


def test_a_range_is_cut_where_most_records_agree(app):
    app.create_raw(1)
    quotes = [message(n, "BANK>FUND", "S", f"117=Q{n}|55=S{n}|132=1") for n in range(100)]
    for stray, seconds in ((5, 245), (52, -1000), (77, -1000)):
        quotes[stray] = quotes[stray]._replace(time=at(seconds))
    send(app, quotes, partition=0)
    events = told(replay(app, "--from", when(30), "--to", when(90), *JSONL))
    assert [event[1] for event in events] == [f"Q{n}" for n in range(30, 90)]


def test_a_range_that_ends_in_a_transaction_marker_ends(app):
    app.create_raw(PARTITIONS)
    producer = app.producer(transactional_id=f"{app.names.app_id}.source")
    producer.init_transactions(60)
    for name, end in (("KEPT", producer.commit_transaction), ("LOST", producer.abort_transaction)):
        producer.begin_transaction()
        producer.produce(app.raw, message(0, "B>F", "S", f"117={name}|55=A|132=1").data, None, 0)
        producer.flush(60)
        end(60)
    assert told(replay(app, "--from", "earliest", *JSONL))[0][:2] == ("QUOTED", "KEPT")
    assert "1 message," in replay(app, "--from", "earliest").err


def test_a_fed_log_gives_what_the_file_does(either_app, tmp_path):
    log = tmp_path / "fix.log"
    log.write_bytes(b"\n".join(sent.data for sent in simulate(start=NOON, rate=20, seconds=15)))
    either_app.create_raw(PARTITIONS)
    assert either_app.command("feed", log).returncode == 0
    from_topic = replay(either_app, "--from", "-1h", *JSONL).lines()
    assert len(from_topic) > 200
    assert without_source(from_topic) == without_source(replay(either_app, log, *JSONL).lines())


def test_trace_and_report_read_a_range(dialogs, tmp_path):
    flags = ["--from", when(60), "--to", when(100), "--config", dialogs.config]
    timeline = subprocess.run([*PRODUCT, "trace", "O1", *flags], capture_output=True, check=True)
    assert re.findall(rb"REQUESTED|QUOTED|HIT", timeline.stdout) == [
        b"REQUESTED",
        b"QUOTED",
        b"HIT",
    ]
    assert f"{dialogs.raw}[0]@2".encode() in timeline.stdout

    page = tmp_path / "report.html"
    subprocess.run([*PRODUCT, "report", "--output", page, *flags], check=True)
    assert "BANK" in page.read_text(encoding="utf-8")
