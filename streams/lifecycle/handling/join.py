"""Finding what a message is about. Nothing here changes state."""

from typing import Final

from streams.fix.values import ABSENT
from streams.lifecycle.containers.entities import Index, serial_of
from streams.lifecycle.meaning.action import Action, Kind
from streams.lifecycle.meaning.terms import Terms
from streams.lifecycle.state.links import End
from streams.lifecycle.state.subjects import Hit, Quote, Request, S, Subject, hit_of
from streams.lifecycle.state.table import Status

_REQUEST_TYPES: Final = ("R",)
_QUOTE_TYPES: Final = ("S", "i")
_HIT_TYPES: Final = ("AJ", "D", "AB")
_CUSTOM_PREFIX: Final = "U"


def locate(sender: End, action: Action) -> list[Subject]:
    """What a response, execution report, status report or status request is about."""
    quotes = _quotes_of_either_end(sender, action)
    if not action.takes_quote() or action.quote_id is None:
        hit = find_hit(sender, action)
        if hit is not None and (not quotes or _is_on(hit, action.quote_id)):
            return [hit]
    if len(quotes) == 1 and _answers_a_hit(sender, action, quotes[0]):
        return [_awaiting_answer(quotes[0], action)]
    if quotes or not is_about_request(action):
        return [*quotes]
    requests = unfinished(pick(requests_named(sender, action), action.terms))
    if action.kind is not Kind.RESPONSE:
        return [*requests]
    subjects: list[Subject] = []
    for request in requests:
        live = [quote for quote in request.quotes.live() if _is_dealers(quote, action.dealer)]
        if live:
            subjects += live
        else:
            subjects.append(request)
    if not action.takes_quote():
        return subjects
    takeable = [subject for subject in subjects if isinstance(subject, Quote)]
    return [*(takeable if len(takeable) == 1 else requests[:1])]


def is_about_request(action: Action) -> bool:
    """Given that no quote has its QuoteID: some venues repeat the QuoteReqID there."""
    name = action.request_name()
    echoes = action.quote_id == name and action.kind is not Kind.RESPONSE
    return name is not None and (action.quote_id is None or echoes)


def names_something(action: Action) -> bool:
    """The ClOrdID and QuoteRespID of a response are its own, and name nothing earlier."""
    if action.quote_id is not None or action.request_name() is not None:
        return True
    return action.kind is not Kind.RESPONSE and (action.cl_ord_id or action.resp_id) is not None


def _is_dealers(quote: Quote, dealer: str | None) -> bool:
    request = quote.request
    is_known = dealer is not None and request is not None and dealer in request.latest
    return not is_known or quote.dealer == dealer


def _answers_a_hit(sender: End, action: Action, quote: Quote) -> bool:
    """Whether this is a quoter's yes or no that has only the QuoteID to go by."""
    by_id_alone = action.cl_ord_id is None and action.msg_id is None
    return sender is quote.end and by_id_alone and action.answers_hit()


def _awaiting_answer(newest: Quote, action: Action) -> Quote:
    """A quoter that uses a QuoteID again may do so before it answers the hit on the last use."""
    for quote in reversed(newest.end.quotes.all(newest.key)):
        hit = hit_of(quote)
        if hit is not None:
            instrument = action.terms.instrument.over(newest.terms.instrument)
            is_meant = quote.req_id == (action.req_id or newest.req_id)
            is_meant = is_meant and instrument.agrees(quote.terms.instrument)
            return quote if is_meant and hit.status is Status.OPEN else newest
    return newest


def _is_on(hit: Hit, quote_id: str | None) -> bool:
    quote = hit.quote
    return quote is None or quote_id == quote.quote_id or quote_id in quote.aliases


def find_hit(sender: End, action: Action) -> Hit | None:
    return hit_sent_by(sender.peer(), action) or hit_sent_by(sender, action)


def hit_sent_by(requester: End, action: Action) -> Hit | None:
    return (
        requester.hits_by_order.newest(action.cl_ord_id)
        or requester.hits_by_response.newest(action.resp_id)
        or requester.hits_by_order.newest(action.orig_cl_ord_id)
    )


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


def quotes_named(quoter: End, action: Action) -> list[Quote]:
    """One quote, or the entries of a mass quote."""
    if action.is_entry:
        entry = quoter.quotes.newest(action.quote_key())
        if entry is not None:
            return [entry]
        return _narrowed(quoter.quote_aliases.all(action.entry_id), action)
    quote = quoter.quotes.newest(action.quote_id)
    if quote is not None and quote.status is not Status.UNSEEN:
        return [quote]
    named = _narrowed(quoter.quote_aliases.all(action.quote_id), action)
    if not named and action.entry_id is not None:
        named = _narrowed(quoter.quote_aliases.all(action.entry_id), action)
    return named or ([] if quote is None else [quote])


def _narrowed(named: list[Quote], action: Action) -> list[Quote]:
    if not named or not named[-1].is_entry():
        return named[-1:]
    instrument = action.terms.instrument
    latest = {
        entry.key: entry
        for entry in named
        if action.entry_id in (None, entry.entry_id) and instrument.agrees(entry.terms.instrument)
    }
    entries = unfinished(sorted(latest.values(), key=serial_of))
    names_one = action.is_entry or action.takes_quote() or action.kind is Kind.EXECUTION
    return entries[-1:] if names_one else entries


def requests_named(sender: End, action: Action) -> list[Request]:
    """Every instrument of the request that the message names, at whichever end sent it."""
    asks = action.kind is Kind.RESPONSE or action.kind is Kind.STATUS_REQUEST
    likely = sender if asks else sender.peer()
    return requests_of(likely, action) or requests_of(likely.peer(), action)


def requests_of(requester: End, action: Action) -> list[Request]:
    return requester.requests.all(action.req_id) or requester.requests.all(action.req_alias)


def pick(requests: list[Request], terms: Terms) -> list[Request]:
    """The instrument that agrees best with `terms`; all of them if it names none."""
    if len(requests) == 1 or not terms.instrument.is_named():
        return requests
    best = closest(requests, terms)
    return [] if best is None else [best]


def closest(requests: list[Request], terms: Terms) -> Request | None:
    best: Request | None = None
    least = 0
    key = terms.instrument.key() if requests else b""
    for request in requests:
        asked = request.terms
        if terms.instrument.agrees(asked.instrument):
            distance = 2 * terms.mismatches(asked) + request.is_closed()
            distance += 0 if asked.instrument.key() == key else 100
            if best is None or distance < least:
                best, least = request, distance
    return best


def unfinished(subjects: list[S]) -> list[S]:
    """Those that are not closed, unless all are."""
    if len(subjects) < 2:
        return subjects
    return [subject for subject in subjects if not subject.is_closed()] or subjects


def rejected_by(sender: End, action: Action) -> list[Subject]:
    """What a session or business reject points at."""
    author, msg_type = sender.peer(), action.ref_msg_type
    if msg_type is not None and msg_type.startswith(_CUSTOM_PREFIX):
        msg_type = None  # a venue's map may have read it as any of them
    found: list[Subject] = []
    if msg_type is None or msg_type in _HIT_TYPES:
        hit = author.hits_by_response.newest(action.ref_id) if msg_type in (None, "AJ") else None
        hit = hit or author.hits_by_order.newest(action.ref_id)
        found += [] if hit is None else [hit]
    if not found and (msg_type is None or msg_type in _QUOTE_TYPES):
        quote = author.quotes.newest(action.ref_id)
        found += (
            _narrowed(author.quote_aliases.all(action.ref_id), action) if quote is None else [quote]
        )
    if not found and (msg_type is None or msg_type in _REQUEST_TYPES):
        requests = unfinished(author.requests.all(action.ref_id))
        found += requests
    return _sent_as(author, action) or found


def _sent_as(author: End, action: Action) -> list[Subject]:
    session = author.link.sessions.get(action.ref_session)
    if session is None or action.ref_seq_num in (ABSENT, 0):
        return []
    if author.by_seq_num is None:
        author.by_seq_num = _index_by_seq_num(author)
    return unfinished(author.by_seq_num.all((session.serial, action.ref_seq_num)))


def _index_by_seq_num(author: End) -> Index[Subject]:
    index: Index[Subject] = Index()
    requests = author.open_requests.all() + author.closed_requests.all()
    quotes = author.live_quotes.all() + author.closed_quotes.all()
    for subject in sorted(requests + quotes + author.hits.all(), key=serial_of):
        assert isinstance(subject, Subject)
        index.add(subject.sequence_key(), subject)
        subject.shrink()  # or they would all be unpacked at once
    return index
