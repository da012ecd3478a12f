"""Commands run in this process, on small logs."""

import json
from pathlib import Path

from typer.testing import CliRunner

from streams import simulator
from streams.cli.app import _application

LOGS = Path(__file__).with_name("logs")
DESK = LOGS / "desk.log"
SAMPLE = Path(simulator.__file__).with_name("sample.log")


def ask(*arguments, status=0):
    """Standard output and standard error."""
    arguments = [*map(str, arguments)]
    done = CliRunner().invoke(_application(arguments), arguments, catch_exceptions=False)
    assert done.exit_code == status, done.output
    return done.stdout, done.stderr


def records(*arguments):
    shown, _ = ask(*arguments, "--format", "jsonl")
    return [json.loads(line) for line in shown.splitlines()]
