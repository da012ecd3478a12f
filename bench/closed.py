"""Memory for each quote that has closed and is still remembered."""

import argparse

from bench.rig import Rig
from bench.state import Book
from bench.tables import Targets, table

TARGET_BYTES = 250
LIVE = 480
STEP = 10_000  # small, so that no backlog's buffers pass for state


def main(arguments: list[str]) -> bool:
    parser = argparse.ArgumentParser(prog="bench closed", description=__doc__)
    parser.add_argument("--quotes", type=int, default=600_000)
    options = parser.parse_args(arguments)

    book, sizes = Book(), []
    with Rig() as rig:
        rig.start_service(True, quote_retention="1h")
        for fed in range(STEP, options.quotes + 1, STEP):
            rig.feed(book.replace(LIVE, STEP), more=True)
            sizes.append((fed - LIVE, rig.memory()))
        if rig.metric("state_entries") < options.quotes - STEP:
            raise SystemExit("The service has not remembered them all.")
    (few, less), (many, more) = sizes[len(sizes) // 3], sizes[-1]
    rows = [(f"{few:,}", f"{less / 1e6:,.0f}"), (f"{many:,}", f"{more / 1e6:,.0f}")]
    table("Closed quotes", ("Remembered", "Resident MB"), rows)
    targets = Targets()
    targets.at_most("Bytes for each", (more - less) / (many - few), TARGET_BYTES, "{:,.0f}")
    return targets.show("Closed quotes")
