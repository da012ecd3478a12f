"""The stored entity, and the chain that keeps entities in order.

No container is stored: each is rebuilt from the entities, in the order they had.
"""

from __future__ import annotations

from typing import Final

from mypy_extensions import i64

from streams.lifecycle.containers.timers import Timer


class Entity(Timer):
    """One record of the changelog, with at most one timer."""

    def __init__(self, serial: i64, rank: i64) -> None:
        super().__init__(rank << 56 | serial)
        self.serial = serial  # unique in its partition, and higher for a newer entity
        self.changed = False
        self.stored = False
        self.gone = False
        self.chain: Chain | None = None
        self.joined: i64 = 0  # the chain's order, which a restore must repeat
        self.older: Entity | None = None
        self.newer: Entity | None = None


class Count:
    def __init__(self) -> None:
        self.value: i64 = 0


class Chain:
    """Entities from oldest to newest. A dict would hold them in order too, but finding its first
    key after many deletions is slow."""

    def __init__(self, total: Count) -> None:
        self.size: i64 = 0
        self.total: Final = total  # of all chains of this kind in the partition
        self.oldest: Entity | None = None
        self.newest: Entity | None = None

    def append(self, entity: Entity) -> None:
        if entity.chain is not None:
            entity.chain.remove(entity)
        entity.chain = self
        entity.older = self.newest
        if self.newest is None:
            self.oldest = entity
        else:
            self.newest.newer = entity
        self.newest = entity
        self.size += 1
        self.total.value += 1

    def remove(self, entity: Entity) -> None:
        older, newer = entity.older, entity.newer
        if older is None:
            self.oldest = newer
        else:
            older.newer = newer
        if newer is None:
            self.newest = older
        else:
            newer.older = older
        entity.chain = None
        entity.older = entity.newer = None
        self.size -= 1
        self.total.value -= 1

    def first(self, most: i64) -> list[Entity]:
        found: list[Entity] = []
        entity = self.oldest
        while entity is not None and len(found) < most:
            found.append(entity)
            entity = entity.newer
        return found

    def all(self) -> list[Entity]:
        return self.first(self.size)


def serial_of(entity: Entity) -> int:
    return entity.serial
