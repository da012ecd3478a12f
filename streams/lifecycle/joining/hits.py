"""Finding a hit or a counter, by any of the ids that it has had."""

from streams.lifecycle.joining.narrowing import MOST_LOOKED_AT, by_names, is_other_clients, narrow
from streams.lifecycle.meaning import codes
from streams.lifecycle.meaning.action import Action, Kind
from streams.lifecycle.state.handles import Handle, by_instrument
from streams.lifecycle.state.links import End
from streams.lifecycle.state.sessions import order_digest
from streams.lifecycle.state.subjects import Hit, Request
from streams.lifecycle.state.table import Status


def hits_named(sender: End, action: Action) -> list[Hit]:
    """One, or all that a single message made, if this one names no instrument of theirs."""
    named = _by_own_ids(sender.peer(), action) or _by_own_ids(sender, action)
    if not named and action.is_about_order() and not is_of_ordinary_order(sender, action):
        named = _by_dealers_ids(sender.peer(), action) or _by_dealers_ids(sender, action)
    named = [hit for hit in named if not is_other_clients(hit, action)]
    return _choose(named, action) if named else []


def hit_sent_by(requester: End, action: Action) -> Hit | None:
    """The one that a quote answers."""
    if action.cl_ord_id is None and action.resp_id is None:
        return None
    named = _by_own_ids(requester, action)
    return _choose(named, action)[-1] if named else None


def is_of_ordinary_order(sender: End, action: Action) -> bool:
    """Whether it is about an order that was logged, and took no quote."""
    author = sender if action.kind is Kind.AMENDMENT and _is_asked(action) else sender.peer()
    return _is_ordinary(author, action.cl_ord_id) or _is_ordinary(author, action.orig_cl_ord_id)


def _is_asked(action: Action) -> bool:
    return action.meaning is not codes.KEEP_ORDER


def _is_ordinary(author: End, cl_ord_id: str | None) -> bool:
    return cl_ord_id is not None and author.repeats.has(order_digest(cl_ord_id))


def _by_own_ids(requester: End, action: Action) -> list[Hit]:
    """The ids that the requester gave it."""
    is_new_id = action.kind is Kind.AMENDMENT and action.orig_cl_ord_id is not None
    return (
        ([] if is_new_id else _by_order(requester, action.cl_ord_id))
        or requester.hits_by_response.latest(action.resp_id, MOST_LOOKED_AT)
        or _by_order(requester, action.orig_cl_ord_id)
    )


def _by_order(requester: End, cl_ord_id: str | None) -> list[Hit]:
    return (
        requester.hits_by_order.latest(cl_ord_id, MOST_LOOKED_AT)
        or _filed(requester, Handle.AMENDMENT, cl_ord_id)
        or _filed(requester, Handle.WITHDRAWAL, cl_ord_id)
    )


def _by_dealers_ids(requester: End, action: Action) -> list[Hit]:
    """A message with a ClOrdID that is not known may be of a new order, which is yet to come."""
    is_sure = action.cl_ord_id is None or action.waited
    ordered = [
        hit
        for hit in _filed(requester, Handle.ORDER, action.order_id)
        if is_sure or hit.cl_ord_id is None or hit.status is Status.OPEN
    ]
    filled = _filed(requester, Handle.EXECUTION, action.exec_ref_id) if is_sure else []
    return (
        narrow(ordered, lambda hit: hit in filled)
        or filled
        or requester.hits_by_order.latest(action.secondary_cl_ord_id, MOST_LOOKED_AT)
    )


def _filed(requester: End, kind: str, name: str | None) -> list[Hit]:
    filed = [] if name is None else requester.by_handle.latest(kind + name, MOST_LOOKED_AT)
    return [hit for hit in filed if isinstance(hit, Hit)]


def _choose(named: list[Hit], action: Action) -> list[Hit]:
    if len(named) == 1:
        return named
    if action.exec_ref_id is not None:
        named = narrow(named, lambda hit: action.exec_ref_id in hit.filed_as(Handle.EXECUTION))
    if action.order_id is not None and not action.terms.instrument.is_named():
        named = narrow(named, lambda hit: hit.order_id == action.order_id)
    named = by_names(named, action)
    newest = named[-1]
    if newest.filed_as(Handle.OF_LIST) and (len(named) > 1 or action.terms.instrument.is_named()):
        return _of_list(newest, action)
    rivals = [hit for hit in named if hit.client != newest.client and hit.status is Status.OPEN]
    if rivals and newest.status is not Status.OPEN:
        newest = rivals.pop()
    action.is_ambiguous = action.is_ambiguous or bool(rivals)
    return [newest]


def _of_list(one: Hit, action: Action) -> list[Hit]:
    message, instrument = list_name(one), action.terms.instrument
    for name in by_instrument(message, instrument):
        lines = by_names(_filed(one.end, Handle.OF_LIST, name), action)
        if lines:
            lines = narrow(lines, lambda hit: not action.terms.mismatches(hit.terms))
            return narrow(lines, lambda hit: hit.status is Status.OPEN)[:1]
    if instrument.is_named():
        return [one]
    return [hit for hit in one.end.by_handle.all(Handle.OF_LIST + message) if isinstance(hit, Hit)]


def list_name(hit: Hit) -> str:
    """What the hits of one message share."""
    return str(hit.origin.digest)


def priced_request(requester: End, action: Action) -> Request | None:
    """The request that was an order too, and had this ClOrdID."""
    name = action.cl_ord_id
    filed = [] if name is None else requester.by_handle.latest(Handle.PRICED + name, MOST_LOOKED_AT)
    requests = by_names([one for one in filed if isinstance(one, Request)], action)
    return requests[-1] if requests else None
