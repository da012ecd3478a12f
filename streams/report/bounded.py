"""Containers that stay small however many names the messages bring."""

from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Generic, TypeVar

Key = TypeVar("Key", bound=Hashable)
Value = TypeVar("Value")

EVERY = 100_000  # the limit on rows when all of them are asked for


class Rows(Generic[Key, Value]):
    """The first `limit` keys get a row each. All later ones share the row whose key is None."""

    def __init__(self, limit: int, new_row: Callable[[Key | None], Value]) -> None:
        self._limit = limit
        self._new_row = new_row
        self._rows: dict[Key | None, Value] = {}

    def __getitem__(self, key: Key) -> Value:
        kept = key if key in self._rows or len(self._rows) < self._limit else None
        if kept not in self._rows:
            self._rows[kept] = self._new_row(kept)
        return self._rows[kept]

    def all(self) -> list[Value]:
        return list(self._rows.values())


class Recent(Generic[Key, Value]):
    """A mapping that forgets all but the `limit` keys that were set last."""

    def __init__(self, limit: int) -> None:
        self._limit = limit
        self._values: OrderedDict[Key, Value] = OrderedDict()

    def get(self, key: Key) -> Value | None:
        return self._values.get(key)

    def pop(self, key: Key) -> Value | None:
        return self._values.pop(key, None)

    def set(self, key: Key, value: Value) -> None:
        self._values[key] = value
        self._values.move_to_end(key)
        if len(self._values) > self._limit:
            self._values.popitem(last=False)
