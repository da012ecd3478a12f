"""Which messages depend on which, as tokens: one brings what the other needs.

A message never needs what only its own children bring, so a parent never waits behind them.
"""

from typing import Final

from streams.lifecycle.joining.rejects import refuses_a_cancel
from streams.lifecycle.meaning.action import Action, Kind
from streams.lifecycle.meaning.codes import CancelType

_REQUEST: Final = "R"
_QUOTE: Final = "Q"
_HIT_ON: Final = "H"  # a hit on this QuoteID
_OWN_HIT_ON: Final = "h"  # the same, from this end
_ORDER: Final = "O"
_ORDER_ID: Final = "I"  # a report that says which order has this OrderID
_RESPONSE: Final = "P"
_SEQ_NUM: Final = "N"
_IN_DIALOG: Final = "D"  # anything under this QuoteReqID
_REPLY_TO: Final = "A"  # any other reply that names this id
_QUOTING: Final = "q"  # any quote from this end
_MASS_QUOTING: Final = "m"
_CANCELING: Final = "c"

_OF_ENTRIES: Final = [Kind.MASS_QUOTE, Kind.SNAPSHOT, Kind.REFRESH]


def brings(action: Action) -> list[str]:
    end = str(action.clock.number)
    tokens = [f"{_SEQ_NUM}{end} {action.origin.seq_num}"]
    if action.kind is Kind.REQUEST:
        return tokens + _requests(_REQUEST, action) + _tokens(_ORDER, action.cl_ord_id)
    tokens += _requests(_IN_DIALOG, action)
    if action.kind is Kind.QUOTE:
        tokens += _tokens(_QUOTE, action.quote_id, action.msg_id, *action.side_ids)
        return [*tokens, _QUOTING + end]
    if action.kind in _OF_ENTRIES:
        tokens += _tokens(_QUOTE, action.quote_id)
        for entry in action.entries:
            tokens += _tokens(_QUOTE, entry.entry_id, *entry.side_ids)
        return [*tokens, _QUOTING + end, _MASS_QUOTING + end]
    if _cancels_by_scope(action):
        tokens.append(_CANCELING + end)
    for part in _parts(action):
        if part.takes_quote():
            tokens += _tokens(_HIT_ON, part.quote_id) + _tokens(_OWN_HIT_ON + end, part.quote_id)
            tokens += _hit_ids(part)
        elif not refuses_a_cancel(part):  # which must not hold that cancel up
            tokens += _replies(part)
            if part.kind is Kind.AMENDMENT:
                tokens += _tokens(_ORDER, part.cl_ord_id)
            elif not _has_only_order_id(part):
                tokens += _tokens(_ORDER_ID, part.order_id)
    return tokens


def parents(action: Action) -> list[str]:
    """What it is joined to, whichever of them came first."""
    if action.kind is Kind.REQUEST:
        return []
    if action.kind is Kind.REJECT:
        sent_as = f"{_SEQ_NUM}{1 - action.clock.number} {action.ref_seq_num}"
        kinds = (_REQUEST, _QUOTE, _ORDER, _RESPONSE)
        return [sent_as, *[token for kind in kinds for token in _tokens(kind, action.ref_id)]]
    tokens = _requests(_REQUEST, action)
    if action.kind is Kind.QUOTE or action.kind in _OF_ENTRIES:
        return tokens + _tokens(_RESPONSE, action.resp_id)
    for part in _parts(action):
        tokens += _tokens(_QUOTE, part.quote_id)
        if part.kind is Kind.AMENDMENT:
            tokens += _tokens(_ORDER, part.orig_cl_ord_id)
        elif not part.takes_quote():
            tokens += _tokens(_HIT_ON, part.quote_id) + _hit_ids(part)
        if part.kind is Kind.EXECUTION and part.quote_id is None:
            tokens += _tokens(_QUOTE, part.entry_id, part.secondary_cl_ord_id, part.cl_ord_id)
            tokens += _tokens(_ORDER, part.secondary_cl_ord_id)
        if _has_only_order_id(part):
            tokens += _tokens(_ORDER_ID, part.order_id)
    return tokens


def elders(action: Action) -> list[str]:
    """What it must not overtake."""
    end = str(action.clock.number)
    if action.kind is Kind.REQUEST:
        return []
    if action.kind is Kind.QUOTE:
        return [*_tokens(_QUOTE, action.quote_id), _CANCELING + end]
    if action.kind in _OF_ENTRIES:
        return [_MASS_QUOTING + end, _CANCELING + end]
    if action.takes_quote():
        return _tokens(_OWN_HIT_ON + end, *[part.quote_id for part in _parts(action)])
    tokens = [token for part in _parts(action) for token in _replies(part)]
    if _cancels_by_scope(action):
        tokens += [_QUOTING + end, _CANCELING + end]
    if action.quote_id is None or action.kind is Kind.QUOTE_CANCEL:
        tokens += _tokens(_IN_DIALOG, action.request_name())  # not an alias that it may be giving
    return tokens


def _parts(action: Action) -> list[Action]:
    """The orders of a list, the sides of a trade, or else the message itself."""
    has_parts = action.kind is Kind.RESPONSE or action.kind is Kind.EXECUTION
    return list(action.entries) if has_parts and action.entries else [action]


def _replies(action: Action) -> list[str]:
    if action.kind is Kind.AMENDMENT:  # the reports that wait for it must not hold it up
        return []
    return _tokens(_REPLY_TO, action.quote_id, action.msg_id, action.cl_ord_id, action.resp_id)


def _has_only_order_id(action: Action) -> bool:
    names = (action.cl_ord_id, action.orig_cl_ord_id, action.quote_id, action.resp_id)
    return action.order_id is not None and not (any(names) or action.request_name())


def about_quote(quote_id: str) -> str:
    return _QUOTE + quote_id


def _cancels_by_scope(action: Action) -> bool:
    """Which quotes that takes depends on its place among all of them."""
    names_one = action.cancel_type == CancelType.QUOTE and action.quote_id is not None
    return action.kind is Kind.QUOTE_CANCEL and not names_one


def _requests(kind: str, action: Action) -> list[str]:
    tokens = _tokens(kind, action.req_id, action.req_alias)
    for entry in action.entries:
        if entry.req_id != action.req_id:
            tokens += _tokens(kind, entry.req_id)
    return tokens


def _hit_ids(action: Action) -> list[str]:
    return _tokens(_ORDER, action.cl_ord_id, action.orig_cl_ord_id) + _tokens(
        _RESPONSE, action.resp_id
    )


def _tokens(kind: str, *names: str | None) -> list[str]:
    return [kind + name for name in names if name is not None]
