"""`quote-streams doctor`."""

import shutil
import sys
import textwrap
from collections import Counter
from typing import Annotated

import typer

from streams.cli.commands.options import AppId, BootstrapServers, Config, InputTopic
from streams.cli.display.terminal import note
from streams.cli.display.text import counted, safe
from streams.doctor.checkup import check_up
from streams.doctor.findings import Finding, Severity
from streams.settings import Settings, load_settings
from streams.settings.build import build_blueprint

_COLOURS = {Severity.OK: "green", Severity.WARNING: "yellow", Severity.PROBLEM: "red"}
_INDENT = " " * 11


def doctor(
    bootstrap_servers: BootstrapServers = None,
    app_id: AppId = None,
    input_topic: InputTopic = None,
    sample: Annotated[
        int, typer.Option(min=1, metavar="N", help="How many of the latest raw records to read.")
    ] = 10_000,
    config: Config = None,
) -> None:
    """Check the brokers, permissions, topics, registry and raw traffic.

    Safe beside a running service. Exits with status 1 if it finds a problem.
    """
    settings = load_settings(
        config, bootstrap_servers=bootstrap_servers, app_id=app_id, input_topic=input_topic
    )
    severities: Counter[Severity] = Counter()
    for title, findings in check_up(settings, build_blueprint(settings), sample):
        typer.secho(title, bold=True)
        for finding in findings:
            severities[finding.severity] += 1
            _show(finding, settings)
    problems, warnings = severities[Severity.PROBLEM], severities[Severity.WARNING]
    note(f"{counted(problems, 'problem')}, {counted(warnings, 'warning')}.")
    if problems:
        raise typer.Exit(1)


def _show(finding: Finding, settings: Settings) -> None:
    text, *details = (safe(settings.redact(line)) for line in (finding.text, *finding.details))
    if sys.stdout.isatty():
        width = max(shutil.get_terminal_size().columns - len(_INDENT), 40)
        text = f"\n{_INDENT}".join(textwrap.wrap(text, width, break_on_hyphens=False))
    severity = typer.style(f"{finding.severity:9}", fg=_COLOURS.get(finding.severity))
    typer.echo(f"  {severity}{text}")
    for detail in details:
        typer.echo(f"{_INDENT}  {detail}")
