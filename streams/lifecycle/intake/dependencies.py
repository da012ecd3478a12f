"""Which messages depend on which, as tokens: one brings what the other needs.

A message never needs what only its own children bring, so a parent never waits behind them.
"""

from typing import Final

from streams.lifecycle.meaning.action import Action, Kind
from streams.lifecycle.meaning.codes import CancelType

_REQUEST: Final = "R"
_QUOTE: Final = "Q"
_HIT_ON: Final = "H"  # a hit on this QuoteID
_ORDER: Final = "O"
_RESPONSE: Final = "P"
_SEQ_NUM: Final = "N"
_IN_DIALOG: Final = "D"  # anything under this QuoteReqID
_REPLY_TO: Final = "A"  # any other reply that names this id
_QUOTING: Final = "q"  # any quote from this end
_MASS_QUOTING: Final = "m"
_CANCELING: Final = "c"


def brings(action: Action) -> list[str]:
    end = str(action.clock.number)
    tokens = [f"{_SEQ_NUM}{end} {action.origin.seq_num}"]
    if action.kind is Kind.REQUEST:
        return tokens + _requests(_REQUEST, action)
    tokens += _requests(_IN_DIALOG, action)
    if action.kind is Kind.QUOTE:
        return tokens + _tokens(_QUOTE, action.quote_id, *action.side_ids) + [_QUOTING + end]
    if action.kind is Kind.MASS_QUOTE:
        tokens += _tokens(_QUOTE, action.quote_id, *[entry.entry_id for entry in action.entries])
        return [*tokens, _QUOTING + end, _MASS_QUOTING + end]
    if action.takes_quote():
        return tokens + _tokens(_HIT_ON, action.quote_id) + _hit_ids(action)
    if _cancels_by_scope(action):
        tokens.append(_CANCELING + end)
    return tokens + _tokens(_REPLY_TO, action.quote_id, action.cl_ord_id, action.resp_id)


def parents(action: Action) -> list[str]:
    """What it is joined to, whichever of them came first."""
    if action.kind is Kind.REQUEST:
        return []
    if action.kind is Kind.REJECT:
        sent_as = f"{_SEQ_NUM}{1 - action.clock.number} {action.ref_seq_num}"
        kinds = (_REQUEST, _QUOTE, _ORDER, _RESPONSE)
        return [sent_as, *[token for kind in kinds for token in _tokens(kind, action.ref_id)]]
    tokens = _requests(_REQUEST, action)
    if action.kind is Kind.QUOTE or action.kind is Kind.MASS_QUOTE:
        return tokens + _tokens(_RESPONSE, action.resp_id)
    tokens += _tokens(_QUOTE, action.quote_id)
    if action.takes_quote():
        return tokens
    return tokens + _tokens(_HIT_ON, action.quote_id) + _hit_ids(action)


def elders(action: Action) -> list[str]:
    """What it must not overtake."""
    end = str(action.clock.number)
    if action.kind is Kind.REQUEST:
        return []
    if action.kind is Kind.QUOTE:
        return [*_tokens(_QUOTE, action.quote_id), _CANCELING + end]
    if action.kind is Kind.MASS_QUOTE:
        return [_MASS_QUOTING + end, _CANCELING + end]
    if action.takes_quote():
        return _tokens(_HIT_ON, action.quote_id)
    tokens = _tokens(_REPLY_TO, action.quote_id, action.cl_ord_id, action.resp_id)
    if _cancels_by_scope(action):
        tokens += [_QUOTING + end, _CANCELING + end]
    if action.quote_id is None or action.kind is Kind.QUOTE_CANCEL:
        tokens += _tokens(_IN_DIALOG, action.request_name())  # not an alias that it may be giving
    return tokens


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
