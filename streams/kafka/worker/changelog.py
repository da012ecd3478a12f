"""One partition of the changelog: the pipeline's records, and three kinds of the service's own.

The marker says that the partition has been worked, even when no dialog is open. Parts hold a
record that is too large for the topic: its key and value, cut up under keys made from a digest.
Pages, in the order of their numbers, hold the journal of all that came after the last save.
"""

import hashlib
import random
import time
from typing import Final

from librt.strings import BytesWriter

from streams.avro.binary import Reader, write_bytes
from streams.kafka.client.outlet import Outlet
from streams.kafka.log.batches import Batch
from streams.kafka.log.checkpoint import newer_format
from streams.kafka.worker.journal import Journal
from streams.pipeline import Pipeline

FORMAT: Final = b"\x01"
PAGE_FORMAT: Final = b"\x02"  # a release that knows no journal must stop, and not pass over it

# With this much unsaved, a partition does not wait for its interval.
MOST_CHANGES: Final = 25_000
_MOST_MESSAGES: Final = 15_000  # which a restore would have to run again

_OWN: Final = b"\x00"
_MARKER: Final = b"\x00marker"
_PART: Final = b"\x00part"
_PAGE: Final = b"\x00page"
_STEM_BYTES: Final = 21  # of a part's key; four bytes with its number follow


class Changelog:
    def __init__(
        self, topic: str, partition: int, pipeline: Pipeline, max_bytes: int, save_seconds: float
    ) -> None:
        self._topic = topic
        self._partition = partition
        self._pipeline = pipeline
        self._max_bytes = max_bytes
        self._parts_read: dict[bytes, bytes] = {}
        self._part_counts: dict[bytes, int] = {}  # by the key of each record now stored in parts
        self._pages_read: dict[bytes, bytes] = {}
        self._pages = 0
        self._save_seconds = save_seconds
        self._save_at: float | None = None  # when a save is due; None while all is saved
        self.marked = False
        self.empty = True

    def load(self, batch: Batch) -> None:
        """Raises UserError for a record in a newer format."""
        for record in batch.records:
            key: bytes = record.key() or b""
            value: bytes | None = record.value()
            self.empty = False
            if not key.startswith(_OWN):
                self._pipeline.load(key, value)
            elif value is None:
                self._parts_read.pop(key, None)
                self._pages_read.pop(key, None)
            elif key.startswith(_PAGE) and value[:1] == PAGE_FORMAT:
                self._pages_read[key] = value[1:]
            elif value[:1] != FORMAT:
                raise newer_format(f"The changelog {self._topic}", value[0] if value else 0)
            elif key == _MARKER:
                self.marked = True
            else:
                self._parts_read[key] = value[1:]

    def join_parts(self) -> None:
        """Call it after the last `load`, before the pipeline builds its state."""
        wholes: dict[bytes, list[bytes]] = {}
        for part_key in sorted(self._parts_read):
            wholes.setdefault(part_key[:_STEM_BYTES], []).append(self._parts_read[part_key])
        self._parts_read = {}
        for parts in wholes.values():
            reader = Reader(b"".join(parts))
            key = reader.blob()
            self._part_counts[key] = len(parts)
            self._pipeline.load(key, reader.blob())

    def take_journal(self) -> bytes:
        """Call it after the last `load`. If there is one, the next commit saves the state."""
        pages, self._pages_read = self._pages_read, {}
        self._pages = len(pages)
        self._save_at = time.monotonic() if pages else None
        return b"".join([pages[key] for key in sorted(pages)])

    def write(self, outlet: Outlet, journal: Journal, must_save: bool) -> None:
        """Send what a restore would need to come back to this commit."""
        if not self.marked:
            outlet.send(self._topic, _MARKER, FORMAT, self._partition)
            self.marked = True
        if self._save_at is None:
            if not self._pipeline.unsaved():
                journal.take()  # ticks and repeats that changed nothing
                return
            # By chance, so that a worker's partitions do not all hold up the same commit.
            self._save_at = time.monotonic() + self._save_seconds * random.uniform(0.5, 1)
        is_long = journal.messages >= _MOST_MESSAGES or self._pipeline.unsaved() >= MOST_CHANGES
        if must_save or is_long or not journal.is_whole or time.monotonic() >= self._save_at:
            self._save(outlet)
            self._replace_pages(outlet, journal.restart())
            self._save_at = None
        else:
            self._add_pages(outlet, journal.take())

    def _add_pages(self, outlet: Outlet, entries: bytes) -> None:
        size = self._max_bytes - _STEM_BYTES
        for start in range(0, len(entries), size):
            page = PAGE_FORMAT + entries[start : start + size]
            outlet.send(self._topic, _page_key(self._pages), page, self._partition)
            self._pages += 1

    def _replace_pages(self, outlet: Outlet, entries: bytes) -> None:
        old_count, self._pages = self._pages, 0
        self._add_pages(outlet, entries)
        for number in range(self._pages, old_count):
            outlet.send(self._topic, _page_key(number), None, self._partition)

    def _save(self, outlet: Outlet) -> None:
        for key, value in self._pipeline.changes():
            if len(key) + (0 if value is None else len(value)) <= self._max_bytes:
                outlet.send(self._topic, key, value, self._partition)
                if self._part_counts:
                    self._write_parts(outlet, key, None)
            else:
                outlet.send(self._topic, key, None, self._partition)
                self._write_parts(outlet, key, value)

    def _write_parts(self, outlet: Outlet, key: bytes, value: bytes | None) -> None:
        old_count = self._part_counts.pop(key, 0)
        parts = [] if value is None else self._cut(key, value)
        if parts:
            self._part_counts[key] = len(parts)
        for number in range(max(old_count, len(parts))):
            part = FORMAT + parts[number] if number < len(parts) else None
            outlet.send(self._topic, _part_key(key, number), part, self._partition)

    def _cut(self, key: bytes, value: bytes) -> list[bytes]:
        out = BytesWriter()
        write_bytes(out, key)
        write_bytes(out, value)
        whole = out.getvalue()
        size = self._max_bytes - _STEM_BYTES - 5
        return [whole[start : start + size] for start in range(0, len(whole), size)]


def _part_key(key: bytes, number: int) -> bytes:
    return _PART + hashlib.blake2b(key, digest_size=16).digest() + number.to_bytes(4, "big")


def _page_key(number: int) -> bytes:
    return _PAGE + number.to_bytes(4, "big")
