"""The names that a user picks records by."""

import difflib
from collections.abc import Callable, Iterable, Iterator

_MOST_SEEN = 10_000
_MOST_LISTED = 8


def bare_symbol(symbol: str) -> str:
    return symbol.replace("/", "").casefold()


def listed(given: str | Iterable[str] | None) -> list[str]:
    return [given] if isinstance(given, str) else [*(given or ())]


class Names:
    """Parties, or instruments. It notes what it is shown, to suggest a name for a misspelt one."""

    def __init__(self, noun: str, wanted: list[str], key: Callable[[str], str]) -> None:
        self.wanted = wanted
        self._noun, self._key = noun, key
        self._keys = {key(name.strip()) for name in wanted}
        self._seen: dict[str | None, bool] = {None: False}  # whether each is wanted

    def __bool__(self) -> bool:
        return bool(self.wanted)

    def __str__(self) -> str:
        return f"{self._noun} {' or '.join(self.wanted)}"

    def has_any(self, names: Iterable[str | None]) -> bool:
        return any([self._has(name) for name in names])  # noqa: C419 - each must be noted

    def notes(self) -> Iterator[str]:
        """Of those that no record had."""
        seen = {self._key(name): name for name in sorted(filter(None, self._seen))}
        for name in self.wanted:
            if (key := self._key(name.strip())) in seen:
                continue
            hint = ""
            if nearest := difflib.get_close_matches(key, seen, n=1):
                hint = f" The nearest is {seen[nearest[0]]}."
            elif seen:
                more = " and others" if len(seen) > _MOST_LISTED else ""
                hint = f" There are {', '.join([*seen.values()][:_MOST_LISTED])}{more}."
            yield f"No record has the {self._noun} {name}.{hint}"

    def _has(self, name: str | None) -> bool:
        is_wanted = self._seen.get(name)
        if is_wanted is None:
            is_wanted = self._key(name or "") in self._keys
            if is_wanted or len(self._seen) < _MOST_SEEN:
                self._seen[name] = is_wanted
        return is_wanted
