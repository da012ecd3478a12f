"""Which of a hub's requests, on different links, are the same inquiry."""

from streams.lifecycle.meaning.terms import Instrument
from streams.lifecycle.state.subjects import Request
from streams.records.event import Event
from streams.results.inquiry import Inquiry


def sent_elsewhere(request: Request, event: Event, others: list[Inquiry]) -> Inquiry | None:
    """The same request to another dealer: at the same time, or before and to no avail."""
    best: Inquiry | None = None
    terms, grace = request.terms, request.end.link.rules.grace
    for other in others:
        is_current = not other.is_decided() or event.time - other.requested_at <= grace
        is_retried = not (other.terms.mismatches(terms) or any(t.stands() for t in other.trades))
        if (
            _is_same_instrument(other.terms.instrument, terms.instrument)
            and all(row.quoter != event.quoter for row in other.rows)
            and (is_current or is_retried)
            and (best is None or other.terms.mismatches(terms) < best.terms.mismatches(terms))
        ):
            best = other
    return best


def _is_same_instrument(one: Instrument, other: Instrument) -> bool:
    """One dealer wants EUR/USD, and the next EURUSD."""
    if one.symbol is None or other.symbol is None or one.symbol == other.symbol:
        return one.agrees(other)
    return one.agrees(other) or one.symbol.replace("/", "") == other.symbol.replace("/", "")
