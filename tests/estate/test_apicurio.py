"""Apicurio, which matches schemas by their exact text."""

import json
import subprocess
from pathlib import Path

import pytest
from confluent_kafka.schema_registry import Schema, SchemaRegistryClient

from tests.avro.test_java_avro import AVRO
from tests.fix.decoder import java_classpath
from tests.kafka.app import App
from tests.kafka.messages import now, quote

pytestmark = pytest.mark.estate


@pytest.fixture
def app(broker, apicurio, app_id, tmp_path):
    with App(broker, app_id, tmp_path, registry={"url": apicurio}) as application:
        application.create_raw(1)
        yield application


def schema_files(app: App) -> dict[str, Path]:
    """By subject."""
    assert app.command("schemas", "--output", app.folder).returncode == 0
    outputs = app.names.outputs(app.blueprint().catalog.names.values())
    return {f"{topic}-value": app.folder / f"{name}.avsc" for topic, name in outputs.items()}


def publish_a_quote(app: App) -> None:
    app.start()
    app.send(quote(now(), "Q1", 3600))
    app.wait_for(lambda: app.read(app.names.lifecycle), "an event")
    app.stop()
    assert '"quote_id":"Q1"' in app.command("tail", "--no-follow", "--format", "jsonl").stdout


@pytest.mark.parametrize("version", [1, 2])
def test_java_clients_find_what_the_service_registers(app, apicurio, version):
    app.configure(record_version=version)
    checkup = app.command("doctor")
    assert checkup.returncode == 0 and "no schema is incompatible" in checkup.stdout, checkup.stdout
    publish_a_quote(app)

    files = schema_files(app)
    program = Path(__file__).with_name("java") / "PrintSchemas.java"
    java = ["java", "-Dfile.encoding=UTF-8", "-cp", java_classpath(*AVRO), program]
    texts = subprocess.check_output([*java, *files.values()], encoding="utf-8").splitlines()
    client = SchemaRegistryClient({"url": apicurio})
    for subject, text in zip(files, texts, strict=True):
        assert client.lookup_schema(subject, Schema(text, "AVRO")).schema_id


@pytest.mark.parametrize(
    "spell", [str, lambda file: json.dumps(json.loads(file))], ids=["by hand", "by the release"]
)
def test_schemas_that_are_there_already_are_found(app, apicurio, spell):
    client = SchemaRegistryClient({"url": apicurio})
    for subject, file in schema_files(app).items():
        client.register_schema(subject, Schema(spell(file.read_text()), "AVRO"))
    app.configure(registry={"url": apicurio, "auto_register": False})
    publish_a_quote(app)


def test_doctor_finds_an_incompatible_schema(app, apicurio):
    client, subject = SchemaRegistryClient({"url": apicurio}), f"{app.names.outcomes}-value"
    other = {"type": "record", "name": "Outcome", "fields": [{"name": "outcome", "type": "long"}]}
    client.register_schema(subject, Schema(json.dumps(other), "AVRO"))
    client.set_compatibility(subject, "BACKWARD")
    checkup = app.command("doctor")
    assert checkup.returncode == 1 and "holds incompatible schemas" in checkup.stdout
