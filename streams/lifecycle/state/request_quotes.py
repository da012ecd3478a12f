"""The quotes on one request."""

from __future__ import annotations

from typing import TYPE_CHECKING, Final

from mypy_extensions import i64

from streams.lifecycle.containers.entities import serial_of

if TYPE_CHECKING:
    from streams.lifecycle.state.subjects import Quote


class RequestQuotes:
    """One list with the live quotes first. Each knows its position, so none is looked for."""

    def __init__(self) -> None:
        self.live_count: i64 = 0
        self._quotes: Final[list[Quote]] = []

    def all(self) -> list[Quote]:
        """Oldest first, as is `live`."""
        return _in_order(self._quotes[:])

    def unordered(self) -> list[Quote]:
        return self._quotes

    def live(self) -> list[Quote]:
        return _in_order(self._quotes[: self.live_count])

    def add(self, quote: Quote) -> None:
        quote.position = len(self._quotes)
        self._quotes.append(quote)

    def remove(self, quote: Quote) -> None:
        self.set_closed(quote)
        self._put(quote, len(self._quotes) - 1)
        self._quotes.pop()

    def set_live(self, quote: Quote) -> None:
        if quote.position >= self.live_count:
            self._put(quote, self.live_count)
            self.live_count += 1

    def set_closed(self, quote: Quote) -> None:
        if quote.position < self.live_count:
            self.live_count -= 1
            self._put(quote, self.live_count)

    def _put(self, quote: Quote, position: i64) -> None:
        if position != quote.position:
            other = self._quotes[quote.position] = self._quotes[position]
            self._quotes[position] = quote
            other.position, quote.position = quote.position, position


def _in_order(quotes: list[Quote]) -> list[Quote]:
    return sorted(quotes, key=serial_of) if len(quotes) > 1 else quotes
