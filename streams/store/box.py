"""A box on a shelf: closed quotes in their stored form, with one timer and one changelog record."""

from typing import Final

from librt.strings import BytesWriter
from librt.vecs import append, vec
from mypy_extensions import i64

from streams.avro.binary import Reader, write_bytes, write_long, write_optional_long
from streams.fix.values import ABSENT
from streams.lifecycle.containers.entities import Entity
from streams.lifecycle.containers.shelf import Packed
from streams.lifecycle.state.links import End, Item, Rank
from streams.lifecycle.state.subjects import Quote, Request
from streams.store.format import VERSION
from streams.store.subjects import read_quote, write_quote, write_reference
from streams.zstd import zstd

_ROWS: Final = 64  # a name is held as its digest times this, plus its row
_NO_NAME: Final[i64] = -1
_NO_ENTITIES: Final[dict[int, Entity]] = {}


class Box(Item, Packed):
    """Its timer is the last of its quotes' own. A row whose time is over is as good as gone."""

    def __init__(self, end: End, serial: i64, takes_until: i64) -> None:
        super().__init__(end, serial, Rank.UPKEEP)
        self._takes_until = takes_until  # no quote that is due later, so that none overstays long
        self._number: i64 = 0
        self._size: i64 = 0
        self._names = vec[i64]()
        self._times = vec[i64]()  # by row: when it last changed, or ABSENT if it has left
        self._requests: list[Request | None] = []  # by row; one may be gone
        self._rows = b""
        self._filling: BytesWriter | None = BytesWriter()  # or else `_rows` has them, compressed
        self._last_change: i64 = ABSENT  # of `_times`, here and in every older box

    def has_room_for(self, quote: Quote) -> bool:
        return len(self._times) < _ROWS and quote.due <= self._takes_until

    def follow(self, older: "Box") -> None:
        older.seal()
        self._last_change = older.last_change()

    def put(self, quote: Quote, digests: list[int]) -> None:
        """The quote's object is of no further use."""
        for digest in digests:
            self._names = append(self._names, i64(digest) * _ROWS + len(self._times))
            self.end.shelf.add_name(digest, self._number)
        time = max(quote.closed_at, quote.origin.time)
        self._times, self._last_change = append(self._times, time), max(self._last_change, time)
        self._requests.append(quote.request)
        self._count(1)
        self.end.set(self, quote.due if self.clock is None else max(self.due, quote.due))
        self.join(self.end.shelf.boxes)  # so a restore counts serials on from past its quotes'

        quote.attach(None)
        row = BytesWriter()
        row.append(VERSION)
        write_long(row, quote.serial)
        write_long(row, quote.joined)
        write_long(row, quote.due)
        write_quote(row, quote)
        write_bytes(self._open(), row.getvalue())
        quote.forget()
        quote.shrink()  # the list of changes holds it until the next save

    def seal(self) -> None:
        self._rows, self._filling = self._compressed(), None
        self._names, self._times = self._names[:], self._times[:]  # with no room to grow

    def bring_back(self, digest: i64) -> None:
        row: i64 = 0
        for name in self._names:
            if name // _ROWS == digest:
                row = name % _ROWS
        quote, end = self._unpack(self._plain(), row), self.end
        if self._is_kept(quote):
            quote.remember()
            end.closed_quotes.insert(quote)
            end.set(quote, quote.due)
            quote.touch()
        self._remove(row)

    def copies(self, owner: Entity, since: i64) -> list[Entity]:
        wanted = [
            row
            for row, request in enumerate(self._requests)
            if request is owner and self._times[row] >= since
        ]
        rows = self._plain() if wanted else b""
        quotes = [self._unpack(rows, row) for row in wanted]
        return [quote for quote in quotes if self._is_kept(quote)]

    def last_change(self) -> i64:
        return self._last_change

    def drop_oldest(self) -> None:
        self._remove(next(row for row, time in enumerate(self._times) if time != ABSENT))

    def remember(self) -> None:
        super().remember()
        shelf = self.end.shelf
        self._number = shelf.add_box(self)
        for name in self._names:
            if name != _NO_NAME:
                shelf.add_name(name // _ROWS, self._number)
        self._count(len([time for time in self._times if time != ABSENT]))

    def forget(self) -> None:
        super().forget()
        for name in self._names:
            if name != _NO_NAME:
                self.end.shelf.remove_name(name // _ROWS)
        self.end.shelf.remove_box(self._number)
        self._count(-self._size)

    def write(self, out: BytesWriter) -> None:
        write_long(out, self._takes_until)
        write_long(out, self._last_change)
        write_long(out, len(self._times))
        for row, request in enumerate(self._requests):
            write_optional_long(out, self._times[row])
            write_reference(out, request)
        write_long(out, len(self._names))
        for name in self._names:
            write_long(out, name)
        write_bytes(out, self._compressed())

    def read(self, reader: Reader, entities: dict[int, Entity]) -> None:
        self._takes_until, self._last_change = reader.long(), reader.long()
        for _ in range(reader.long()):
            self._times = append(self._times, reader.optional_long())
            request = entities.get(reader.long())  # a box is not written again when one goes
            self._requests.append(request if isinstance(request, Request) else None)
        self._names = vec[i64]([reader.long() for _ in range(reader.long())])
        self._rows, self._filling = reader.blob(), None

    def _is_kept(self, quote: Quote) -> bool:
        """Whether its own timer would not have fired yet."""
        link = self.end.link
        return quote.due - self.end.offset + link.grace >= link.now

    def _remove(self, row: i64) -> None:
        for at in range(len(self._names)):
            name = self._names[at]
            if name != _NO_NAME and name % _ROWS == row:
                self.end.shelf.remove_name(name // _ROWS)
                self._names[at] = _NO_NAME
        self._times[row], self._requests[row] = ABSENT, None
        self._count(-1)
        self.touch()
        if self._size == 0:
            self.forget()

    def _count(self, change: i64) -> None:
        self._size += change
        self.end.shelf.count(change)

    def _unpack(self, rows: bytes, row: i64) -> Quote:
        reader = Reader(rows)
        for _ in range(row):
            size = reader.long()
            reader.position += size
        reader.long()
        version, serial, joined, due = reader.byte(), reader.long(), reader.long(), reader.long()
        quote = read_quote(reader, version, self.end, serial, _NO_ENTITIES)
        request = self._requests[row]
        quote.joined, quote.due = joined, due
        quote.request = None if request is None or request.gone else request
        return quote

    def _open(self) -> BytesWriter:
        if self._filling is None:  # it was restored before it was full
            rows = self._plain()
            self._rows, self._filling = b"", BytesWriter()
            self._filling.write(rows)
        return self._filling

    def _plain(self) -> bytes:
        return zstd.decompress(self._rows) if self._filling is None else self._filling.getvalue()

    def _compressed(self) -> bytes:
        return self._rows if self._filling is None else zstd.compress(self._plain(), 1)
