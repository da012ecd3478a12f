"""A box on a shelf: closed quotes in their stored form, with one timer and one changelog record."""

from typing import Final

from librt.strings import BytesWriter
from librt.vecs import append, vec
from mypy_extensions import i64

from streams.avro.binary import Reader, write_bytes, write_long
from streams.fix.values import ABSENT
from streams.lifecycle.containers.entities import Entity
from streams.lifecycle.containers.shelf import Packed
from streams.lifecycle.containers.timers import NEVER
from streams.lifecycle.state.links import End, Item, Rank
from streams.lifecycle.state.subjects import Quote, Request
from streams.store.format import VERSION
from streams.store.subjects import read_quote, write_quote, write_reference
from streams.zstd import zstd

_ROWS: Final = 64  # a name is held as its digest times this, plus its row
_LEVEL: Final = -1  # of Zstandard: repeats are found, and nothing more is tried
_NO_NAME: Final[i64] = -1
_NO_ENTITIES: Final[dict[int, Entity]] = {}


class Box(Item, Packed):
    """Each quote is a row. The box's timer is that of the row that is the first to be forgotten."""

    def __init__(self, end: End, serial: i64) -> None:
        super().__init__(end, serial, Rank.UPKEEP)
        self._number: i64 = 0
        self._size: i64 = 0
        self._names = vec[i64]()
        self._dues = vec[i64]()  # by row; NEVER if it has left
        self._changes = vec[i64]()  # by row: the time of its last change
        self._requests: list[Request | None] = []  # by row; one may be gone
        self._last_change: i64 = ABSENT
        self._rows = b""
        self._filling: BytesWriter | None = BytesWriter()  # or else `_rows` has them, compressed

    def has_room(self) -> bool:
        return len(self._dues) < _ROWS

    def follow(self, older: "Box") -> None:
        self._last_change = older.last_change()

    def put(self, quote: Quote, digests: list[int]) -> None:
        """The quote's object is of no further use."""
        for digest in digests:
            self._names = append(self._names, i64(digest) * _ROWS + len(self._dues))
            self.end.shelf.add_name(digest, self._number)
        change = max(quote.closed_at, quote.origin.time)
        self._last_change = max(self._last_change, change)
        self._dues, self._changes = append(self._dues, quote.due), append(self._changes, change)
        self._requests.append(quote.request)
        self._count(1)
        if quote.due < self.due:
            self.end.set(self, quote.due)
        self.join(self.end.shelf.boxes)  # so a restore counts serials on from past its quotes'

        quote.attach(None)
        row = BytesWriter()
        row.append(VERSION)
        write_long(row, quote.serial)
        write_quote(row, quote)
        write_bytes(self._open(), row.getvalue())
        if not self.has_room():
            self._rows, self._filling = self._compressed(), None
        quote.forget()
        quote.shrink()  # the list of changes holds it until the next save

    def bring_back(self, digest: i64) -> None:
        row: i64 = 0
        for name in self._names:
            if name // _ROWS == digest:
                row = name % _ROWS
        quote = self._unpack(self._plain(), row)
        quote.remember()
        quote.join(self.end.closed_quotes)
        self.end.set(quote, self._dues[row])
        self._remove(row)

    def copies(self, owner: Entity, since: i64) -> list[Entity]:
        wanted = [
            row
            for row, request in enumerate(self._requests)
            if request is owner and self._changes[row] >= since
        ]
        rows = self._plain() if wanted else b""
        return [self._unpack(rows, row) for row in wanted]

    def last_change(self) -> i64:
        return self._last_change

    def drop_first(self) -> None:
        self._remove(self._first_row())

    def remember(self) -> None:
        super().remember()
        self._number = self.end.shelf.add_box(self)
        for name in self._names:
            if name != _NO_NAME:
                self.end.shelf.add_name(name // _ROWS, self._number)
        self._count(len([due for due in self._dues if due != NEVER]))

    def forget(self) -> None:
        super().forget()
        for name in self._names:
            if name != _NO_NAME:
                self.end.shelf.remove_name(name // _ROWS)
        self.end.shelf.remove_box(self._number)
        self._count(-self._size)

    def write(self, out: BytesWriter) -> None:
        write_long(out, self._last_change)
        write_long(out, len(self._dues))
        for row, request in enumerate(self._requests):
            write_long(out, self._dues[row])
            write_long(out, self._changes[row])
            write_reference(out, request)
        write_long(out, len(self._names))
        for name in self._names:
            write_long(out, name)
        write_bytes(out, self._compressed())

    def read(self, reader: Reader, entities: dict[int, Entity]) -> None:
        self._last_change = reader.long()
        for _ in range(reader.long()):
            self._dues = append(self._dues, reader.long())
            self._changes = append(self._changes, reader.long())
            request = entities.get(reader.long())  # a box is not written again when one goes
            self._requests.append(request if isinstance(request, Request) else None)
        self._names = vec[i64]([reader.long() for _ in range(reader.long())])
        self._rows, self._filling = reader.blob(), None

    def _first_row(self) -> i64:
        dues = self._dues
        first: i64 = 0
        for row in range(i64(len(dues))):
            if dues[row] < dues[first]:
                first = row
        return first

    def _remove(self, row: i64) -> None:
        names = self._names
        for at in range(i64(len(names))):
            if names[at] % _ROWS == row and names[at] != _NO_NAME:
                self.end.shelf.remove_name(names[at] // _ROWS)
                names[at] = _NO_NAME
        self._dues[row], self._requests[row] = NEVER, None
        self._count(-1)
        if self._size == 0:
            self.forget()
        else:
            self.end.set(self, self._dues[self._first_row()])
            self.touch()

    def _count(self, change: i64) -> None:
        self._size += change
        self.end.shelf.count(change)

    def _unpack(self, rows: bytes, row: i64) -> Quote:
        reader = Reader(rows)
        for _ in range(row):
            size = reader.long()
            reader.position += size
        reader.long()
        version, serial = reader.byte(), reader.long()
        quote = read_quote(reader, version, self.end, serial, _NO_ENTITIES)
        request = self._requests[row]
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
        return self._rows if self._filling is None else zstd.compress(self._plain(), _LEVEL)
