"""A set of digests, which are from 0 to 2**61. Every message is looked up in one, and added."""

import secrets
from typing import Final

from librt.vecs import vec
from mypy_extensions import i64, mypyc_attr

_FREE: Final[i64] = -1
_LEAST_CELLS: Final[i64] = 8
_LOW_BITS: Final = (1 << 31) - 1
_HIGH_FACTOR: Final[i64] = secrets.randbits(30) | 1 << 30 | 1
_LOW_FACTOR: Final[i64] = secrets.randbits(30) | 1 << 30 | 1


@mypyc_attr(acyclic=True)
class DigestSet:
    """Open addressing in one array: a fifth of the memory of a `set`, and one cache miss."""

    def __init__(self) -> None:
        self.size: i64 = 0
        self._cells = vec[i64]([_FREE] * _LEAST_CELLS)

    def has(self, digest: i64) -> bool:
        return self._cells[self._cell_of(digest)] == digest

    def add(self, digest: i64) -> None:
        cell = self._cell_of(digest)
        if self._cells[cell] == _FREE:
            self._cells[cell] = digest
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
            if (cell - _home(cells[cell])) & mask >= (cell - hole) & mask:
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
        while cells[cell] != digest and cells[cell] != _FREE:
            cell = (cell + 1) & mask
        return cell

    def _resize(self, length: i64) -> None:
        old, self._cells = self._cells, vec[i64]([_FREE] * length)
        for digest in old:
            if digest != _FREE:
                self._cells[self._cell_of(digest)] = digest


def _home(digest: i64) -> i64:
    """A sender could search for digests that crowd together, but not without the multipliers."""
    return ((digest >> 31) * _HIGH_FACTOR + (digest & _LOW_BITS) * _LOW_FACTOR) >> 30
