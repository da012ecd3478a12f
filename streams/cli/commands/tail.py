"""`quote-streams tail`."""

import difflib
import json
import sys
from collections.abc import Iterable, Iterator
from contextlib import closing
from typing import Annotated, Any

import typer

from streams.avro.reader import Record, RecordReader, UnreadableRecord, to_json
from streams.cli.commands.options import AppId, BootstrapServers, Config, Format, OutputFormat
from streams.cli.display.event_table import EventTable
from streams.cli.display.printing import emit
from streams.cli.display.terminal import note
from streams.cli.display.text import safe
from streams.cli.display.trade_table import TradeTable
from streams.cli.jobs.asking import Party, Symbol, Timezone, Type, query_of
from streams.errors import UserError
from streams.kafka.client.cluster import Cluster
from streams.kafka.client.names import Names
from streams.kafka.client.reader import Reader
from streams.kafka.log.batches import Batch
from streams.kafka.wire_format import record_reader
from streams.metrics.logs import configure_logging
from streams.query.choice import message_types, words_of
from streams.records.codes import EventType, Result, TradeStatus
from streams.settings import load_settings
from streams.settings.build import build_blueprint

_TYPES = {"LifecycleEvent": EventType, "Outcome": Result, "Trade": TradeStatus}  # by schema


def tail(
    topic: Annotated[
        str,
        typer.Argument(
            metavar="TOPIC",
            help="lifecycle, expiry, outcomes, trades, dead-letter or a message such as Quote.",
        ),
    ] = "lifecycle",
    from_beginning: Annotated[
        bool, typer.Option("--from-beginning", help="Start with the oldest record, not the next.")
    ] = False,
    follow: Annotated[
        bool, typer.Option(help="Wait for more, or print what is there now and stop.")
    ] = True,
    party: Party = None,
    symbol: Symbol = None,
    type: Type = None,
    timezone: Timezone = "UTC",
    style: OutputFormat = Format.TABLE,
    bootstrap_servers: BootstrapServers = None,
    app_id: AppId = None,
    config: Config = None,
) -> None:
    """Print the committed records of an output topic."""
    settings = load_settings(config, bootstrap_servers=bootstrap_servers, app_id=app_id)
    configure_logging(settings.redact)
    blueprint = build_blueprint(settings)
    outputs = Names(settings.app_id).outputs(blueprint.catalog.names.values())
    topic = _full_name(topic, settings.app_id, outputs)
    reader = record_reader(settings, blueprint, outputs[topic])
    own_types = _TYPES.get(outputs[topic])
    types = words_of(own_types) if own_types else message_types(blueprint.catalog.names)
    query = query_of(party, symbol, timezone, type, types)
    if query and outputs[topic] == "DeadLetter":
        raise typer.BadParameter("a dead letter has no party, symbol or type to choose it by")
    is_kept = query.keeps if own_types else query.of_messages(settings.parties)
    table = (TradeTable if outputs[topic] == "Trade" else EventTable).for_stdout(query.zone)
    with Cluster(settings) as cluster:
        for batch in _batches(cluster, topic, from_beginning or not follow, follow):
            records = list(filter(is_kept, _records(reader, batch)))
            if style is Format.TABLE and outputs[topic] in ("LifecycleEvent", "Trade"):
                emit(table.render(records))
            else:
                emit("".join(_line(record, style, settings.encoding) for record in records))


def _full_name(topic: str, app_id: str, outputs: Iterable[str]) -> str:
    short_names = {name.rpartition(".")[2]: name for name in outputs}
    for name in (topic, f"{app_id}.{topic}", short_names.get(topic)):
        if name is not None and name in outputs:
            return name
    nearest = difflib.get_close_matches(topic.rpartition(".")[2], short_names, n=1)
    hint = f"Did you mean {nearest[0]}?" if nearest else f"They are: {', '.join(short_names)}."
    raise UserError(f"{topic} is not an output topic of the application {app_id}. {hint}")


def _batches(cluster: Cluster, topic: str, from_beginning: bool, follow: bool) -> Iterator[Batch]:
    partitions = range(cluster.partition_count(topic))
    if not partitions:
        raise UserError(
            f"The topic {topic} does not exist on {cluster.settings.bootstrap_servers}. "
            "`quote-streams run` creates it; check --app-id."
        )
    ends = cluster.ends(topic, partitions)
    positions = cluster.starts(topic, partitions) if from_beginning else dict(ends)
    with closing(Reader(cluster.clients, f"{cluster.settings.app_id}.tail")) as reader:
        reader.start(topic, positions)
        if follow:
            note(f"Following {topic}. Ctrl-C stops.")
        while follow or any(positions[partition] < ends[partition] for partition in partitions):
            for batch in reader.read(0.2):
                positions[batch.partition] = batch.position
                yield batch


def _records(reader: RecordReader, batch: Batch) -> Iterator[Record]:
    for consumed in batch.records:
        if consumed.value() is not None:
            try:
                yield reader.read(consumed.value())[1]
            except UnreadableRecord as error:
                note(f"{batch.topic}[{batch.partition}]@{consumed.offset()}: {error}")


def _line(record: Record, style: Format, encoding: str) -> str:
    if style is Format.JSONL:
        return to_json(record, sparse=sys.stdout.isatty(), encoding=encoding) + "\n"
    fields = json.loads(to_json(record, sparse=True, encoding=encoding))
    return safe(_readable(fields)[1:-1]) + "\n"


def _readable(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + " ".join(f"{name}={_readable(item)}" for name, item in value.items()) + "}"
    if isinstance(value, list):
        return "[" + " ".join(map(_readable, value)) + "]"
    text = str(value)
    return repr(text) if not text or " " in text else text
