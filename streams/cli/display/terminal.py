"""Standard error as a person sees it: notes and progress."""

import os
import sys
import textwrap
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from streams.cli.display.text import safe

__all__ = ["note", "paragraph", "progress", "safe", "width_of_notes"]


def note(line: str = "") -> None:
    sys.stdout.flush()  # keeps the order when both streams go to one place
    print(safe(line), file=sys.stderr, flush=True)


def paragraph(text: str) -> None:
    width = min(width_of_notes(), 100)
    for line in textwrap.wrap(safe(text), width, break_long_words=False, break_on_hyphens=False):
        note(line)


def width_of_notes() -> int:
    on_terminal = os.get_terminal_size(sys.stderr.fileno()).columns if sys.stderr.isatty() else 0
    return on_terminal or 100


@contextmanager
def progress(
    label: str, total: int | None, *, prints: bool = False
) -> Iterator[Callable[[int, str], None]]:
    """Show a bar on a terminal. Yields a function that takes the amount done and a remark.

    A job that `prints` its results to the same terminal gets none: they show its progress.
    """
    if not sys.stderr.isatty() or (prints and not _goes_to_a_file()):
        yield lambda done, remark: None
        return

    from rich import progress as bars
    from rich.console import Console

    with bars.Progress(
        bars.TextColumn("{task.description}", markup=False),
        bars.BarColumn(),
        bars.TaskProgressColumn(),
        bars.TextColumn("{task.fields[remark]}", markup=False),
        bars.TimeRemainingColumn() if total else bars.TimeElapsedColumn(),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
        refresh_per_second=4,
    ) as bar:
        task = bar.add_task(safe(label), total=total, remark="")
        yield lambda done, remark: bar.update(task, completed=done, remark=safe(remark))


def _goes_to_a_file() -> bool:
    """The far end of a pipe, such as `less`, may be drawing on the terminal too."""
    return sys.stdout.seekable() and not sys.stdout.isatty()
