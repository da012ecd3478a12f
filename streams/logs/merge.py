"""Several files as one log: merged by time, with no file reordered."""

import heapq
from collections.abc import Iterator, Sequence
from itertools import chain
from pathlib import Path
from typing import Final

from streams.errors import UserError
from streams.fix.framing.wire import DataTags
from streams.fix.values import ABSENT
from streams.logs.entries import Entry, FileReader, Tally
from streams.logs.files import Container, LogFile, NoFix, find_logs
from streams.logs.timing import Timing, with_turns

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
        self._data_tags = data_tags
        self._max_message_bytes = max_message_bytes
        self._tally = tally
        sizes = [file.size() for file in files]
        tally.total_bytes = None if None in sizes else sum(size or 0 for size in sizes)

    def batches(self) -> Iterator[list[Entry]]:
        timing, files = Timing(), self._files
        for batch in self._read(files[0], self._tally) if len(files) == 1 else self._merge():
            timing.add(batch)
            if timed := timing.take(len(files) == 1 and files[0].would_wait()):
                yield timed
        if timed := timing.take(True):
            yield timed
        self._tally.senders = timing.clock.known_senders()

    def _read(self, file: LogFile, tally: Tally) -> Iterator[list[Entry]]:
        reader = FileReader(file.name, self._data_tags, self._max_message_bytes, tally)
        found = False
        for batch in reader.batches(file.chunks(tally.count_read)):
            found = found or bool(batch)
            yield batch
        if not found:
            raise NoFix(f"{file.label} holds no FIX messages: none of it starts with 8=FIX.")
        if reader.runs_backwards():
            tally.cautions.append(
                f"{file.label} has its newest messages first, so its dialogs were read backwards."
                " Reverse it, as with `tac`."
            )

    def _merge(self) -> Iterator[list[Entry]]:
        """A file is opened when its turn comes, so a year of daily logs needs few handles."""
        turns = self._first_turns()
        open_files: dict[int, Iterator[tuple[int, Entry]]] = {}
        batch: list[Entry] = []
        while turns:
            time, index, entry = heapq.heappop(turns)
            if entry is None:
                open_files[index] = with_turns(self._read(self._files[index], self._tally))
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
        for index, file in enumerate(self._files):
            size = file.size()
            try:
                first = ABSENT if size is None else next(with_turns(self._read(file, Tally())))[0]
            except NoFix as reason:
                if file.named:
                    raise
                if isinstance(reason, Container):
                    self._tally.cautions.append(f"Not read: {reason}")
                else:
                    self._tally.skipped_files.append(file.name)
                self._tally.count_read(size or 0)
            else:
                heapq.heappush(turns, (first, index, None))
        if not turns:
            none = f"None of the {len(self._files)} files holds a FIX message."
            raise UserError(" ".join([none, *self._tally.cautions[:1]]))
        return turns
