"""State as changelog records, and back."""

from streams.store.format import UnknownFormat

__all__ = ["UnknownFormat"]
