"""Picks records from what a pipeline gave. The pipeline saw every message, so the join is whole."""

import difflib
from collections.abc import Callable, Iterable, Iterator, Mapping
from datetime import UTC, tzinfo
from typing import Any

from streams.errors import UserError
from streams.logs import Entry
from streams.logs.entries import present
from streams.pipeline import Output
from streams.query import facts
from streams.query.names import Names, bare_symbol, listed
from streams.query.period import Period, When
from streams.query.zones import parse_zone

Several = str | Iterable[str] | None
Types = Mapping[str, str]  # the type that each word stands for


def words_of(types: Iterable[str]) -> Types:
    return {str(one): str(one) for one in types}


def message_types(names: Mapping[str, str]) -> Types:
    """A message may be asked for by name, or by MsgType."""
    return {**{name: msg_type for msg_type, name in names.items()}, **words_of(names)}


class Query:
    """A record must pass every filter that is given, and may have any of one filter's values."""

    def __init__(
        self,
        types: Types | None = None,
        *,
        start: When | None = None,
        stop: When | None = None,
        party: Several = None,
        symbol: Several = None,
        type: Several = None,
        timezone: str | tzinfo = UTC,
    ) -> None:
        """`types` are those that the records can have. Raises ValueError."""
        self.zone = parse_zone(timezone) if isinstance(timezone, str) else timezone
        self.period = Period(start, stop, present(), self.zone)
        self.parties = Names("party", listed(party), str.casefold)
        self._symbols = Names("symbol", listed(symbol), bare_symbol)
        self._types = [_type(word.strip(), types or {}) for word in listed(type)]
        self._log: tuple[int, int] | None = None  # the times of its first message and its last

    def __bool__(self) -> bool:
        """Whether it leaves anything out."""
        return bool(self.period or self.parties or self._symbols or self._types)

    def __str__(self) -> str:
        types = self._types and f"type {' or '.join(self._types)}"
        return ", ".join(
            str(one) for one in (self.parties, self._symbols, types, self.period) if one
        )

    def watch(self, batches: Iterable[list[Entry]]) -> Iterator[list[Entry]]:
        """Passes a log on. A period needs to see it, since a time of day has no date."""
        for batch in batches:
            if batch and self.period:
                if self._log is None:
                    self._start_on(batch[0].log_time)
                self._log = self._log[0] if self._log else batch[0].log_time, batch[-1].log_time
            yield batch

    def keeps(self, record: Any, *, of_any_party: bool = False) -> bool:
        return not self or self._passes(facts.of_record(record), of_any_party)

    def of_messages(self, parties: Mapping[str, Iterable[str]]) -> Callable[[Any], bool]:
        """As `keeps`, for decoded messages. `parties` is the setting."""
        party_of = {comp_id: party for party, comp_ids in parties.items() for comp_id in comp_ids}
        return lambda record: not self or self._passes(facts.of_message(record, party_of))

    def choose(self, output: Output) -> Output:
        """Its counts of messages and faults stay those of the whole input."""
        if self:
            output.events = [*filter(self.keeps, output.events)]
            output.outcomes = [*filter(self.keeps, output.outcomes)]
            output.trades = [*filter(self.keeps, output.trades)]
        return output

    def notes(self) -> Iterator[str]:
        """Once the input has been read: what was asked for, and what of that was not there."""
        if self:
            yield f"Selected: {self}."
        yield from self.parties.notes()
        yield from self._symbols.notes()
        if self._log is not None and not self.period.overlaps(*self._log):
            first, last = map(self.period.show, self._log)
            yield f"No message is in that period: the log runs from {first} to {last} {self.zone}."

    def _passes(self, known: facts.Facts, of_any_party: bool = False) -> bool:
        has_party = not self.parties or self.parties.has_any(known.parties) or of_any_party
        has_symbol = not self._symbols or self._symbols.has_any(known.symbols)
        if not (has_party and has_symbol) or (self._types and known.type not in self._types):
            return False
        return not self.period or (known.span is not None and self.period.overlaps(*known.span))

    def _start_on(self, time: int) -> None:
        try:
            self.period.start_on(time)
        except ValueError as error:
            raise UserError(f"A time of day is on the log's first day, and {error}.") from None


def _type(word: str, types: Types) -> str:
    """Case does not matter, except in a MsgType: S is a Quote, and s is not."""
    names = {name.upper(): name for name in types if len(name) > 2}
    if (name := word if word in types else names.get(word.upper())) is not None:
        return types[name]
    nearest = difflib.get_close_matches(word.upper(), names, n=1)
    hint = f" Did you mean {names[nearest[0]]}?" if nearest else ""
    raise ValueError(f"{word!r} is not a type here.{hint} They are: {', '.join(names.values())}.")
