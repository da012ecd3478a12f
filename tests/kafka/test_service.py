"""The main job, on a real broker."""

import io
import json
import socket
import subprocess
import time
import urllib.request
from collections import Counter, defaultdict
from contextlib import suppress
from pathlib import Path

import fastavro
from confluent_kafka.admin import NewPartitions
from fastavro.schema import fingerprint, to_parsing_canonical_form

from streams.avro.reader import to_json
from streams.logs import read_logs
from streams.simulator import simulate
from tests.kafka.app import PRODUCT, App, logged
from tests.kafka.messages import NOON, SECOND, fix, hit, now, quote

SCHEMAS = Path(__file__).parents[2] / "schemas"


def write_log(log: Path, seed: int, seconds: int) -> list[bytes]:
    """Simulated traffic, and days later a heartbeat, by which every deadline has passed."""
    traffic = [sent.data for sent in simulate(seed, start=NOON, rate=30, seconds=seconds)]
    traffic.append(fix(NOON + 200_000 * SECOND, "END>END", "0"))
    log.write_bytes(b"\n".join(traffic))
    return traffic


def by_link(events: list[dict]) -> dict[frozenset, list[dict]]:
    """Each link's events in order, without the one field that tells a file from a topic."""
    links = defaultdict(list)
    for event in events:
        links[frozenset((event["requester"], event["quoter"]))].append(event | {"source": None})
    return links


def replayed(app: App, log: Path) -> dict[frozenset, list[dict]]:
    """With only the fields of version 1, which the topic has."""
    result = app.command("replay", "--format", "jsonl", log)
    assert result.returncode == 0, result.stderr
    fields = json.loads((SCHEMAS / "LifecycleEvent.avsc").read_text())["fields"]
    events = map(json.loads, result.stdout.splitlines())
    return by_link([{field["name"]: event[field["name"]] for field in fields} for event in events])


def published(app: App) -> dict[frozenset, list[dict]]:
    return by_link([json.loads(to_json(event)) for event in app.events()])


def read_with_fastavro_alone(app: App) -> Counter[tuple[str, str]]:
    schemas = {}
    for path in SCHEMAS.glob("*.avsc"):
        schema = fastavro.parse_schema(json.loads(path.read_text()))
        digest = fingerprint(to_parsing_canonical_form(schema), "CRC-64-AVRO")
        schemas[b"\xc3\x01" + bytes.fromhex(digest)] = (path.stem, schema)
    prefix = f"{app.names.app_id}."
    topics = {name for name in app.broker.admin.list_topics().topics if name.startswith(prefix)}
    found = Counter()
    for record in app.read(*topics - {app.raw, app.names.by_link, app.names.changelog}):
        name, schema = schemas[record.value()[:10]]
        body = io.BytesIO(record.value()[10:])
        fastavro.schemaless_reader(body, schema)
        assert not body.read()
        found[record.topic().removeprefix(prefix), name] += 1
    return found


def test_two_processes_on_a_topic_keyed_by_sender_equal_a_file_replay(app, tmp_path):
    app.create_raw(6)
    processes = [app.start(), app.start()]
    app.wait_for(lambda: all(logged(p, "running") for p in processes), "both to have partitions")
    log = tmp_path / "traffic.log"
    traffic = write_log(log, seed=7, seconds=30)

    # One transaction, so that a pause in this test cannot pass for a silence in the traffic.
    producer = app.producer(transactional_id=app.raw, partitioner="murmur2_random")
    producer.init_transactions(60)
    producer.begin_transaction()
    moment = 0
    for entry in read_logs([log], app.blueprint().data_tags):
        moment = max(moment + 1, entry.log_time // 1000)
        producer.produce(app.raw, entry.frame.original, entry.header.sender, timestamp=moment)
    producer.produce(app.raw, b"not FIX", timestamp=moment)
    producer.commit_transaction(60)
    app.wait_until_drained()
    app.stop()

    assert len({record.partition() for record in app.read(app.raw)}) >= 4
    assert published(app) == replayed(app, log)
    found = read_with_fastavro_alone(app)
    assert found["lifecycle", "LifecycleEvent"] > 500
    assert found["dead-letter", "DeadLetter"] == 1
    assert found["fix.Quote", "Quote"] == sum(b"\x0135=S\x01" in data for data in traffic)
    assert found["expiry", "LifecycleEvent"] and found["outcomes", "Outcome"]


def test_a_quote_expires_in_silence_and_a_hit_joins_across_a_restart(either_app):
    app = either_app
    app.create_raw()
    first = app.start()
    request = fix(now(), "FUND>BANK", "R", "131=RQ1|146=1|55=LONG")
    app.send(request, quote(now(), "LONG", 3600, more="131=RQ1"), quote(now(), "SHORT", 1))
    app.wait_for_events(4)
    assert [event["quote_id"] for event in app.decoded(app.names.expiry)] == ["SHORT"]
    port = logged(first, "starting")[0]["metrics_port"]

    def counted() -> bool:
        with urllib.request.urlopen(f"http://127.0.0.1:{port}/metrics") as page:
            return 'type="EXPIRED"} 1.0' in page.read().decode()

    app.wait_for(counted, "the expiry to be counted")
    assert first.stop() == 0

    app.send(hit(now(), "LONG"))
    app.start()
    *_, last = events = app.wait_for_events(5)
    assert len(events) == 5
    assert (last["type"], last["quote_req_id"], last["flags"]) == ("HIT", "RQ1", [])


def test_a_new_application_on_an_old_backlog_does_not_jump_to_now(either_app):
    app = either_app
    app.create_raw(1)
    app.send(quote(NOON, "SHORT", 1), quote(NOON, "LONG", 3600), timestamp=NOON // 1000)
    app.start()
    app.wait_for_events(3)
    app.send(hit(NOON + 600 * SECOND, "LONG"), timestamp=NOON // 1000 + 600_000)
    events = app.wait_for_events(4)
    assert [(event["type"], event["quote_id"]) for event in events[2:]] == [
        ("EXPIRED", "SHORT"),
        ("HIT", "LONG"),
    ]


def test_the_sequencer_takes_on_new_raw_partitions(app):
    app.create_raw(1)
    app.start()
    app.send(quote(now(), "Q1", 3600))
    app.wait_for_events(1)
    app.broker.admin.create_partitions([NewPartitions(app.raw, 2)])[app.raw].result()
    app.wait_for(lambda: len(app.ends(app.raw)) == 2, "the new partition")
    app.send(hit(now(), "Q1"), partition=1)
    assert [event["type"] for event in app.wait_for_events(2)] == ["QUOTED", "HIT"]


def test_a_second_process_on_a_host_finds_another_metrics_port(app):
    app.configure(metrics_port=None)
    app.create_raw(1)
    with socket.socket() as taken:
        with suppress(OSError):  # then it is taken already
            taken.bind(("127.0.0.1", 9464))
            taken.listen()
        process = app.start()
        [warning] = app.wait_for(lambda: logged(process, "the default metrics port is taken"), "it")
    assert warning["using"] not in (0, 9464)
    app.wait_for(lambda: logged(process, "running"), "the service to run all the same")


def test_a_fed_file_gives_the_events_of_its_replay(either_app, tmp_path):
    app = either_app
    log = tmp_path / "traffic.log"
    traffic = write_log(log, seed=3, seconds=10)
    result = app.command("feed", log)
    assert result.returncode == 0 and f"Created the topic {app.raw}" in result.stderr
    app.start()
    expected = replayed(app, log)
    app.wait_for_events(sum(map(len, expected.values())))
    assert published(app) == expected
    raw = app.read(app.raw)
    assert sum(bool(record.value()) for record in raw) == len(traffic)
    assert min(record.timestamp()[1] for record in raw) * 1000 > now() - 600 * SECOND


def test_a_slow_feed_does_not_let_time_run_ahead_of_the_file(either_app):
    app = either_app
    app.create_raw()
    app.start()
    command = [*PRODUCT, "feed", "--config", app.config, "-"]
    with subprocess.Popen(command, stdin=subprocess.PIPE) as feed:
        feed.stdin.write(quote(NOON, "Q1", 0.2) + b"\n" + quote(NOON, "Q2", 1) + b"\n")
        feed.stdin.flush()
        app.wait_for_events(2)
        time.sleep(3)  # well past the deadline and its grace
        feed.stdin.write(hit(NOON + 100_000, "Q1") + b"\n")
    assert feed.returncode == 0
    assert [(event["type"], event["quote_id"]) for event in app.wait_for_events(4)[2:]] == [
        ("HIT", "Q1"),
        ("EXPIRED", "Q2"),
    ]
