"""`quote-streams doctor` against a real broker. The security tests cover its permission checks."""

import re

import pytest
from confluent_kafka import Producer

from tests.kafka.messages import NOON, SECOND, fix
from tests.learning.support import read_cases
from tests.support.product import quote_streams, send, variables


@pytest.fixture
def doctor(broker, app_id):
    def run(*args, **settings):
        env = variables(
            bootstrap_servers=broker.bootstrap_servers,
            app_id=app_id,
            input_topic=f"{app_id}-raw",
            **settings,
        )
        return quote_streams("doctor", *args, env=env)

    return run


def test_before_the_first_start_it_samples_and_creates_nothing(broker, app_id, doctor):
    raw = broker.create_topic(f"{app_id}-raw")
    messages = [
        b"too old to be sampled",
        b"8=FIX.4.4|35=S|49=BANK_PX|56=US|117=Q1|10=000|",
        b"8=FIX.4.4|35=D|49=US|56=BANK\x1b[2J|117=Q1|11=C1|10=000|",
    ]
    send(broker.bootstrap_servers, raw, [("key", message) for message in messages])

    result = doctor("--sample", "2")

    assert result.returncode == 0, result.stdout + result.stderr
    assert "Of 2 messages, 2 decode" in result.stdout
    assert "[parties]" in result.stdout
    assert "\x1b" not in result.stdout
    assert result.stderr == "0 problems, 1 warning.\n"
    assert [name for name in broker.admin.list_topics().topics if app_id in name] == [raw]


def test_a_missing_input_topic(doctor):
    result = doctor()
    assert result.returncode == 1
    assert "does not exist" in result.stdout
    assert "Schema registry" in result.stdout


@pytest.mark.parametrize(
    ("topic", "partitions", "policy", "complaint"),
    [
        ("changelog", 1, "delete", "cleanup.policy=compact"),
        ("changelog", 2, "compact", "partition count"),
        ("lifecycle", 1, "compact", "only the last event"),
    ],
)
def test_a_topic_with_wrong_settings(broker, app_id, doctor, topic, partitions, policy, complaint):
    broker.create_topic(f"{app_id}-raw")
    broker.create_topic(f"{app_id}.{topic}", partitions, {"cleanup.policy": policy})
    result = doctor(keyed_by_link=True)
    assert result.returncode == 1
    assert complaint in result.stdout


@pytest.mark.parametrize(
    ("config", "warning"),
    [({"cleanup.policy": "compact"}, "is compacted"), ({"retention.ms": "60000"}, "only 60 s")],
)
def test_an_input_topic_that_may_lose_messages(broker, app_id, doctor, config, warning):
    broker.create_topic(f"{app_id}-raw", 1, config)
    assert warning in " ".join(doctor().stdout.split())


def test_one_busy_partition_fills_the_sample(broker, app_id, doctor):
    raw = broker.create_topic(f"{app_id}-raw", 4)
    send(broker.bootstrap_servers, raw, [("key", b"8=FIX.4.4|35=0|49=A|56=B|10=000|")] * 10)
    assert "Of 8 messages" in doctor("--sample", "8").stdout


def test_wrong_timestamps_and_a_session_with_no_key(broker, app_id, doctor):
    raw = broker.create_topic(f"{app_id}-raw", 2)
    with Producer({"bootstrap.servers": broker.bootstrap_servers}) as producer:
        for number, moment in enumerate(range(NOON, NOON + 50 * SECOND, SECOND)):
            for route, partition, timestamp in [
                ("RIGHT>US", 0, -1 if number == 20 else moment // 1000),
                ("FAST>US", 0, moment // 1000 + 10_000),
                ("SPREAD>US", number % 2, moment // 1000),
            ]:
                producer.produce(raw, fix(moment, route, "0"), None, partition, timestamp=timestamp)
        assert producer.flush(60) == 0
    said = doctor().stdout
    assert re.search(r"4\d from FAST>US \(the last 10\.0 s ahead\)", said), said
    assert "1 from RIGHT>US" in said
    assert "SPREAD>US is on 2" in said


@pytest.mark.chaos
def test_a_transaction_left_open_on_the_input(broker, app_id, doctor):
    raw = broker.create_topic(f"{app_id}-raw")
    producer = Producer({"bootstrap.servers": broker.bootstrap_servers, "transactional.id": app_id})
    producer.init_transactions(60)
    producer.begin_transaction()
    producer.produce(raw, b"never committed")
    producer.flush(60)
    assert "cannot be read to its end" in " ".join(doctor().stdout.split())


def test_a_topic_teaches_what_its_log_does(broker, app_id, doctor, tmp_path):
    case = next(one for one in read_cases("advice.cases") if "names-the-quote" in one.name)
    raw = broker.create_topic(f"{app_id}-raw")
    send(broker.bootstrap_servers, raw, [("key", message) for message in case.messages])
    (tmp_path / "log").write_bytes(b"\n".join(case.messages))

    doctor("--write-config", str(tmp_path / "topic.toml"))
    doctor(str(tmp_path / "log"), "--write-config", str(tmp_path / "log.toml"))
    env = variables(bootstrap_servers=broker.bootstrap_servers, input_topic=raw)
    replayed = quote_streams("replay", "--from", "earliest", "--learn", env=env)

    assert "copy = {117 = 9017}" in (tmp_path / "topic.toml").read_text()
    assert (tmp_path / "topic.toml").read_text() == (tmp_path / "log.toml").read_text()
    assert "5 TRADED" in replayed.stderr
