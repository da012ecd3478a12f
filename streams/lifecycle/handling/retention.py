"""Closing quotes and requests, remembering them for a while, and forgetting them."""

from streams.lifecycle.meaning.action import Step
from streams.lifecycle.state.links import Item
from streams.lifecycle.state.scopes import delist
from streams.lifecycle.state.subjects import Hit, Quote, Request, Status
from streams.outcomes import tracker as inquiries


def close_quote(quote: Quote, step: Step, status: Status = Status.CLOSED) -> None:
    if quote.is_closed():
        return
    if quote.status is Status.OPEN:
        delist(quote)
        quote.status = status
    quote.closed_at = step.time
    shelve_quote(quote, step)


def close_request(request: Request, step: Step, status: Status = Status.CLOSED) -> None:
    if request.is_closed():
        return
    if request.status is not Status.UNSEEN:
        request.status = status
    request.closed_at = step.time
    shelve_request(request, step)


def shelve_quote(quote: Quote, step: Step) -> None:
    quote.join(quote.end.closed_quotes)
    quote.keep(step, quote.end.link.rules.quote_retention)


def shelve_request(request: Request, step: Step) -> None:
    request.join(request.end.closed_requests)
    request.keep(step, request.end.link.rules.request_retention)
    inquiries.revise(request, step)


def lapse(item: Item) -> None:
    """Its retention is over."""
    if isinstance(item, Quote):
        item.stop()
        item.touch()
        release(item)
    else:
        discard(item)


def release(quote: Quote) -> None:
    """Forgets a quote whose retention is over, unless a hit or its request still needs it."""
    if quote.clock is None and not (quote.gone or quote.hits or _is_latest(quote)):
        quote.forget()


def _is_latest(quote: Quote) -> bool:
    return quote.request is not None and quote.request.latest.get(quote.dealer or "") is quote


def discard(item: Item) -> None:
    """Forgets an item that is not live, and lets go of all that it held."""
    if isinstance(item, Quote):
        for hit in list(item.hits or ()):
            hit.forget()
    item.forget()
    if isinstance(item, Hit) and item.quote is not None:
        release(item.quote)
    elif isinstance(item, Request):
        for hit in item.hits:
            hit.request = None
            hit.touch()
        for quote in item.quotes.all():
            quote.attach(None)
            release(quote)
        inquiries.leave(item)
