"""Orders that take no quote. Each leaves a digest, so that its fills are not taken for lost."""

from streams.fix.tags import Tag
from streams.lifecycle.intake.duplicates import add_digest
from streams.lifecycle.joining.hits import is_of_ordinary_order
from streams.lifecycle.joining.replies import locate
from streams.lifecycle.meaning import codes
from streams.lifecycle.meaning.action import Action, Kind
from streams.lifecycle.state.links import End
from streams.lifecycle.state.sessions import order_digest


def set_aside(sender: End, action: Action) -> None:
    """An amendment of such an order is no part of the quote workflow either."""
    if action.kind is Kind.AMENDMENT and action.quote_id is None:
        if is_of_ordinary_order(sender, action) and not locate(sender, action):
            action.kind = Kind.NOTHING
            if action.cl_ord_id is not None and action.meaning is not codes.KEEP_ORDER:
                action.plain_orders = (action.cl_ord_id,)
    elif action.kind is Kind.NOTHING and action.quote_tag != Tag.QUOTE_ID:
        # It takes an entry of market data, which is not read for this venue.
        sender.partition.count_unjoined(action.msg_type, action.quote_tag)
    for cl_ord_id in action.plain_orders:
        add_digest(sender, order_digest(cl_ord_id))
