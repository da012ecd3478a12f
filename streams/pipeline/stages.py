"""Decoding, then the lifecycle, then outcomes and trades."""

from collections.abc import Iterator
from typing import Final

from mypy_extensions import i64
from xxhash import xxh3_64_intdigest

from streams.fix.faults import BadMessage, Fault
from streams.fix.framing.frames import Frame
from streams.fix.framing.header import WRAPPER, wrapped_fill
from streams.fix.framing.other_forms import other_form
from streams.fix.source import Source
from streams.lifecycle.engine import Arrival, Engine
from streams.lifecycle.state.links import End
from streams.lifecycle.state.partition import Partition
from streams.lifecycle.state.subjects import Request
from streams.lifecycle.teardown import tear_down
from streams.pipeline.blueprint import Blueprint
from streams.pipeline.output import Decoded, Output, Record, Sizes
from streams.records.generated import TradeRecord
from streams.results.blotter import Wanted
from streams.results.inquiry import Inquiry
from streams.results.tracker import Tracker
from streams.store.restore import Restore
from streams.store.save import shrink_unpacked, take_changes
from streams.store.shelving import shelve

_KEPT_UNPACKED: Final = 4000  # subjects, between two saves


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
        """With `final_outcomes`, only the last version of an outcome or a trade comes.

        One that is not `durable` keeps no list of changes, and spares the work of packing anything.
        """
        wanted = Wanted.FINAL if final_outcomes else Wanted.EVERY if outcomes else Wanted.NONE
        self._blueprint: Final = blueprint
        self._wants_records = records
        partition = Partition(blueprint.limits, durable=durable)
        self._tracker: Final = Tracker(partition, wanted)
        self._engine: Final = Engine(partition, self._tracker, shelve if durable else None)
        self._tracker.blotter.links = self._engine.links
        self._restore = Restore()
        self._building: Iterator[None] | None = None
        self._output = Output()

    def process(self, frame: Frame, source: Source, log_time: i64, received: i64) -> bool:
        return self.join(self.decode(frame, source, received), log_time)

    def decode(self, frame: Frame, source: Source, received: i64) -> Decoded:
        """The first half of `process`. It changes nothing, so it may run ahead of the second.

        `received` is the record's Kafka timestamp; in a file, the present.
        """
        decoded = self.skim(frame, source, received)
        try:
            self._parse(decoded)
        except BadMessage as bad:
            decoded.refuse(bad)
        return decoded

    def skim(self, frame: Frame, source: Source, received: i64) -> Decoded:
        """As `decode`, but it reads only the header, as for a type that is skipped."""
        header = frame.header(self._blueprint.data_tags)
        route = self._blueprint.route(header.sender, header.target)
        return Decoded(frame, Arrival(route, header, source, received))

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
        return self._engine.finish(flush) and self._tracker.finish()

    def take(self) -> Output:
        output, partition = self._output, self._engine.partition
        self._output = Output()
        output.events, partition.events = partition.events, []
        output.outcomes, self._tracker.outcomes = self._tracker.outcomes, []
        output.trades, self._tracker.blotter.records = self._tracker.blotter.records, []
        output.evictions, partition.evictions = partition.evictions, {}
        output.duplicates, partition.duplicates = partition.duplicates, 0
        output.unmatched, partition.unmatched = partition.unmatched, 0
        output.unjoined_fills, partition.unjoined_fills = partition.unjoined_fills, 0
        output.unjoined, partition.unjoined = partition.unjoined, {}
        output.timings, output.links = self._engine.timings(), len(self._engine.links)
        partition.changed_at_take = len(partition.changed)
        shrink_unpacked(partition, _KEPT_UNPACKED)
        return output

    def unsaved(self) -> int:
        """How many records `changes` would give, at most."""
        return len(self._engine.partition.changed)

    def changes(self) -> list[tuple[bytes, bytes | None]]:
        """The changelog records since the last call. No key starts with a zero byte."""
        return take_changes(self._engine.partition, self._tracker)

    def load(self, key: bytes, value: bytes | None) -> None:
        """Takes every changelog record in order, then `loaded`. Both raise UnknownFormat."""
        self._restore.add(key, value)

    def loaded(self) -> None:
        while not self.build():
            pass

    def build(self) -> bool:
        """A few milliseconds of `loaded`. False while there is more."""
        if self._building is None:
            directory = self._blueprint.directory
            self._building = self._restore.into(self._engine, self._tracker, directory)
            self._restore = Restore()
        for _ in self._building:
            return False
        self._building = None
        return True

    def sizes(self) -> Sizes:
        return Sizes(self._engine)

    def ends(self) -> list[End]:
        """Each party of each link, with all that it has sent."""
        return [end for link in self._engine.links.values() for end in dict.fromkeys(link.ends)]

    def inquiry_of(self, request: Request) -> Inquiry | None:
        return self._tracker.inquiry_of.get(request)

    def open_trades(self) -> list[TradeRecord]:
        """Those that may yet change, as they stand."""
        held = self._tracker.blotter.trades_of.values()
        return [trade.record for trades in held for trade in trades]

    def fired_until(self) -> dict[bytes, int]:
        return self._engine.fired_until()

    def held(self) -> list[Source]:
        return [one.action.origin.source for one in self._engine.held()]

    def tear_down(self) -> bool:
        """Frees a batch of the state, when it is no longer wanted. False while there is more."""
        if self._building is not None and not self.build():  # only a whole state comes apart
            return False
        return tear_down(self._engine)

    def _parse(self, decoded: Decoded) -> None:
        blueprint, frame, arrival = self._blueprint, decoded.frame, decoded.arrival
        if not frame.data:
            holds = other_form(frame.original) or "no FIX message: nothing starts 8=FIX"
            raise BadMessage(Fault.NOT_FIX, f"The record holds {holds}.")
        if not blueprint.reads(arrival.header):
            return
        route = arrival.route
        codec = blueprint.catalog.codec(route.profile.first, route.profile.second)
        message = arrival.message = codec.parse(frame.data)
        decoded.masked = message.data
        name = blueprint.catalog.names.get(message.msg_type) if self._wants_records else None
        if name is not None:
            value = codec.encode(message, arrival.source, blueprint.prefix(name))
            decoded.record = Record(name, route.key, value, frame.original, arrival.source)
        if message.msg_type == WRAPPER:
            fill = wrapped_fill(message.data, blueprint.data_tags)
            message = arrival.message = message if fill is None else codec.parse(fill)
        arrival.digest = xxh3_64_intdigest(message.data) >> 3  # small enough for a native int
