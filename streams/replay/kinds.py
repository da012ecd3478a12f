"""The kinds of record that a replay can write."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Final, Protocol

from streams.avro.reader import Record, to_json
from streams.avro.schema import Schema
from streams.pipeline import Output
from streams.query.still_open import OPEN, Open
from streams.records.declared import EVENT, OUTCOME, TRADE
from streams.records.event import Event
from streams.records.generated import Outcome, TradeRecord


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
TRADES: Final = RecordKind(
    "trade", TRADE.schema(), lambda output: output.trades, TRADE.as_dict, TradeRecord.to_json
)


def open_items(items: Sequence[Open]) -> RecordKind:
    """They are read from a pipeline's state, and are in none of its outputs."""
    return RecordKind(
        "open item",
        OPEN.schema(),
        lambda _: items,
        OPEN.as_dict,
        lambda one: to_json(OPEN.as_dict(one)),
    )
