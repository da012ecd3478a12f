"""No record stops the service, and no password leaves the raw topic."""

import gzip
import random
from collections import Counter

import pytest

from streams.kafka.log.raw import FEED_HEADER
from streams.kafka.worker.loop import TRANSACTION_RECORDS
from tests.kafka.messages import NOON, SECOND, fix, hit, now, quote
from tests.support.broker import KAFKA_VERSION

BROKER_LIMIT = 1_048_588


def test_no_record_causes_a_crash_loop(either_app):
    app = either_app
    any_time = {"message.timestamp.after.max.ms": str((1 << 63) - 1)}
    if KAFKA_VERSION.startswith("3."):  # it takes any time by default
        any_time = {}
    app.create_raw(1, {"max.message.bytes": str(4 << 20), **any_time})
    app.start()
    overhead = len(quote(now(), "BIG", 3600, more="58=" + "x" * 1_000_000)) - 1_000_000
    long_id = "Q" * 400_000
    app.send(None, b"", random.Random(1).randbytes(5000), b"8=FIX.4.4\x01")
    app.send(b"", headers=[(FEED_HEADER, b"9" * 40)], timestamp=1 << 62)
    app.send(b"header name that is not UTF-8", headers=[(b"\xff\xfe", b"")])
    app.send(
        quote(now(), "BIG", 3600, more="58=" + "x" * (BROKER_LIMIT - 100 - overhead)),
        # Latin-1 doubles in size as UTF-8, so this fits the raw topic and its Avro fits nowhere.
        quote(now(), "WIDE", 3600, more="58=" + "~" * 700_000).replace(b"~", b"\xe9"),
        quote(now(), "HUGE", 3600, more="58=" + "x" * (3 << 20)),
        quote(now(), "LINK", 3600, route="B" * 600_000 + ">FUND"),
        quote(now(), long_id, 3600),
    )
    app.wait_until_drained()
    app.stop()
    app.send(hit(now(), "WIDE"), fix(now(), "FUND>BANK", "AJ", f"117={long_id}|694=6"))
    app.start()
    app.wait_until_drained()

    letters = app.decoded(app.names.dead_letter)
    assert {letter["source"]["offset"] for letter in letters} == set(range(9))
    assert {letter["reason"] for letter in letters[6:]} == {"OVER_LIMIT"}
    assert [(event["type"], event["flags"]) for event in app.events()[-2:]] == [
        ("HIT", []),
        ("PASSED", []),
    ]


def test_passwords_never_leave_the_raw_topic(either_app):
    app = either_app
    app.configure(extra_msg_types=["BE"])
    app.create_raw(1)
    secrets = "554=hunter2|925=hunter2|95=7|96=hunter2|1401=7|1402=hunter2|1403=7|1404=hunter2"
    logon = fix(now(), "FUND>BANK", "A", f"98=0|108=30|{secrets}")
    app.send(
        logon,
        logon[:-10],
        logon[40:],
        logon.replace(b"35=A\x01", b""),
        logon.replace(b"\x01", b"|"),
        gzip.compress(logon),
        logon.decode().encode("utf-16"),
        logon + quote(now(), "AFTER", 3600),
        fix(now(), "FUND>BANK", "BE", f"923=U1|924=1|553=me|{secrets}"),
        fix(now(), "FUND>BANK", "AJ", "117=UNKNOWN|694=1|554=hunter2"),
        fix(now(), "BANK>FUND", "j", "372=A|380=0|58=bad logon: 35=A 554=hunter2"),
        b"login with 554=hunter2 then " + quote(now(), "PREFIXED", 3600),
    )
    process = app.start()
    app.wait_until_drained()
    app.stop()

    topics = {t for t in app.broker.admin.list_topics().topics if t.startswith(app.names.app_id)}
    written = app.read(*topics - {app.raw}, isolation="read_uncommitted")
    for record in written:
        text = (record.key() or b"") + (record.value() or b"")
        assert b"hunter2" not in text.replace(b"\x00", b""), record.topic()
    assert "hunter2" not in process.output()
    assert {"AFTER", "PREFIXED"} <= {event["quote_id"] for event in app.events()}
    [user_request] = app.decoded(app.names.decoded("UserRequest"))
    assert user_request["Username"] == "me" and not user_request["warnings"]


@pytest.mark.chaos
@pytest.mark.timeout(3600)
def test_a_million_deadlines_at_once_go_in_bounded_transactions(app):
    """A transaction marker takes an offset, so gaps in the offsets show where each one ended."""
    count = 1_000_000
    app.configure(keyed_by_link=True, commit_interval="5s", kafka=None)
    app.create_raw(1)
    producer = app.producer(compression_type="lz4", queue_buffering_max_messages=count + 1)
    for number in range(count):
        value = quote(NOON, f"Q{number}", 86_400, route=f"BANK{number % 100}>FUND")
        producer.produce(app.raw, value, timestamp=NOON // 1000)
    later = NOON + 2 * 86_400 * SECOND
    producer.produce(app.raw, fix(later, "BANK0>FUND", "0"), timestamp=later // 1000)
    assert producer.flush(600) == 0
    app.start()
    app.wait_for_offsets(app.names.worker_group, {(app.raw, 0): count + 1}, timeout=3000)
    expiries = app.read(app.names.expiry)
    assert len({record.value() for record in expiries}) == len(expiries) == count
    sizes = Counter(record.offset() - number for number, record in enumerate(expiries))
    assert max(sizes.values()) <= TRANSACTION_RECORDS
