"""Commands run in this process, on small logs."""

from pathlib import Path

from typer.testing import CliRunner

from streams.cli.app import _application

LOGS = Path(__file__).with_name("logs")


def ask(*arguments, status=0):
    """Standard output and standard error."""
    arguments = [*map(str, arguments)]
    done = CliRunner().invoke(_application(arguments), arguments, catch_exceptions=False)
    assert done.exit_code == status, done.output
    return done.stdout, done.stderr
