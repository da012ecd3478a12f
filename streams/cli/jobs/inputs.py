"""What a bounded job reads: files, or a range of the raw topic."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import UTC, tzinfo
from pathlib import Path
from typing import Annotated, Protocol

import typer

from streams.cli.jobs.file_input import FileInput, OnEntry, reading
from streams.errors import UserError
from streams.fix.framing.wire import DataTags
from streams.logs import Tally, read_logs
from streams.logs.entries import present
from streams.logs.files import NoFix, find_logs
from streams.pipeline import Blueprint, Output, Pipeline
from streams.query.choice import Query
from streams.replay.atomic import STANDARD_OUTPUT
from streams.replay.bounds import Bound, Moment, Range, parse_bound
from streams.settings import Settings
from streams.settings.types import microseconds, parse_duration

DEFAULT_WARM_UP = "1h"

Files = Annotated[
    list[Path] | None,
    typer.Argument(
        metavar="[FILE...]",
        help="FIX logs or folders of them; - is standard input. For Kafka, give --from instead.",
    ),
]
From = Annotated[
    str | None,
    typer.Option(
        "--from",
        metavar="WHEN",
        help="Start here: an ISO 8601 or FIX time, one such as -2h, or in files 09:30. With no "
        "files, it reads the raw topic, and may be offsets such as 0@1500,1@1320, or earliest.",
    ),
]
To = Annotated[
    str | None,
    typer.Option("--to", metavar="WHEN", help="Stop just before here.  [default: latest]"),
]
WarmUp = Annotated[
    str | None,
    typer.Option(
        "--warm-up",
        metavar="DURATION",
        help=f"Read this much of the raw topic before --from.  [default: {DEFAULT_WARM_UP}]",
    ),
]

Selection = Sequence[Path] | Range


class Input(Protocol):
    description: str  # one line, without folders or hosts

    def replay(
        self, pipeline: Pipeline, *, flush: bool, on_entry: OnEntry | None = None
    ) -> Iterator[Output]:
        """Everything that the pipeline gives, to the end of the input.

        `on_entry` sees each message first, and may replace its source. Whoever follows the
        messages in this way gets the warm-up's too, and its output.
        """


def select(
    files: Sequence[Path] | None,
    start: str | None,
    stop: str | None,
    warm_up: str | None,
    zone: tzinfo = UTC,
) -> Selection:
    """The files, or else a range of the raw topic. Raises typer.BadParameter."""
    if files and (start, stop, warm_up) != (None, None, None):
        raise typer.BadParameter(
            "a warm-up and a range are for the raw topic, not for files, which are read whole"
        )
    if files:
        return files
    if start is None and stop is None:
        raise typer.BadParameter("give FIX logs to read, or --from for a range of the raw topic")
    now = present()
    first = _bound("--from", "earliest" if start is None else start, now, zone)
    last = _bound("--to", "latest" if stop is None else stop, now, zone)
    if isinstance(first, Moment) and isinstance(last, Moment) and first.time >= last.time:
        raise typer.BadParameter(f"--from ({first}) must be before --to ({last})")
    try:
        return Range(first, last, microseconds(parse_duration(warm_up or DEFAULT_WARM_UP)))
    except ValueError as error:
        raise typer.BadParameter(str(error), param_hint="--warm-up") from None


def check_not_read(output: Path, selection: Selection) -> None:
    """An earlier result in a folder of logs holds no FIX, and may be replaced."""
    if isinstance(selection, Range) or output == STANDARD_OUTPUT or not output.is_file():
        return
    for log in find_logs(selection):
        if log.is_same_as(output) and (log.named or _holds_fix(output)):
            raise UserError(f"{output} is a log to be read. Give --output another name.")


def _holds_fix(path: Path) -> bool:
    try:
        return any(entry.header.msg_type for entry in read_logs([path], DataTags({})))
    except NoFix:
        return False


@contextmanager
def open_input(
    selection: Selection,
    settings: Settings,
    blueprint: Blueprint,
    tally: Tally,
    *,
    prints: bool,
    query: Query | None = None,
) -> Iterator[Input]:
    """Progress is shown, unless the job `prints` its results to the same terminal."""
    if isinstance(selection, Range):
        from streams.cli.jobs.topic_input import open_topic  # the Kafka client is slow to load

        with open_topic(selection, settings, blueprint, tally, prints=prints) as topic:
            yield topic
    else:
        with reading(selection, settings, blueprint.data_tags, tally, prints=prints) as batches:
            yield FileInput(selection, batches if query is None else query.watch(batches))


def _bound(flag: str, text: str, now: int, zone: tzinfo) -> Bound:
    try:
        return parse_bound(text, now, zone)
    except ValueError as error:
        raise typer.BadParameter(str(error), param_hint=flag) from None
