"""The service with a registry, on a real broker."""

import json
import re
from itertools import islice

import pytest
from confluent_kafka.schema_registry import SchemaRegistryClient
from confluent_kafka.schema_registry.avro import AvroDeserializer
from confluent_kafka.serialization import MessageField, SerializationContext

from streams import simulator
from streams.avro.files import render
from streams.kafka.client.names import Names
from streams.settings import load_settings
from streams.settings.build import build_blueprint
from tests.kafka.messages import hit, now, quote
from tests.support.processes import wait_for
from tests.support.product import (
    RunningService,
    committed_values,
    http_get,
    keyed_by_sender,
    quote_streams,
    send,
    variables,
)
from tests.support.registry import Registry

OTHER_SCHEMA = {"type": "record", "name": "Other", "fields": [{"name": "n", "type": "long"}]}


def application(broker, app_id, registry):
    return variables(
        bootstrap_servers=broker.bootstrap_servers,
        app_id=app_id,
        input_topic=broker.create_topic(f"{app_id}-raw"),
        metrics_port=0,
        registry__url=registry.url,
    )


def test_every_topic_is_readable_though_the_registry_was_down(broker, app_id, tmp_path):
    servers = broker.bootstrap_servers
    catalog = build_blueprint(load_settings()).catalog
    names = Names(app_id)
    outputs = names.outputs(catalog.names.values())
    one_of_each = [f"8=FIX.4.4|35={msg_type}|49=A|56=B|10=000|" for msg_type in catalog.names]
    traffic = [("odd", text.encode()) for text in ("not FIX", *one_of_each)]
    traffic += keyed_by_sender(islice(simulator.simulate(1, rate=10), 500))

    with Registry() as before:
        env = application(broker, app_id, before)
        service = RunningService(tmp_path / "log", env)
        service.wait_until_ready()
    with service:
        send(servers, f"{app_id}-raw", traffic)
        for topic in outputs:
            wait_for(lambda topic=topic: committed_values(servers, topic), f"records on {topic}")
        page = http_get(service.port, "/metrics")[1]
        assert re.search(r"trades_topic_in_use\S* 1", page) and "trade_records_total{" in page
        assert service.stop() == 0

    with Registry() as after:
        after.schemas, after.subjects = before.schemas, before.subjects
        assert set(after.subjects) == {f"{topic}-value" for topic in outputs}
        deserialize = AvroDeserializer(SchemaRegistryClient({"url": after.url}))
        for topic in outputs:
            context = SerializationContext(topic, MessageField.VALUE)
            records = [deserialize(value, context) for value in committed_values(servers, topic)]
            fields = {field["name"] for field in after.subjects[f"{topic}-value"][0]["fields"]}
            assert all(record.keys() == fields for record in records)

        env |= variables(registry__url=after.url)
        for topic in (names.expiry, names.outcomes, names.dead_letter, names.decoded("Quote")):
            tail = quote_streams("tail", topic, "--no-follow", "--format", "jsonl", env=env)
            assert tail.returncode == 0, tail.stderr
            lines = [json.loads(line) for line in tail.stdout.splitlines()]
            assert len(lines) == len(committed_values(servers, topic))


def test_a_replay_verifies_and_writes_in_the_registrys_format(broker, app_id, tmp_path):
    servers, copy = broker.bootstrap_servers, f"{app_id}-copy"
    with Registry() as registry:
        env = application(broker, app_id, registry)
        sent = b"8=FIX.4.4|35=S|49=A|56=B|117=Q1|55=X|132=1|62=20990101-00:00:00|10=000|"
        send(servers, f"{app_id}-raw", [("A", sent)])
        with RunningService(tmp_path / "log", env) as service:
            service.wait_until_ready()
            published = wait_for(lambda: committed_values(servers, f"{app_id}.lifecycle"), "it")
            assert service.stop() == 0

        verified = quote_streams("replay", "--from", "earliest", "--verify", env=env)
        assert verified.returncode == 0 and "1 event equal" in verified.stderr, verified.stderr
        written = quote_streams("replay", "--from", "earliest", "--output-app-id", copy, env=env)
        assert written.returncode == 0, written.stderr
        assert f"{copy}.lifecycle-value" in registry.subjects
    assert wait_for(lambda: committed_values(servers, f"{copy}.lifecycle"), "it") == published


def test_an_incompatible_schema_stops_the_start(broker, app_id):
    with Registry() as registry:
        registry.register(f"{app_id}.outcomes-value", OTHER_SCHEMA)
        env = application(broker, app_id, registry)
        doctor, run = quote_streams("doctor", env=env), quote_streams("run", env=env)
    for result in (doctor, run):
        assert result.returncode == 1
        assert f"{app_id}.outcomes-value" in result.stdout + result.stderr
        assert "incompatible" in result.stdout + result.stderr


@pytest.mark.parametrize("auto_register", [False, True])
def test_a_registry_that_will_not_take_the_trade_costs_only_its_topic(
    broker, app_id, tmp_path, auto_register
):
    servers, blueprint = broker.bootstrap_servers, build_blueprint(load_settings())
    with Registry(writable=False) as registry:
        for topic, name in Names(app_id).needed_outputs(blueprint.catalog.names.values()).items():
            registry.register(f"{topic}-value", json.loads(render(blueprint.schemas()[name])))
        env = application(broker, app_id, registry)
        env |= variables(registry__auto_register=auto_register)
        send(servers, f"{app_id}-raw", [("", quote(now(), "TAKEN", 60)), ("", hit(now(), "TAKEN"))])
        with RunningService(tmp_path / "log", env) as service:
            service.wait_until_ready()
            events = f"{app_id}.lifecycle"
            wait_for(lambda: b"OTAKEN" in b"".join(committed_values(servers, events)), "the hit")
            page = http_get(service.port, "/metrics")[1]
            assert service.stop() == 0
        assert (tmp_path / "log").read_text().count("running without the trades topic") == 1
        assert re.search(r"trades_topic_in_use\S* 0", page)
        assert f"{app_id}.trades" not in broker.admin.list_topics(timeout=60).topics
        if not auto_register:
            doctor = quote_streams("doctor", env=env)
            assert doctor.returncode == 0 and "without its trades topic" in doctor.stdout


def test_files_registered_by_hand_are_found(broker, app_id, tmp_path):
    with Registry(writable=False) as registry:
        env = application(broker, app_id, registry) | variables(registry__auto_register=False)
        assert "auto_register is off" in quote_streams("run", env=env).stderr

        assert quote_streams("schemas", "--output", tmp_path, env=env).returncode == 0
        message_names = build_blueprint(load_settings()).catalog.names.values()
        for topic, name in Names(app_id).outputs(message_names).items():
            registry.register(f"{topic}-value", json.loads((tmp_path / f"{name}.avsc").read_text()))
        with RunningService(tmp_path / "log", env) as service:
            service.wait_until_ready()
