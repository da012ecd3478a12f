"""Frees a partition's state a batch at a time.

State is full of cycles. Left to the garbage collector, it would stop the loop for a walk over
every other partition's state too.
"""

from streams.lifecycle.engine import Engine
from streams.lifecycle.handling.retention import discard
from streams.lifecycle.state.partition import BATCH
from streams.lifecycle.state.scopes import delist
from streams.lifecycle.state.subjects import Quote
from streams.lifecycle.state.table import Status


def tear_down(engine: Engine) -> bool:
    """False while there is more. It gives no events, and leaves the engine of no further use."""
    partition = engine.partition
    partition.durable = False
    partition.changed.clear()
    partition.unpacked.clear()
    for _ in range(BATCH):
        item = engine.first_item()  # an item with no timer goes with the one that holds it
        if item is None:
            return True
        if isinstance(item, Quote) and item.status is Status.OPEN:
            delist(item)
        discard(item)
        partition.spent.clear()
        engine.reschedule(item.end.link)
    return False
