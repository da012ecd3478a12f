"""Log files as commands read them."""

import gc
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from streams.cli.display.terminal import progress
from streams.cli.display.text import counted
from streams.cli.jobs.unseen_names import UnseenNames
from streams.fix.framing.wire import DataTags
from streams.logs import Entry, Tally, drive, read_batches
from streams.logs.files import STANDARD_INPUT
from streams.pipeline import Output, Pipeline
from streams.query import still_open
from streams.query.period import Period
from streams.settings import Settings

OnEntry = Callable[[Entry], None]

_MOST_NAMED = 3


@contextmanager
def reading(
    files: Sequence[Path], settings: Settings, data_tags: DataTags, tally: Tally, *, prints: bool
) -> Iterator[Iterator[list[Entry]]]:
    """The files' entries in batches, with progress shown as they are taken."""
    limit = settings.limits.message_bytes
    batches = read_batches(files, data_tags, max_message_bytes=limit, tally=tally)
    with progress("Reading", tally.total_bytes, prints=prints) as advance, seldom_collecting():

        def watched() -> Iterator[list[Entry]]:
            messages, names = 0, UnseenNames(settings)
            for batch in batches:
                names.watch(batch)
                yield batch
                messages += len(batch)
                advance(tally.read_bytes, counted(messages, "message"))
            tally.cautions += names.notes()

        yield watched()


@contextmanager
def seldom_collecting() -> Iterator[None]:
    """Reference counts free nearly everything, and a collection walks all the live state."""
    thresholds = gc.get_threshold()
    gc.set_threshold(100_000, 50, 100)
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)


class FileInput:
    def __init__(self, files: Sequence[Path], batches: Iterable[list[Entry]]) -> None:
        names = ["standard input" if one == STANDARD_INPUT else one.resolve().name for one in files]
        more = f" and {len(names) - _MOST_NAMED:,} more" if len(names) > _MOST_NAMED else ""
        self.description = ", ".join(names[:_MOST_NAMED]) + more
        self._batches = batches

    def replay(
        self, pipeline: Pipeline, *, flush: bool, on_entry: OnEntry | None = None
    ) -> Iterator[Output]:
        batches = self._batches if on_entry is None else self._shown_to(on_entry)
        return drive.replay(pipeline, batches, flush=flush)

    def replay_until(self, pipeline: Pipeline, period: Period) -> Iterator[Output]:
        return still_open.replay_until(pipeline, self._batches, period)

    def _shown_to(self, on_entry: OnEntry) -> Iterator[list[Entry]]:
        for batch in self._batches:
            for entry in batch:
                on_entry(entry)
            yield batch
