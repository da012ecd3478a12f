"""`quote-streams decode`."""

import sys

from streams.avro.reader import RecordReader, to_json
from streams.cli.commands.options import Config, Logs
from streams.cli.display.printing import emit
from streams.cli.display.summary import Summary
from streams.cli.display.text import counted
from streams.cli.jobs.asking import Party, Since, Symbol, Timezone, Type, Until, query_of
from streams.cli.jobs.file_input import reading
from streams.logs.drive import process
from streams.pipeline import Pipeline
from streams.query.choice import message_types
from streams.settings import load_settings
from streams.settings.build import build_blueprint


def decode(
    files: Logs,
    start: Since = None,
    stop: Until = None,
    party: Party = None,
    symbol: Symbol = None,
    type: Type = None,
    timezone: Timezone = "UTC",
    config: Config = None,
) -> None:
    """Turn FIX logs into decoded records, as JSON Lines.

    Each is the Avro record that the service would write. On a terminal, nulls are left out.
    """
    settings = load_settings(config)
    blueprint = build_blueprint(settings)
    types = message_types(blueprint.catalog.names)
    query = query_of(party, symbol, timezone, type, types, start, stop)
    is_kept = query.of_messages(settings.parties)
    pipeline = Pipeline(blueprint, outcomes=False, durable=False)
    reader = RecordReader(blueprint.schemas())
    sparse = sys.stdout.isatty()
    summary = Summary()
    decoded = 0
    with reading(files, settings, blueprint.data_tags, summary.tally, prints=True) as batches:
        for output in process(pipeline, query.watch(batches)):
            records = filter(is_kept, (reader.read(one.value)[1] for one in output.records))
            lines = [to_json(each, sparse=sparse, encoding=settings.encoding) for each in records]
            emit("\n".join([*lines, ""]))
            decoded += len(lines)
            summary.add_decoding(output)
    summary.tally.cautions += query.notes()
    summary.show(counted(decoded, "record"))
