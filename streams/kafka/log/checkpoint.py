"""A committed position: the offset, and what is stored in its metadata."""

import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Final

from streams.errors import UserError
from streams.kafka.log.clock import LogClock
from streams.pipeline.log_time import Sender

FORMAT: Final = 1

_ROOM_FOR_SENDERS: Final = 3000  # the brokers' offset.metadata.max.bytes is 4096 by default


@dataclass(frozen=True)
class Checkpoint:
    offset: int
    partitions: int = 0  # how many the state is spread over; 0 if someone else set the offset
    items_done: int | None = None  # of the record at `offset`, if it has been begun
    clock: LogClock | None = None  # for a position on the raw topic
    senders: Sequence[Sender] = ()  # of those that the clock knows to be off, the ones kept here
    # Two log times, which show whether an unread stretch of by-link held any message.
    worked_until: int | None = None  # of a worker: the last message or tick that it took
    last_message: int | None = None  # of the sequencer: no message that it wrote is later

    def is_ours(self) -> bool:
        return self.partitions > 0

    def metadata(self) -> str:
        fields: dict[str, object] = {"quote_streams": FORMAT, "partitions": self.partitions}
        if self.items_done is not None:
            fields["steps_done"] = self.items_done
        if self.worked_until is not None:
            fields["worked_until"] = self.worked_until
        if self.last_message is not None:
            fields["last_message"] = self.last_message
        if self.clock is not None:
            fields["log_time"] = self.clock.log_time
            fields["wall_time"] = self.clock.wall_time
            fields["feeding"] = self.clock.feeding
            if senders := _rows(self.senders):
                fields["senders"] = senders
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
        for name, target, lead, offset_ms in fields.get("senders", ()):
            sender = clock.sender(name, target)
            sender.lead, sender.offset, sender.is_known = lead * 1000, offset_ms * 1000, True
    return Checkpoint(
        offset,
        fields["partitions"],
        fields.get("steps_done"),
        clock,
        worked_until=fields.get("worked_until"),
        last_message=fields.get("last_message"),
    )


def one_clock(checkpoints: Iterable[Checkpoint]) -> LogClock | None:
    """The clock that they share, with all that each knows of its senders."""
    clocks = [point.clock for point in checkpoints if point.clock]
    # A topic may have been left out for a while, and what its offsets say is then out of date.
    latest = max((clock.log_time for clock in clocks), default=0)
    clocks = [clock for clock in clocks if clock.log_time == latest]
    for clock in clocks[1:]:
        for name, targets in clock.senders.items():
            clocks[0].senders.setdefault(name, {}).update(targets)
    return clocks[0] if clocks else None


def _rows(senders: Sequence[Sender]) -> list[tuple[str, str, int, int]]:
    """In milliseconds. Any that do not fit must be learned again."""
    room, kept = _ROOM_FOR_SENDERS, []
    for sender in senders:
        row = (sender.name, sender.target, sender.lead // 1000, sender.offset // 1000)
        if (size := len(json.dumps(row))) <= room:
            room -= size
            kept.append(row)
    return kept


def newer_format(what: str, version: object) -> UserError:
    return UserError(
        f"{what} cannot be read by this release: the format is newer ({version}). "
        "Run the release that wrote it, or start afresh with `quote-streams reset`."
    )
