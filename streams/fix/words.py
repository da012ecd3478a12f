"""Short values that come again and again: CompIDs, symbols, currencies, sizes, prices.

Each is converted once, and every message that has it shares the result. That spares more than the
conversion: a shared string has its hash already, compares by identity, and is in the CPU's cache.
"""

from typing import Final

from librt.strings import read_i64_le
from librt.vecs import vec
from mypy_extensions import i64, mypyc_attr

from streams.fix.text import decode_text
from streams.fix.values import parse_decimal

_CELLS: Final = 1021  # a prime, so that every byte has a say in the cell
_LONGEST: Final = 16


@mypyc_attr(acyclic=True, free_list_len=1)
class Word:
    def __init__(self, raw: bytes, head: i64, tail: i64) -> None:
        self.raw: Final = raw
        self.size: i64 = len(raw)
        self.head = head  # with the size, its first and last eight bytes tell it from any other
        self.tail = tail
        self.text: str | None = None
        self._decimal: bytes | None = None

    def decimal(self) -> bytes | None:
        if self._decimal is None:
            self._decimal = parse_decimal(self.raw, 0, self.size)
        return self._decimal


class Words:
    """A word stays until another needs its cell. Threads may share one of these."""

    def __init__(self, encoding: str) -> None:
        self.encoding: Final = encoding  # of text that is not UTF-8
        self._cells = vec[Word]([Word(b"", 0, 0)] * _CELLS)

    def text(self, data: bytes, start: i64, end: i64) -> str:
        word = self.at(data, start, end)
        if word.text is None:
            word.text = decode_text(word.raw, self.encoding)
        return word.text

    def at(self, data: bytes, start: i64, end: i64) -> Word:
        size = end - start
        if size <= 0 or size > _LONGEST or end < 8:
            return Word(data[start:end], 0, 0)
        head: i64 = 0
        tail = read_i64_le(data, end - 8)
        if size > 8:
            head = read_i64_le(data, start)
        else:
            tail >>= 64 - 8 * size  # what came before it
        cell = (tail ^ head >> 3) % _CELLS
        word = self._cells[cell]
        if word.tail != tail or word.head != head or word.size != size:
            word = self._cells[cell] = Word(data[start:end], head, tail)
        return word
