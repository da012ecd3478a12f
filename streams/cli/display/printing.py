"""Results on standard output."""

import os
import sys


def emit(text: str) -> None:
    """Write at once: whoever reads may be following a live log."""
    if text:
        sys.stdout.write(text)
        sys.stdout.flush()


def discard_output() -> None:
    """Python flushes standard output once more as it exits, and that must not fail again."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
