"""What an application's topics hold already, so that a replay adds only what they lack.

The topics themselves are the job's checkpoint. It therefore does not matter where a run was
killed, nor whether the next one has the same range: `--from -24h` never does.
"""

import sqlite3
from typing import Final

from xxhash import xxh3_64_digest, xxh3_128_digest

from streams.avro import wire
from streams.avro.binary import Reader
from streams.kafka.client.names import Names
from streams.records.codes import TradeStatus

TABLES: Final = """
CREATE TABLE written (identity BLOB PRIMARY KEY, content BLOB, copies INTEGER) WITHOUT ROWID;
CREATE TABLE revised (topic, id, progress INTEGER, PRIMARY KEY (topic, id)) WITHOUT ROWID;
"""

_EVENT_ID_BYTES: Final = 33  # the record's first field: a length, and 32 hex digits
# Of versions with one time, which comes after which. An outcome uses the same words.
_STAGES: Final[dict[str, int]] = {
    TradeStatus.HIT: 0,
    TradeStatus.EXPIRED: 1,
    TradeStatus.BUSTED: 3,
    TradeStatus.DISPUTED: 3,
}
_ANSWERED: Final = 2


class Written:
    def __init__(
        self, database: sqlite3.Connection, names: Names, *, is_plain: bool = False
    ) -> None:
        self.skipped = 0
        self.differing = 0  # of those: events that are there with other values
        self._database = database
        self._event_topics = (names.lifecycle, names.expiry)
        self._revised_topics = names.revised
        self._unclaimed = 0
        self._is_plain = is_plain

    def add(self, topic: str, value: bytes) -> None:
        self._unclaimed += 1
        self._database.execute(
            "INSERT INTO written VALUES (?, ?, 1)"
            " ON CONFLICT (identity) DO UPDATE SET copies = copies + 1",
            self._digests(topic, value),
        )
        if topic in self._revised_topics:
            self._database.execute(
                "REPLACE INTO revised VALUES (?, ?, ?)", (topic, *_progress(self._body(value)))
            )

    def claim(self, topic: str, value: bytes) -> bool:
        """Whether this record is there. Each copy that is there answers for one."""
        if topic in self._revised_topics and self._is_outdated(topic, value):
            self.skipped += 1
            return True
        if not self._unclaimed:
            return False
        identity, content = self._digests(topic, value)
        found = self._database.execute(
            "SELECT content FROM written WHERE identity = ? AND copies > 0", (identity,)
        ).fetchone()
        if found is None:
            return False
        self._database.execute(
            "UPDATE written SET copies = copies - 1 WHERE identity = ?", (identity,)
        )
        self._unclaimed -= 1
        self.skipped += 1
        self.differing += found[0] != content
        return True

    def _is_outdated(self, topic: str, value: bytes) -> bool:
        """A range that ends in mid-dialog must not compact away what a longer one found."""
        query = "SELECT 1 FROM revised WHERE topic = ? AND id = ? AND progress > ?"
        found = self._database.execute(query, (topic, *_progress(self._body(value))))
        return found.fetchone() is not None

    def _digests(self, topic: str, value: bytes) -> tuple[bytes, bytes]:
        """An event is known by its id, and any other record by all of its content."""
        body = self._body(value)
        identity = body[:_EVENT_ID_BYTES] if topic in self._event_topics else body
        return xxh3_128_digest(topic.encode() + b" " + identity), xxh3_64_digest(body)

    def _body(self, value: bytes) -> bytes:
        if self._is_plain:
            return value
        is_registered = value.startswith(wire.REGISTRY_MAGIC)
        return value[wire.REGISTRY_SIZE if is_registered else wire.SINGLE_OBJECT_SIZE :]


def _progress(body: bytes) -> tuple[str, int]:
    """An outcome's or a trade's id, and a number that grows as its dialog goes on."""
    reader = Reader(body)
    key, status, time = reader.string(), reader.string(), reader.long()
    return key, 4 * time + _STAGES.get(status, _ANSWERED)
