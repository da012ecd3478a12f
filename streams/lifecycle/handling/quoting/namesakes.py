"""Keeps apart the quotes that have one id, so that the join can find each."""

from streams.lifecycle.joining.narrowing import MOST_LOOKED_AT
from streams.lifecycle.joining.quotes import identity, namesake_names
from streams.lifecycle.state.handles import Handle
from streams.lifecycle.state.subjects import Quote
from streams.lifecycle.state.table import Status


def introduce(quote: Quote, earlier: Quote | None) -> None:
    """`earlier` was the newest with its key. The same quote, made again, is no namesake."""
    if earlier is None or earlier.gone:
        return
    if not earlier.has_namesakes():
        if earlier.status is Status.UNSEEN or identity(earlier) == identity(quote):
            return
        file(earlier)
    file(quote)
    others = quote.end.quotes.latest(quote.key, MOST_LOOKED_AT)
    may_be_more = len(others) == MOST_LOOKED_AT and earlier.overlaps
    quote.overlaps = may_be_more or any(one.status is Status.OPEN for one in others)


def file(quote: Quote) -> None:
    others = [quote.req_id, quote.dealer or "", quote.client]
    quote.file(Handle.NAMESAKE, namesake_names(quote.key or "", quote.terms.instrument, others))
