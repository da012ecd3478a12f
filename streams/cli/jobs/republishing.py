"""`replay --output-app-id`: everything that the service would write, under another id."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from streams.cli.display.terminal import paragraph
from streams.cli.display.text import counted
from streams.cli.jobs.inputs import Input
from streams.cli.jobs.topic_input import TopicInput
from streams.kafka.client.cluster import Cluster
from streams.metrics.logs import configure_logging
from streams.pipeline import Blueprint, Output
from streams.replay.topics import open_topics
from streams.settings import Settings


@contextmanager
def republishing(
    source: Input, settings: Settings, blueprint: Blueprint, app_id: str
) -> Iterator[Callable[[Output], None]]:
    configure_logging(settings.redact)
    since = source.span.earliest_output() if isinstance(source, TopicInput) else 0
    with (
        Cluster(settings) as cluster,
        open_topics(cluster, blueprint, app_id, since=since) as writer,
    ):
        yield writer.write
    there = f"; {writer.there.skipped:,} were there already" if writer.there.skipped else ""
    paragraph(f"Wrote {counted(writer.sent, 'record')} to the topics of {app_id}{there}.")
    if writer.there.differing:
        paragraph(
            f"Of those, {counted(writer.there.differing, 'event')} had other values, and kept "
            "them. To see the effect of other settings or a longer warm-up, use a new id."
        )
