"""`quote-streams feed`."""

from collections.abc import Callable, Iterator
from itertools import chain
from typing import Annotated

import typer

from streams.cli.commands.options import BootstrapServers, Config, InputTopic, Logs
from streams.cli.display.terminal import note, paragraph, progress
from streams.cli.display.text import counted
from streams.errors import UserError
from streams.kafka.client.cluster import Cluster
from streams.kafka.feed import Feed
from streams.logs import Entry, Tally, read_batches
from streams.settings import load_settings
from streams.settings.build import build_blueprint


def feed(
    files: Logs,
    speed: Annotated[
        float | None,
        typer.Option(
            min=0.001,
            max=1e9,
            metavar="N",
            help="N times the log's own pace.  [default: as fast as possible]",
        ),
    ] = None,
    bootstrap_servers: BootstrapServers = None,
    input_topic: InputTopic = None,
    config: Config = None,
) -> None:
    """Put FIX logs on the raw topic, to give the events that replay gives."""
    settings = load_settings(config, bootstrap_servers=bootstrap_servers, input_topic=input_topic)
    blueprint = build_blueprint(settings)
    tally = Tally()
    batches = read_batches(
        files, blueprint.data_tags, max_message_bytes=settings.limits.message_bytes, tally=tally
    )
    batches = chain([next(batches)], batches)  # a file with no FIX must not leave a topic behind
    with (
        Cluster(settings) as cluster,
        Feed(cluster, blueprint) as sink,
        progress("Feeding", tally.total_bytes) as advance,
    ):
        if sink.created:
            note(f"Created the topic {sink.topic}.")
        sink.send(_entries(batches, tally, advance), speed=speed, piped=tally.total_bytes is None)
    skipped = f", and skipped {counted(tally.skipped_lines, 'line')} with no FIX"
    note(
        f"Fed {counted(sink.sent, 'message')} to {sink.topic}{skipped * bool(tally.skipped_lines)}."
    )
    for caution in tally.cautions:
        paragraph(caution)
    if sink.too_large:
        raise UserError(
            f"Left out {counted(len(sink.too_large), 'message')} of more than {sink.max_bytes} "
            f"bytes, the first at {sink.too_large[0]}. Raise the topic's max.message.bytes."
        )


def _entries(
    batches: Iterator[list[Entry]], tally: Tally, advance: Callable[[int, str], None]
) -> Iterator[Entry]:
    for batch in batches:
        yield from batch
        advance(tally.read_bytes, "")
