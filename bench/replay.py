"""File replay to JSON Lines, the whole job, against what simplefix needs only to parse the file."""

import argparse
import resource
import statistics
import subprocess
import tempfile
import time
from itertools import islice
from pathlib import Path

import simplefix

from bench.tables import Targets, spread, table
from streams.simulator import simulate
from tests.support.product import COMMAND

TARGET = 0.25


def replay_seconds(log: Path) -> float:
    """Start-up included."""
    before = _children_cpu()
    with log.with_suffix(".jsonl").open("wb") as events:
        command = [*COMMAND, "replay", "--format", "jsonl", log]
        done = subprocess.run(command, stdout=events, stderr=subprocess.PIPE, text=True)
    if done.returncode != 0:
        raise SystemExit(f"The replay failed:\n{done.stderr}")
    return _children_cpu() - before


def simplefix_seconds(log: Path) -> float:
    began, parser = time.process_time(), simplefix.FixParser()
    with log.open("rb") as lines:
        for line in lines:
            parser.append_buffer(line[:-1])
            if parser.get_message() is None:
                raise SystemExit(f"simplefix found no message in {line!r}")
    return time.process_time() - began


def _children_cpu() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def main(arguments: list[str]) -> bool:
    parser = argparse.ArgumentParser(prog="bench replay", description=__doc__)
    parser.add_argument("--messages", type=int, default=100_000)
    parser.add_argument("--runs", type=int, default=3)
    options = parser.parse_args(arguments)

    with tempfile.TemporaryDirectory() as folder:
        log = Path(folder, "fix.log")
        log.write_bytes(b"".join(s.data + b"\n" for s in islice(simulate(), options.messages)))
        runs = [(replay_seconds(log), simplefix_seconds(log)) for _ in range(options.runs)]
    ours, theirs = zip(*runs, strict=True)
    rows = [
        ("`quote-streams replay --format jsonl`", spread(ours, ".2f")),
        ("simplefix, parsing only", spread(theirs, ".2f")),
    ]
    table(f"A file of {options.messages:,} messages", ("Job", "CPU seconds"), rows)
    targets = Targets()
    ratio = statistics.median(ours) / statistics.median(theirs)
    targets.at_most("Replay / simplefix", ratio, TARGET)
    return targets.show("File replay")
