"""`quote-streams doctor`."""

import shutil
import sys
import textwrap
from collections import Counter
from itertools import chain
from pathlib import Path
from typing import Annotated

import typer

from streams.cli.commands.options import AppId, BootstrapServers, Config, InputTopic
from streams.cli.display.terminal import note
from streams.cli.display.text import counted, safe
from streams.cli.jobs.learning import check_writable, learn_from_files, write_settings
from streams.doctor.checkup import check_logs, check_up
from streams.doctor.findings import Finding, Severity
from streams.errors import UserError
from streams.learning.learner import Lesson
from streams.learning.sample import SAMPLE_SIZE
from streams.logs import Tally
from streams.settings import Settings, load_settings
from streams.settings.build import build_blueprint

_COLOURS = {Severity.OK: "green", Severity.WARNING: "yellow", Severity.PROBLEM: "red"}
_INDENT = " " * 11
_LATEST_RECORDS = 10_000


def doctor(
    files: Annotated[
        list[Path] | None,
        typer.Argument(
            metavar="[FILE...]",
            help="FIX logs or folders of them; - is standard input. Without any, it checks Kafka.",
        ),
    ] = None,
    write_config: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Save the settings of --config and the proposals here."),
    ] = None,
    bootstrap_servers: BootstrapServers = None,
    app_id: AppId = None,
    input_topic: InputTopic = None,
    sample: Annotated[
        int | None,
        typer.Option(
            min=1,
            metavar="N",
            help="How many of the latest raw records to read. Of files, it samples 30000 messages"
            " unless this is given.  [default: 10000]",
        ),
    ] = None,
    config: Config = None,
) -> None:
    """Find the settings that FIX logs need, or check Kafka, the registry and the raw traffic.

    Safe beside a running service. Exits with status 1 if it finds a problem.
    """
    settings = load_settings(
        config, bootstrap_servers=bootstrap_servers, app_id=app_id, input_topic=input_topic
    )
    blueprint, tally = build_blueprint(settings), Tally()
    if write_config is not None:
        check_writable(write_config, config)
    lessons: list[Lesson] = []
    if files:
        lessons.append(learn_from_files(files, settings, tally, sample or SAMPLE_SIZE))
        sections = check_logs(lessons[0], blueprint)
    else:
        sections = check_up(settings, blueprint, sample or _LATEST_RECORDS, lessons.append)
    severities: Counter[Severity] = Counter()
    cautions = (Finding(Severity.WARNING, caution) for caution in tally.cautions)
    for title, findings in chain([("Reading", cautions)] if tally.cautions else [], sections):
        typer.secho(title, bold=True)
        for finding in findings:
            severities[finding.severity] += 1
            _show(finding, settings)
    problems, warnings = severities[Severity.PROBLEM], severities[Severity.WARNING]
    note(f"{counted(problems, 'problem')}, {counted(warnings, 'warning')}.")
    if write_config is not None:
        if not lessons:
            raise UserError(f"No message was read, so {write_config} was not written.")
        write_settings(write_config, config, lessons[0])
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
        typer.echo(f"{_INDENT}  {detail}".rstrip())
