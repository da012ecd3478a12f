"""Joins decoding to the core. The service, every replay and the tests all drive this."""

from typing import Final

from mypy_extensions import i64, mypyc_attr
from xxhash import xxh3_64_intdigest

from streams.avro.catalog import Catalog
from streams.avro.schema import Schema
from streams.avro.wire import single_object_prefix
from streams.fix.faults import BadMessage, DeadLetter, Fault
from streams.fix.framing.frames import Frame
from streams.fix.framing.wire import DataTags
from streams.fix.passwords import mask_passwords
from streams.fix.source import Source
from streams.lifecycle.engine import Arrival, Engine
from streams.lifecycle.meaning.routes import Directory, Route
from streams.lifecycle.meaning.rules import StateLimits
from streams.lifecycle.state.partition import Ledger
from streams.lifecycle.teardown import tear_down
from streams.records.dead_letter import DEAD_LETTER_SCHEMA
from streams.records.event import Event
from streams.records.event_record import EVENT_SCHEMA
from streams.records.outcome import Outcome, Outcomes
from streams.records.outcome_record import OUTCOME_SCHEMA
from streams.store.restore import Restore
from streams.store.save import shrink_unpacked, take_changes

_OWN_SCHEMAS: Final[dict[str, Schema]] = {
    schema["name"]: schema for schema in (EVENT_SCHEMA, OUTCOME_SCHEMA, DEAD_LETTER_SCHEMA)
}


class Blueprint:
    """All that the settings fix. The pipelines of a process share one."""

    def __init__(
        self, catalog: Catalog, directory: Directory, limits: StateLimits, mapped_types: set[str]
    ) -> None:
        self.catalog: Final = catalog
        self.directory: Final = directory
        self.limits: Final = limits
        self.data_tags: Final = DataTags(catalog.data_tags)
        self.prefixes: dict[str, bytes] = {}  # by schema name; single-object unless set first
        self._read_types: Final = {"", *catalog.names, *mapped_types}  # "" makes a dead letter

    def schemas(self) -> dict[str, Schema]:
        return {**self.catalog.schemas(), **_OWN_SCHEMAS}

    def prefix(self, name: str) -> bytes:
        prefix = self.prefixes.get(name)
        if prefix is None:
            msg_types = {name: msg_type for msg_type, name in self.catalog.names.items()}
            schema = _OWN_SCHEMAS.get(name) or self.catalog.schema(msg_types[name])
            prefix = self.prefixes[name] = single_object_prefix(schema)
        return prefix

    def route(self, sender: str, target: str) -> Route:
        return self.directory.route(sender, target)

    def reads(self, msg_type: str) -> bool:
        """If not, the message's header is all that matters."""
        return msg_type in self._read_types


@mypyc_attr(acyclic=True)
class Record:
    """A decoded message."""

    def __init__(
        self, name: str, key: bytes, value: bytes, original: bytes, source: Source
    ) -> None:
        self.name: Final = name
        self.key: Final = key
        self.value: Final = value
        self.original = original
        self.source = source


@mypyc_attr(acyclic=True, free_list_len=1)
class Decoded:
    """A message that is ready for the core."""

    def __init__(self, frame: Frame, arrival: Arrival) -> None:
        self.frame: Final = frame
        self.arrival: Final = arrival
        self.record: Record | None = None
        self.dead_letter: DeadLetter | None = None

    def refuse(self, bad: BadMessage) -> None:
        arrival = self.arrival
        key = arrival.route.key if arrival.header.sender or arrival.header.target else None
        original = mask_passwords(self.frame.original)
        self.dead_letter = DeadLetter(bad.reason, bad.detail, original, arrival.source, key)


class Output:
    def __init__(self) -> None:
        self.records: list[Record] = []
        self.events: list[Event] = []
        self.outcomes: list[Outcome] = []
        self.dead_letters: list[DeadLetter] = []
        self.messages: dict[str, int] = {}  # by MsgType
        self.warnings: dict[str, int] = {}  # by code
        self.evictions: dict[str, int] = {}  # by what was over its limit
        self.skipped: i64 = 0
        self.duplicates: i64 = 0
        self.unmatched: i64 = 0

    def add(self, decoded: Decoded) -> None:
        header, message = decoded.arrival.header, decoded.arrival.message
        if header.msg_type:
            _count(self.messages, header.msg_type)
        if decoded.dead_letter is not None:
            self.dead_letters.append(decoded.dead_letter)
        elif message is None:
            self.skipped += 1
        else:
            for warning in message.warnings:
                _count(self.warnings, warning.code)
            if decoded.record is not None:
                self.records.append(decoded.record)


class Sizes:
    def __init__(self, engine: Engine) -> None:
        ledger = engine.ledger
        self.live_quotes: int = ledger.live_quotes.value
        self.closed_quotes: int = ledger.closed_quotes.value
        self.open_requests: int = ledger.open_requests.value
        self.requests: int = self.open_requests + ledger.closed_requests.value
        self.hits: int = ledger.hits.value
        self.waiting: int = ledger.waiting.value
        self.links: int = len(engine.links)


class Pipeline:
    """One partition, or one replay.

    `process`, `join`, `advance` and `finish` return False when the output fills before they end.
    State is then consistent: `take`, commit if need be, and repeat the call.
    """

    def __init__(
        self,
        blueprint: Blueprint,
        *,
        records: bool = True,
        outcomes: bool = True,
        final_outcomes: bool = False,
        durable: bool = True,
    ) -> None:
        """With `final_outcomes`, only each outcome's last version comes, once it is certain."""
        wanted = Outcomes.FINAL if final_outcomes else Outcomes.EVERY if outcomes else Outcomes.NONE
        self._blueprint: Final = blueprint
        self._wants_records = records
        self._engine: Final = Engine(Ledger(blueprint.limits, durable=durable, outcomes=wanted))
        self._restore = Restore()
        self._output = Output()

    def process(self, frame: Frame, source: Source, log_time: i64, received: i64) -> bool:
        return self.join(self.decode(frame, source, received), log_time)

    def decode(self, frame: Frame, source: Source, received: i64) -> Decoded:
        """The first half of `process`. It changes nothing, so it may run ahead of the second.

        `received` is the record's Kafka timestamp; in a file, the present.
        """
        header = frame.header(self._blueprint.data_tags)
        route = self._blueprint.route(header.sender, header.target)
        decoded = Decoded(frame, Arrival(route, header, source, received))
        try:
            self._parse(decoded)
        except BadMessage as bad:
            decoded.refuse(bad)
        return decoded

    def join(self, decoded: Decoded, log_time: i64) -> bool:
        if not self._engine.advance(log_time):
            return False
        try:
            if decoded.dead_letter is None and not self._engine.accept(decoded.arrival):
                return False
        except BadMessage as bad:
            decoded.refuse(bad)
        self._output.add(decoded)
        return True

    def advance(self, log_time: i64) -> bool:
        return self._engine.advance(log_time)

    def finish(self, flush: bool) -> bool:
        return self._engine.finish(flush)

    def take(self) -> Output:
        output, ledger = self._output, self._engine.ledger
        self._output = Output()
        output.events, ledger.events = ledger.events, []
        output.outcomes, ledger.outcomes = ledger.outcomes, []
        output.evictions, ledger.evictions = ledger.evictions, {}
        output.duplicates, ledger.duplicates = ledger.duplicates, 0
        output.unmatched, ledger.unmatched = ledger.unmatched, 0
        ledger.changed_at_take = len(ledger.changed)
        shrink_unpacked(ledger)
        return output

    def unsaved(self) -> int:
        """How many records `changes` would give, at most."""
        return len(self._engine.ledger.changed)

    def changes(self) -> list[tuple[bytes, bytes | None]]:
        """The changelog records since the last call. No key starts with a zero byte."""
        return take_changes(self._engine.ledger)

    def load(self, key: bytes, value: bytes | None) -> None:
        """Takes every changelog record in order, then `loaded`. Both raise UnknownFormat."""
        self._restore.add(key, value)

    def loaded(self) -> None:
        self._restore.into(self._engine, self._blueprint.directory)
        self._restore = Restore()

    def sizes(self) -> Sizes:
        return Sizes(self._engine)

    def tear_down(self) -> bool:
        """Frees a batch of the state, when it is no longer wanted. False while there is more."""
        return tear_down(self._engine)

    def _parse(self, decoded: Decoded) -> None:
        blueprint, frame, arrival = self._blueprint, decoded.frame, decoded.arrival
        if not frame.data:
            raise BadMessage(
                Fault.NOT_FIX, "The record holds no FIX message: nothing starts 8=FIX."
            )
        if not blueprint.reads(arrival.header.msg_type):
            return
        route = arrival.route
        codec = blueprint.catalog.codec(route.profile.first, route.profile.second)
        message = arrival.message = codec.parse(frame.data)
        arrival.digest = xxh3_64_intdigest(message.data) >> 3  # small enough for a native int
        name = blueprint.catalog.names.get(message.msg_type) if self._wants_records else None
        if name is not None:
            value = codec.encode(message, arrival.source, blueprint.prefix(name))
            decoded.record = Record(name, route.key, value, frame.original, arrival.source)


def _count(counts: dict[str, int], key: str) -> None:
    counts[key] = counts.get(key, 0) + 1
