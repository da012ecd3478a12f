"""The two kinds of record that a replay can write: events and outcomes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Final, Protocol

from streams.avro.reader import Record
from streams.avro.schema import Schema
from streams.pipeline import Output
from streams.records.declared import EVENT, OUTCOME
from streams.records.event import Event
from streams.records.generated import Outcome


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
    "event", EVENT.schema(), lambda output: output.events, EVENT.as_dict, Event.to_json
)
OUTCOMES: Final = RecordKind(
    "outcome",
    OUTCOME.schema(),
    lambda output: output.outcomes,
    OUTCOME.as_dict,
    Outcome.to_json,
)
