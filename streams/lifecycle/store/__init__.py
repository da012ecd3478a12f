"""State as changelog records, and back."""

from streams.lifecycle.store.format import UnknownFormat

__all__ = ["UnknownFormat"]
