"""A set of digests, which are from 0 to 2**61. Every message is looked up in one, and added."""

import secrets
from typing import Final

from librt.vecs import vec
from mypy_extensions import i64, mypyc_attr
from xxhash import xxh3_64_intdigest

_FREE: Final[i64] = -1
_LEAST_CELLS: Final[i64] = 8
_LOW_BITS: Final = (1 << 31) - 1
_HIGH_FACTOR: Final[i64] = secrets.randbits(30) | 1 << 30 | 1
_LOW_FACTOR: Final[i64] = secrets.randbits(30) | 1 << 30 | 1


@mypyc_attr(acyclic=True)
class DigestSet:
    """Open addressing in one array: a fifth of the memory of a `set`, and one cache miss."""

    def __init__(self, value_bits: i64 = 0) -> None:
        """A digest that is shorter by `value_bits` can have a number of that size beside it."""
        self.size: i64 = 0
        self._value_bits = value_bits
        self._cells = vec[i64]([_FREE] * _LEAST_CELLS)

    def has(self, digest: i64) -> bool:
        return self._cells[self._cell_of(digest)] != _FREE

    def value_of(self, digest: i64) -> i64:
        """Negative if it is not there."""
        held = self._cells[self._cell_of(digest)]
        return _FREE if held == _FREE else held - (digest << self._value_bits)

    def add(self, digest: i64, value: i64 = 0) -> None:
        cell = self._cell_of(digest)
        if self._cells[cell] == _FREE:
            self._cells[cell] = digest << self._value_bits | value
            self.size += 1
            if 2 * self.size > len(self._cells):
                self._resize(2 * len(self._cells))

    def discard(self, digest: i64) -> None:
        cells, hole = self._cells, self._cell_of(digest)
        if cells[hole] == _FREE:
            return
        mask = len(cells) - 1
        cell = (hole + 1) & mask
        while cells[cell] != _FREE:  # those that had to pass over it move back
            if (cell - _home(cells[cell] >> self._value_bits)) & mask >= (cell - hole) & mask:
                cells[hole] = cells[cell]
                hole = cell
            cell = (cell + 1) & mask
        cells[hole] = _FREE
        self.size -= 1
        if 8 * self.size < len(cells) and len(cells) > _LEAST_CELLS:
            self._resize(len(cells) // 2)

    def _cell_of(self, digest: i64) -> i64:
        """Where it is, or the free cell where it would go."""
        cells = self._cells
        mask = len(cells) - 1
        cell = _home(digest) & mask
        while cells[cell] >> self._value_bits != digest and cells[cell] != _FREE:
            cell = (cell + 1) & mask
        return cell

    def _resize(self, length: i64) -> None:
        old, self._cells = self._cells, vec[i64]([_FREE] * length)
        for held in old:
            if held != _FREE:
                self._cells[self._cell_of(held >> self._value_bits)] = held


def text_digest(text: str) -> i64:
    """They are stored, so this must never change."""
    digest: i64 = xxh3_64_intdigest(text.encode()) >> 3
    return digest


def _home(digest: i64) -> i64:
    """A sender could search for digests that crowd together, but not without the multipliers."""
    return ((digest >> 31) * _HIGH_FACTOR + (digest & _LOW_BITS) * _LOW_FACTOR) >> 30
