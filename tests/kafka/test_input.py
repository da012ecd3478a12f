"""The input as firms have it: in envelopes, on several topics, and after a long stop."""

import base64
import sys
from contextlib import closing

import pytest
from confluent_kafka import TopicPartition

from streams.fix.framing.wire import with_envelope
from streams.kafka.log.checkpoint import decode_checkpoint
from tests.fix.forms import as_connect, as_logstash
from tests.kafka.app import App
from tests.kafka.messages import SECOND, fix, hit, now, quote

SEQUENCER_ALONE = (
    sys.executable,
    "-c",
    "from streams.cli import main; from streams.kafka.worker.restore import Restore;"
    "Restore.poll = lambda restore: False; main()",
)


def test_envelopes_are_opened_and_no_password_gets_out(app):
    logon = fix(now(), "FUND>BANK", "A", "98=0|108=30|554=opensesame")
    no_type = with_envelope(b"FIX.4.4", b"49=FUND\x01554=opensesame\x01")
    app.create_raw(1)
    app.send(*map(as_connect, (logon, no_type, logon[30:], quote(now(), "B", 3600))))
    app.send(as_logstash(quote(now(), "A", 3600)))
    app.start()
    app.wait_for_events(2)
    assert sorted(one["QuoteID"] for one in app.decoded(app.names.decoded("Quote"))) == ["A", "B"]
    assert len(app.read(app.names.dead_letter)) == 2
    stored = b"".join(
        record.value() for record in app.read(app.names.dead_letter, app.names.by_link)
    )
    assert b"sesame" not in stored
    for shift in range(3):
        assert base64.b64encode(b"opensesame"[shift:][:6]) not in stored


def worked(app: App):
    with closing(app.consumer([], group=app.names.worker_group)) as consumer:
        (place,) = consumer.committed([TopicPartition(app.names.by_link, 0)], timeout=20)
    return decode_checkpoint(place.offset, place.metadata or "")


def work_until_idle(app: App) -> None:
    app.create_raw(1)
    app.start()
    sent = now()
    app.send(quote(sent, "Q1", 3600))
    app.wait_for(lambda: (worked(app).worked_until or 0) > sent + 2 * SECOND, "ticks")
    app.stop()


def sequence_alone(app: App, *messages: bytes) -> None:
    """By-link gets what no worker reads, as it can at any stop. Then retention takes it all."""
    place, unread = (app.names.by_link, 0), worked(app).offset + 4
    app.send(*messages)
    app.start(program=SEQUENCER_ALONE)
    app.wait_for_offsets(app.names.sequencer_group, {(app.raw, 0): 1 + len(messages)})
    app.wait_for(lambda: app.ends(app.names.by_link)[place] > unread, "more on by-link")
    app.stop()
    emptied = TopicPartition(*place, app.ends(app.names.by_link)[place])
    for answer in app.broker.admin.delete_records([emptied]).values():
        answer.result()


def test_it_starts_after_retention_has_deleted_only_ticks(app):
    work_until_idle(app)
    sequence_alone(app)
    assert "offsets and state belong together" in app.command("doctor").stdout
    app.send(hit(now(), "Q1"))
    app.start()
    assert [(e["type"], e["flags"]) for e in app.wait_for_events(2)] == [
        ("QUOTED", ["UNSOLICITED"]),
        ("HIT", []),
    ]


@pytest.mark.chaos
def test_it_refuses_after_retention_has_deleted_a_message(app):
    work_until_idle(app)
    sequence_alone(app, hit(now(), "Q1"))
    assert "retention deleted it unread" in app.command("doctor").stdout
    assert "retention deleted it unread" in app.refusal()


def test_several_topics_are_one_log(app):
    sent, extra = now() - 60 * SECOND, f"{app.raw}.extra"
    outbound = app.broker.create_topic(f"{app.raw}.out", 2)
    app.create_raw(3)
    app.configure(input_topic=[app.raw, outbound])
    for n in range(6):
        at = sent + n * SECOND
        app.send(quote(at, f"Q{n}", 0.5), partition=n % 3, timestamp=at // 1000)
        at += SECOND // 10
        app.send(hit(at, f"Q{n}"), topic=outbound, partition=n % 2, timestamp=at // 1000)
    app.start()
    events = app.wait_for_events(12)
    app.stop()
    assert [(e["type"], e["flags"], *list(e["source"].values())[:3]) for e in events] == [
        event
        for n in range(6)
        for event in (
            ("QUOTED", ["UNSOLICITED"], app.raw, n % 3, n // 3),
            ("HIT", [], outbound, n % 2, n // 2),
        )
    ]
    checkup = app.command("doctor")
    assert checkup.returncode == 0 and f"{outbound} exists" in checkup.stdout, checkup.stdout
    assert "12 events equal" in app.command("replay", "--from", "-1h", "--verify").stderr
    assert "several topics" in app.command("replay", "--from", "3").stderr

    app.configure(input_topic=[extra, outbound, app.raw])
    assert f"{extra} does not exist" in app.refusal()
    app.send(quote(now(), "Q6", 3600), topic=app.broker.create_topic(extra))
    app.start()
    assert [e["quote_id"] for e in app.wait_for_events(13)[12:]] == ["Q6"]
