"""`quote-streams tables`."""

from enum import StrEnum
from typing import Annotated

import typer

from streams.cli.commands.options import AppId, BootstrapServers, Config
from streams.cli.jobs.sql_tables import clickhouse_tables, flink_table
from streams.kafka.client.names import Names
from streams.settings import load_settings
from streams.settings.build import build_blueprint


class Engine(StrEnum):
    FLINK = "flink"
    CLICKHOUSE = "clickhouse"


def tables(
    engine: Annotated[Engine, typer.Argument(metavar="ENGINE", help="flink or clickhouse.")],
    bootstrap_servers: BootstrapServers = None,
    app_id: AppId = None,
    config: Config = None,
) -> None:
    """Print the SQL with which Flink or ClickHouse reads the service's topics."""
    settings = load_settings(config, bootstrap_servers=bootstrap_servers, app_id=app_id)
    schemas, names = build_blueprint(settings).schemas(), Names(settings.app_id)
    define = flink_table if engine is Engine.FLINK else clickhouse_tables
    for topic, name in names.outputs([]).items():
        if topic not in (names.expiry, names.dead_letter):
            print(define(settings, topic, schemas[name]))
