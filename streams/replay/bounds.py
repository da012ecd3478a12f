"""The ends of a range, as a user writes them."""

import re
from dataclasses import dataclass
from datetime import UTC, tzinfo
from typing import Final

from streams.query.period import UnclearTime, as_moment, parse_time

_OFFSET: Final = re.compile(r"[0-9]{1,18}")
_PLACE: Final = re.compile(r"([0-9]{1,9})@([0-9]{1,18})")
_FORMS: Final = (
    "give a time (2025-03-03T08:00:00Z, 20250303-08:00:00, -2h or now), "
    "offsets (1500, or 0@1500,1@1320 by partition), earliest or latest"
)


@dataclass(frozen=True)
class Moment:
    time: int

    def __str__(self) -> str:
        return f"{as_moment(self.time):%Y-%m-%d %H:%M:%S} UTC"


@dataclass(frozen=True)
class Offset:
    """The same in every partition."""

    offset: int

    def __str__(self) -> str:
        named = {EARLIEST: "its beginning", LATEST: "its end"}
        return named.get(self, f"offset {self.offset}")


@dataclass(frozen=True)
class Places:
    offsets: dict[int, int]  # by partition

    def __str__(self) -> str:
        return ",".join(f"{partition}@{offset}" for partition, offset in self.offsets.items())


Bound = Moment | Offset | Places

EARLIEST: Final = Offset(0)
LATEST: Final = Offset(1 << 62)


@dataclass(frozen=True)
class Range:
    """From `start` up to but not including `stop`."""

    start: Bound
    stop: Bound
    warm_up: int  # microseconds


def parse_bound(text: str, now: int, zone: tzinfo = UTC) -> Bound:
    """Raises ValueError, which says what would do."""
    text = text.strip()
    words: dict[str, Bound] = {"earliest": EARLIEST, "latest": LATEST}
    if text.lower() in words:
        return words[text.lower()]
    if _OFFSET.fullmatch(text):
        return Offset(int(text))
    if "@" in text:
        return _places(text)
    try:
        return Moment(parse_time(text, now, zone))
    except UnclearTime:
        raise
    except ValueError:
        raise ValueError(_FORMS) from None


def _places(text: str) -> Places:
    offsets = {}
    for part in text.split(","):
        place = _PLACE.fullmatch(part.strip())
        if place is None:
            raise ValueError(_FORMS)
        if int(place[1]) in offsets:
            raise ValueError(f"partition {place[1]} is named twice")
        offsets[int(place[1])] = int(place[2])
    return Places(offsets)
