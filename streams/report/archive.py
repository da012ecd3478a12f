"""A trace's events, kept in a temporary database on disk.

An order's id first appears long after its dialog began, and a pipe can be read only once. So every
event is kept until the input ends, and only then is the dialog picked out.
"""

import re
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from typing import Any, NamedTuple

from streams.avro.reader import RecordReader
from streams.avro.wire import single_object_prefix
from streams.errors import UserError
from streams.fix.source import Source
from streams.fix.tags import Tag
from streams.logs import Entry
from streams.pipeline import Blueprint
from streams.records.declared import EVENT
from streams.records.event import Event
from streams.records.fields import LATEST

# The ids that no event has a field for, and those that one may hold shortened or not at all.
_ID_TAGS = (
    Tag.BID_ID,
    Tag.OFFER_ID,
    Tag.ORDER_ID,
    Tag.EXEC_ID,
    Tag.QUOTE_REQ_ID,
    Tag.QUOTE_RESP_ID,
    Tag.CL_ORD_ID,
)

_TABLES = """
PRAGMA journal_mode = OFF;
CREATE TABLE messages (
    number INTEGER PRIMARY KEY, sender, target, place, partition, position, has_id);
CREATE TABLE events (message, requester, request, quote, response, "order", has_id, record);
CREATE TABLE related (event INTEGER PRIMARY KEY);
CREATE TABLE members (dialog, event, PRIMARY KEY (dialog, event)) WITHOUT ROWID;
CREATE TABLE wanted (dialog INTEGER PRIMARY KEY);
CREATE VIEW traffic AS SELECT events.rowid AS event, *, events.has_id OR messages.has_id AS is_named
    FROM events JOIN messages ON number = message;
CREATE VIEW found AS SELECT * FROM related CROSS JOIN traffic USING (event);
"""
_ADD_NAMED = "INSERT INTO related SELECT event FROM traffic WHERE is_named"
_ADD_RELATED = """
INSERT OR IGNORE INTO related SELECT rowid FROM events
WHERE (requester, request) IN (SELECT requester, request FROM found) OR request IS NULL AND (
    (requester, quote) IN (SELECT requester, quote FROM found)
    OR (requester, response) IN (SELECT requester, response FROM found)
    OR (requester, "order") IN (SELECT requester, "order" FROM found))
"""
_LINE = "event, record, message, sender, target, place, partition, position, is_named"


class Line(NamedTuple):
    """An event, and the message behind it. For a deadline, that is the message that set it."""

    number: int
    event: dict[str, Any]  # as fastavro reads it, but for `source`
    message: int
    sender: str
    target: str
    source: Source
    is_named: bool  # it has the id that is being traced


class Archive:
    def __init__(self, database: sqlite3.Connection, blueprint: Blueprint, wanted_id: str) -> None:
        self.messages = 0
        self.sighting: tuple[Source, int] | None = None  # the id's first use as any tag's value
        self._database = database
        self._blueprint = blueprint
        self._id = wanted_id
        self._value = b"=%b\x01" % wanted_id.encode(errors="surrogateescape")
        self._field = re.compile(rb"\x01(\d{1,9})(?=%b)" % re.escape(self._value))
        self._prefix = single_object_prefix(EVENT.schema())
        self._reader = RecordReader([EVENT.schema()])

    def number(self, entry: Entry) -> Source:
        """Keeps who sent a message, and gives the source that its events must carry to find it.

        Its own will not do: one line or record can hold many messages.
        """
        self.messages += 1
        header, source = entry.header, entry.source
        has_id = self._value in entry.frame.data and self._is_id_in(entry)
        if not self._blueprint.reads(header):
            return source
        route = self._blueprint.route(header.sender, header.target)
        place = source.name, source.partition, source.position
        row = self.messages, route.sender, route.target, *place, has_id
        self._database.execute("INSERT INTO messages VALUES (?, ?, ?, ?, ?, ?, ?)", row)
        return Source("", 0, self.messages)

    def add(self, events: Iterable[Event]) -> None:
        insert = "INSERT INTO events VALUES (?, ?, ?, ?, ?, ?, ?, ?)"
        self._database.executemany(insert, map(self._row, events))

    def related(self) -> Iterator[Line]:
        """The events with the id, and all that share other ids with them: of any dialog."""
        added = self._database.execute(_ADD_NAMED).rowcount
        while added:
            added = self._database.execute(_ADD_RELATED).rowcount
        return self._lines(f"SELECT {_LINE} FROM found ORDER BY event")

    def assign(self, line: Line, dialog: int) -> None:
        self._database.execute("INSERT INTO members VALUES (?, ?)", (dialog, line.number))
        if line.is_named:
            self._database.execute("INSERT OR IGNORE INTO wanted VALUES (?)", (dialog,))

    def count_dialogs(self) -> int:
        return int(self._database.execute("SELECT count(*) FROM wanted").fetchone()[0])

    def dialogs(self) -> Iterator[int]:
        """Those that have the id."""
        return (dialog for (dialog,) in self._database.execute("SELECT * FROM wanted ORDER BY 1"))

    def dialog(self, dialog: int) -> Iterator[Line]:
        members = "members CROSS JOIN traffic USING (event)"
        return self._lines(f"SELECT {_LINE} FROM {members} WHERE dialog = ? ORDER BY event", dialog)

    def _is_id_in(self, entry: Entry) -> bool:
        tags = [int(tag) for tag in self._field.findall(entry.frame.data)]
        if tags and self.sighting is None:
            self.sighting = entry.source, tags[0]
        return any(tag in _ID_TAGS for tag in tags)

    def _row(self, event: Event) -> tuple[object, ...]:
        request, response, order = event.quote_req_id, event.quote_resp_id, event.cl_ord_id
        quote = event.quote_entry_id or event.quote_id or event.ioi_id
        others = event.quote_id, event.quote_msg_id, event.ioi_id, event.rfq_req_id
        has_id = self._id in (request, quote, response, order, *others)
        ids = event.requester or "", request, quote, response, order
        return event.source.position, *ids, has_id, event.to_avro(self._prefix, LATEST)

    def _lines(self, query: str, *arguments: int) -> Iterator[Line]:
        for row in self._database.execute(query, arguments):
            number, record, message, sender, target, *place, is_named = row
            _, event = self._reader.read(record)
            yield Line(number, event, message, sender, target, Source(*place), bool(is_named))


@contextmanager
def open_archive(blueprint: Blueprint, wanted_id: str) -> Iterator[Archive]:
    """SQLite deletes a database with no name however the process ends."""
    try:
        with closing(sqlite3.connect("")) as database:
            database.executescript(_TABLES)
            yield Archive(database, blueprint, wanted_id)
    except sqlite3.OperationalError as error:
        raise UserError(
            f"Cannot keep the events in a temporary file: {error}."
            " Set TMPDIR to a folder with more room, or trace less input."
        ) from None
