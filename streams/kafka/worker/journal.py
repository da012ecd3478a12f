"""What a partition has worked on since its state was last saved.

Most entries of state change several times within seconds, and many are gone by then. So a commit
writes only the core's input, and a restore runs that again on the saved state. The journal is a
run of entries, each of them a kind and then, in Avro's primitive encodings:

    WORK   the items, as a by-link record; a digest of each event; one of the outcomes and trades
    EARLY  a log time; the digests of events that are out, but that the state has yet to give
"""

from typing import Final

from librt.strings import BytesWriter, write_i64_le
from mypy_extensions import i64

from streams.avro.binary import write_bytes, write_long
from streams.fix.framing.header import header_only
from streams.fix.framing.wire import DataTags
from streams.kafka.log.by_link import ByLinkWriter
from streams.kafka.log.raw import LogItem
from streams.lifecycle.containers.digests import text_digest
from streams.pipeline import Output
from streams.records.event import Event

WORK: Final = 0
EARLY: Final = 1


class Early:
    """Events that are not to be published again, if the state gives them before `until`."""

    def __init__(self) -> None:
        self.digests: set[int] = set()
        self.until: i64 = 0

    def withhold(self, output: Output) -> None:
        if self.digests:
            output.events = [event for event in output.events if not self._is_out(event)]

    def _is_out(self, event: Event) -> bool:
        digest = event_digest(event)
        is_out = digest in self.digests
        self.digests.discard(digest)
        return is_out


class Journal:
    def __init__(self, early: Early, data_tags: DataTags) -> None:
        self.early: Final = early
        self._data_tags: Final = data_tags
        self.messages: i64 = 0  # since the last save
        self.is_whole = True
        self._log_time: i64 = 0
        self._items: Final = ByLinkWriter("")
        self._events = BytesWriter()
        self._results: i64 = 0

    def add(self, item: LogItem) -> None:
        """An item that is done. Only what the core read of it is kept, with no password."""
        self._log_time, self.is_whole, decoded = item.log_time, True, item.decoded
        if decoded is None or decoded.dead_letter is not None:
            self._items.tick(item.log_time)
            return
        self.messages += 1
        if decoded.masked is None:
            self._items.header(item, header_only(decoded.frame.data, self._data_tags))
        else:
            self._items.frame(item, decoded.masked)

    def interrupt(self) -> None:
        """An item is partly done. No entry can say that, so a commit now must save the state."""
        self.is_whole = False

    def add_output(self, output: Output) -> None:
        for event in output.events:
            write_i64_le(self._events, event_digest(event))
        self._results ^= results_digest(output)

    def take(self) -> bytes:
        """The entry for all that was added since the last call."""
        out = BytesWriter()
        out.append(WORK)
        write_bytes(out, self._items.take())
        write_bytes(out, self._events.getvalue())
        write_long(out, self._results)
        self._events, self._results = BytesWriter(), 0
        return out.getvalue()

    def restart(self) -> bytes:
        """The state has been saved. Returns what the new journal begins with."""
        self.take()
        self.messages = 0
        if self._log_time > self.early.until:
            self.early.digests.clear()
        if not self.early.digests:
            return b""
        out, digests = BytesWriter(), BytesWriter()
        for digest in self.early.digests:
            write_i64_le(digests, digest)
        out.append(EARLY)
        write_long(out, self.early.until)
        write_bytes(out, digests.getvalue())
        return out.getvalue()


def event_digest(event: Event) -> i64:
    return text_digest(event.event_id)


def results_digest(output: Output) -> i64:
    """Those of two outputs combine by exclusive or, so it does not matter where they are cut."""
    digest: i64 = 0
    for outcome in output.outcomes:
        digest ^= text_digest(outcome.outcome_id + outcome.outcome) + outcome.time
    for trade in output.trades:
        digest ^= text_digest(trade.trade_id + trade.status) + trade.time
    return digest
