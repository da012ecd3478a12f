"""Remembering what has closed for a while, and forgetting it."""

from streams.lifecycle.containers.shelf import Packed
from streams.lifecycle.meaning.action import Action
from streams.lifecycle.state.links import Item
from streams.lifecycle.state.subjects import Hit, Quote, Request


def retain_quote(quote: Quote, action: Action) -> None:
    quote.join(quote.end.closed_quotes)
    quote.keep(action, quote.end.link.rules.quote_retention)
    quote.end.partition.spent.append(quote)


def retain_request(request: Request, action: Action) -> None:
    request.join(request.end.closed_requests)
    request.keep(action, request.end.link.rules.request_retention)


def retain_hit(hit: Hit, action: Action) -> None:
    hit.keep(action, hit.end.link.rules.trade_retention)


def lapse(item: Item) -> None:
    """Its retention is over."""
    if isinstance(item, Quote):
        item.stop()
        item.touch()
        release(item)
    elif isinstance(item, Request) and item.hits:
        _keep_for_its_hits(item)
    elif isinstance(item, Packed):
        item.drop_first()
    else:
        discard(item)


def _keep_for_its_hits(request: Request) -> None:
    """A fill may yet change its outcome. It needs no rival's quote for that."""
    request.stop()
    request.touch()
    for dealer, quote in list(request.latest.items()):
        request.latest[dealer] = None
        if quote is not None:
            release(quote)


def release(quote: Quote) -> None:
    """Forgets a quote whose retention is over, unless a hit or its request still needs it.

    One that has time left may now be fit for its shelf.
    """
    if quote.clock is not None:
        quote.end.partition.spent.append(quote)
    elif not (quote.gone or quote.hits or quote.is_latest()):
        quote.forget()


def discard(item: Item) -> None:
    """Forgets an item that is not live, and lets go of all that it held."""
    item.forget()
    if isinstance(item, Quote):
        for hit in list(item.hits or ()):
            discard(hit)
    elif isinstance(item, Hit):
        item.end.link.observer.on_hit_forgotten(item)
        if item.quote is not None:
            release(item.quote)
        _release_request(item.request)
    elif isinstance(item, Request):
        for hit in item.hits:
            hit.request = None
            hit.touch()
        for quote in item.quotes.all():
            quote.attach(None)
            release(quote)
        item.end.link.observer.on_request_forgotten(item)


def _release_request(request: Request | None) -> None:
    if request is not None and request.clock is None and not (request.gone or request.hits):
        discard(request)
