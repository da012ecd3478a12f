"""Finding a quote. Namesakes have one id, but differ in dealer, client, request or instrument."""

from streams.fix.values import differ, either
from streams.lifecycle.containers.entities import serial_of
from streams.lifecycle.joining.narrowing import (
    MOST_LOOKED_AT,
    by_names,
    client_named,
    dealer_named,
    is_from_requester,
    is_other_clients,
    narrow,
    unfinished,
)
from streams.lifecycle.joining.requests import newest_request
from streams.lifecycle.meaning.action import Action, Kind
from streams.lifecycle.meaning.parties import NO_PARTIES
from streams.lifecycle.meaning.terms import Instrument
from streams.lifecycle.state.handles import Handle, by_instrument
from streams.lifecycle.state.links import End
from streams.lifecycle.state.subjects import Quote, Request, hit_of
from streams.lifecycle.state.table import Status


def quotes_named(quoter: End, action: Action) -> list[Quote]:
    """One quote, the entries of a mass quote, or a quote for each line of a list."""
    if action.is_entry:
        keyed = namesakes(quoter, action.quote_key(), action)
        entries = [] if keyed else _entries(quoter, action.entry_id, action)
        if not (keyed or entries):  # the ack of a mass cancel lists single quotes as entries
            keyed = namesakes(quoter, action.entry_id, action)
        return [choose(keyed, action)] if keyed else entries
    return quotes_called(quoter, action.quote_id, action) or _entries(
        quoter, action.entry_id, action
    )


def quotes_called(quoter: End, name: str | None, action: Action) -> list[Quote]:
    """By QuoteID, or else by BidID, OfferID, or the id of an entry or of its mass quote."""
    keyed = namesakes(quoter, name, action)
    if any(quote.status is not Status.UNSEEN for quote in keyed):
        return _whole_list(keyed, action) or [choose(keyed, action)]
    return _entries(quoter, name, action) or _entries(quoter, action.entry_id, action) or keyed[-1:]


def namesakes(quoter: End, key: str | None, action: Action) -> list[Quote]:
    """Those with this key that the message could mean, oldest first."""
    newest = quoter.quotes.newest(key)
    if newest is None or key is None or not newest.has_namesakes():
        return [] if newest is None else [newest]
    requester, found = quoter.peer(), quoter.quotes.latest(key, MOST_LOOKED_AT)
    if len(found) < MOST_LOOKED_AT:
        return found
    parties = [dealer_named(action, requester), client_named(action, requester)]
    for name in namesake_names(key, action.terms.instrument, [action.req_id, *parties]):
        filed = quoter.by_handle.latest(Handle.NAMESAKE + name, MOST_LOOKED_AT)
        found += [quote for quote in filed if isinstance(quote, Quote)]
    return sorted(set(found), key=serial_of)


def namesake_names(key: str, instrument: Instrument, others: list[str | None]) -> list[str]:
    names = [f"{key}\x03{other}" for other in dict.fromkeys(others) if other is not None]
    return by_instrument(key, instrument) + names


def identity(quote: Quote) -> tuple[str | None, str | None, int, bytes]:
    """Equal for two uses of an id that are the same quote, made again."""
    request = 0 if quote.request is None else quote.request.serial
    return quote.dealer, quote.client, request, quote.terms.instrument.key()


def restated(quoter: End, key: str | None, action: Action, request: Request | None) -> Quote | None:
    """The quote that this one updates or makes again, if its request is `request`."""
    newest = quoter.quotes.newest(key)
    if newest is None or not newest.has_namesakes():
        return newest if newest is not None and _is_same(newest, action, request) else None
    for name in by_instrument(key or "", action.terms.instrument)[:1]:  # spares comparing them all
        exact = quoter.by_handle.latest(Handle.NAMESAKE + name, 2)
        only = exact[0] if len(exact) == 1 else None
        if isinstance(only, Quote) and not only.is_closed() and _is_same(only, action, request):
            return only
    same = [one for one in namesakes(quoter, key, action) if _is_same(one, action, request)]
    if request is not None:
        same = narrow(same, lambda one: one.request is request)
    return choose(unfinished(same), action) if same else None


def _is_same(quote: Quote, action: Action, request: Request | None) -> bool:
    earlier = quote.request
    if request is not None and earlier is not None and request is not earlier:
        is_unlisted = earlier.status is Status.UNSEEN and earlier.req_id == request.req_id
        if earlier.is_running() and (differ(earlier.client, request.client) or not is_unlisted):
            return False
    if action.parties is not NO_PARTIES:
        requester = quote.end.peer()
        dealer = dealer_named(action, requester, quote.client)
        if quote.dealer != quote.end.party and differ(dealer, quote.dealer):
            return False
        if earlier is None and differ(client_named(action, requester), quote.client):
            return False
    is_one_line = request is not None and request is earlier and request.status is not Status.UNSEEN
    return is_one_line or not action.terms.instrument.is_plainly_not(quote.terms.instrument)


def choose(quotes: list[Quote], action: Action) -> Quote:
    """By request, dealer, client, instrument and price. If several still fit, the newest."""
    if len(quotes) == 1:
        return quotes[0]
    quotes = _by_all_names(quotes, action)
    if action.answers_hit():
        quotes = narrow(quotes, _awaits_answer)
    quotes = _latest_uses(quotes)
    if action.kind is not Kind.QUOTE:
        quotes = narrow(quotes, lambda one: one.request is None or one.request.is_running())
        price = either(action.last_px, action.prices.price)
        quotes = narrow(quotes, lambda one: one.prices.has_price(price))
        quotes = narrow(quotes, lambda one: one.prices.has_level_of(action.prices, price))
        quotes = narrow(quotes, lambda one: _has_side_for(one, action))
    quotes = unfinished(quotes)
    if len(quotes) > 1 and (not quotes[-1].is_closed() or _awaits_answer(quotes[-1])):
        action.is_ambiguous = True
    return quotes[-1]


def _by_all_names(quotes: list[Quote], action: Action) -> list[Quote]:
    quotes = narrow(quotes, lambda one: one.status is not Status.UNSEEN)
    if action.request_name() is not None:
        quotes = narrow(quotes, lambda one: _answers_request(one, action))
    if action.msg_id is not None:
        quotes = narrow(quotes, lambda one: action.msg_id in one.msg_ids())
    return by_names(quotes, action)


def _answers_request(quote: Quote, action: Action) -> bool:
    name = action.request_name()
    return name == quote.req_id or (quote.request is not None and name in quote.request.names)


def _awaits_answer(quote: Quote) -> bool:
    hit = hit_of(quote)
    return hit is not None and hit.status is Status.OPEN


def _latest_uses(quotes: list[Quote]) -> list[Quote]:
    return sorted({(one.key, identity(one)): one for one in quotes}.values(), key=serial_of)


def _has_side_for(quote: Quote, action: Action) -> bool:
    is_bid = is_bid_meant(quote, action)
    return is_bid is None or (quote.prices.has_bid() if is_bid else quote.prices.has_offer())


def is_bid_meant(quote: Quote, action: Action) -> bool | None:
    """By its Side. That is the sender's on an order, but the target's on a fill."""
    terms = action.terms
    if not (terms.buys() or terms.sells()):
        return None
    is_makers = action.kind is Kind.EXECUTION and is_from_requester(action, quote.end.peer())
    return terms.buys() == is_makers


def contradicts(action: Action, quote: Quote) -> bool:
    """Whether a hit plainly means a namesake of this quote, which may be yet to come."""
    if quote.status is Status.UNSEEN:
        return False
    is_elsewhere = quote.req_id is not None and not _answers_request(quote, action)
    if is_elsewhere and newest_request(quote.end.peer(), action) is not None:
        return True
    is_other = action.terms.instrument.is_plainly_not(quote.terms.instrument)
    return is_other or is_other_clients(quote, action)


def _whole_list(keyed: list[Quote], action: Action) -> list[Quote]:
    """A dealer may give one QuoteID to every line of a list."""
    if len(keyed) < 2 or not _may_mean_several(action):
        return []
    named = unfinished(_by_all_names(keyed, action))
    quote, request = named[-1], named[-1].request
    if request is None or len({(one.req_id, one.dealer, one.client) for one in named}) > 1:
        return []
    if len(named) < 2 or any(one.prices.has_price(action.prices.price) for one in named):
        return []
    return [
        one
        for line in request.end.requests.all(request.req_id)
        for one in line.quotes.live()
        if (one.key, one.dealer, one.client) == (quote.key, quote.dealer, quote.client)
    ]


def _may_mean_several(action: Action) -> bool:
    is_about_one = action.kind is Kind.EXECUTION or action.is_entry
    return not (is_about_one or action.terms.instrument.is_named())


def _entries(quoter: End, alias: str | None, action: Action) -> list[Quote]:
    named = [] if alias is None else _under_alias(quoter, alias, action)
    if not named or not named[-1].is_entry():
        return [choose(named[-MOST_LOOKED_AT:], action)] if named else []
    instrument = action.terms.instrument
    named = [
        entry
        for entry in named
        if (action.entry_id is None or entry.answers_to(action.entry_id))
        and (action.is_leg or not instrument.is_plainly_not(entry.terms.instrument))
    ]
    if action.set_id is not None:
        named = narrow(named, lambda entry: _set_of(entry) == action.set_id)
    if not named:
        return []
    if action.is_entry or action.kind is Kind.EXECUTION:
        return [choose(named, action)]
    entries = unfinished(_latest_uses(_by_all_names(named, action)))
    if not action.takes_quote():
        return entries
    is_whole = all(alias == entry.quote_id and alias != entry.entry_id for entry in entries)
    is_priced = any(entry.prices.has_price(action.prices.price) for entry in entries)
    if is_whole and action.entry_id is None and not is_priced and _may_mean_several(action):
        return _one_for_each_line(entries, action)
    return [choose(named, action)]


def _under_alias(quoter: End, alias: str, action: Action) -> list[Quote]:
    """A long mass quote is not gone through for a message that names its entry too."""
    if action.entry_id is not None and action.entry_id != alias:
        entries = quoter.quote_aliases.all(action.entry_id)
        entries = [entry for entry in entries if alias in entry.aliases]
        if entries:
            return entries
    return quoter.quote_aliases.all(alias)


def _set_of(entry: Quote) -> str:
    return entry.set_id or (entry.key or "").partition("\x01")[0]


def _one_for_each_line(entries: list[Quote], action: Action) -> list[Quote]:
    lines: dict[tuple[bytes, int, str | None], list[Quote]] = {}
    for entry in entries:
        terms = entry.terms
        lines.setdefault((terms.instrument.key(), terms.settl_date, terms.tenor), []).append(entry)
    return [choose(ladder, action) for ladder in lines.values()]


def quotes_behind_order(quoter: End, action: Action) -> list[Quote]:
    """A maker has sent no order, so a venue's fill has the ids of the quote in place of one's."""
    order_id = action.order_id if action.cl_ord_id is None else None
    for name in (action.entry_id, action.secondary_cl_ord_id, action.cl_ord_id, order_id):
        if name is not None:
            versions = quoter.quotes_by_msg_id.latest(name, MOST_LOOKED_AT)
            keyed = namesakes(quoter, name, action)
            named = keyed or versions or quoter.quote_aliases.all(name)
            named = [quote for quote in named if _could_be_filled(quote, action)]
            if named:
                named = narrow(named, lambda one: one.answers_to(action.cl_ord_id))
                return [choose(named, action)]
    return []


def _could_be_filled(quote: Quote, action: Action) -> bool:
    is_other = not action.is_leg and action.terms.instrument.is_plainly_not(quote.terms.instrument)
    return quote.status is not Status.UNSEEN and not is_other


def live_of_dealer(request: Request, action: Action) -> list[Quote]:
    """Its live quotes: of the dealer that the message names, if that one has quoted."""
    dealer = dealer_named(action, request.end, request.client)
    live = request.quotes.live()
    if dealer is None or dealer not in request.latest:
        return live
    return [quote for quote in live if quote.dealer == dealer]
