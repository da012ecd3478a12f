"""Finding what a message is about. Nothing here changes state."""

from typing import Final

from streams.fix.values import ABSENT
from streams.lifecycle.containers.entities import Index, serial_of
from streams.lifecycle.meaning.action import Kind, Step
from streams.lifecycle.meaning.terms import Terms
from streams.lifecycle.state.links import End
from streams.lifecycle.state.subjects import Hit, Quote, Request, S, Status, Subject, hit_of

_REQUEST_TYPES: Final = ("R",)
_QUOTE_TYPES: Final = ("S", "i")
_HIT_TYPES: Final = ("AJ", "D", "AB")
_CUSTOM_PREFIX: Final = "U"


def locate(sender: End, step: Step) -> list[Subject]:
    """What a response, execution report, status report or status request is about."""
    quotes = _quotes_of_either_end(sender, step)
    if not step.takes_quote() or step.quote_id is None:
        hit = find_hit(sender, step)
        if hit is not None and (not quotes or _is_on(hit, step.quote_id)):
            return [hit]
    if len(quotes) == 1 and _answers_a_hit(sender, step, quotes[0]):
        return [_awaiting_answer(quotes[0], step)]
    if quotes or not is_about_request(step):
        return [*quotes]
    requests = unfinished(pick(requests_named(sender, step), step.terms))
    if step.kind is not Kind.RESPONSE:
        return [*requests]
    subjects: list[Subject] = []
    for request in requests:
        live = [quote for quote in request.quotes.live() if _is_dealers(quote, step.dealer)]
        if live:
            subjects += live
        else:
            subjects.append(request)
    if not step.takes_quote():
        return subjects
    takeable = [subject for subject in subjects if isinstance(subject, Quote)]
    return [*(takeable if len(takeable) == 1 else requests[:1])]


def is_about_request(step: Step) -> bool:
    """Given that no quote has its QuoteID: some venues repeat the QuoteReqID there."""
    name = step.request_name()
    echoes = step.quote_id == name and step.kind is not Kind.RESPONSE
    return name is not None and (step.quote_id is None or echoes)


def names_something(step: Step) -> bool:
    """The ClOrdID and QuoteRespID of a response are its own, and name nothing earlier."""
    if step.quote_id is not None or step.request_name() is not None:
        return True
    return step.kind is not Kind.RESPONSE and (step.cl_ord_id or step.resp_id) is not None


def _is_dealers(quote: Quote, dealer: str | None) -> bool:
    request = quote.request
    is_known = dealer is not None and request is not None and dealer in request.latest
    return not is_known or quote.dealer == dealer


def _answers_a_hit(sender: End, step: Step, quote: Quote) -> bool:
    """Whether this is a quoter's yes or no that has only the QuoteID to go by."""
    by_id_alone = step.cl_ord_id is None and step.msg_id is None
    return sender is quote.end and by_id_alone and step.answers_hit()


def _awaiting_answer(newest: Quote, step: Step) -> Quote:
    """A quoter that uses a QuoteID again may do so before it answers the hit on the last use."""
    for quote in reversed(newest.end.quotes.all(newest.key)):
        hit = hit_of(quote)
        if hit is not None:
            instrument = step.terms.instrument.over(newest.terms.instrument)
            is_meant = quote.req_id == (step.req_id or newest.req_id)
            is_meant = is_meant and instrument.agrees(quote.terms.instrument)
            return quote if is_meant and hit.status is Status.OPEN else newest
    return newest


def _is_on(hit: Hit, quote_id: str | None) -> bool:
    quote = hit.quote
    return quote is None or quote_id == quote.quote_id or quote_id in quote.aliases


def find_hit(sender: End, step: Step) -> Hit | None:
    return hit_sent_by(sender.peer(), step) or hit_sent_by(sender, step)


def hit_sent_by(requester: End, step: Step) -> Hit | None:
    return (
        requester.hits_by_order.newest(step.cl_ord_id)
        or requester.hits_by_response.newest(step.resp_id)
        or requester.hits_by_order.newest(step.orig_cl_ord_id)
    )


def _quotes_of_either_end(sender: End, step: Step) -> list[Quote]:
    if step.quote_id is None and not step.is_entry:
        return []
    theirs = quotes_named(sender.peer(), step)
    if step.takes_quote():
        return theirs
    own = quotes_named(sender, step)
    if not (theirs and own):
        return theirs or own
    # Both ends use this id. A fill usually comes from the quoter, and anything else goes to it.
    likely, unlikely = (own, theirs) if step.kind is Kind.EXECUTION else (theirs, own)
    return unlikely if _doubt(unlikely[0], step) < _doubt(likely[0], step) else likely


def _doubt(quote: Quote, step: Step) -> int:
    other_request = step.req_id is not None and step.req_id != quote.req_id
    other_instrument = not step.terms.instrument.agrees(quote.terms.instrument)
    is_over = quote.is_closed() and not quote.hits
    return 2 * (other_request + other_instrument) + is_over


def quotes_named(quoter: End, step: Step) -> list[Quote]:
    """One quote, or the entries of a mass quote."""
    if step.is_entry:
        entry = quoter.quotes.newest(step.quote_key())
        if entry is not None:
            return [entry]
        return _narrowed(quoter.quote_aliases.all(step.entry_id), step)
    quote = quoter.quotes.newest(step.quote_id)
    if quote is not None and quote.status is not Status.UNSEEN:
        return [quote]
    named = _narrowed(quoter.quote_aliases.all(step.quote_id), step)
    if not named and step.entry_id is not None:
        named = _narrowed(quoter.quote_aliases.all(step.entry_id), step)
    return named or ([] if quote is None else [quote])


def _narrowed(named: list[Quote], step: Step) -> list[Quote]:
    if not named or not named[-1].is_entry():
        return named[-1:]
    instrument = step.terms.instrument
    latest = {
        entry.key: entry
        for entry in named
        if step.entry_id in (None, entry.entry_id) and instrument.agrees(entry.terms.instrument)
    }
    entries = unfinished(sorted(latest.values(), key=serial_of))
    names_one = step.is_entry or step.takes_quote() or step.kind is Kind.EXECUTION
    return entries[-1:] if names_one else entries


def requests_named(sender: End, step: Step) -> list[Request]:
    """Every instrument of the request that the message names, at whichever end sent it."""
    asks = step.kind is Kind.RESPONSE or step.kind is Kind.STATUS_REQUEST
    likely = sender if asks else sender.peer()
    return requests_of(likely, step) or requests_of(likely.peer(), step)


def requests_of(requester: End, step: Step) -> list[Request]:
    return requester.requests.all(step.req_id) or requester.requests.all(step.req_alias)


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


def rejected_by(sender: End, step: Step) -> list[Subject]:
    """What a session or business reject points at."""
    author, msg_type = sender.peer(), step.ref_msg_type
    if msg_type is not None and msg_type.startswith(_CUSTOM_PREFIX):
        msg_type = None  # a venue's map may have read it as any of them
    found: list[Subject] = []
    if msg_type is None or msg_type in _HIT_TYPES:
        hit = author.hits_by_response.newest(step.ref_id) if msg_type in (None, "AJ") else None
        hit = hit or author.hits_by_order.newest(step.ref_id)
        found += [] if hit is None else [hit]
    if not found and (msg_type is None or msg_type in _QUOTE_TYPES):
        quote = author.quotes.newest(step.ref_id)
        found += (
            _narrowed(author.quote_aliases.all(step.ref_id), step) if quote is None else [quote]
        )
    if not found and (msg_type is None or msg_type in _REQUEST_TYPES):
        requests = unfinished(author.requests.all(step.ref_id))
        found += requests
    return _sent_as(author, step) or found


def _sent_as(author: End, step: Step) -> list[Subject]:
    session = author.link.sessions.get(step.ref_session)
    if session is None or step.ref_seq_num in (ABSENT, 0):
        return []
    if author.by_seq_num is None:
        author.by_seq_num = _index_by_seq_num(author)
    return unfinished(author.by_seq_num.all((session.serial, step.ref_seq_num)))


def _index_by_seq_num(author: End) -> Index[Subject]:
    index: Index[Subject] = Index()
    requests = author.open_requests.all() + author.closed_requests.all()
    quotes = author.live_quotes.all() + author.closed_quotes.all()
    for subject in sorted(requests + quotes + author.hits.all(), key=serial_of):
        assert isinstance(subject, Subject)
        index.add(subject.sequence_key(), subject)
        subject.shrink()  # or they would all be unpacked at once
    return index
