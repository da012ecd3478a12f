"""Peak memory of each kind of replay, on some traffic and on ten times as much.

Run it as `python -m tests.replay.memory`. It starts a broker, and takes minutes.
"""

import argparse
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from streams.simulator import simulate
from tests.kafka.app import App
from tests.kafka.messages import NOON
from tests.replay.support import PARTITIONS, send
from tests.support.container import any_broker

RATE = 10  # messages a second: low, so that even the short log outlasts request_retention

# A child's ru_maxrss starts from its parent's, so the job reports its own high-water mark.
MEASURED = """
import atexit, pathlib, sys
from streams.cli import main
atexit.register(lambda: print(pathlib.Path("/proc/self/status").read_text(), file=sys.stderr))
main()
"""


def peak_megabytes(app: App, *arguments: object) -> int:
    command = [sys.executable, "-c", MEASURED, *arguments, "--config", app.config]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout[-2000:] + done.stderr
    return int(re.search(r"VmHWM:\s+(\d+) kB", done.stderr)[1]) // 1024


def measure(app: App, messages: int) -> Iterator[tuple[str, int]]:
    log = app.folder / "fix.log"
    app.create_raw(PARTITIONS)
    traffic = islice(simulate(start=NOON, rate=RATE), messages)
    with log.open("wb") as file:
        while part := list(islice(traffic, 20_000)):
            file.writelines(sent.data + b"\n" for sent in part)
            send(app, part)
    app.start()
    app.wait_until_drained()
    app.stop()
    topic = ("--from", "earliest")
    jobs = {
        "file to JSON Lines": (log, "--output", app.folder / "events.jsonl"),
        "file to Parquet, outcomes": (log, "--outcomes", "--output", app.folder / "o.parquet"),
        "topic to JSON Lines": (*topic, "--output", app.folder / "events.jsonl"),
        "topic to topics": (*topic, "--output-app-id", f"{app.names.app_id}.copy"),
        "verify": (*topic, "--verify"),
    }
    for name, arguments in jobs.items():
        yield name, peak_megabytes(app, "replay", *arguments)
    yield "report", peak_megabytes(app, "report", log, "--output", app.folder / "report.html")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--messages", type=int, default=15_000)
    smaller = parser.parse_args().messages
    with any_broker() as broker, tempfile.TemporaryDirectory() as folder:
        for messages in (smaller, 10 * smaller):
            with App(broker, f"memory-{messages}", Path(folder)) as app:
                for name, peak in measure(app, messages):
                    print(f"{messages:>10,} messages  {name:<26}{peak:>5} MB", flush=True)
                app.processes.clear()  # or their logs would be printed


if __name__ == "__main__":
    main()
