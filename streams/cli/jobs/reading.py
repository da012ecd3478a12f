"""Log files as commands read them."""

import gc
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from streams.cli.display.terminal import progress
from streams.cli.display.text import counted
from streams.fix.framing.frames import DataTags
from streams.logs import Entry, Tally, read_batches
from streams.settings import Settings


@contextmanager
def reading(
    files: Sequence[Path], settings: Settings, data_tags: DataTags, tally: Tally, *, prints: bool
) -> Iterator[Iterator[list[Entry]]]:
    """The files' entries in batches, with progress shown as they are taken."""
    limit = settings.limits.message_bytes
    batches = read_batches(files, data_tags, max_message_bytes=limit, tally=tally)
    with progress("Reading", tally.total_bytes, prints=prints) as advance, seldom_collecting():

        def watched() -> Iterator[list[Entry]]:
            messages = 0
            for batch in batches:
                yield batch
                messages += len(batch)
                advance(tally.read_bytes, counted(messages, "message"))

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
