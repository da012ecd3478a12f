"""`quote-streams replay`."""

from typing import Annotated

import typer

from streams.cli.options import Config, Format, Logs, OutputFormat
from streams.cli.printing import event_printer
from streams.cli.reading import reading
from streams.cli.summary import Summary
from streams.cli.text import counted
from streams.logs import replay as driver
from streams.pipeline import Pipeline
from streams.settings import load_settings
from streams.settings.build import build_blueprint


def replay(
    files: Logs,
    style: OutputFormat = Format.TABLE,
    flush: Annotated[
        bool, typer.Option("--flush", help="At the end, expire whatever is still open.")
    ] = False,
    config: Config = None,
) -> None:
    """Turn FIX logs into lifecycle events, without Kafka."""
    settings = load_settings(config)
    blueprint = build_blueprint(settings)
    pipeline = Pipeline(blueprint, records=False, outcomes=False, durable=False)
    print_events = event_printer(style)
    summary = Summary()
    with reading(files, settings, blueprint.data_tags, summary.tally, prints=True) as batches:
        for output in driver.replay(pipeline, batches, flush=flush):
            print_events(output.events)
            summary.add(output)
    sizes = pipeline.sizes()
    summary.live_quotes, summary.open_requests = sizes.live_quotes, sizes.open_requests
    summary.show(counted(summary.events.total(), "event"), if_open="--flush expires them")
