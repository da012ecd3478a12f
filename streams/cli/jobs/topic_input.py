"""A range of the raw topic, as commands read it."""

from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager

from streams.cli.display.terminal import paragraph, progress
from streams.cli.jobs.file_input import OnEntry, seldom_collecting
from streams.kafka.client.cluster import Cluster
from streams.kafka.log.raw import LogItem
from streams.logs import Entry, Tally, drive
from streams.metrics.logs import configure_logging
from streams.pipeline import Blueprint, Output, Pipeline
from streams.replay.bounds import EARLIEST, Moment, Range
from streams.replay.drive import WarmUp, apply
from streams.replay.raw import RawLog
from streams.replay.span import Span, locate
from streams.settings import Settings


@contextmanager
def open_span(asked: Range, settings: Settings) -> Iterator[tuple[Cluster, Span]]:
    configure_logging(settings.redact)
    with Cluster(settings) as cluster, seldom_collecting():
        span = locate(cluster, asked)
        topic = span.raw.topic
        if span.is_empty():
            by_time = isinstance(asked.start, Moment) or isinstance(asked.stop, Moment)
            hint = " Times are the records' Kafka timestamps, in UTC." if by_time else ""
            paragraph(f"{topic} holds no records from {asked.start} to {asked.stop}.{hint}")
        if asked.start != EARLIEST and span.raw.may_have_lost(span.start.offsets):
            paragraph(f"Retention may have deleted the start of this range from {topic}.")
        yield cluster, span


@contextmanager
def open_topic(
    asked: Range, settings: Settings, blueprint: Blueprint, tally: Tally, *, prints: bool
) -> Iterator["TopicInput"]:
    with (
        open_span(asked, settings) as (cluster, span),
        progress("Reading", span.size(), prints=prints) as advance,
    ):
        topic = TopicInput(cluster, span, blueprint, advance)
        yield topic
        tally.senders = list(topic.log.senders)
        tally.is_of_topic = True


class TopicInput:
    def __init__(
        self,
        cluster: Cluster,
        span: Span,
        blueprint: Blueprint,
        advance: Callable[[int, str], None],
    ) -> None:
        self.description = f"{span.raw.topic} from {span.asked.start} to {span.asked.stop}"
        self.span = span
        self.log = RawLog(cluster, blueprint.data_tags)
        self._data_tags = blueprint.data_tags
        self._advance = advance

    def replay(
        self, pipeline: Pipeline, *, flush: bool, on_entry: OnEntry | None = None
    ) -> Iterator[Output]:
        warm_up = WarmUp()
        with closing(self.log.stretches(self.span)) as stretches:
            for stretch in stretches:
                if on_entry is not None:
                    self._show(stretch.items, on_entry)
                is_silent = stretch.is_warm_up and on_entry is None
                if not is_silent:
                    warm_up.end(pipeline)
                for output in apply(pipeline, stretch.items):
                    if is_silent:
                        warm_up.swallow(output)
                    else:
                        yield warm_up.strip(output)
                self._advance(stretch.read, "warming up" if stretch.is_warm_up else "")
        warm_up.end(pipeline)
        yield from map(warm_up.strip, drive.replay(pipeline, [], flush=flush))

    def _show(self, items: list[LogItem], on_entry: OnEntry) -> None:
        for item in items:
            if item.frame is not None:
                header = item.frame.header(self._data_tags)
                entry = Entry(item.frame, item.source, item.log_time, header)
                on_entry(entry)
                item.source = entry.source
