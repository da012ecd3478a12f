"""That decoding's time and memory grow in step with a message, and that limits cut it short."""

import argparse
import contextlib
import itertools
import time
import tracemalloc
from collections.abc import Callable

from streams.avro.catalog import Catalog
from streams.fix.faults import BadMessage
from streams.fix.framing.frames import split
from streams.fix.framing.header import read_header
from streams.fix.framing.wire import DataTags, with_envelope
from streams.fix.source import Source

SIZES = (10, 100, 1000, 10_000)
MOST_GROWTH = 20  # for ten times the size; a quadratic step would show as 100

SHAPES: dict[str, Callable[[int], str]] = {
    "mass quote entries": lambda n: (
        f"35=i|117=Q|296=1|302=S|304={n}|295={n}|" + "299=E|55=EUR/USD|132=1.0849|133=1.0851|" * n
    ),
    "nested parties": lambda n: f"35=S|117=Q|453={n}|" + "448=P|452=1|802=2|523=a|523=b|" * n,
    "custom tags": lambda n: "35=R|146=1|55=X|" + "".join(f"{20000 + i}=x|" for i in range(n)),
    "repeats and faults": lambda n: "35=S|453=9999999|448=P|" + "132=x|junk|453=1|" * n,
    "long text and number": lambda n: f"35=S|58={'é=' * 15 * n}|132={'0' * 30 * n}1|",
}


def message(body: str) -> bytes:
    return with_envelope(b"FIX.4.4", body.replace("|", "\x01").encode())


def seconds(job: Callable[[], object]) -> float:
    """The best of three, each repeated for long enough to time."""
    best = float("inf")
    for _ in range(3):
        started, runs = time.process_time(), 0
        while (elapsed := time.process_time() - started) < 0.02:
            job()
            runs += 1
        best = min(best, elapsed / runs)
    return best


def peak_bytes(job: Callable[[], object]) -> int:
    tracemalloc.start()
    job()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def main(arguments: list[str]) -> bool:
    argparse.ArgumentParser(prog="bench scaling", description=__doc__).parse_args(arguments)
    catalog = Catalog()
    codec, data_tags = catalog.codec("", ""), DataTags(catalog.data_tags)

    new_tags = itertools.count(100_000)

    def decoding(body: str, is_new: bool) -> Callable[[], object]:
        def job() -> bytes:
            record = message(f"{body}{next(new_tags) if is_new else 99_999}=x|")
            data = split(record, data_tags)[0].data
            read_header(data, data_tags)
            return codec.encode(codec.parse(data), Source("fix.raw", 0, 0), b"")

        return job

    print(f"Growth for each tenfold step in size, from {SIZES[0]} items to {SIZES[-1]}")
    growths: list[float] = []
    for (name, shape), is_new in itertools.product(SHAPES.items(), (False, True)):
        jobs = [decoding(shape(size), is_new) for size in SIZES]
        row = f"  {name:22}{'new tags' if is_new else 'same tags':10}"
        for label, measure in (("time", seconds), ("memory", peak_bytes)):
            figures = [measure(job) for job in jobs]
            steps = [figures[at + 1] / figures[at] for at in range(len(figures) - 1)]
            row += f"  {label}" + "".join(f"{step:6.1f}" for step in steps)
            growths += steps
        print(row)

    def refuse(data: bytes) -> None:
        with contextlib.suppress(BadMessage):
            codec.parse(data)
            raise SystemExit("A message past a limit was not refused.")

    print("Time that the parser takes to refuse")
    for name, data in (
        ("10 MB", message(f"35=S|58={'x' * 10_000_000}|")),
        ("250,000 fields", message("35=S|" + "1=x|" * 250_000)),
    ):
        print(f"  {name:22}  {seconds(lambda data=data: refuse(data)) * 1000:.3f} ms")
    return max(growths) <= MOST_GROWTH
