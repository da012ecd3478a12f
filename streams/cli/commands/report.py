"""`quote-streams report`."""

from pathlib import Path
from typing import Annotated

import typer

from streams.cli.commands.options import BootstrapServers, Config, Flush, InputTopic, Learn
from streams.cli.display.summary import Summary
from streams.cli.display.text import counted
from streams.cli.jobs.asking import Party, Symbol, Timezone, ask
from streams.cli.jobs.inputs import Files, From, To, WarmUp, check_not_read, open_input
from streams.cli.jobs.learning import learned
from streams.cli.jobs.workbooks import check_can_write_xlsx, write_sheets
from streams.pipeline import Pipeline
from streams.query.still_open import count_undecided
from streams.replay.atomic import replacing
from streams.report import sheets
from streams.report.chosen import Chooser
from streams.report.figures import Figures
from streams.report.page import render
from streams.settings import load_settings
from streams.settings.build import build_blueprint


def report(
    files: Files = None,
    start: From = None,
    stop: To = None,
    warm_up: WarmUp = None,
    party: Party = None,
    symbol: Symbol = None,
    timezone: Timezone = "UTC",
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
    learn: Learn = False,
    bootstrap_servers: BootstrapServers = None,
    input_topic: InputTopic = None,
    config: Config = None,
) -> None:
    """Write one page on requests, dealers and the quality of the data."""
    selection, query = ask(files, start, stop, warm_up, party, symbol, timezone)
    check_not_read(output, selection)
    is_workbook = output.suffix.lower() == ".xlsx"
    if is_workbook:
        check_can_write_xlsx()
    settings = load_settings(config, bootstrap_servers=bootstrap_servers, input_topic=input_topic)
    settings = learned(selection, settings) if learn else settings
    blueprint = build_blueprint(settings)
    pipeline = Pipeline(blueprint, records=False, final_outcomes=True, durable=False)
    figures, summary = Figures(every=every or is_workbook, zone=query.zone), Summary()
    tally, choose = summary.tally, Chooser(query).choose
    with replacing(output) as file:
        with open_input(selection, settings, blueprint, tally, prints=False, query=query) as source:
            for results in summary.signs.watch(source.replay(pipeline, flush=flush)):
                figures.add(results, choose)
                summary.add(results)
        figures.open_requests = summary.open_requests = count_undecided(pipeline, query)
        about = f"{source.description}: {query}" if query else source.description
        about += ", with --learn" if learn else ""
        figures.quality.advice = summary.signs.advice()
        filters = sheets.FILTERS if is_workbook else None
        page = render(figures, source=about, hubs=settings.hubs, filters=filters)
        if is_workbook:
            write_sheets(file, sheets.sheets_of(page))
        else:
            file.write(page.encode(errors="replace"))
    tally.cautions += query.notes()
    events = counted(figures.events, "event")
    summary.show(f"{events} reported in {output}", if_open="--flush expires them")
