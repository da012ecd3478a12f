"""Both sides' trades. One is compared if both sides have its first event, whose id it bears.

That leaves the edges of the range to the comparison of events.
"""

import sqlite3
from collections.abc import Callable, Iterable, Iterator
from datetime import datetime, timedelta
from typing import Final

from streams.avro.reader import PlainReader, Record
from streams.records.declared import TRADE
from streams.records.fields import LATEST
from streams.records.generated import TradeRecord
from streams.replay.verify.differences import Difference, Verdict, differing_fields

TABLES: Final = """
CREATE TABLE replayed_trades (id PRIMARY KEY, value);
CREATE TABLE published_trades (id, value);
CREATE INDEX by_trade ON published_trades (id);
CREATE TABLE first_events (id PRIMARY KEY, lane, turn, is_in_range, value);
"""


class TradeComparison:
    """Give it both sides' trades, then the events that both have, then ask for differences."""

    def __init__(self, database: sqlite3.Connection, read: Callable[[bytes], Record]) -> None:
        self.equal = 0
        self.of_old_dialogs = 0
        self.before_topic = 0  # older than any that its worker's partition has on the topic
        self.compacted = 0  # revised after the replay's end, and the earlier versions are gone
        self.service_went_on = False  # it published events that the replay did not reach
        self._database = database
        self._read = read
        self._twins = PlainReader(TRADE.schema())

    def add_replayed(self, trades: Iterable[TradeRecord]) -> None:
        rows = ((one.trade_id, one.to_avro(b"", LATEST)) for one in trades)
        self._database.executemany("REPLACE INTO replayed_trades VALUES (?, ?)", rows)

    def add_published(self, trade_id: str, value: bytes) -> None:
        self._database.execute("INSERT INTO published_trades VALUES (?, ?)", (trade_id, value))

    def add_event(self, event_id: str, lane: int, turn: int, in_range: bool, value: bytes) -> None:
        """`turn` is its place in the replay."""
        self._database.execute(
            "INSERT OR IGNORE INTO first_events SELECT ?1, ?2, ?3, ?4, ?5"
            " WHERE EXISTS (SELECT 1 FROM replayed_trades WHERE id = ?1)"
            " OR EXISTS (SELECT 1 FROM published_trades WHERE id = ?1)",
            (event_id, lane, turn, in_range, value),
        )

    def differences(
        self, is_old: Callable[[bytes], bool], known_since: datetime | None
    ) -> Iterator[Difference]:
        """`is_old` judges an event. Quotes from before `known_since` are unknown to the replay."""
        publishing: set[int] = set()  # the lanes that have had a trade on the topic
        query = """
            SELECT id, lane, is_in_range, first_events.value, replayed_trades.value
            FROM first_events LEFT JOIN replayed_trades USING (id) ORDER BY turn
        """
        for trade_id, lane, is_in_range, event, twin in self._database.execute(query):
            versions = self._versions(trade_id)
            if versions:
                publishing.add(lane)
            if not is_in_range:
                continue
            if lane not in publishing:
                self.before_topic += 1
            elif found := self._compare(versions, twin and self._twins.read(twin)[1]):
                if is_old(event) or _has_older_quote(found.record, known_since):
                    self.of_old_dialogs += 1
                else:
                    yield found

    def _versions(self, trade_id: str) -> list[Record]:
        query = "SELECT value FROM published_trades WHERE id = ? ORDER BY rowid"
        return [self._read(value) for (value,) in self._database.execute(query, (trade_id,))]

    def _compare(self, versions: list[Record], replayed: Record | None) -> Difference | None:
        if replayed is None:
            return Difference("trade", Verdict.MISSING, versions[-1], versions[-1], None)
        if not versions:
            return Difference("trade", Verdict.EXTRA, replayed, None, replayed)
        if self.service_went_on:
            versions = [one for one in versions if one["time"] <= replayed["time"]]
        else:
            versions = versions[-1:]
        if not versions:
            self.compacted += 1
        elif all(differing_fields(one, replayed) for one in versions):
            return Difference("trade", Verdict.DIFFERING, versions[-1], versions[-1], replayed)
        else:
            self.equal += 1
        return None


def _has_older_quote(trade: Record, since: datetime | None) -> bool:
    ages = [trade["quote_age_us"], *(row["age_us"] for row in trade["panel"])]
    oldest = timedelta(microseconds=max(age or 0 for age in ages))
    return since is not None and (trade["hit_at"] or trade["time"]) - oldest < since
