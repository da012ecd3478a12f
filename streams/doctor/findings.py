"""What a check has to say."""

from collections.abc import Collection, Iterable
from enum import StrEnum
from typing import Final, NamedTuple

_MOST_LISTED: Final = 10


class Severity(StrEnum):
    OK = "ok"
    NOTE = "note"
    WARNING = "warning"
    PROBLEM = "PROBLEM"  # the service would not start, or would give wrong events


class Finding(NamedTuple):
    severity: Severity
    text: str
    details: tuple[str, ...] = ()


def some_of(names: Collection[str], most: int = 3) -> str:
    shown = ", ".join(list(names)[:most])
    return f"{shown} and {len(names) - most:,} more" if len(names) > most else shown


def listed(items: Iterable[str]) -> tuple[str, ...]:
    lines = list(items)
    more = len(lines) - _MOST_LISTED
    return (*lines[:_MOST_LISTED], f"and {more:,} more") if more > 0 else tuple(lines)
