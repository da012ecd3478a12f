"""The two kinds of record that a replay can write: events and outcomes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Final, Protocol

from streams.avro.reader import Record, to_json
from streams.avro.schema import Schema
from streams.pipeline import Output
from streams.records.event_json import event_json
from streams.records.event_record import EVENT_SCHEMA, event_dict
from streams.records.outcome_record import OUTCOME_SCHEMA, outcome_dict


@dataclass(frozen=True)
class RecordKind:
    noun: str
    schema: Schema
    pick: Callable[[Output], Sequence[Any]]
    as_dict: Callable[[Any], Record]
    as_json: Callable[[Any], str]


class Writer(Protocol):
    """Writes records of one kind to a file, in one format."""

    def write(self, items: Sequence[Any]) -> None: ...

    def close(self) -> None:
        """Write whatever is held back. The file itself stays open."""


EVENTS: Final = RecordKind(
    "event", EVENT_SCHEMA, lambda output: output.events, event_dict, event_json
)
OUTCOMES: Final = RecordKind(
    "outcome",
    OUTCOME_SCHEMA,
    lambda output: output.outcomes,
    outcome_dict,
    lambda outcome: to_json(outcome_dict(outcome)),
)
