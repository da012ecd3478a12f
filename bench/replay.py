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
from streams.simulator import DEFAULT_START, simulate
from streams.simulator.sessions import MILLISECOND, Draft, Sessions
from tests.support.product import COMMAND

TARGET = 3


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


def short_quotes(count: int) -> list[bytes]:
    """Only an id, a symbol and two prices. Each replaces another, and so gives two events."""
    sessions, messages = Sessions(), []
    for number in range(count):
        body = f"117=Q{number}|55=S{number % 50}|132=1.{number % 997}|133=2.{number % 997}|"
        draft = Draft(DEFAULT_START + number * MILLISECOND, "BANK", "FUND", "S", body)
        messages += [sent.data for sent in sessions.send(draft)]
    return messages[:count]


def _children_cpu() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def main(arguments: list[str]) -> bool:
    parser = argparse.ArgumentParser(prog="bench replay", description=__doc__)
    parser.add_argument("--messages", type=int, default=100_000)
    parser.add_argument("--runs", type=int, default=3)
    options = parser.parse_args(arguments)

    logs = {
        "The simulator's": [sent.data for sent in islice(simulate(), options.messages)],
        "Short quotes": short_quotes(options.messages),
    }
    rows, targets = [], Targets()
    for name, messages in logs.items():
        with tempfile.TemporaryDirectory() as folder:
            log = Path(folder, "fix.log")
            log.write_bytes(b"\n".join(messages) + b"\n")
            runs = [(replay_seconds(log), simplefix_seconds(log)) for _ in range(options.runs)]
        ours, theirs = zip(*runs, strict=True)
        size = sum(map(len, messages)) // len(messages)
        rows.append((name, size, spread(ours, ".2f"), spread(theirs, ".2f")))
        targets.at_least(
            f"{name}: times as fast", statistics.median(theirs) / statistics.median(ours), TARGET
        )
    header = ("Messages", "Bytes each", "`replay --format jsonl`", "simplefix, parsing only")
    table(f"CPU-seconds for a file of {options.messages:,} messages", header, rows)
    return targets.show("File replay")
