"""`quote-streams trace`."""

from collections.abc import Iterator
from datetime import tzinfo
from functools import partial
from typing import Annotated

import typer

from streams.cli.commands.options import BootstrapServers, Config, Flush, InputTopic, Learn
from streams.cli.display.event_table import screen
from streams.cli.display.open_table import OpenAtEnd
from streams.cli.display.terminal import paragraph
from streams.cli.display.text import counted
from streams.cli.display.timeline import Timeline
from streams.cli.jobs.asking import Party, Symbol, Timezone, ask
from streams.cli.jobs.inputs import Files, From, To, WarmUp, open_input
from streams.cli.jobs.learning import learned
from streams.errors import UserError
from streams.learning.signs import Signs
from streams.logs import Entry, Tally
from streams.pipeline import Blueprint, Pipeline
from streams.query.choice import Query
from streams.query.still_open import still_open
from streams.report.archive import Archive, open_archive
from streams.report.dialogs import Sorter
from streams.settings import load_settings
from streams.settings.build import build_blueprint


def trace(
    wanted_id: Annotated[
        str, typer.Argument(metavar="ID", help="The id of a request, a quote or an order.")
    ],
    files: Files = None,
    start: From = None,
    stop: To = None,
    warm_up: WarmUp = None,
    party: Party = None,
    symbol: Symbol = None,
    timezone: Timezone = "UTC",
    flush: Flush = False,
    learn: Learn = False,
    bootstrap_servers: BootstrapServers = None,
    input_topic: InputTopic = None,
    config: Config = None,
) -> None:
    """Print the whole dialog that an id belongs to, as a timeline."""
    selection, query = ask(files, start, stop, warm_up, party, symbol, timezone)
    settings = load_settings(config, bootstrap_servers=bootstrap_servers, input_topic=input_topic)
    settings = learned(selection, settings) if learn else settings
    blueprint = build_blueprint(settings)
    pipeline = Pipeline(blueprint, records=False, outcomes=False, durable=False)
    tally, signs = Tally(), Signs()
    with open_archive(blueprint, wanted_id) as archive:
        with open_input(selection, settings, blueprint, tally, prints=False, query=query) as source:
            outputs = source.replay(pipeline, flush=flush, on_entry=partial(_number, archive))
            for output in signs.watch(outputs):
                archive.add(output.events)
        for caution in [*tally.cautions, signs.advice()]:
            paragraph(caution)
        sorter = Sorter(blueprint)
        is_in_input, causes = False, set()
        for line in archive.related():
            is_chosen = line.is_named and query.keeps(line.event)
            archive.assign(line._replace(is_named=is_chosen), sorter.dialog_of(line))
            is_in_input |= line.is_named
            causes.add(line.message)
        if is_in_input and not archive.count_dialogs():
            raise UserError(f"{wanted_id!r} is in the input, but in no event with {query}.")
        if not archive.count_dialogs():
            raise UserError(_not_found(wanted_id, archive))
        opened = (one for one in still_open(pipeline, Query()) if one.source.position in causes)
        _print_dialogs(archive, blueprint, query.zone, OpenAtEnd(opened))
        for remark in _remarks(wanted_id, archive.count_dialogs(), sorter):
            paragraph(remark)


def _number(archive: Archive, entry: Entry) -> None:
    entry.source = archive.number(entry)


def _print_dialogs(archive: Archive, blueprint: Blueprint, zone: tzinfo, at_end: OpenAtEnd) -> None:
    total = archive.count_dialogs()
    for number, dialog in enumerate(archive.dialogs(), 1):
        timeline = Timeline(blueprint.catalog.names, *screen(), zone, at_end)
        timeline.measure(archive.dialog(dialog))
        title = f"Dialog {number:,} of {total:,}: " if total > 1 else ""
        for text in timeline.render(archive.dialog(dialog), title):
            print(text)
        if total > 1:
            print()


def _remarks(wanted_id: str, dialogs: int, sorter: Sorter) -> Iterator[str]:
    if dialogs > 1:
        yield f"{wanted_id} was used by {dialogs:,} separate dialogs, shown above in order."
    if sorter.likely_hub is not None:
        yield (
            f"{sorter.likely_hub} sent this request on several links. To see them as one dialog,"
            " list it in the setting `hubs`."
        )


def _not_found(wanted_id: str, archive: Archive) -> str:
    problem = f"No request, quote or order has the id {wanted_id!r}"
    problem += f" in the {counted(archive.messages, 'message')} read."
    if archive.sighting is None:
        return f"{problem} An id must match in full, and case matters."
    source, tag = archive.sighting
    return (
        f"{problem} The message at {source} has it in tag {tag},"
        " but either that is no such id, or the message gave no event."
    )
