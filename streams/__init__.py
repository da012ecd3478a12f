"""FIX quote traffic, decoded to Avro and joined into lifecycle events.

What this module exports is the whole of the Python API. Every other module may change.
"""

from typing import TYPE_CHECKING

from streams.errors import DeadLetterWarning, UserError

if TYPE_CHECKING:
    from streams.api import decode, events, outcomes, trades

__all__ = ["DeadLetterWarning", "UserError", "decode", "events", "outcomes", "trades"]


def __getattr__(name: str) -> object:
    """Loads the functions on first use, so that `quote-streams --help` does not."""
    if name not in __all__:
        raise AttributeError(f"module 'streams' has no attribute {name!r}")
    from streams import api

    return getattr(api, name)
