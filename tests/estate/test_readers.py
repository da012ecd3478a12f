"""Flink and ClickHouse read the service's topics with the SQL that `tables` prints.

Every field of every record must be what fastavro reads from the same topic.
"""

import json
import re
import subprocess
from contextlib import closing
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from itertools import islice
from pathlib import Path

import pytest

from streams import simulator
from streams.kafka.wire_format import record_reader
from streams.settings import load_settings
from tests.fix.decoder import java_classpath
from tests.kafka.app import App
from tests.kafka.messages import SECOND, fix, hit, now, quote

pytestmark = [pytest.mark.estate, pytest.mark.parametrize("version", [1, 2])]

PARTS = "clients table-api-java table-runtime table-planner-loader connector-base avro"
FLINK = [f"org.apache.flink:flink-{part}:2.2.1" for part in PARTS.split()]
FLINK.append("org.apache.flink:flink-connector-kafka:5.0.0-2.2")
PRICE = "12345678901234567890.123456789012345678"  # every digit that a decimal has
EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


def published(app: App, engine: str) -> tuple[str, dict[str, list[dict]]]:
    """Run the service. Returns the SQL, and the records of each topic that it reads."""
    moment = now() - 600 * SECOND
    fill = f"11=OX|37=1|17=1|150=F|39=2|54=1|32=100|31={PRICE}|64=20310102|151=0"
    trade = [quote(moment, "X", 9), hit(moment, "X"), fix(moment, "BANK>FUND", "8", fill)]
    legs = "555=2|600=A|624=1|687=5|588=20310102|600=B|624=2|687=5|588=20310203"
    trade += [quote(moment, "Y", 9), fix(moment, "FUND>BANK", "AB", f"11=OY|117=Y|54=B|{legs}")]
    traffic = islice(simulator.simulate(1, start=moment), 400)
    app.create_raw(1)
    app.send(*trade, *(sent.data for sent in traffic))
    app.start()
    app.wait_until_drained()
    app.stop()

    sql = app.command("tables", engine).stdout
    settings, blueprint = load_settings(app.config), app.blueprint()
    tables = {}
    for topic, name in app.names.outputs([]).items():
        if f"'{topic}'" in sql:
            reader = record_reader(settings, blueprint, name)
            records = [reader.read(record.value())[1] for record in app.read(topic)]
            assert records, topic
            tables[topic] = records
    assert len(tables) == len(app.names.outputs([])) - 2  # all but expiries and dead letters
    assert Decimal(PRICE) in [event["price"] for event in next(iter(tables.values()))]
    trades = tables[app.names.trades]
    assert Decimal(PRICE) in [one["traded_price"] for one in trades]
    assert all(any(one[part] for one in trades) for part in ("panel", "legs", "hit_at"))
    return sql, tables


def table_of(topic: str) -> str:
    return re.sub(r"\W", "_", topic)


def like(expected, found):
    """A value from the engine's JSON, as the type that fastavro gave."""
    match expected:
        case dict():
            return {name: like(value, found[name]) for name, value in expected.items()}
        case list():
            return [like(*pair) for pair in zip(expected, found, strict=True)]
        case datetime() if isinstance(found, int):
            return EPOCH + timedelta(microseconds=found)
        case datetime():
            return datetime.fromisoformat(found).replace(tzinfo=UTC)
        case date():
            return date.fromisoformat(found)
    return found


def assert_same(records: list[dict], lines: list[str]) -> list[dict]:
    rows = [json.loads(line, parse_float=Decimal) for line in lines]
    assert like(records, rows) == records
    return rows


def test_flink(broker, app_id, tmp_path, version):
    with App(broker, app_id, tmp_path, plain_avro=True, record_version=version) as app:
        sql, tables = published(app, "flink")
        bounded = "/*+ OPTIONS('scan.bounded.mode' = 'latest-offset') */"
        sql += "".join(f"SELECT * FROM {table_of(topic)} {bounded};" for topic in tables)
        (tmp_path / "tables.sql").write_text(sql)
        program = Path(__file__).with_name("java") / "RunSql.java"
        java = ["java", "-XX:TieredStopAtLevel=1", "-cp", java_classpath(*FLINK), program]
        result = subprocess.run([*java, tmp_path / "tables.sql"], capture_output=True, text=True)
    assert result.returncode == 0, result.stderr[:3000]
    lines = iter(result.stdout.splitlines())
    for records in tables.values():
        rows = assert_same(records, list(islice(lines, len(records))))
        for record, row in zip(records, rows, strict=True):
            error = record["time"] - like(record["time"], row["time_ts"])
            assert timedelta(0) <= error < timedelta(milliseconds=1)
    assert not list(lines)


def test_clickhouse(broker, apicurio, app_id, tmp_path, version):
    """Embedded ClickHouse cannot start a Kafka engine, so the test fills each queue."""
    from chdb.session import Session

    with (
        App(broker, app_id, tmp_path, registry={"url": apicurio}, record_version=version) as app,
        closing(Session(str(tmp_path / "clickhouse"))) as clickhouse,
    ):
        sql, tables = published(app, "clickhouse")
        for statement in sql.split(";")[:-1]:
            clickhouse.query(f"EXPLAIN AST {statement}")
            clickhouse.query(re.sub(r"Kafka SETTINGS.*", "Null", statement, flags=re.DOTALL))
        for topic, records in tables.items():
            table, file = table_of(topic), tmp_path / topic
            file.write_bytes(b"".join(record.value() for record in app.read(topic)))
            clickhouse.query(
                f"INSERT INTO {table}_queue FROM INFILE '{file}' "
                f"SETTINGS format_avro_schema_registry_url = '{apicurio}' FORMAT AvroConfluent"
            )
            key = next(iter(records[0]))
            latest = {record[key]: record for record in records}
            rows = clickhouse.query(f"SELECT * FROM {table} FINAL ORDER BY {key}", "JSONEachRow")
            assert_same([latest[one] for one in sorted(latest)], rows.bytes().decode().splitlines())
