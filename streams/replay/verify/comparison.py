"""Both sides' events, paired off on disk. What is left over is a difference, or an edge."""

import sqlite3
from collections.abc import Callable, Iterable, Iterator
from datetime import UTC, datetime, timedelta
from typing import Final

from streams.avro.reader import PlainReader, Record
from streams.fix.source import Source
from streams.kafka.client.joined import NOT_JOINED
from streams.kafka.log.raw import LogItem
from streams.records.declared import EVENT
from streams.records.event import Event
from streams.records.fields import LATEST
from streams.replay.span import Span
from streams.replay.verify import trades
from streams.replay.verify.dialogs import subjects
from streams.replay.verify.differences import Difference, Verdict, differing_fields
from streams.replay.verify.horizon import Horizon
from streams.replay.verify.trades import TradeComparison

# `part` and `position` are a raw record's partition and offset. What `is_old` may depend on what
# came before the warm-up. An event leaves `replayed` when it is published; `unequal` has the rest.
TABLES: Final = (
    trades.TABLES
    + """
CREATE TABLE messages (
    part, position, lane, is_old, PRIMARY KEY (part, position)) WITHOUT ROWID;
CREATE TABLE subjects (key PRIMARY KEY, is_old) WITHOUT ROWID;
CREATE TABLE replayed (part, position, event_id, value);
CREATE INDEX by_place ON replayed (part, position, event_id);
CREATE TABLE unequal (part, position, published, replayed);
"""
)

_EPOCH: Final = datetime(1970, 1, 1, tzinfo=UTC)


class Comparison:
    """Give it the replay, the published trades and the published events, in that order."""

    def __init__(
        self,
        database: sqlite3.Connection,
        span: Span,
        read: Callable[[bytes], Record],
        read_trade: Callable[[bytes], Record],
    ) -> None:
        self.messages = 0  # of the range
        self.equal = 0
        self.of_old_dialogs = 0  # differences that say nothing, and are not listed
        self.trades = TradeComparison(database, read_trade)
        self._first_time: datetime | None = None  # of the events that both sides have
        self._database = database
        self._span = span
        self._twins = PlainReader(EVENT.schema())
        self._read = read
        self._horizons: list[Horizon] = []

    def begin_lane(self, horizon: Horizon) -> None:
        self._horizons.append(horizon)

    def add_items(self, items: Iterable[LogItem]) -> None:
        lane, rows = len(self._horizons) - 1, []
        for item in items:
            is_old = self._horizons[lane].follow(item) and self._span.has_history()
            if item.frame is not None:
                source = item.source
                rows.append((self._span.raw.number(source), source.position, lane, is_old))
                self.messages += not (self._span.follows(source) or self._span.precedes(source))
        self._database.executemany("INSERT OR IGNORE INTO messages VALUES (?, ?, ?, ?)", rows)

    def add_replayed(self, events: Iterable[Event]) -> None:
        number = self._span.raw.number
        rows = (
            (number(one.source), one.source.position, one.event_id, one.to_avro(b"", LATEST))
            for one in events
        )
        self._database.executemany("INSERT INTO replayed VALUES (?, ?, ?, ?)", rows)

    def add_published(self, link_key: bytes, value: bytes, event: Record) -> None:
        place = self._place(event)
        message = self._database.execute(
            "SELECT lane FROM messages WHERE part = ? AND position = ?", place
        ).fetchone()
        if message is None or place[0] == NOT_JOINED:
            self.trades.service_went_on |= not self._span.precedes(_source(event))
            return
        if self._span.has_history():
            self._note_age(event)
        found = self._take_replayed(event)
        if found is None:
            if self._is_beyond_horizon(event, link_key, *message):
                self.trades.service_went_on = True
            else:
                self._keep(place, value, None)
            return
        (turn, twin), is_in_range = found, self._is_in_range(event)
        self.trades.add_event(event["event_id"], message[0], turn, is_in_range, value)
        self._first_time = min(self._first_time or event["time"], event["time"])
        if value.endswith(twin) or not differing_fields(event, self._read_twin(twin)):
            self.equal += is_in_range
        else:
            self._keep(place, value, twin)

    def differences(self) -> Iterator[Difference]:
        """Events in the order of the raw topic's partitions and offsets, and then trades."""
        self._database.execute(
            "INSERT INTO unequal SELECT part, position, NULL, value FROM replayed"
        )
        if self._span.has_history():
            self._spread_age()
        query = "SELECT published, replayed FROM unequal ORDER BY part, position, rowid"
        for published, replayed in self._database.execute(query):
            difference = self._difference(published, replayed)
            sides = [side for side in (difference.published, difference.replayed) if side]
            if not any(map(self._is_in_range, sides)):
                continue
            if any(map(self._is_old, sides)):
                self.of_old_dialogs += 1
            else:
                yield difference
        known_since = self._first_time if self._span.has_history() else None
        yield from self.trades.differences(
            lambda value: self._is_old(self._read(value)), known_since
        )

    def _difference(self, value: bytes | None, twin: bytes | None) -> Difference:
        replayed = None if twin is None else self._read_twin(twin)
        if value is None:
            assert replayed is not None
            return Difference("event", Verdict.EXTRA, replayed, None, replayed)
        published = self._read(value)
        verdict = Verdict.MISSING if replayed is None else Verdict.DIFFERING
        return Difference("event", verdict, published, published, replayed)

    def _place(self, event: Record) -> tuple[int, int]:
        source = _source(event)
        return self._span.raw.number(source), source.position

    def _read_twin(self, twin: bytes) -> Record:
        return self._twins.read(twin)[1]

    def _take_replayed(self, event: Record) -> tuple[int, bytes] | None:
        """Its place in the replay, and its value."""
        found = self._database.execute(
            "SELECT rowid, value FROM replayed WHERE part = ? AND position = ? AND event_id = ?"
            " ORDER BY rowid LIMIT 1",
            (*self._place(event), event["event_id"]),
        ).fetchone()
        if found is None:
            return None
        self._database.execute("DELETE FROM replayed WHERE rowid = ?", found[:1])
        return found[0], bytes(found[1])

    def _keep(self, place: tuple[int, int], value: bytes, twin: bytes | None) -> None:
        self._database.execute("INSERT INTO unequal VALUES (?, ?, ?, ?)", (*place, value, twin))

    def _is_beyond_horizon(self, event: Record, link_key: bytes, lane: int) -> bool:
        horizon = self._horizons[lane]
        is_pending = event["msg_type"] is None and horizon.precedes_deadline(link_key, _time(event))
        return is_pending or horizon.holds(_source(event))

    def _is_in_range(self, event: Record) -> bool:
        """If its message is, or if it is a deadline that the warm-up set and the range reached."""
        span, source = self._span, _source(event)
        if span.follows(source) or not span.precedes(source):
            return not span.follows(source)
        if event["msg_type"] is not None or span.start.time is None:
            return False
        time = _time(event)
        return span.start.time <= time and (span.stop.time is None or time < span.stop.time)

    def _note_age(self, event: Record) -> None:
        rows = [(key, not opens) for key, opens in subjects(event)]
        self._database.executemany("INSERT OR IGNORE INTO subjects VALUES (?, ?)", rows)
        if self._is_about_old_subject(event):
            self._database.execute(
                "UPDATE messages SET is_old = 1 WHERE part = ? AND position = ?", self._place(event)
            )

    def _spread_age(self) -> None:
        """A message that the replay could not join may have opened a dialog under other ids."""
        query = """
            SELECT replayed FROM unequal JOIN messages USING (part, position)
            WHERE is_old AND replayed IS NOT NULL
        """
        for (twin,) in self._database.execute(query):
            keys = [(key,) for key, opens in subjects(self._read_twin(twin)) if opens]
            self._database.executemany("REPLACE INTO subjects VALUES (?, 1)", keys)

    def _is_old(self, event: Record) -> bool:
        query = "SELECT 1 FROM messages WHERE part = ? AND position = ? AND is_old"
        has_old_message = self._database.execute(query, self._place(event)).fetchone() is not None
        return has_old_message or self._is_about_old_subject(event)

    def _is_about_old_subject(self, event: Record) -> bool:
        query = "SELECT 1 FROM subjects WHERE key = ? AND is_old"
        return any(self._database.execute(query, (key,)).fetchone() for key, _ in subjects(event))


def _source(event: Record) -> Source:
    source = event["source"]
    return Source(source["topic"] or "", source["partition"] or 0, source["offset"] or 0)


def _time(event: Record) -> int:
    return int((event["time"] - _EPOCH) // timedelta(microseconds=1))
