"""How a record of the service and one of the replay can differ."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Literal

from streams.avro.reader import Record


class Verdict(StrEnum):
    MISSING = "missing"  # published, and not given by the replay
    EXTRA = "extra"  # given by the replay, and not published
    DIFFERING = "differing"


@dataclass(frozen=True)
class Difference:
    kind: Literal["event", "trade"]
    verdict: Verdict
    record: Record  # as it was published, if it was
    published: Record | None
    replayed: Record | None

    def fields(self) -> list[str]:
        return differing_fields(self.published or {}, self.replayed or {})


def differing_fields(published: Record, replayed: Record) -> list[str]:
    """A field that only one side's release has is no difference."""
    return [name for name, value in published.items() if replayed.get(name, value) != value]
