"""Live quotes by each attribute that a cancel can select them by."""

from typing import Final

from mypy_extensions import mypyc_attr

from streams.lifecycle.containers.index import Index
from streams.lifecycle.meaning.codes import Scope
from streams.lifecycle.meaning.terms import Instrument
from streams.lifecycle.state.links import End
from streams.lifecycle.state.subjects import Quote


@mypyc_attr(acyclic=True, free_list_len=1)
class Scoped:
    """Those attributes of a quote, as they are at one moment."""

    def __init__(self, quote: Quote) -> None:
        self._instrument: Final[Instrument] = quote.terms.instrument
        self._dealer: Final = quote.dealer
        self._quote_type: Final = quote.quote_type

    def still_fits(self, quote: Quote) -> bool:
        is_alike = quote.dealer == self._dealer and quote.quote_type == self._quote_type
        return is_alike and quote.terms.instrument is self._instrument

    def value(self, scope: Scope) -> str | None:
        match scope:
            case Scope.DEALER:
                return self._dealer
            case Scope.SECURITY_ID:
                return self._instrument.security_id
            case Scope.SYMBOL:
                return self._instrument.symbol
            case Scope.SECURITY_TYPE:
                return self._instrument.security_type
            case Scope.UNDERLYING_ID:
                return self._instrument.underlying_id
            case Scope.UNDERLYING_SYMBOL:
                return self._instrument.underlying_symbol
            case Scope.QUOTE_TYPE:
                return self._quote_type
            case Scope.ISSUER:
                return self._instrument.issuer
            case Scope.UNDERLYING_ISSUER:
                return self._instrument.underlying_issuer


def live_in(quoter: End, scope: Scope, value: str | None) -> list[Quote]:
    if value is None:
        return []
    index = quoter.scopes.get(scope)
    if index is None:
        index = quoter.scopes[scope] = Index()
        for quote in quoter.live_quotes.all():
            assert isinstance(quote, Quote)
            index.add(Scoped(quote).value(scope), quote)
            quote.shrink()  # or they would all be unpacked at once
    return index.all(value)


def enlist(quote: Quote) -> None:
    """Makes a live quote findable as one. If its attributes change, call `relist`."""
    quote.end.replaceable.add(quote.replace_key, quote)
    if quote.request is not None:
        quote.request.quotes.set_live(quote)
    if quote.end.scopes:
        scoped = Scoped(quote)
        for scope, index in quote.end.scopes.items():
            index.add(scoped.value(scope), quote)


def delist(quote: Quote) -> None:
    quote.end.replaceable.remove(quote.replace_key, quote)
    quote.replace_key = None
    if quote.request is not None:
        quote.request.quotes.set_closed(quote)
    if quote.end.scopes:
        scoped = Scoped(quote)
        for scope, index in quote.end.scopes.items():
            index.remove(scoped.value(scope), quote)


def relist(quote: Quote, before: Scoped, replace_key: bytes | None) -> None:
    """After an update, which seldom changes anything that it is found by."""
    if replace_key != quote.replace_key:
        quote.end.replaceable.remove(quote.replace_key, quote)
        quote.replace_key = replace_key
        quote.end.replaceable.add(replace_key, quote)
    if quote.request is not None:
        quote.request.quotes.set_live(quote)
    if quote.end.scopes and not before.still_fits(quote):
        scoped = Scoped(quote)
        for scope, index in quote.end.scopes.items():
            index.remove(before.value(scope), quote)
            index.add(scoped.value(scope), quote)
