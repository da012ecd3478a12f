"""The Python API: FIX logs to dicts, as fastavro reads the records from the topics.

Each function raises UserError for a file or setting that it cannot use, and warns with
DeadLetterWarning of each message that it cannot.
"""

import warnings
from collections.abc import Iterable, Iterator
from datetime import tzinfo
from os import PathLike
from pathlib import Path
from typing import Any, TypedDict, Unpack

from streams.avro.reader import RecordReader
from streams.errors import DeadLetterWarning, UserError
from streams.logs import drive, read_batches
from streams.pipeline import Output, Pipeline
from streams.query.choice import Query, Several, message_types, words_of
from streams.query.period import When
from streams.records.codes import EventType, Result, TradeStatus
from streams.records.declared import EVENT, OUTCOME, TRADE
from streams.settings import load_settings
from streams.settings.build import build_blueprint

File = str | PathLike[str]
Record = dict[str, Any]


class Filters(TypedDict, total=False):
    """As the commands' flags: `start` is --from, and `stop` is --to."""

    start: When | None
    stop: When | None
    party: Several
    symbol: Several
    type: Several
    timezone: str | tzinfo


def decode(
    *files: File, config: File | None = None, **filters: Unpack[Filters]
) -> Iterator[Record]:
    """The decoded record of each message."""
    job = _Job(files, config, filters, None)
    reader = RecordReader(job.blueprint.schemas())
    pipeline = Pipeline(job.blueprint, outcomes=False, durable=False)
    outputs = _warning(drive.process(pipeline, job.batches))
    records = (reader.read(record.value)[1] for output in outputs for record in output.records)
    return filter(job.query.of_messages(job.settings.parties), records)


def events(
    *files: File, config: File | None = None, flush: bool = False, **filters: Unpack[Filters]
) -> Iterator[Record]:
    """The lifecycle events. `flush` expires whatever is still open at the end."""
    job = _Job(files, config, filters, EventType)
    pipeline = Pipeline(job.blueprint, records=False, outcomes=False, durable=False)
    outputs = job.replay(pipeline, flush)
    return (EVENT.as_dict(event) for output in outputs for event in output.events)


def outcomes(
    *files: File, config: File | None = None, flush: bool = False, **filters: Unpack[Filters]
) -> Iterator[Record]:
    """The final outcome of each request that closed or was hit."""
    job = _Job(files, config, filters, Result)
    pipeline = Pipeline(job.blueprint, records=False, final_outcomes=True, durable=False)
    outputs = job.replay(pipeline, flush)
    return (OUTCOME.as_dict(outcome) for output in outputs for outcome in output.outcomes)


def trades(
    *files: File, config: File | None = None, flush: bool = False, **filters: Unpack[Filters]
) -> Iterator[Record]:
    """The final record of each hit, and of each fill that had no hit."""
    job = _Job(files, config, filters, TradeStatus)
    pipeline = Pipeline(job.blueprint, records=False, final_outcomes=True, durable=False)
    outputs = job.replay(pipeline, flush)
    return (TRADE.as_dict(trade) for output in outputs for trade in output.trades)


class _Job:
    def __init__(
        self,
        files: Iterable[File],
        config: File | None,
        filters: Filters,
        types: Iterable[str] | None,
    ) -> None:
        """With no `types`, the records are messages."""
        settings = self.settings = load_settings(None if config is None else Path(config))
        self.blueprint = build_blueprint(settings)
        words = words_of(types) if types else message_types(self.blueprint.catalog.names)
        try:
            self.query = Query(words, **filters)
        except ValueError as error:
            raise UserError(f"A filter cannot be used: {error}") from None
        batches = read_batches(
            [Path(file) for file in files],
            self.blueprint.data_tags,
            max_message_bytes=settings.limits.message_bytes,
        )
        self.batches = self.query.watch(batches)

    def replay(self, pipeline: Pipeline, flush: bool) -> Iterator[Output]:
        return map(self.query.choose, _warning(drive.replay(pipeline, self.batches, flush=flush)))


def _warning(outputs: Iterable[Output]) -> Iterator[Output]:
    for output in outputs:
        for letter in output.dead_letters:
            warnings.warn(f"{letter.source}: {letter.detail}", DeadLetterWarning, stacklevel=3)
        yield output
