"""Table definitions for Flink SQL and ClickHouse, made from the schemas that the topics get."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from streams.avro.schema import Schema
from streams.errors import UserError
from streams.records.fields import TIME
from streams.settings import Settings

_TIMES = (TIME.avro, ["null", TIME.avro])


class Dialect(NamedTuple):
    simple: Mapping[str, str]  # by Avro's logical type, or else its type
    nullable: str
    required: str
    array: str
    record: str


FLINK = Dialect(
    {
        "string": "STRING",
        "bytes": "BYTES",
        "boolean": "BOOLEAN",
        "int": "INT",
        "long": "BIGINT",
        "date": "DATE",
        "decimal": "DECIMAL({precision}, {scale})",
        "timestamp-micros": "BIGINT",  # as a TIMESTAMP, Flink would take it for milliseconds
    },
    nullable="{}",
    required="{} NOT NULL",
    array="ARRAY<{}>",
    record="ROW<{}>",
)
CLICKHOUSE = Dialect(
    {
        "string": "String",
        "bytes": "String",
        "boolean": "Bool",
        "int": "Int32",
        "long": "Int64",
        "date": "Date32",
        "decimal": "Decimal({precision}, {scale})",
        "timestamp-micros": "DateTime64(6, 'UTC')",
    },
    nullable="Nullable({})",
    required="{}",
    array="Array({})",
    record="Tuple({})",
)


def flink_table(settings: Settings, topic: str, schema: Schema) -> str:
    """Each time is there twice: as microseconds, and as a timestamp whose name ends in `_ts`."""
    if settings.registry.url is not None:
        wire = {"format": "avro-confluent", "avro-confluent.url": settings.registry.url}
    elif settings.plain_avro:
        wire = {"format": "avro"}
    else:
        raise UserError(
            "Flink cannot read Avro's single-object encoding. Give the service and this command "
            "plain_avro = true, or a registry.url: docs/readers.md compares them."
        )
    times = [one["name"] for one in schema["fields"] if one["type"] in _TIMES]
    columns = _columns(FLINK, schema)
    columns += [f"`{name}_ts` AS TO_TIMESTAMP_LTZ(`{name}` / 1000, 3)" for name in times]
    options = {
        "connector": "kafka",
        "topic": topic,
        "properties.bootstrap.servers": settings.bootstrap_servers,
        "properties.group.id": f"flink.{topic}",
        "properties.isolation.level": "read_committed",
        "scan.startup.mode": "earliest-offset",
        **wire,
    }
    pairs = [f"'{name}' = {_quoted(value)}" for name, value in options.items()]
    return f"CREATE TABLE `{_table(topic)}` ({_lines(columns)}\n) WITH ({_lines(pairs)}\n);\n"


def clickhouse_tables(settings: Settings, topic: str, schema: Schema) -> str:
    """A queue on the topic, a table, and the view that moves rows from one to the other.

    The table keeps the last row with each id, which is a record's first field. That absorbs both
    a revised record and one that ClickHouse reads twice.
    """
    if settings.registry.url is None:
        raise UserError(
            "ClickHouse reads Avro from Kafka only through a schema registry. Give the service "
            "and this command a registry.url: docs/readers.md has the steps."
        )
    table, key = _table(topic), schema["fields"][0]["name"]
    options = {
        "kafka_broker_list": settings.bootstrap_servers,
        "kafka_topic_list": topic,
        "kafka_group_name": f"clickhouse.{topic}",
        "kafka_format": "AvroConfluent",
        "format_avro_schema_registry_url": settings.registry.url.partition(",")[0],
    }
    pairs = [f"{name} = {_quoted(value)}" for name, value in options.items()]
    order = "(time, event_id)" if key == "event_id" else key  # an event's time is never revised
    return (
        f"CREATE TABLE `{table}` ({_lines(_columns(CLICKHOUSE, schema))}\n"
        f") ENGINE = ReplacingMergeTree ORDER BY {order};\n\n"
        f"CREATE TABLE `{table}_queue` AS `{table}` ENGINE = Kafka SETTINGS{_lines(pairs)};\n\n"
        f"CREATE MATERIALIZED VIEW `{table}_feed` TO `{table}` AS SELECT * FROM `{table}_queue`;\n"
    )


def _columns(dialect: Dialect, record: Schema) -> list[str]:
    return [f"`{field['name']}` {_column(dialect, field['type'])}" for field in record["fields"]]


def _column(dialect: Dialect, avro: Any) -> str:
    if isinstance(avro, list):  # null, and one other type
        return dialect.nullable.format(_type(dialect, avro[1]))
    return dialect.required.format(_type(dialect, avro))


def _type(dialect: Dialect, avro: Any) -> str:
    if isinstance(avro, str):
        return dialect.simple[avro]
    if avro["type"] == "array":
        return dialect.array.format(_column(dialect, avro["items"]))
    if avro["type"] == "record":
        return dialect.record.format(", ".join(_columns(dialect, avro)))
    return dialect.simple[avro["logicalType"]].format_map(avro)


def _table(topic: str) -> str:
    return re.sub(r"\W", "_", topic)


def _quoted(text: str) -> str:
    return "'" + text.replace("'", "''") + "'"


def _lines(items: list[str]) -> str:
    return ",".join(f"\n  {item}" for item in items)
