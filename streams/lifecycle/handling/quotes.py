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
from streams.lifecycle.handling.hits import counter_key
from streams.lifecycle.handling.join import closest, hit_sent_by, requests_of
from streams.lifecycle.handling.moves import end_quote, move_hit, move_quote
from streams.lifecycle.handling.publishing import event_from_state, publish, publish_from_message
from streams.lifecycle.handling.requests import learn_alias
from streams.lifecycle.handling.retention import release
from streams.lifecycle.handling.stand_ins import mark, stand_in_quote, stand_in_request
from streams.lifecycle.meaning.action import Action
from streams.lifecycle.meaning.fields import INDICATIVE
from streams.lifecycle.meaning.rules import Match
from streams.lifecycle.meaning.terms import Terms
from streams.lifecycle.state.links import End
from streams.lifecycle.state.scopes import enlist, relist, unscope
from streams.lifecycle.state.subjects import MOST_DEALERS, MOST_EARLIER_NAMES, Hit, Quote, Request
from streams.lifecycle.state.table import Status
from streams.records.codes import EventType, Flag, Reason
from streams.records.event import Event


def is_early(sender: End, action: Action) -> bool:
    """Whether it names a request or a response that has not come."""
    requester = sender.peer()
    is_solicited = action.request_name() is not None
    if is_solicited and not (
        requester.requests.newest(action.req_id) or requests_of(requester, action)
    ):
        return True
    if action.resp_id is None or hit_sent_by(requester, action) is not None:
        return False
    known = sender.quotes.newest(action.quote_id)
    return known is None or known.resp_id != action.resp_id


def on_mass_quote(sender: End, action: Action) -> None:
    if not action.entries:
        publish_from_message(action, EventType.STATUS, stand_in_quote(sender, action, None))
    for entry in action.entries:
        entry.waited = action.waited
        on_quote(sender, entry)


def on_quote(sender: End, action: Action) -> None:
    known = sender.quotes.newest(_key(sender, action))
    answered = hit_sent_by(sender.peer(), action)
    request = _request(sender, action, known, answered)
    if is_behind(action, known) or is_behind(action, answered) or is_behind(action, request):
        deadlines.catch_up(action, [one for one in (known, answered, request) if one is not None])
    if known is not None and sender.link.rules.partial_updates:
        action.prices = action.prices.over(known.prices)
        action.terms = action.terms.over(known.terms)
        action.quote_type = action.quote_type or known.quote_type
        action.dealer = action.named_dealer() or known.dealer
        if action.deadline == ABSENT and known.status is Status.OPEN:
            action.deadline = known.valid_until

    if action.prices.is_withdrawal():
        _withdraw(sender, action, known, request)
    elif known is not None and known.status is Status.OPEN:
        _update(known, action, request, answered)
    else:
        _open(sender, action, request, answered)
    deadlines.prolong(request, action)


def _key(sender: End, action: Action) -> str | None:
    if action.is_entry and sender.link.rules.partial_updates:  # an update may omit the instrument
        return f"{action.set_id or ''}\x01{action.entry_id or ''}\x01"
    return action.quote_key()


def _request(
    sender: End, action: Action, known: Quote | None, answered: Hit | None
) -> Request | None:
    inherited = None if known is None or known.is_closed() else known.request
    if answered is not None and answered.request is not None:
        inherited = answered.request
    if action.request_name() is None:
        return inherited
    named = requests_of(sender.peer(), action)
    if not action.terms.instrument.is_named() and inherited in named:
        return inherited
    request = named[0] if len(named) == 1 else _instrument_of(named, action)
    if request is None or (action.waited and request.status is Status.UNSEEN and not inherited):
        mark(sender, action, Flag.NO_REQUEST)
    if request is None:
        return stand_in_request(sender.peer(), action)
    learn_alias(request, action)
    return request


def _instrument_of(requests: list[Request], action: Action) -> Request | None:
    """A quote that names no instrument is not guessed onto one of several that it would fit."""
    terms = action.terms
    if not terms.instrument.is_named() and _are_several(requests):
        requests = [one for one in requests if terms.instrument.agrees(one.terms.instrument)]
        if _are_several(requests):
            requests = [one for one in requests if not terms.mismatches(one.terms)]
        if _are_several(requests):
            return None
    return closest(requests, terms)


def _are_several(requests: list[Request]) -> bool:
    return len({request.terms.instrument.key() for request in requests}) > 1


def _open(quoter: End, action: Action, request: Request | None, answered: Hit | None) -> None:
    quote = Quote(quoter, quoter.partition.next_serial(), action.origin, _key(quoter, action))
    quote.dealer = quoter.party
    if answered is not None:
        quote.terms, quote.req_id = answered.terms, answered.req_id
        quote.dealer = answered.dealer or quoter.party
    elif request is not None:
        quote.terms = request.terms
    quote.remember()
    _price(quote, action, request)
    quote.replace_key = _replace_key(quote, action)

    replaced = quoter.replaceable.all(quote.replace_key)
    deadlines.catch_up(action, replaced)
    for old in replaced:
        if not old.is_closed():
            end_quote(old, EventType.REPLACED, action)

    event = _event(action, EventType.QUOTED, quote)
    if request is None and answered is None:
        event.flag(Flag.UNSOLICITED if action.resp_id is None else Flag.NO_REQUEST)
    if request is not None and _is_first_of_dealer(quote, request):
        event.response_time_us = action.time - request.requested_at
    enlist(quote)
    _go_live(quote, EventType.QUOTED, action, answered)
    publish(event, action, quote)
    deadlines.expire_if_past(quote, action)


def _update(quote: Quote, action: Action, request: Request | None, answered: Hit | None) -> None:
    unscope(quote)
    superseded = quote.quote_id
    quote.restate(action.origin)
    if request is not None:
        _inherit_again(quote, request)
    _price(quote, action, request)
    relist(quote, _replace_key(quote, action))
    _go_live(quote, EventType.UPDATED, action, answered)
    publish(_event(action, EventType.UPDATED, quote), action, quote)
    if quote.is_entry() and superseded is not None:
        _keep_mass_quote_id(quote.end, action, superseded)
    deadlines.expire_if_past(quote, action)


def _inherit_again(quote: Quote, request: Request) -> None:
    """The update may answer another request, or one that was amended after the quote."""
    if request is not quote.request:
        quote.terms = request.terms.over(Terms(quote.terms.instrument))
    elif request.joined > quote.joined and request.origin.time != request.requested_at:
        quote.terms = request.terms.over(quote.terms)


def _event(action: Action, kind: EventType, quote: Quote) -> Event:
    event = event_from_state(action, kind, quote)
    event.cl_ord_id = action.cl_ord_id
    if action.unmatched is not None:
        event.flag(action.unmatched)
    return event


def _keep_mass_quote_id(quoter: End, action: Action, quote_id: str) -> None:
    """An ack may still be on its way when the next mass quote has taken over every entry."""
    if quoter.quote_aliases.newest(quote_id) is None and quoter.quotes.newest(quote_id) is None:
        named = action.entry(0)
        named.quote_id = quote_id
        stand_in_quote(quoter, named, None)


def _price(quote: Quote, action: Action, request: Request | None) -> None:
    if request is not None and request is not quote.request:
        quote.attach(request)
        quote.req_id = request.req_id
    quote.quote_id, quote.entry_id = action.quote_id, action.entry_id
    if quote.msg_id is not None and quote.msg_id != action.msg_id:
        quote.earlier_msg_ids = (*quote.earlier_msg_ids[1 - MOST_EARLIER_NAMES :], quote.msg_id)
    quote.msg_id = action.msg_id
    quote.resp_id = action.resp_id or quote.resp_id
    quote.dealer = action.named_dealer() or quote.dealer
    quote.terms = action.terms.over(quote.terms)
    quote.quote_type = action.quote_type or INDICATIVE
    quote.prices = action.prices.quoted()
    quote.valid_until = action.deadline
    if action.is_entry:
        quote.rename(
            tuple([name for name in (action.entry_id, action.quote_id) if name is not None])
        )
    elif action.side_ids:  # a hit may be on its way to an earlier price, so earlier names stay
        earlier = [name for name in quote.aliases if name not in action.side_ids]
        quote.rename(tuple([*earlier, *action.side_ids][-MOST_EARLIER_NAMES:]))


def _go_live(quote: Quote, by: EventType, action: Action, answered: Hit | None) -> None:
    move_quote(quote, by, action)
    if quote.request is not None:
        _make_latest(quote, quote.request)
    if answered is not None:
        move_hit(answered, by, action)
    counters = quote.end.peer().counters
    if not counters.is_empty():
        for counter in counters.all(counter_key(quote)):
            move_hit(counter, by, action)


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


def _replace_key(quote: Quote, action: Action) -> bytes | None:
    """What another quote must share with this one to take its place."""
    matches = quote.end.link.rules.replace_by
    if matches is None or action.is_entry:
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
                out, None if has_bid or has_offer else action.terms.side or terms.side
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


def _withdraw(quoter: End, action: Action, known: Quote | None, request: Request | None) -> None:
    """An all-zero quote cancels the quote with its id or, if the id is new, its dealer's."""
    if known is not None and known.status is not Status.UNSEEN:
        targets = [known]
    elif action.is_entry:
        targets = []  # entries never take one another's place
    else:
        dealer = action.named_dealer() or quoter.party
        targets = [quote for quote in _in_reach(quoter, action, request) if quote.dealer == dealer]
    deadlines.catch_up(action, targets)
    live = [quote for quote in targets if not quote.is_closed()]
    for quote in live:
        end_quote(quote, EventType.CANCELED, action, Reason.ZERO_QUOTE)
    if not live:
        publish_from_message(
            action, EventType.STATUS, known or stand_in_quote(quoter, action, request)
        )


def _in_reach(quoter: End, action: Action, request: Request | None) -> list[Quote]:
    instrument = action.terms.instrument
    if request is None:
        # Unlike a cancel by symbol, a zero quote for a stock leaves its options alone.
        on_it = live_on_instrument(quoter, instrument)
        return [quote for quote in on_it if quote.terms.instrument.selects(instrument)]
    if request.names or instrument.is_named():
        return request.quotes.live()
    named = requests_of(quoter.peer(), action)  # it names none of the request's instruments: all
    return [quote for one in named for quote in one.quotes.live()]
