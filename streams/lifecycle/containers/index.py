"""How the core finds an entity without a scan."""

from itertools import islice
from typing import Final, Generic, TypeVar, cast

from streams.lifecycle.containers.entities import Entity
from streams.lifecycle.containers.shelf import Shelf

E = TypeVar("E", bound=Entity)


class Index(Generic[E]):
    """The entities under each key, oldest first. None is no key.

    Most keys have one entity, which is then held bare to save a dict apiece.
    """

    def __init__(self, shelf: Shelf | None = None) -> None:
        """A lookup first brings back from the `shelf` whatever has that name."""
        self._shelf: Final = shelf
        self._held: Final[dict[object, Entity | dict[int, Entity]]] = {None: {}}
        # A dict that has only ever had strings as keys does not store their hashes. In a large
        # one, each key that a lookup passes would then cost a cache miss.
        del self._held[None]

    def is_empty(self) -> bool:
        return not self._held and (self._shelf is None or self._shelf.size == 0)

    def has_only(self, key: object, entity: Entity) -> bool:
        """Leaving the shelf aside."""
        return self._held.get(key) is entity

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
        held = self._under(key)
        if held is None:
            return []
        return cast("list[E]", [held] if isinstance(held, Entity) else list(held.values()))

    def latest(self, key: object, most: int) -> list[E]:
        """As the end of `all`, at no cost for the rest."""
        held = self._under(key)
        if isinstance(held, dict) and len(held) > most:
            return cast("list[E]", list(islice(reversed(held.values()), most))[::-1])
        return self.all(key)

    def newest(self, key: object) -> E | None:
        held = self._under(key)
        return cast("E | None", next(reversed(held.values())) if isinstance(held, dict) else held)

    def oldest(self, key: object) -> E | None:
        held = self._under(key)
        return cast("E | None", next(iter(held.values())) if isinstance(held, dict) else held)

    def _under(self, key: object) -> Entity | dict[int, Entity] | None:
        if key is None:
            return None
        if self._shelf is not None and isinstance(key, str):
            self._shelf.recall(key)
        return self._held.get(key)
