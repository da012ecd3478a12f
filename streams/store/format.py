"""The changelog's format.

A key is one byte for the kind of entity, then its serial. A value is one byte for the format
version, then the entity's fields in Avro's binary encoding, in the order that `save` writes them.
Entities refer to one another by serial, with 0 for none. Indexes and heaps are not stored.

Every release must read every earlier version: to change a layout, raise VERSION and have `load`
branch on the version of the record in hand.
"""

from typing import Final

from streams.errors import UserError
from streams.lifecycle.state.details import FORMAT

VERSION: Final = FORMAT


class Stored:
    """The kinds of entity. Each refers only to kinds that come before it in `IN_ORDER`."""

    LINK: Final = 1
    SESSION: Final = 2
    REPEATS: Final = 3
    INQUIRY: Final = 4
    REQUEST: Final = 5
    QUOTE: Final = 6
    HIT: Final = 7
    WAITING: Final = 8
    QUEUED: Final = 9  # these three since version 2
    TRADE: Final = 10
    BOX: Final = 11


IN_ORDER: Final = [Stored.TRADE, *range(Stored.LINK, Stored.QUEUED + 1), Stored.BOX]


class UnknownFormat(UserError):
    """The changelog holds a record that this release cannot read."""
