"""`quote-streams replay`."""

from collections import Counter
from collections.abc import Callable
from contextlib import AbstractContextManager, ExitStack
from itertools import islice
from pathlib import Path
from typing import Annotated

import typer

from streams.cli.commands.options import AppId, BootstrapServers, Config, Flush, InputTopic, Learn
from streams.cli.display.summary import Summary
from streams.cli.display.text import counted
from streams.cli.jobs.asking import Party, Symbol, Timezone, Type, ask
from streams.cli.jobs.file_input import FileInput
from streams.cli.jobs.inputs import (
    Files,
    From,
    Input,
    Selection,
    To,
    WarmUp,
    check_not_read,
    open_input,
)
from streams.cli.jobs.learning import learned
from streams.cli.jobs.outputs import FileFormat, choose_format, open_output
from streams.errors import UserError
from streams.pipeline import Blueprint, Output, Pipeline
from streams.query.choice import Query, words_of
from streams.query.still_open import Open, OpenType, still_open
from streams.records.codes import EventType, Result, TradeStatus
from streams.replay.atomic import STANDARD_OUTPUT
from streams.replay.bounds import Range
from streams.replay.kinds import EVENTS, OUTCOMES, TRADES, RecordKind, open_items
from streams.settings import Settings, load_settings
from streams.settings.build import build_blueprint

_OPEN_AT_ONCE = 2000
_KINDS = (EVENTS, OUTCOMES, TRADES)

Destination = Callable[[Input], AbstractContextManager[Callable[[Output], None]]]

Style = Annotated[
    FileFormat | None,
    typer.Option("--format", help="[default: table, or what --output ends in]"),
]
OutputFile = Annotated[
    Path | None,
    typer.Option("--output", metavar="FILE", help="Write here, not to standard output."),
]
Outcomes = Annotated[
    bool, typer.Option("--outcomes", help="Give each request's final outcome, not the events.")
]
Trades = Annotated[
    bool, typer.Option("--trades", help="Give each trade's final record, not the events.")
]
StillOpen = Annotated[
    bool,
    typer.Option("--open", help="List the requests, quotes and hits open at the end, or at --to."),
]
OutputAppId = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="Write to the topics of this other application id."),
]
Verify = Annotated[
    bool,
    typer.Option("--verify", help="Compare with what the service published; exit 1 if unequal."),
]


def replay(
    files: Files = None,
    start: From = None,
    stop: To = None,
    warm_up: WarmUp = None,
    party: Party = None,
    symbol: Symbol = None,
    type: Type = None,
    timezone: Timezone = "UTC",
    style: Style = None,
    output: OutputFile = None,
    outcomes: Outcomes = False,
    trades: Trades = False,
    is_open: StillOpen = False,
    flush: Flush = False,
    learn: Learn = False,
    output_app_id: OutputAppId = None,
    verify: Verify = False,
    bootstrap_servers: BootstrapServers = None,
    app_id: AppId = None,
    input_topic: InputTopic = None,
    config: Config = None,
) -> None:
    """Turn FIX logs, or a range of the raw topic, into events, outcomes or trades."""
    kind = TRADES if trades else OUTCOMES if outcomes else EVENTS
    if trades:
        _forbid("--trades", {"--outcomes": outcomes, "--open": is_open})
    types = words_of(
        OpenType if is_open else TradeStatus if trades else Result if outcomes else EventType
    )
    selection, query = ask(files, start, stop, warm_up, party, symbol, timezone, type, types)
    settings = load_settings(
        config, bootstrap_servers=bootstrap_servers, app_id=app_id, input_topic=input_topic
    )
    shaping = {"--output": output is not None, "--outcomes": outcomes, "--open": is_open}
    shaping |= {
        "--trades": trades,
        "--party": bool(party),
        "--symbol": bool(symbol),
        "--type": bool(type),
    }
    if verify:
        _forbid("--verify", shaping | {"--flush": flush, "--output-app-id": bool(output_app_id)})
        _forbid("--verify", {"--learn": learn})
        _verify(selection, settings, style)
    elif output_app_id is not None:
        _forbid("--output-app-id", shaping | {"--format": style is not None})
        _forbid("--output-app-id", {"--from or --to on files": bool(query.period)})
        settings = learned(selection, settings) if learn else settings
        _to_topics(selection, settings, output_app_id, flush)
    else:
        path = None if output == STANDARD_OUTPUT else output
        style = choose_format(style, path)
        if path is not None:
            check_not_read(path, selection)
        if is_open:
            _forbid("--open", {"--outcomes": outcomes, "--flush": flush})
        settings = learned(selection, settings) if learn else settings
        if is_open:
            _list_open(selection, query, settings, path, style)
        else:
            _to_file(selection, query, settings, path, style, kind, flush)


def _to_file(
    selection: Selection,
    query: Query,
    settings: Settings,
    path: Path | None,
    style: FileFormat,
    kind: RecordKind,
    flush: bool,
) -> None:
    blueprint = build_blueprint(settings)
    pipeline = Pipeline(
        blueprint, records=False, outcomes=False, final_outcomes=kind is not EVENTS, durable=False
    )
    job = _Job(selection, settings, blueprint, pipeline, query)
    job.run(lambda _: open_output(path, style, kind, query.zone), flush=flush, prints=path is None)
    job.show(job.count(kind) + (f" written to {path}" if path else ""))


def _list_open(
    selection: Selection, query: Query, settings: Settings, path: Path | None, style: FileFormat
) -> None:
    blueprint = build_blueprint(settings)
    pipeline = Pipeline(blueprint, records=False, outcomes=False, durable=False)
    summary = Summary()
    items: list[Open] = []
    with open_output(path, style, open_items(items), query.zone) as write:
        tally = summary.tally
        with open_input(selection, settings, blueprint, tally, prints=False, query=query) as source:
            if isinstance(source, FileInput):
                outputs = source.replay_until(pipeline, query.period)
            else:
                outputs = source.replay(pipeline, flush=False)
            for output in summary.signs.watch(outputs):
                summary.add(output)
        found = still_open(pipeline, query)
        count = 0
        while batch := [*islice(found, _OPEN_AT_ONCE)]:
            items[:], count = batch, count + len(batch)
            write(Output())
    summary.tally.cautions += query.notes()
    summary.show(f"{count:,} still open" + (f" written to {path}" if path else ""))


def _to_topics(selection: Selection, settings: Settings, app_id: str, flush: bool) -> None:
    from streams.cli.jobs.republishing import republishing

    try:
        Settings(app_id=app_id)
    except ValueError:
        raise typer.BadParameter(
            "should be up to 200 letters, digits, '.', '_' and '-'", param_hint="--output-app-id"
        ) from None
    if app_id == settings.app_id:
        raise UserError(
            f"{app_id} is the live application's id, and a replay never writes to live topics. "
            "Give --output-app-id an id of its own."
        )
    blueprint = build_blueprint(settings)
    pipeline = Pipeline(blueprint, final_outcomes=True, durable=False)
    job = _Job(selection, settings, blueprint, pipeline, Query())
    job.run(lambda source: republishing(source, settings, blueprint, app_id), flush=flush)
    job.show(", ".join(map(job.count, _KINDS)))


def _verify(selection: Selection, settings: Settings, style: FileFormat | None) -> None:
    from streams.cli.jobs.verifying import verify

    if not isinstance(selection, Range):
        raise typer.BadParameter("--verify is for a range of the raw topic: give --from, not files")
    if style not in (None, FileFormat.TABLE, FileFormat.JSONL):
        raise typer.BadParameter("--verify lists differences as table or jsonl")
    if not verify(
        selection, settings, build_blueprint(settings), as_json=style is FileFormat.JSONL
    ):
        raise typer.Exit(1)


def _forbid(flag: str, others: dict[str, bool]) -> None:
    if given := [other for other, is_given in others.items() if is_given]:
        raise typer.BadParameter(f"{flag} does not go with {' or '.join(given)}")


class _Job:
    def __init__(
        self,
        selection: Selection,
        settings: Settings,
        blueprint: Blueprint,
        pipeline: Pipeline,
        query: Query,
    ) -> None:
        self.summary = Summary()
        self._counts: Counter[str] = Counter()
        self._selection = selection
        self._settings = settings
        self._blueprint = blueprint
        self._pipeline = pipeline
        self._query = query

    def run(self, destination: Destination, *, flush: bool, prints: bool = False) -> None:
        opening = open_input(
            self._selection,
            self._settings,
            self._blueprint,
            self.summary.tally,
            prints=prints,
            query=self._query,
        )
        with ExitStack() as after_progress, opening as source:
            write = after_progress.enter_context(destination(source))
            outputs = self.summary.signs.watch(source.replay(self._pipeline, flush=flush))
            for output in map(self._query.choose, outputs):
                write(output)
                self.summary.add(output)
                self._counts.update({kind.noun: len(kind.pick(output)) for kind in _KINDS})

    def count(self, kind: RecordKind) -> str:
        return counted(self._counts[kind.noun], kind.noun)

    def show(self, result: str) -> None:
        if self._query:
            types = Counter(one.type for one in still_open(self._pipeline, self._query))
            self.summary.live_quotes = types[OpenType.QUOTE]
            self.summary.open_requests = types[OpenType.REQUEST]
        else:
            sizes = self._pipeline.sizes()
            self.summary.live_quotes = sizes.live_quotes
            self.summary.open_requests = sizes.open_requests
        self.summary.tally.cautions += self._query.notes()
        self.summary.show(result, if_open="--flush expires them")
