"""The stored entity, and the two containers by which the core finds one without a scan.

Neither container is stored: both are rebuilt from the entities, in the order they had.
"""

from __future__ import annotations

from itertools import islice
from typing import Final, Generic, TypeVar, cast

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


E = TypeVar("E", bound=Entity)


class Index(Generic[E]):
    """The entities under each key, oldest first. None is no key.

    Most keys have one entity, which is then held bare to save a dict apiece.
    """

    def __init__(self) -> None:
        self._held: Final[dict[object, Entity | dict[int, Entity]]] = {None: {}}
        # A dict that has only ever had strings as keys does not store their hashes. In a large
        # one, each key that a lookup passes would then cost a cache miss.
        del self._held[None]

    def is_empty(self) -> bool:
        return not self._held

    def add(self, key: object, entity: E) -> None:
        if key is None:
            return
        held = self._held.setdefault(key, entity)
        if held is entity:
            return
        bucket: dict[int, Entity] = {held.serial: held} if isinstance(held, Entity) else held
        in_order = next(reversed(bucket)) <= entity.serial
        bucket[entity.serial] = entity
        self._held[key] = bucket if in_order else {at: bucket[at] for at in sorted(bucket)}

    def remove(self, key: object, entity: E) -> None:
        if key is None:
            return
        held = self._held.get(key)
        if held is entity:
            del self._held[key]
        elif isinstance(held, dict):
            held.pop(entity.serial, None)
            if len(held) == 1:
                self._held[key] = next(iter(held.values()))

    def all(self, key: object) -> list[E]:
        held = None if key is None else self._held.get(key)
        if held is None:
            return []
        return cast("list[E]", [held] if isinstance(held, Entity) else list(held.values()))

    def latest(self, key: object, most: int) -> list[E]:
        """As the end of `all`, at no cost for the rest."""
        held = None if key is None else self._held.get(key)
        if isinstance(held, dict) and len(held) > most:
            return cast("list[E]", list(islice(reversed(held.values()), most))[::-1])
        return self.all(key)

    def newest(self, key: object) -> E | None:
        held = None if key is None else self._held.get(key)
        return cast("E | None", next(reversed(held.values())) if isinstance(held, dict) else held)

    def oldest(self, key: object) -> E | None:
        held = None if key is None else self._held.get(key)
        return cast("E | None", next(iter(held.values())) if isinstance(held, dict) else held)


def serial_of(entity: Entity) -> int:
    return entity.serial
