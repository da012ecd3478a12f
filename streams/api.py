"""The Python API: FIX logs to dicts, as fastavro reads the records from the topics.

Each function raises UserError for a file or setting that it cannot use, and warns with
DeadLetterWarning of each message that it cannot.
"""

import warnings
from collections.abc import Iterable, Iterator
from os import PathLike
from pathlib import Path
from typing import Any

from streams.avro.reader import RecordReader
from streams.errors import DeadLetterWarning
from streams.logs import drive, read_batches
from streams.pipeline import Output, Pipeline
from streams.records.declared import EVENT, OUTCOME
from streams.settings import load_settings
from streams.settings.build import build_blueprint

File = str | PathLike[str]
Record = dict[str, Any]


def decode(*files: File, config: File | None = None) -> Iterator[Record]:
    """The decoded record of each message."""
    job = _Job(files, config)
    reader = RecordReader(job.blueprint.schemas())
    pipeline = Pipeline(job.blueprint, outcomes=False, durable=False)
    outputs = _warning(drive.process(pipeline, job.batches))
    return (reader.read(record.value)[1] for output in outputs for record in output.records)


def events(*files: File, config: File | None = None, flush: bool = False) -> Iterator[Record]:
    """The lifecycle events. `flush` expires whatever is still open at the end."""
    job = _Job(files, config)
    pipeline = Pipeline(job.blueprint, records=False, outcomes=False, durable=False)
    outputs = _warning(drive.replay(pipeline, job.batches, flush=flush))
    return (EVENT.as_dict(event) for output in outputs for event in output.events)


def outcomes(*files: File, config: File | None = None, flush: bool = False) -> Iterator[Record]:
    """The final outcome of each request that closed or was hit."""
    job = _Job(files, config)
    pipeline = Pipeline(job.blueprint, records=False, final_outcomes=True, durable=False)
    outputs = _warning(drive.replay(pipeline, job.batches, flush=flush))
    return (OUTCOME.as_dict(outcome) for output in outputs for outcome in output.outcomes)


class _Job:
    def __init__(self, files: Iterable[File], config: File | None) -> None:
        settings = load_settings(None if config is None else Path(config))
        self.blueprint = build_blueprint(settings)
        self.batches = read_batches(
            [Path(file) for file in files],
            self.blueprint.data_tags,
            max_message_bytes=settings.limits.message_bytes,
        )


def _warning(outputs: Iterable[Output]) -> Iterator[Output]:
    for output in outputs:
        for letter in output.dead_letters:
            warnings.warn(f"{letter.source}: {letter.detail}", DeadLetterWarning, stacklevel=3)
        yield output
