"""Entities that are packed in boxes, and are in no index until one of their names is asked for.

Most closed quotes are never heard of again. On a shelf they have no object, timer or changelog
record of their own. `store.box` packs and unpacks them.
"""

from typing import Final, cast

from mypy_extensions import i64, trait

from streams.lifecycle.containers.digests import DigestSet, text_digest
from streams.lifecycle.containers.entities import Chain, Count, Entity

_NUMBER_BITS: Final = 24  # a box's number is kept beside each digest, which has the other 37


@trait
class Packed:
    """What a shelf needs of a box."""

    def bring_back(self, digest: i64) -> None:
        """The one with that name returns to its indexes."""
        raise NotImplementedError

    def copies(self, owner: Entity, since: i64) -> list[Entity]:
        raise NotImplementedError

    def last_change(self) -> i64:
        """Of any entity in this box or an older one."""
        raise NotImplementedError

    def drop_first(self) -> None:
        """Forgets the one that is due first."""
        raise NotImplementedError


class Shelf:
    def __init__(self, total: Count) -> None:
        self.size: i64 = 0
        self.boxes: Final = Chain(Count())
        self._total: Final = total  # of the partition, whether on a shelf or not
        self._names: Final = DigestSet(_NUMBER_BITS)
        self._by_number: Final[dict[int, Packed]] = {}
        self._last_number: i64 = 0
        self._recalled: str | None = None  # one message asks with the same string several times

    def recall(self, name: str) -> None:
        if self.size and name is not self._recalled:
            self.recall_digest(digest_of(name))
            self._recalled = name

    def recall_digest(self, digest: i64) -> None:
        number = self._names.value_of(digest)
        if number >= 0:
            self._by_number[number].bring_back(digest)

    def copies(self, owner: Entity, since: i64) -> list[Entity]:
        """Of those that belong to `owner`, and changed at that time or later. They stay here."""
        found: list[Entity] = []
        box = self.boxes.newest
        while box is not None and cast("Packed", box).last_change() >= since:
            found += cast("Packed", box).copies(owner, since)
            box = box.older
        return found

    def add_box(self, box: Packed) -> i64:
        """Returns its number."""
        while self._last_number in self._by_number:
            self._last_number = (self._last_number + 1) % (1 << _NUMBER_BITS)
        self._by_number[self._last_number] = box
        return self._last_number

    def remove_box(self, number: i64) -> None:
        del self._by_number[number]

    def add_name(self, digest: i64, box_number: i64) -> None:
        """No other entity on the shelf may have it."""
        self._names.add(digest, box_number)
        self._recalled = None

    def remove_name(self, digest: i64) -> None:
        self._names.discard(digest)

    def count(self, change: i64) -> None:
        self.size += change
        self._total.value += change


def digest_of(name: str) -> i64:
    """Two names with the same only bring an entity back for nothing."""
    return text_digest(name) >> _NUMBER_BITS
