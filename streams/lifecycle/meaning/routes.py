"""From two CompIDs to their parties, their link, and the rules that hold on it."""

from collections.abc import Callable
from typing import Final

from mypy_extensions import i64

from streams.fix.parsing.message import Message
from streams.lifecycle.meaning.dialect import LONGEST_NAME, Dialect, shorten
from streams.lifecycle.meaning.rules import Rules

Parse = Callable[[bytes], Message]

_CACHED_SENDERS: Final = 10_000
_CACHED_TARGETS: Final = 1_000


class Venue:
    def __init__(self, rules: Rules, dialect: Dialect) -> None:
        self.rules = rules
        self.dialect = dialect


class Profile:
    """All that the settings say about one link. `first` and `second` are its parties, sorted."""

    def __init__(
        self, first: str, second: str, venue: Venue, hub: str | None, parse: Parse
    ) -> None:
        self.first: Final = first
        self.second: Final = second
        self.key: Final = f"{_escape(first)}|{_escape(second)}".encode()
        self.rules: Final = venue.rules
        self.dialect: Final = venue.dialect
        self.hub: Final = hub  # the party, if any, whose links all share this one's partition
        self.parse: Final = parse


class Route:
    """One direction of one FIX session."""

    def __init__(self, profile: Profile, sender: str, target: str) -> None:
        self.profile: Final = profile
        self.key: Final = profile.key
        self.partition_key = profile.key if profile.hub is None else _escape(profile.hub).encode()
        self.sender: Final = sender
        self.target: Final = target
        self.sending_end: i64 = 0 if sender == profile.first else 1
        self.session = ""
        self.opposite_session = ""


class Directory:
    def __init__(
        self,
        *,
        parties: dict[str, str],
        hubs: list[str],
        standard: Venue,
        venues: dict[str, Venue],
        parser: Callable[[str, str], Parse],
    ) -> None:
        self.parties: Final = parties  # by CompID
        self.hubs: Final = hubs
        self._standard: Final = standard
        self._venues: Final = venues
        self._parser: Final = parser
        self._routes: Final[dict[str, dict[str, Route]]] = {}

    def route(self, sender: str, target: str) -> Route:
        routes = self._routes.get(sender)
        if routes is None or len(routes) > _CACHED_TARGETS:
            if len(self._routes) > _CACHED_SENDERS:
                self._routes.clear()
            routes = self._routes[sender] = {}
        route = routes.get(target)
        if route is None:
            route = routes[target] = self._new_route(sender, target)
        return route

    def profile(self, party: str, other: str) -> Profile:
        """If both parties are venues, or both are hubs, the one listed first counts."""
        first, second = min(party, other), max(party, other)
        listed = [venue for name, venue in self._venues.items() if name in (first, second)]
        venue = listed[0] if listed else self._standard
        hubs = [hub for hub in self.hubs if hub in (first, second)]
        return Profile(first, second, venue, hubs[0] if hubs else None, self._parser(first, second))

    def _new_route(self, sender: str, target: str) -> Route:
        sender, target = shorten(sender, LONGEST_NAME), shorten(target, LONGEST_NAME)
        party, other = self.parties.get(sender, sender), self.parties.get(target, target)
        route = Route(self.profile(party, other), party, other)
        route.session = f"{sender}\x01{target}"
        route.opposite_session = f"{target}\x01{sender}"
        return route


def _escape(party: str) -> str:
    return party.replace("\\", "\\\\").replace("|", "\\|")
