"""Live quotes by each attribute that a cancel can select them by."""

from streams.lifecycle.containers.entities import Index
from streams.lifecycle.meaning.codes import Scope
from streams.lifecycle.state.links import End
from streams.lifecycle.state.subjects import Quote


def live_in(quoter: End, scope: Scope, value: str | None) -> list[Quote]:
    if value is None:
        return []
    index = quoter.scopes.get(scope)
    if index is None:
        index = quoter.scopes[scope] = Index()
        for quote in quoter.live_quotes.all():
            assert isinstance(quote, Quote)
            index.add(_value(quote, scope), quote)
            quote.shrink()  # or they would all be unpacked at once
    return index.all(value)


def enlist(quote: Quote) -> None:
    """Makes a live quote findable as one. Its attributes must not change until `unscope`."""
    quote.end.replaceable.add(quote.replace_key, quote)
    _scope(quote)


def delist(quote: Quote) -> None:
    quote.end.replaceable.remove(quote.replace_key, quote)
    quote.replace_key = None
    unscope(quote)


def relist(quote: Quote, replace_key: bytes | None) -> None:
    """After `unscope` and an update, which seldom changes the replace_key."""
    if replace_key != quote.replace_key:
        quote.end.replaceable.remove(quote.replace_key, quote)
        quote.replace_key = replace_key
        quote.end.replaceable.add(replace_key, quote)
    _scope(quote)


def unscope(quote: Quote) -> None:
    if quote.request is not None:
        quote.request.quotes.set_closed(quote)
    if quote.end.scopes:
        for scope, index in quote.end.scopes.items():
            index.remove(_value(quote, scope), quote)


def _scope(quote: Quote) -> None:
    if quote.request is not None:
        quote.request.quotes.set_live(quote)
    if quote.end.scopes:
        for scope, index in quote.end.scopes.items():
            index.add(_value(quote, scope), quote)


def _value(quote: Quote, scope: Scope) -> str | None:
    instrument = quote.terms.instrument
    match scope:
        case Scope.DEALER:
            return quote.dealer
        case Scope.SECURITY_ID:
            return instrument.security_id
        case Scope.SYMBOL:
            return instrument.symbol
        case Scope.SECURITY_TYPE:
            return instrument.security_type
        case Scope.UNDERLYING_ID:
            return instrument.underlying_id
        case Scope.UNDERLYING_SYMBOL:
            return instrument.underlying_symbol
        case Scope.QUOTE_TYPE:
            return quote.quote_type
        case Scope.ISSUER:
            return instrument.issuer
        case Scope.UNDERLYING_ISSUER:
            return instrument.underlying_issuer
