"""Which messages depend on which, as tokens: one brings what the other needs.

A message never needs what only its own children bring, so a parent never waits behind them.
"""

from typing import Final

from streams.lifecycle.handling.cancels import CancelType
from streams.lifecycle.meaning.action import Kind, Step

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


def brings(step: Step) -> list[str]:
    end = str(step.clock.number)
    tokens = [f"{_SEQ_NUM}{end} {step.origin.seq_num}"]
    if step.kind is Kind.REQUEST:
        return tokens + _requests(_REQUEST, step)
    tokens += _requests(_IN_DIALOG, step)
    if step.kind is Kind.QUOTE:
        return tokens + _tokens(_QUOTE, step.quote_id, *step.side_ids) + [_QUOTING + end]
    if step.kind is Kind.MASS_QUOTE:
        tokens += _tokens(_QUOTE, step.quote_id, *[entry.entry_id for entry in step.entries])
        return [*tokens, _QUOTING + end, _MASS_QUOTING + end]
    if step.takes_quote():
        return tokens + _tokens(_HIT_ON, step.quote_id) + _hit_ids(step)
    if _cancels_by_scope(step):
        tokens.append(_CANCELING + end)
    return tokens + _tokens(_REPLY_TO, step.quote_id, step.cl_ord_id, step.resp_id)


def parents(step: Step) -> list[str]:
    """What it is joined to, whichever of them came first."""
    if step.kind is Kind.REQUEST:
        return []
    if step.kind is Kind.REJECT:
        sent_as = f"{_SEQ_NUM}{1 - step.clock.number} {step.ref_seq_num}"
        kinds = (_REQUEST, _QUOTE, _ORDER, _RESPONSE)
        return [sent_as, *[token for kind in kinds for token in _tokens(kind, step.ref_id)]]
    tokens = _requests(_REQUEST, step)
    if step.kind is Kind.QUOTE or step.kind is Kind.MASS_QUOTE:
        return tokens + _tokens(_RESPONSE, step.resp_id)
    tokens += _tokens(_QUOTE, step.quote_id)
    if step.takes_quote():
        return tokens
    return tokens + _tokens(_HIT_ON, step.quote_id) + _hit_ids(step)


def elders(step: Step) -> list[str]:
    """What it must not overtake."""
    end = str(step.clock.number)
    if step.kind is Kind.REQUEST:
        return []
    if step.kind is Kind.QUOTE:
        return [*_tokens(_QUOTE, step.quote_id), _CANCELING + end]
    if step.kind is Kind.MASS_QUOTE:
        return [_MASS_QUOTING + end, _CANCELING + end]
    if step.takes_quote():
        return _tokens(_HIT_ON, step.quote_id)
    tokens = _tokens(_REPLY_TO, step.quote_id, step.cl_ord_id, step.resp_id)
    if _cancels_by_scope(step):
        tokens += [_QUOTING + end, _CANCELING + end]
    if step.quote_id is None or step.kind is Kind.QUOTE_CANCEL:
        tokens += _tokens(_IN_DIALOG, step.request_name())  # not an alias that it may be giving
    return tokens


def about_quote(quote_id: str) -> str:
    return _QUOTE + quote_id


def _cancels_by_scope(step: Step) -> bool:
    """Which quotes that takes depends on its place among all of them."""
    names_one = step.cancel_type == CancelType.QUOTE and step.quote_id is not None
    return step.kind is Kind.QUOTE_CANCEL and not names_one


def _requests(kind: str, step: Step) -> list[str]:
    tokens = _tokens(kind, step.req_id, step.req_alias)
    for entry in step.entries:
        if entry.req_id != step.req_id:
            tokens += _tokens(kind, entry.req_id)
    return tokens


def _hit_ids(step: Step) -> list[str]:
    return _tokens(_ORDER, step.cl_ord_id, step.orig_cl_ord_id) + _tokens(_RESPONSE, step.resp_id)


def _tokens(kind: str, *names: str | None) -> list[str]:
    return [kind + name for name in names if name is not None]
