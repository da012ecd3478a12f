"""`quote-streams demo`."""

import logging
import time
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate, pairwise
from pathlib import Path
from typing import Annotated

import typer

from streams.avro.reader import Record
from streams.cli.commands.options import Config
from streams.cli.display.event_table import EventTable
from streams.cli.display.printing import emit
from streams.cli.display.summary import Summary
from streams.cli.display.terminal import note, paragraph
from streams.cli.display.text import counted
from streams.cli.jobs.embedded import Embedded, embedded
from streams.fix.framing.frames import Frame
from streams.fix.framing.header import read_header
from streams.fix.framing.wire import DataTags
from streams.fix.source import Source, file_line
from streams.kafka.feed import Feed
from streams.logs import Entry, Tally, read_logs
from streams.logs.entries import present
from streams.metrics.declarations import Metric
from streams.metrics.logs import configure_logging
from streams.pipeline import Blueprint
from streams.records.fields import LATEST
from streams.settings import Settings, load_settings
from streams.settings.build import build_blueprint
from streams.simulator import showcase

# The embedded broker keeps only 5 MiB a partition, and the demo must end within half a minute.
_MOST_MESSAGES = 2000
_MOST_BYTES = 900_000
_PLAY_SECONDS = 10
_LONGEST_PAUSE_SECONDS = 3
_LINGER_SECONDS = 4  # after the last message, for deadlines to pass


@dataclass
class _Excerpt:
    entries: list[Entry]
    left_out_from: Source | None = None


def demo(
    file: Annotated[
        Path | None,
        typer.Argument(metavar="FILE", help="A FIX log of your own to play instead."),
    ] = None,
    config: Config = None,
) -> None:
    """Watch the service work, on an embedded broker. No set-up needed."""
    settings = load_settings(config).model_copy(update={"record_version": LATEST})
    configure_logging(settings.redact, logging.ERROR)
    blueprint = build_blueprint(settings)
    summary = Summary()
    excerpt = _excerpt(file, settings, blueprint.data_tags, summary.tally) if file else None
    note("Starting the service on an embedded Kafka broker...")
    with embedded(settings, blueprint) as service:
        if excerpt is None:
            paragraph(
                "Playing four simulated requests for quotes. "
                "Each row is an event, read back from the topic quotes.lifecycle."
            )
            entries = list(_simulated(blueprint.data_tags))
        else:
            entries = excerpt.entries
            paragraph(f"Playing {counted(len(entries), 'message')} from {file}.")
        note()
        _play(service, blueprint, entries, summary)
    summary.show(counted(summary.events.total(), "event"))
    note()
    paragraph(_closing_words(file, excerpt))


def _excerpt(file: Path, settings: Settings, data_tags: DataTags, tally: Tally) -> _Excerpt:
    entries: list[Entry] = []
    size = 0
    limit = settings.limits.message_bytes
    for entry in read_logs([file], data_tags, max_message_bytes=limit, tally=tally):
        size += len(entry.frame.original)
        if len(entries) == _MOST_MESSAGES or size > _MOST_BYTES:
            return _Excerpt(entries, entry.source)
        entries.append(entry)
    return _Excerpt(entries)


def _simulated(data_tags: DataTags) -> Iterator[Entry]:
    for line, sent in enumerate(showcase(present() // 1000 * 1000), 1):
        header = read_header(sent.data, data_tags)
        yield Entry(Frame(sent.data, sent.data), file_line("demo", line), sent.time, header)


def _play(service: Embedded, blueprint: Blueprint, entries: list[Entry], summary: Summary) -> None:
    table = EventTable.for_stdout()

    def show(events: list[Record]) -> None:
        emit(table.render(events))
        summary.events.update(event["type"] for event in events)

    def keep(letter: Record) -> None:
        source = entries[letter["source"]["offset"]].source
        summary.add_dead_letter(letter["reason"], f"{source}: {letter['detail']}")

    def all_processed() -> bool:
        typed = sum(bool(entry.header.msg_type) for entry in entries)
        counted_all = service.total(Metric.MESSAGES) >= typed
        return counted_all and service.total(Metric.DEAD_LETTERS) >= len(entries) - typed

    def all_closed() -> bool:
        still_open = (Metric.LIVE_QUOTES, Metric.OPEN_REQUESTS, Metric.WAITING)
        return not any(map(service.total, still_open))

    service.on_events, service.on_dead_letter = show, keep
    with Feed(service.cluster, blueprint) as feed:
        feed.send(_paced(service, entries), piped=True)
    service.wait_for(all_processed, "process the messages")
    service.consume_for(1)  # the state's gauges trail the counters
    service.consume_until(all_closed, _LINGER_SECONDS - 1)
    summary.live_quotes = service.total(Metric.LIVE_QUOTES)
    summary.open_requests = service.total(Metric.OPEN_REQUESTS)
    service.stop()
    summary.messages = service.total(Metric.MESSAGES)
    summary.skipped = service.total(Metric.SKIPPED)
    summary.duplicates = service.total(Metric.DUPLICATES)
    summary.unmatched = service.total(Metric.UNMATCHED)
    summary.warnings = service.counts(Metric.WARNINGS)


def _paced(service: Embedded, entries: list[Entry]) -> Iterator[Entry]:
    """At the log's own pace, but without its long silences, and faster if it would take long."""
    times = [int(entry.log_time) / 1e6 for entry in entries]
    pauses = [min(later - earlier, _LONGEST_PAUSE_SECONDS) for earlier, later in pairwise(times)]
    speed = max(1, sum(pauses) / _PLAY_SECONDS)
    began = time.monotonic()
    for entry, elapsed in zip(entries, accumulate(pauses, initial=0), strict=False):
        service.consume_for(began + elapsed / speed - time.monotonic())
        yield entry


def _closing_words(file: Path | None, excerpt: _Excerpt | None) -> str:
    if excerpt is None:
        return (
            "No message announced the expiries: the service saw their deadlines pass. "
            "Next, try a log of your own: quote-streams demo FILE"
        )
    if excerpt.left_out_from is not None:
        return (
            f"That was only the start of the log: the demo stopped before {excerpt.left_out_from}. "
            f"For all of it: quote-streams replay {file}"
        )
    return f"For the same at full speed: quote-streams replay {file}"
