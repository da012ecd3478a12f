"""`tail` and `simulate --live`, on a real broker."""

import json
import time

from confluent_kafka import Consumer, Producer, TopicPartition
from confluent_kafka.admin import AdminClient, NewTopic

from streams.fix.framing.frames import Frame
from streams.fix.framing.header import read_header
from streams.fix.source import file_line
from streams.pipeline import Pipeline
from streams.settings import Settings
from streams.settings.build import build_blueprint
from tests.cli.command import run
from tests.fix.forms import DATA_TAGS, quote
from tests.support.processes import Child, wait_for
from tests.support.product import COMMAND, send


def outputs(quote_id: bytes) -> dict[str, bytes]:
    blueprint = build_blueprint(Settings())
    pipeline = Pipeline(blueprint)
    data = quote(quote_id=quote_id)
    pipeline.process(Frame(data, data), file_line("log", 1), 0, time.time_ns() // 1000)
    output = pipeline.take()
    event = output.events[0].to_avro(blueprint.prefix("LifecycleEvent"), 1)
    return {"lifecycle": event, "fix.Quote": output.records[0].value}


def test_tail_prints_what_was_committed(broker, app_id):
    servers = {"bootstrap.servers": broker.bootstrap_servers}
    admin = AdminClient(servers)
    topics = [NewTopic(f"{app_id}.{name}", 2) for name in ("lifecycle", "fix.Quote")]
    for created in admin.create_topics(topics).values():
        created.result()
    producer = Producer({**servers, "transactional.id": app_id})
    producer.init_transactions()
    for quote_id, end in (
        (b"UNDONE", producer.abort_transaction),
        (b"KEPT", producer.commit_transaction),
    ):
        producer.begin_transaction()
        producer.produce(f"{app_id}.lifecycle", b"not avro", partition=0)
        for name, value in outputs(quote_id).items():
            producer.produce(f"{app_id}.{name}", value, partition=0)
        producer.flush()
        end()

    def tail(*arguments: str) -> tuple[str, str]:
        where = ("--app-id", app_id, "--bootstrap-servers", broker.bootstrap_servers)
        return run("tail", *arguments, "--no-follow", *where)

    table, notes = tail()
    assert "KEPT" in table
    assert "UNDONE" not in table
    assert notes.count("not Avro") == 1
    assert " QuoteID=KEPT " in tail("Quote")[0]
    assert json.loads(tail("Quote", "--format", "jsonl")[0])["QuoteID"] == "KEPT"
    assert "Asia/Tokyo" in tail("--type", "QUOTED", "--timezone", "Asia/Tokyo")[0]
    assert tail("--type", "HIT")[0] == tail("Quote", "--party", "NOBODY")[0] == ""


def test_tail_follows_from_the_next_record(broker, app_id, tmp_path):
    servers, topic = broker.bootstrap_servers, broker.create_topic(f"{app_id}.lifecycle")
    send(servers, topic, [("", outputs(b"BEFORE")["lifecycle"])])
    command = [*COMMAND, "tail", "--app-id", app_id, "--bootstrap-servers", servers]
    with Child(command, tmp_path / "log") as tail:
        wait_for(lambda: tail.check_running() or "Following" in tail.output(), "tail to start")
        send(servers, topic, [("", outputs(b"AFTER")["lifecycle"])])
        wait_for(lambda: tail.check_running() or "AFTER" in tail.output(), "the new record")
    assert "BEFORE" not in tail.output()


def test_live_traffic_reaches_a_new_topic_stamped_with_the_present(broker, app_id):
    began = time.time()
    where = ("--bootstrap-servers", broker.bootstrap_servers, "--input-topic", app_id)
    run("simulate", "--live", "--count", 200, "--rate", 1000, *where)
    consumer = Consumer({"bootstrap.servers": broker.bootstrap_servers, "group.id": app_id})
    consumer.assign([TopicPartition(app_id, partition, 0) for partition in range(6)])
    records = consumer.consume(200, 60)
    consumer.close()
    assert len(records) == 200
    for record in records:
        sent = read_header(record.value(), DATA_TAGS).time / 1e6
        assert began - 0.01 <= sent <= record.timestamp()[1] / 1e3 + 0.01
