"""Names in the settings that no message has: a misspelt one would silently do nothing."""

import difflib
from collections.abc import Iterator

from streams.logs import Entry
from streams.settings import Settings

_MOST_COMP_IDS = 10_000
_MOST_LISTED = 5


class UnseenNames:
    def __init__(self, settings: Settings) -> None:
        places = dict.fromkeys(settings.hubs, "hubs") | dict.fromkeys(settings.venues, "[venues]")
        self._unseen = {name: at for name, at in places.items() if name not in settings.parties}
        for party, comp_ids in settings.parties.items():
            self._unseen |= dict.fromkeys(comp_ids, f"parties.{party}")
        self._named = set(self._unseen)
        self._comp_ids: set[str] = set()

    def watch(self, batch: list[Entry]) -> None:
        """Any tag counts, since a hub names its dealers in the body."""
        if not self._unseen:
            return
        if len(self._comp_ids) < _MOST_COMP_IDS:
            self._comp_ids.update([entry.header.sender for entry in batch])
            self._comp_ids.update([entry.header.target for entry in batch])
        text = b"".join([entry.frame.data for entry in batch])
        self._unseen = {
            name: place
            for name, place in self._unseen.items()
            if name not in self._comp_ids and b"=%b\x01" % name.encode(errors="replace") not in text
        }

    def notes(self) -> Iterator[str]:
        """Those with no near miss share a note: one settings file may serve many logs."""
        others = {comp_id.upper(): comp_id for comp_id in sorted(self._comp_ids - self._named)}
        absent = []
        for name, place in self._unseen.items():
            if nearest := difflib.get_close_matches(name.upper(), others, n=1):
                yield (
                    f"The CompID {name}, which the settings name in {place}, is in no message."
                    f" The nearest that is: {others[nearest[0]]}."
                )
            else:
                absent.append(name)
        if absent:
            more = f" and {len(absent) - _MOST_LISTED:,} more" if absent[_MOST_LISTED:] else ""
            listed = ", ".join(absent[:_MOST_LISTED])
            yield f"Named in the settings, but in no message: {listed}{more}."
