"""What all the links of one partition share: serials, totals, and what has not been taken yet."""

from typing import Final

from mypy_extensions import i64

from streams.lifecycle.containers.entities import Count, Entity
from streams.lifecycle.meaning.rules import StateLimits
from streams.records.event import Event

BATCH: Final = 10_000  # events, and changes, after which the driver is asked to take them


class Partition:
    def __init__(self, limits: StateLimits, *, durable: bool) -> None:
        self.limits: Final = limits
        self.durable = durable
        self.last_serial: i64 = 0
        self.late_us: i64 = 0  # how late the timer that is firing is

        self.events: list[Event] = []
        self.changed: list[Entity] = []  # since the last save
        self.unpacked: list[Entity] = []  # subjects whose details are in use
        self.spent: list[Entity] = []  # closed quotes that may have become fit for a shelf
        self.changed_at_take: i64 = 0
        self.duplicates: i64 = 0
        self.unmatched: i64 = 0
        self.unjoined_fills: i64 = 0
        self.unjoined: dict[tuple[str, int], int] = {}  # both, by MsgType and the tag in vain
        self.evictions: dict[str, int] = {}  # by what was over its limit

        self.live_quotes: Final = Count()
        self.closed_quotes: Final = Count()
        self.open_requests: Final = Count()
        self.closed_requests: Final = Count()
        self.hits = Count()
        self.queued: Final = Count()
        self.waiting: Final = Count()
        self.parked: Final = Count()
        self.waiting_bytes: i64 = 0
        self.repeat_blocks: Final = Count()

    def next_serial(self) -> i64:
        self.last_serial += 1
        return self.last_serial

    def change(self, entity: Entity) -> None:
        if self.durable and not entity.changed:
            entity.changed = True
            self.changed.append(entity)

    def evict(self, what: str) -> None:
        self.evictions[what] = self.evictions.get(what, 0) + 1

    def count_unjoined(self, msg_type: str | None, tag: int) -> None:
        key = (msg_type or "", tag)
        self.unjoined[key] = self.unjoined.get(key, 0) + 1

    def is_full(self) -> bool:
        return len(self.events) >= BATCH or len(self.changed) - self.changed_at_take >= 4 * BATCH
