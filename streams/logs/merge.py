"""Several files as one log: merged by time, each in its own order."""

import heapq
from collections.abc import Iterator, Sequence
from itertools import chain
from pathlib import Path
from typing import Final

from streams.fix.framing.wire import DataTags
from streams.fix.values import ABSENT
from streams.logs.entries import Entry, Tally
from streams.logs.files import LogFile, NoFix, OtherForm, find_logs
from streams.logs.reading import read_log
from streams.logs.scratch import Scratch
from streams.logs.timing import Timing, with_turns
from streams.logs.unpacking import Log, Unpacker

_BATCH: Final = 256


def read_logs(
    paths: Sequence[Path],
    data_tags: DataTags,
    *,
    max_message_bytes: int = 1 << 20,
    tally: Tally | None = None,
) -> Iterator[Entry]:
    """Every message of the files, folders or `-`. Raises UserError if one cannot be read."""
    batches = read_batches(paths, data_tags, max_message_bytes=max_message_bytes, tally=tally)
    return chain.from_iterable(batches)


def read_batches(
    paths: Sequence[Path],
    data_tags: DataTags,
    *,
    max_message_bytes: int = 1 << 20,
    tally: Tally | None = None,
) -> Iterator[list[Entry]]:
    """As `read_logs`, in lists. From one pipe, a list ends where the next read might wait."""
    logs = _Logs(find_logs(paths), data_tags, max_message_bytes, tally or Tally())
    return logs.batches()


class _Logs:
    def __init__(
        self, files: list[LogFile], data_tags: DataTags, max_message_bytes: int, tally: Tally
    ) -> None:
        self._files = files
        self._logs: list[Log] = []
        self._data_tags = data_tags
        self._max_message_bytes = max_message_bytes
        self._tally = tally
        sizes = [file.size() for file in files]
        tally.total_bytes = None if None in sizes else sum(size or 0 for size in sizes)

    def batches(self) -> Iterator[list[Entry]]:
        scratch = Scratch()
        try:
            unpacker = Unpacker(scratch, self._tally.cautions)
            self._logs = [log for file in self._files for log in unpacker.logs(file)]
            yield from self._timed()
        finally:
            scratch.close()

    def _timed(self) -> Iterator[list[Entry]]:
        timing, logs = Timing(), self._logs
        for batch in self._read(logs[0], self._tally) if len(logs) == 1 else self._merge():
            timing.add(batch)
            if timed := timing.take(len(logs) == 1 and logs[0].would_wait()):
                yield timed
        if timed := timing.take(True):
            yield timed
        self._tally.senders = timing.clock.known_senders()

    def _read(self, log: Log, tally: Tally) -> Iterator[list[Entry]]:
        return read_log(log, self._data_tags, self._max_message_bytes, tally)

    def _merge(self) -> Iterator[list[Entry]]:
        """A file is opened when its turn comes, so a year of daily logs needs few handles."""
        turns = self._first_turns()
        open_files: dict[int, Iterator[tuple[int, Entry]]] = {}
        batch: list[Entry] = []
        while turns:
            time, index, entry = heapq.heappop(turns)
            if entry is None:
                open_files[index] = with_turns(self._read(self._logs[index], self._tally))
            else:
                batch.append(entry)
            following = next(open_files[index], None)
            if following is not None:
                heapq.heappush(turns, (max(time, following[0]), index, following[1]))
            if len(batch) == _BATCH or (batch and not turns):
                yield batch
                batch = []

    def _first_turns(self) -> list[tuple[int, int, Entry | None]]:
        turns: list[tuple[int, int, Entry | None]] = []
        for index, file in enumerate(self._logs):
            size = file.size
            try:
                first = ABSENT if size is None else next(with_turns(self._read(file, Tally())))[0]
            except NoFix as reason:
                if file.named:
                    raise
                if isinstance(reason, OtherForm):
                    self._tally.cautions.append(f"Not read: {reason}")
                else:
                    self._tally.skipped_files.append(file.name)
                self._tally.count_read(size or 0)
            else:
                heapq.heappush(turns, (first, index, None))
        if not turns:
            count = max(len(self._files), len(self._logs))
            none = f"None of the {count} files holds a FIX message."
            raise NoFix(" ".join([none, *self._tally.cautions[:1]]))
        return turns
