"""Results on standard output."""

import sys


def emit(text: str) -> None:
    """Write at once: whoever reads may be following a live log."""
    if text:
        sys.stdout.write(text)
        sys.stdout.flush()
