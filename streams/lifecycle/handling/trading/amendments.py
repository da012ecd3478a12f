"""An order that took a quote is amended or canceled, and its ids change as it goes."""

from streams.lifecycle.handling.publishing import publish_from_message
from streams.lifecycle.meaning import codes
from streams.lifecycle.meaning.action import Action
from streams.lifecycle.state.handles import Handle
from streams.lifecycle.state.subjects import Hit


def on_amendment(action: Action, hit: Hit) -> None:
    """F, G, AC or 9. Nothing is decided until the dealer reports on the order."""
    if action.meaning is codes.AMEND_ORDER:
        hit.terms = action.terms.over(hit.terms)
        hit.prices = action.prices.quoted().over(hit.prices)
        hit.touch()
        hit.file_also(Handle.AMENDMENT, action.cl_ord_id)
    elif action.meaning is codes.WITHDRAW_ORDER:
        hit.file_also(Handle.WITHDRAWAL, action.cl_ord_id or "")
    else:
        asked = hit.filed_as(Handle.WITHDRAWAL)
        hit.file(Handle.WITHDRAWAL, [name for name in asked if name != action.cl_ord_id])
    publish_from_message(action, action.meaning.on_quote, hit)


def learn_ids(action: Action, hit: Hit) -> None:
    """From an execution report, which also tells of amendments and cancels that were not logged."""
    if action.order_id is not None:
        hit.order_id = action.order_id
        hit.file_also(Handle.ORDER, action.order_id)
        hit.touch()
    name, is_cancel = action.cl_ord_id, action.meaning in (codes.CANCEL_ORDER, codes.WITHDRAW_ORDER)
    is_new = action.orig_cl_ord_id not in (None, name) and name != hit.cl_ord_id
    if is_new and name not in hit.filed_as(Handle.AMENDMENT):
        hit.file_also(Handle.WITHDRAWAL if is_cancel else Handle.AMENDMENT, name)


def is_withdrawn(hit: Hit) -> bool:
    """Whether the requester has asked to cancel it, and has not been refused."""
    return bool(hit.filed_as(Handle.WITHDRAWAL))
