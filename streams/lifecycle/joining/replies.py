"""What a response, an order, an execution report or a status report is about."""

from streams.lifecycle.joining.hits import hits_named, is_of_ordinary_order, priced_request
from streams.lifecycle.joining.narrowing import MOST_LOOKED_AT, unfinished
from streams.lifecycle.joining.quotes import live_of_dealer, quotes_behind_order, quotes_named
from streams.lifecycle.joining.requests import lines_meant, requester_named, sibling
from streams.lifecycle.meaning.action import Action, Kind
from streams.lifecycle.state.links import End
from streams.lifecycle.state.subjects import Hit, Quote, Request, Subject, hit_of, request_of
from streams.lifecycle.state.table import Status


def locate(sender: End, action: Action) -> list[Subject]:
    quotes = _quotes_of_either_end(sender, action)
    if action.takes_quote():
        answered = answered_by_dealer(sender, action, quotes)
        if answered is not None:
            return [answered]
    if not action.takes_quote() or action.quote_id is None:
        hits = hits_named(sender, action)
        if hits and _is_meant(hits[-1], action, quotes):
            return [_on_its_line(hits[0], action)] if len(hits) == 1 else [*hits]
    if action.kind is Kind.EXECUTION and action.quote_id is None:
        behind = _behind_order(sender, action)
        if behind:
            return behind
    if len(quotes) == 1 and _answers_a_hit(sender, action, quotes[0]):
        return [_awaiting_answer(quotes[0], action)]
    if quotes or not is_about_request(action):
        return [*quotes]
    lines = unfinished(lines_meant(requester_named(sender, action), action))
    if action.kind is not Kind.RESPONSE:
        return [*lines]
    if action.takes_quote():
        return _taken(lines, action)
    subjects: list[Subject] = []
    for line in lines:
        live = live_of_dealer(line, action)
        subjects += live if live else [line]
    return subjects


def is_about_request(action: Action) -> bool:
    """Given that no quote has its QuoteID: some venues repeat the QuoteReqID there."""
    name = action.request_name()
    echoes = action.quote_id == name and action.kind is not Kind.RESPONSE
    return name is not None and (action.quote_id is None or echoes)


def names_something(action: Action) -> bool:
    """The ClOrdID and QuoteRespID of a response are its own, and name nothing earlier."""
    if action.quote_id is not None or action.request_name() is not None:
        return True
    by_order = action.cl_ord_id or action.orig_cl_ord_id or action.secondary_cl_ord_id
    return action.kind is not Kind.RESPONSE and bool(by_order or action.order_id or action.resp_id)


def answered_by_dealer(sender: End, action: Action, theirs: list[Quote]) -> Hit | None:
    """The counter or hit of the other end to which this hit or counter is the dealer's reply."""
    requester = sender.peer()
    if requester is sender or any(not quote.is_closed() for quote in theirs):
        return None
    hit = requester.hits_by_response.newest(action.resp_id)
    hit = hit or requester.hits_by_order.newest(action.cl_ord_id)
    if hit is not None and not (action.quote_id is None or _is_on(hit, action.quote_id)):
        hit = None
    if hit is None and not theirs:
        own: list[Subject] = [*quotes_named(sender, action)]
        if action.quote_id is None and requester_named(sender, action) is requester:
            own = [*lines_meant(requester, action)]
        hit = hit_of(own[0]) if len(own) == 1 else None
    return hit if hit is not None and hit.status is Status.OPEN else None


def _taken(lines: list[Request], action: Action) -> list[Subject]:
    """Each line that has been quoted, and its quote if it has just one."""
    taken: list[Subject] = []
    for line in lines:
        live = live_of_dealer(line, action)
        priced = [quote for quote in live if quote.prices.has_price(action.prices.price)]
        if live:
            taken.append((priced or live)[0] if len(priced or live) == 1 else line)
    return taken or [*lines]


def _is_meant(hit: Hit, action: Action, quotes: list[Quote]) -> bool:
    """A maker's fills have its quote's id as their ClOrdID. That may be another quote's by now."""
    quote = hit.quote
    name = action.cl_ord_id or action.order_id
    if quote is not None and hit.status is Status.UNSEEN and quote.answers_to(name):
        return action.exec_ref_id is not None
    return not quotes or _is_on(hit, action.quote_id)


def _is_on(hit: Hit, quote_id: str | None) -> bool:
    quote = hit.quote
    return quote is None or quote_id == quote.quote_id or quote_id in quote.aliases


def _on_its_line(subject: Subject, action: Action) -> Subject:
    """One order may be filled on lines of its request that it did not name."""
    request = request_of(subject)
    if request is None or action.kind is not Kind.EXECUTION or action.is_leg:
        return subject
    if not action.terms.instrument.is_plainly_not(subject.terms.instrument):
        return subject
    line = sibling(request, action)
    return subject if line is None or line is request else line


def _behind_order(sender: End, action: Action) -> list[Subject]:
    """What a fill means by the ids of an order, where no hit has them."""
    if is_of_ordinary_order(sender, action):
        return []
    for end in (sender.peer(), sender):
        quotes = quotes_behind_order(end, action)
        if quotes:
            return [*quotes]
    request = priced_request(sender.peer(), action)
    return [] if request is None else [_on_its_line(request, action)]


def _answers_a_hit(sender: End, action: Action, quote: Quote) -> bool:
    """Whether this is a quoter's yes or no that has only the QuoteID to go by."""
    by_id_alone = action.cl_ord_id is None and action.msg_id is None
    return sender is quote.end and by_id_alone and action.answers_hit()


def _awaiting_answer(newest: Quote, action: Action) -> Quote:
    """A quoter that uses a QuoteID again may do so before it answers the hit on the last use."""
    if newest.has_namesakes():  # then it was chosen with that in mind
        return newest
    for quote in reversed(newest.end.quotes.latest(newest.key, MOST_LOOKED_AT)):
        hit = hit_of(quote)
        if hit is not None:
            return quote if hit.status is Status.OPEN else newest
    return newest


def _quotes_of_either_end(sender: End, action: Action) -> list[Quote]:
    if action.quote_id is None and not action.is_entry:
        return []
    theirs = quotes_named(sender.peer(), action)
    if action.takes_quote():
        return theirs
    own = quotes_named(sender, action)
    if not (theirs and own):
        return theirs or own
    # Both ends use this id. A fill usually comes from the quoter, and anything else goes to it.
    likely, unlikely = (own, theirs) if action.kind is Kind.EXECUTION else (theirs, own)
    return unlikely if _doubt(unlikely[0], action) < _doubt(likely[0], action) else likely


def _doubt(quote: Quote, action: Action) -> int:
    other_request = action.req_id is not None and action.req_id != quote.req_id
    other_instrument = not action.terms.instrument.agrees(quote.terms.instrument)
    is_over = quote.is_closed() and not quote.hits
    return 2 * (other_request + other_instrument) + is_over
