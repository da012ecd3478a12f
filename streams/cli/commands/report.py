"""`quote-streams report`."""

from pathlib import Path
from typing import Annotated

import typer

from streams.cli.commands.options import BootstrapServers, Config, Flush, InputTopic
from streams.cli.display.summary import Summary
from streams.cli.display.text import counted
from streams.cli.jobs.inputs import Files, From, To, WarmUp, check_not_read, open_input, select
from streams.cli.jobs.workbooks import check_can_write_xlsx, write_sheets
from streams.pipeline import Pipeline
from streams.replay.atomic import replacing
from streams.report import sheets
from streams.report.figures import Figures
from streams.report.page import render
from streams.settings import load_settings
from streams.settings.build import build_blueprint


def report(
    files: Files = None,
    start: From = None,
    stop: To = None,
    warm_up: WarmUp = None,
    output: Annotated[
        Path,
        typer.Option(
            "--output", metavar="FILE", help="The page to write, or a workbook: NAME.xlsx."
        ),
    ] = Path("report.html"),
    every: Annotated[
        bool, typer.Option("--all", help="List every requester, dealer and instrument.")
    ] = False,
    flush: Flush = False,
    bootstrap_servers: BootstrapServers = None,
    input_topic: InputTopic = None,
    config: Config = None,
) -> None:
    """Write one page on requests, dealers and the quality of the data."""
    selection = select(files, start, stop, warm_up)
    check_not_read(output, selection)
    is_workbook = output.suffix.lower() == ".xlsx"
    if is_workbook:
        check_can_write_xlsx()
    settings = load_settings(config, bootstrap_servers=bootstrap_servers, input_topic=input_topic)
    blueprint = build_blueprint(settings)
    pipeline = Pipeline(blueprint, records=False, final_outcomes=True, durable=False)
    figures, summary = Figures(every=every or is_workbook), Summary()
    with replacing(output) as file:
        with open_input(selection, settings, blueprint, summary.tally, prints=False) as source:
            for results in source.replay(pipeline, flush=flush):
                figures.add(results)
                summary.add(results)
        figures.open_requests = summary.open_requests = pipeline.sizes().open_requests
        filters = sheets.FILTERS if is_workbook else None
        page = render(figures, source=source.description, hubs=settings.hubs, filters=filters)
        if is_workbook:
            write_sheets(file, sheets.sheets_of(page))
        else:
            file.write(page.encode(errors="replace"))
    events = counted(figures.events, "event")
    summary.show(f"{events} reported in {output}", if_open="--flush expires them")
