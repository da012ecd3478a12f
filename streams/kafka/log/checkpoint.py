"""A committed position: the offset, and what is stored in its metadata."""

import json
from dataclasses import dataclass
from typing import Final

from streams.errors import UserError
from streams.kafka.log.clock import LogClock

FORMAT: Final = 1


@dataclass(frozen=True)
class Checkpoint:
    offset: int
    partitions: int = 0  # how many the state is spread over; 0 if someone else set the offset
    items_done: int | None = None  # of the record at `offset`, if it has been begun
    clock: LogClock | None = None  # for a position on the raw topic

    def is_ours(self) -> bool:
        return self.partitions > 0

    def metadata(self) -> str:
        fields: dict[str, object] = {"quote_streams": FORMAT, "partitions": self.partitions}
        if self.items_done is not None:
            fields["steps_done"] = self.items_done
        if self.clock is not None:
            fields["log_time"] = self.clock.log_time
            fields["wall_time"] = self.clock.wall_time
            fields["feeding"] = self.clock.feeding
        return json.dumps(fields, separators=(",", ":"))


def decode_checkpoint(offset: int, metadata: str) -> Checkpoint:
    if not metadata.startswith('{"quote_streams":'):
        return Checkpoint(offset)
    fields = json.loads(metadata)
    if fields["quote_streams"] > FORMAT:
        raise newer_format("The committed offsets", fields["quote_streams"])
    clock = None
    if "log_time" in fields:
        clock = LogClock(fields["wall_time"], fields["log_time"], fields["feeding"])
    return Checkpoint(offset, fields["partitions"], fields.get("steps_done"), clock)


def newer_format(what: str, version: object) -> UserError:
    return UserError(
        f"{what} cannot be read by this release: the format is newer ({version}). "
        "Run the release that wrote it, or start afresh with `quote-streams reset`."
    )
