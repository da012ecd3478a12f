"""Apache Avro's Java library compiles the committed schemas and reads our records."""

import subprocess
from pathlib import Path

import pytest

from streams.avro.wire import single_object_prefix
from streams.fix.faults import Fault
from streams.fix.framing.frames import Frame
from streams.pipeline import Pipeline
from streams.records.dead_letter import DeadLetter
from streams.settings import Settings
from streams.settings.build import build_blueprint
from streams.simulator.traffic import DEFAULT_START, showcase
from tests.avro.released import committed
from tests.fix.decoder import SOURCE, java_classpath, stock
from tests.fix.fuzz import Fuzzer
from tests.support.tools import ROOT

AVRO = ("org.apache.avro:avro:1.12.2", "org.apache.avro:avro-compiler:1.12.2")


def sample_records() -> list[tuple[str, bytes]]:
    """Some of every schema, with awkward values and no prefix."""
    fuzzer, names = Fuzzer(seed=5), stock().catalog.names
    codec = stock().catalog.codec("", "")
    messages = [codec.parse(fuzzer.message()) for _ in range(300)]
    records = [
        (names[message.msg_type], codec.encode(message, SOURCE, b""))
        for message in messages
        if message.msg_type in names
    ]
    letter = DeadLetter(Fault.NOT_FIX, "Not FIX.", b"\xff\x00", SOURCE, None)
    return [*records, ("DeadLetter", letter.to_avro_within(b"", 1000)), *lifecycle_records()]


def lifecycle_records() -> list[tuple[str, bytes]]:
    pipeline = Pipeline(build_blueprint(Settings()))
    for sent in showcase(DEFAULT_START):
        assert pipeline.process(Frame(sent.data, sent.data), SOURCE, sent.time, sent.time)
    assert pipeline.finish(True)
    output = pipeline.take()
    by_name = {"LifecycleEvent": output.events, "Outcome": output.outcomes, "Trade": output.trades}
    return [(name, one.to_avro(b"", 1)) for name, records in by_name.items() for one in records]


@pytest.mark.timeout(600)
def test_generated_classes_read_and_rewrite_every_schemas_records(tmp_path):
    prefixes = {name: single_object_prefix(schema) for name, schema in committed().items()}
    records = [(name, (prefixes[name] + body).hex()) for name, body in sample_records()]
    assert {name for name, _ in records} == set(prefixes)
    result = subprocess.run(
        [
            *("java", "-XX:TieredStopAtLevel=1", "-cp", f"{java_classpath(*AVRO)}:{tmp_path}"),
            "-Dorg.apache.avro.SERIALIZABLE_PACKAGES=quotestreams",
            *(Path(__file__).with_name("java") / "CompileAndRead.java", ROOT / "schemas", tmp_path),
        ],
        input="".join(f"{name} {record}\n" for name, record in records),
        capture_output=True,
        text=True,
    )
    assert result.returncode == 0, result.stderr[-3000:]
    assert result.stdout.split() == [record for _, record in records]
