"""Quotes: made, updated, replaced and withdrawn by S and by the entries of i."""

from librt.strings import BytesWriter

from streams.avro.binary import (
    write_boolean,
    write_long,
    write_optional_bytes,
    write_optional_string,
)
from streams.fix.values import ABSENT
from streams.lifecycle.handling import deadlines
from streams.lifecycle.handling.cancels import live_on_instrument
from streams.lifecycle.handling.deadlines import is_behind
from streams.lifecycle.handling.events import announce, describe, publish, report
from streams.lifecycle.handling.hits import counter_key
from streams.lifecycle.handling.join import closest, hit_sent_by, requests_of
from streams.lifecycle.handling.requests import learn_alias
from streams.lifecycle.handling.retention import close_quote, release
from streams.lifecycle.handling.stand_ins import mark, unseen_quote, unseen_request
from streams.lifecycle.meaning.action import Step
from streams.lifecycle.meaning.fields import INDICATIVE
from streams.lifecycle.meaning.rules import Match
from streams.lifecycle.meaning.terms import Terms
from streams.lifecycle.state.links import End
from streams.lifecycle.state.scopes import enlist, relist, unscope
from streams.lifecycle.state.subjects import (
    MOST_DEALERS,
    MOST_EARLIER_NAMES,
    Hit,
    Quote,
    Request,
    Status,
)
from streams.records.event import Event, EventType, Flag, Reason


def is_early(sender: End, step: Step) -> bool:
    """Whether it names a request or a response that has not come."""
    requester = sender.peer()
    is_solicited = step.request_name() is not None
    if is_solicited and not (
        requester.requests.newest(step.req_id) or requests_of(requester, step)
    ):
        return True
    if step.resp_id is None or hit_sent_by(requester, step) is not None:
        return False
    known = sender.quotes.newest(step.quote_id)
    return known is None or known.resp_id != step.resp_id


def on_mass_quote(sender: End, step: Step) -> None:
    if not step.entries:
        report(step, EventType.STATUS, unseen_quote(sender, step, None))
    for entry in step.entries:
        entry.waited = step.waited
        on_quote(sender, entry)


def on_quote(sender: End, step: Step) -> None:
    known = sender.quotes.newest(_key(sender, step))
    answered = hit_sent_by(sender.peer(), step)
    request = _request(sender, step, known, answered)
    if is_behind(step, known) or is_behind(step, answered) or is_behind(step, request):
        deadlines.catch_up(step, [one for one in (known, answered, request) if one is not None])
    if known is not None and sender.link.rules.partial_updates:
        step.prices = step.prices.over(known.prices)
        step.terms = step.terms.over(known.terms)
        step.quote_type = step.quote_type or known.quote_type
        step.dealer = step.named_dealer() or known.dealer
        if step.deadline == ABSENT and known.status is Status.OPEN:
            step.deadline = known.valid_until

    if step.prices.is_withdrawal():
        _withdraw(sender, step, known, request)
    elif known is not None and known.status is Status.OPEN:
        _update(known, step, request, answered)
    else:
        _open(sender, step, request, answered)
    deadlines.prolong(request, step)


def _key(sender: End, step: Step) -> str | None:
    if step.is_entry and sender.link.rules.partial_updates:  # an update may omit the instrument
        return f"{step.set_id or ''}\x01{step.entry_id or ''}\x01"
    return step.quote_key()


def _request(sender: End, step: Step, known: Quote | None, answered: Hit | None) -> Request | None:
    inherited = None if known is None or known.is_closed() else known.request
    if answered is not None and answered.request is not None:
        inherited = answered.request
    if step.request_name() is None:
        return inherited
    named = requests_of(sender.peer(), step)
    if not step.terms.instrument.is_named() and inherited in named:
        return inherited
    request = named[0] if len(named) == 1 else _instrument_of(named, step)
    if request is None or (step.waited and request.status is Status.UNSEEN and not inherited):
        mark(sender, step, Flag.NO_REQUEST)
    if request is None:
        return unseen_request(sender.peer(), step)
    learn_alias(request, step)
    return request


def _instrument_of(requests: list[Request], step: Step) -> Request | None:
    """A quote that names no instrument is not guessed onto one of several that it would fit."""
    terms = step.terms
    if not terms.instrument.is_named() and _are_several(requests):
        requests = [one for one in requests if terms.instrument.agrees(one.terms.instrument)]
        if _are_several(requests):
            requests = [one for one in requests if not terms.mismatches(one.terms)]
        if _are_several(requests):
            return None
    return closest(requests, terms)


def _are_several(requests: list[Request]) -> bool:
    return len({request.terms.instrument.key() for request in requests}) > 1


def _open(quoter: End, step: Step, request: Request | None, answered: Hit | None) -> None:
    quote = Quote(quoter, quoter.ledger.next_serial(), step.origin, _key(quoter, step))
    quote.status = Status.OPEN
    quote.dealer = quoter.party
    if answered is not None:
        quote.terms, quote.req_id = answered.terms, answered.req_id
        quote.dealer = answered.dealer or quoter.party
    elif request is not None:
        quote.terms = request.terms
    quote.remember()
    _price(quote, step, request)
    quote.slot = _slot(quote, step)

    replaced = quoter.slots.all(quote.slot)
    deadlines.catch_up(step, replaced)
    for old in replaced:
        if not old.is_closed():
            announce(step, EventType.REPLACED, old)
            close_quote(old, step)
    quote.join(quoter.live_quotes)

    event = _describe(step, EventType.QUOTED, quote)
    if request is None and answered is None:
        event.flag(Flag.UNSOLICITED if step.resp_id is None else Flag.NO_REQUEST)
    if request is not None and _is_first_of_dealer(quote, request):
        event.response_time_us = step.time - request.requested_at
    enlist(quote)
    _go_live(quote, step, answered)
    publish(event, step, quote)
    deadlines.expire_if_past(quote, step)


def _update(quote: Quote, step: Step, request: Request | None, answered: Hit | None) -> None:
    unscope(quote)
    superseded = quote.quote_id
    quote.restate(step.origin)
    if request is not None:
        _inherit_again(quote, request)
    _price(quote, step, request)
    relist(quote, _slot(quote, step))
    _go_live(quote, step, answered)
    publish(_describe(step, EventType.UPDATED, quote), step, quote)
    if quote.is_entry() and superseded is not None:
        _keep_mass_quote_id(quote.end, step, superseded)
    deadlines.expire_if_past(quote, step)


def _inherit_again(quote: Quote, request: Request) -> None:
    """The update may answer another request, or one that was amended after the quote."""
    if request is not quote.request:
        quote.terms = request.terms.over(Terms(quote.terms.instrument))
    elif request.joined > quote.joined and request.origin.time != request.requested_at:
        quote.terms = request.terms.over(quote.terms)


def _describe(step: Step, kind: EventType, quote: Quote) -> Event:
    event = describe(step, kind, quote)
    event.cl_ord_id = step.cl_ord_id
    if step.unmatched is not None:
        event.flag(step.unmatched)
    return event


def _keep_mass_quote_id(quoter: End, step: Step, quote_id: str) -> None:
    """An ack may still be on its way when the next mass quote has taken over every entry."""
    if quoter.quote_aliases.newest(quote_id) is None and quoter.quotes.newest(quote_id) is None:
        ghost = step.entry(0)
        ghost.quote_id = quote_id
        unseen_quote(quoter, ghost, None)


def _price(quote: Quote, step: Step, request: Request | None) -> None:
    if request is not None and request is not quote.request:
        quote.attach(request)
        quote.req_id = request.req_id
    quote.quote_id, quote.entry_id = step.quote_id, step.entry_id
    if quote.msg_id is not None and quote.msg_id != step.msg_id:
        quote.earlier_msg_ids = (*quote.earlier_msg_ids[1 - MOST_EARLIER_NAMES :], quote.msg_id)
    quote.msg_id = step.msg_id
    quote.resp_id = step.resp_id or quote.resp_id
    quote.dealer = step.named_dealer() or quote.dealer
    quote.terms = step.terms.over(quote.terms)
    quote.quote_type = step.quote_type or INDICATIVE
    quote.prices = step.prices.quoted()
    quote.valid_until = step.deadline
    if step.is_entry:
        quote.rename(tuple([name for name in (step.entry_id, step.quote_id) if name is not None]))
    elif step.side_ids:  # a hit may be on its way to an earlier price, so earlier names stay
        earlier = [name for name in quote.aliases if name not in step.side_ids]
        quote.rename(tuple([*earlier, *step.side_ids][-MOST_EARLIER_NAMES:]))


def _go_live(quote: Quote, step: Step, answered: Hit | None) -> None:
    rules = quote.end.link.rules
    timeout = rules.unsolicited_timeout if quote.req_id is None else rules.quote_timeout
    deadlines.start(quote, step, timeout)
    if quote.request is not None:
        _make_latest(quote, quote.request)
    if answered is not None and answered.status is Status.OPEN:
        answered.settle(step, Status.CLOSED)
    counters = quote.end.peer().counters
    if not counters.is_empty():
        for counter in counters.all(counter_key(quote)):
            counter.settle(step, Status.CLOSED)


def _is_first_of_dealer(quote: Quote, request: Request) -> bool:
    has_room = len(request.latest) < MOST_DEALERS
    return (
        request.requested_at != ABSENT and has_room and (quote.dealer or "") not in request.latest
    )


def _make_latest(quote: Quote, request: Request) -> None:
    dealer = quote.dealer or ""
    earlier = request.latest.get(dealer)
    if earlier is not quote and (len(request.latest) < MOST_DEALERS or dealer in request.latest):
        request.latest[dealer] = quote
        request.touch()
        if earlier is not None:
            release(earlier)


def _slot(quote: Quote, step: Step) -> bytes | None:
    """What another quote must share with this one to take its place."""
    matches = quote.end.link.rules.replace_by
    if matches is None or step.is_entry:
        return None
    out = BytesWriter()
    terms, prices = quote.terms, quote.prices
    for match in matches:
        if match is Match.DEALER:
            write_optional_string(out, quote.dealer)
        elif match is Match.REQUEST:
            write_optional_string(out, quote.req_id)
            write_long(out, 0 if quote.request is None else quote.request.position)
        elif match is Match.INSTRUMENT:
            terms.instrument.write_key(out)
        elif match is Match.SETTLEMENT:
            is_dated = terms.settl_date != ABSENT
            write_long(out, terms.settl_date if is_dated else 0)
            write_optional_string(out, None if is_dated else terms.tenor)
        elif match is Match.SIDES:
            has_bid, has_offer = prices.has_bid(), prices.has_offer()
            write_boolean(out, has_bid)
            write_boolean(out, has_offer)
            write_optional_string(
                out, None if has_bid or has_offer else step.terms.side or terms.side
            )
        elif match is Match.QUOTE_TYPE:
            write_optional_string(out, quote.quote_type)
        elif match is Match.CURRENCY:
            write_optional_string(out, terms.currency)
        elif match is Match.SIZES or quote.req_id is not None:
            is_sized = prices.bid_size is not None or prices.offer_size is not None
            write_optional_bytes(out, prices.bid_size if is_sized else terms.quantity)
            write_optional_bytes(out, prices.offer_size)
    return out.getvalue()


def _withdraw(quoter: End, step: Step, known: Quote | None, request: Request | None) -> None:
    """An all-zero quote cancels the quote with its id or, if the id is new, its dealer's."""
    if known is not None and known.status is not Status.UNSEEN:
        targets = [known]
    elif step.is_entry:
        targets = []  # entries never take one another's place
    else:
        dealer = step.named_dealer() or quoter.party
        targets = [quote for quote in _in_reach(quoter, step, request) if quote.dealer == dealer]
    deadlines.catch_up(step, targets)
    live = [quote for quote in targets if not quote.is_closed()]
    for quote in live:
        announce(step, EventType.CANCELED, quote, Reason.ZERO_QUOTE)
        close_quote(quote, step)
    if not live:
        report(step, EventType.STATUS, known or unseen_quote(quoter, step, request))


def _in_reach(quoter: End, step: Step, request: Request | None) -> list[Quote]:
    instrument = step.terms.instrument
    if request is None:
        # Unlike a cancel by symbol, a zero quote for a stock leaves its options alone.
        on_it = live_on_instrument(quoter, instrument)
        return [quote for quote in on_it if quote.terms.instrument.selects(instrument)]
    if request.names or instrument.is_named():
        return request.quotes.live()
    named = requests_of(quoter.peer(), step)  # it names none of the request's instruments: all
    return [quote for one in named for quote in one.quotes.live()]
