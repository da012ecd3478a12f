"""An installed quote-streams, today's or a release, and the samples that a release left."""

import json
import lzma
import subprocess
import sys
from pathlib import Path

SAMPLES = Path(__file__).with_name("samples")

# The flags of `simulate`, by the name of the log that they give. The first is the one replayed: it
# is slow, so that it lasts longer than closed quotes and requests are remembered.
SIMULATIONS = {
    "traffic": "--count 4000 --rate 3 --clients 2 --seed 7 --start 2025-06-02T09:30:00Z",
    "defaults": "--count 300",
}
# The command that prints each kind of record from standard input.
PRINTERS = {
    "events": "replay - --flush --format jsonl",
    "outcomes": "replay - --flush --format jsonl --outcomes",
    "decoded": "decode -",
}


class Product:
    def __init__(self, python=sys.executable):
        self.python = [python, "-P"]  # or `streams` in the working directory would come first
        self.command = [*self.python, "-m", "streams"]

    def run(self, *arguments, stdin=b"") -> bytes:
        return output_of([*self.command, *arguments], stdin)

    def simulate(self, name) -> bytes:
        return self.run("simulate", *SIMULATIONS[name].split())

    def records(self, kind, log) -> list[dict]:
        printed = self.run(*PRINTERS[kind].split(), stdin=log)
        return [json.loads(line) for line in printed.splitlines()]


def output_of(command, stdin=b"") -> bytes:
    done = subprocess.run(command, input=stdin, capture_output=True, timeout=180)
    assert done.returncode == 0, done.stderr.decode()
    return done.stdout


def load(name):
    """A `.log` sample is bytes, and any other is JSON."""
    data = lzma.decompress((SAMPLES / f"{name}.xz").read_bytes())
    return data if name.endswith(".log") else json.loads(data)


def save(name, sample) -> None:
    data = sample if name.endswith(".log") else json.dumps(sample).encode()
    (SAMPLES / f"{name}.xz").write_bytes(lzma.compress(data))
