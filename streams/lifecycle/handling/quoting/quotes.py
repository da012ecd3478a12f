"""Quotes: made, updated, replaced and withdrawn, whichever message carries them."""

from streams.fix.values import ABSENT, differ
from streams.lifecycle.handling import deadlines
from streams.lifecycle.handling.deadlines import is_behind
from streams.lifecycle.handling.moves import end_quote, move_hit, move_quote
from streams.lifecycle.handling.publishing import event_from_state, publish, publish_from_message
from streams.lifecycle.handling.quoting import namesakes
from streams.lifecycle.handling.quoting.cancels import cancel, live_on_instrument
from streams.lifecycle.handling.quoting.replacing import replace_key, replaced_by, rivals_for_place
from streams.lifecycle.handling.requests import learn_alias
from streams.lifecycle.handling.retention import release
from streams.lifecycle.handling.stand_ins import mark, stand_in_quote, stand_in_request
from streams.lifecycle.handling.trading import refusals
from streams.lifecycle.handling.trading.hits import counter_key
from streams.lifecycle.joining.hits import hit_sent_by
from streams.lifecycle.joining.narrowing import client_named, dealer_named
from streams.lifecycle.joining.quotes import restated
from streams.lifecycle.joining.requests import has_request, line_meant, requests_of
from streams.lifecycle.meaning.action import Action
from streams.lifecycle.meaning.fields import COUNTER, INDICATIVE
from streams.lifecycle.meaning.terms import Terms
from streams.lifecycle.state.links import End
from streams.lifecycle.state.scopes import Scoped, enlist, relist
from streams.lifecycle.state.subjects import (
    MOST_DEALERS,
    MOST_EARLIER_NAMES,
    Earlier,
    Hit,
    Quote,
    Request,
)
from streams.lifecycle.state.table import Status
from streams.records.codes import EventType, Flag, Reason
from streams.records.event import Event


def is_early(sender: End, action: Action) -> bool:
    """Whether it names a request or a response that has not come."""
    requester = sender.peer()
    if action.request_name() is not None and not has_request(requester, action):
        return True
    if action.resp_id is None or hit_sent_by(requester, action) is not None:
        return False
    known = restated(sender, action.quote_id, action, None)
    return known is None or known.resp_id != action.resp_id


def on_mass_quote(sender: End, action: Action) -> None:
    if not action.entries:
        publish_from_message(action, EventType.STATUS, stand_in_quote(sender, action, None))
    renewed: set[bytes | None] | None = set() if _is_all_new(sender, action) else None
    for entry in action.entries:
        entry.waited, entry.is_ambiguous = action.waited, False
        on_quote(sender, entry, renewed)


def _is_all_new(sender: End, action: Action) -> bool:
    """Then it is a new ladder, and no addition to the last."""
    if action.quote_id is None or sender.link.rules.partial_updates:
        return False
    is_on_request = any(entry.request_name() is not None for entry in action.entries)
    if not is_on_request or _is_in_use(sender, action):
        return False
    for entry in action.entries:
        request = line_meant(sender.peer(), entry, None)
        if restated(sender, _key(sender, entry), entry, request) is not None:
            return False
    return True


def _is_in_use(sender: End, action: Action) -> bool:
    """Whether the mass quote's id is that of an earlier one on its request."""
    earlier = sender.quote_aliases.newest(action.quote_id)
    if earlier is None or earlier.quote_id != action.quote_id:
        return False
    return any(entry.req_id == earlier.req_id for entry in action.entries)


def on_quote(sender: End, action: Action, renewed: set[bytes | None] | None = None) -> None:
    """`renewed` is given for the entries of a new ladder: the ladders that it has replaced."""
    key, answered = _key(sender, action), hit_sent_by(sender.peer(), action)
    known = restated(sender, key, action, None)
    was_ambiguous, action.is_ambiguous = action.is_ambiguous, False
    request = _request(sender, action, known, answered)
    if known is not None and request is not None and known.request is not request:
        known = restated(sender, key, action, request)
    elif was_ambiguous:
        action.is_ambiguous = True
    if is_behind(action, known) or is_behind(action, answered) or is_behind(action, request):
        deadlines.catch_up(action, [one for one in (known, answered, request) if one is not None])
    earlier = known if sender.link.rules.partial_updates else None
    if earlier is not None:
        _complete(action, earlier)
    declined = (
        refusals.countered_by(action, answered, known, request)
        if action.quote_type == COUNTER
        else None
    )

    if action.prices.is_withdrawal():
        _withdraw(sender, action, known, request)
    elif known is not None and known.status is Status.OPEN:
        _update(known, action, request, answered)
    else:
        quote = _new(sender, action, key, request, answered, earlier)
        _replace(quote, action, renewed)
        _open(quote, action, answered)
    if declined is not None:
        refusals.refuse_all(action, declined)
    deadlines.prolong(request, action)


def _key(sender: End, action: Action) -> str | None:
    if not action.is_entry or action.book is not None:
        return action.quote_key()
    if sender.link.rules.partial_updates:  # an update may omit the instrument
        action.needs_set_id = True
        return f"{action.set_id or ''}\x01{action.entry_id or ''}\x01"
    key = action.quote_key()
    if key is None or action.needs_set_id or sender.quotes.newest(key) is not None:
        return key
    with_set = (action.set_id or "") + key  # as format 1 of the changelog has every entry
    action.needs_set_id = sender.quotes.newest(with_set) is not None
    return with_set if action.needs_set_id else key


def _complete(action: Action, known: Quote) -> None:
    """The venue sends only what has changed."""
    action.prices = action.prices.over(known.prices)
    action.terms = action.terms.over(known.terms)
    is_default = known.quote_type == INDICATIVE and not known.is_marked_indicative
    action.quote_type = action.quote_type or (None if is_default else known.quote_type)
    if action.deadline == ABSENT and known.status is Status.OPEN:
        action.deadline = known.valid_until


def _request(
    sender: End, action: Action, known: Quote | None, answered: Hit | None
) -> Request | None:
    inherited = None if known is None or known.is_closed() else known.request
    if answered is not None and answered.request is not None:
        inherited = answered.request
    if action.request_name() is None:
        return inherited
    request = line_meant(sender.peer(), action, inherited)
    if request is None or (action.waited and request.status is Status.UNSEEN and not inherited):
        mark(sender, action, Flag.NO_REQUEST)
    if request is None:
        return stand_in_request(sender.peer(), action)
    learn_alias(request, action)
    return request


def _new(
    quoter: End,
    action: Action,
    key: str | None,
    request: Request | None,
    answered: Hit | None,
    earlier: Quote | None,
) -> Quote:
    """`earlier` is the closed quote that a partial update makes again."""
    quote = Quote(quoter, quoter.partition.next_serial(), action.origin, key)
    quote.dealer = quoter.party
    if answered is not None:
        quote.terms, quote.req_id, quote.client = answered.terms, answered.req_id, answered.client
        quote.dealer = answered.dealer or quoter.party
    elif request is not None:
        quote.terms, quote.dealer = request.terms, request.sent_to or quoter.party
    if earlier is not None:
        quote.dealer = earlier.dealer or quote.dealer
    namesake = quoter.quotes.newest(key)
    quote.remember()
    _price(quote, action, request)
    namesakes.introduce(quote, namesake)
    quote.replace_key = replace_key(quote, action.terms.side)
    return quote


def _replace(quote: Quote, action: Action, renewed: set[bytes | None] | None) -> None:
    if not action.is_entry:
        replace_all(replaced_by(quote, action), action)
    elif renewed is not None and quote.replace_key not in renewed:
        renewed.add(quote.replace_key)
        replace_all(rivals_for_place(quote), action)


def replace_all(replaced: list[Quote], action: Action) -> None:
    deadlines.catch_up(action, replaced)
    for old in replaced:
        if not old.is_closed():
            end_quote(old, EventType.REPLACED, action)


def _open(quote: Quote, action: Action, answered: Hit | None) -> None:
    request = quote.request
    if request is None and answered is None and action.resp_id is not None:
        mark(quote.end, action, Flag.NO_REQUEST)
    event = _event(action, EventType.QUOTED, quote)
    if request is None and answered is None and action.resp_id is None:
        event.flag(Flag.UNSOLICITED)
    if request is not None and _is_first_of_dealer(quote, request):
        event.response_time_us = action.time - request.requested_at
    enlist(quote)
    _go_live(quote, EventType.QUOTED, action, answered)
    publish(event, action, quote)
    deadlines.expire_if_past(quote, action)


def _update(quote: Quote, action: Action, request: Request | None, answered: Hit | None) -> None:
    before, superseded = Scoped(quote), quote.quote_id
    quote.earlier = Earlier(quote.prices, quote.origin.time, quote.due, quote.is_marked_indicative)
    quote.restate(action.origin)
    if request is not None:
        _inherit_again(quote, request)
    _price(quote, action, request)
    relist(quote, before, replace_key(quote, action.terms.side))
    if quote.has_namesakes():
        namesakes.file(quote)
    _go_live(quote, EventType.UPDATED, action, answered)
    publish(_event(action, EventType.UPDATED, quote), action, quote)
    if action.is_entry and action.book is None and superseded is not None:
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
    quote.set_id = None if action.needs_set_id else action.set_id
    quote.set_msg_id(action.msg_id)
    quote.resp_id = action.resp_id or quote.resp_id
    requester, asked_for = quote.end.peer(), None if request is None else request.client
    quote.client = asked_for or client_named(action, requester, quote.client)
    quote.dealer = dealer_named(action, requester, quote.client) or quote.dealer
    quote.terms = action.terms.over(quote.terms)
    quote.quote_type = action.quote_type or INDICATIVE
    quote.is_marked_indicative = action.quote_type == INDICATIVE
    quote.prices = action.prices.quoted()
    quote.valid_until = action.deadline
    if action.is_entry and action.book is None:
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
            if not differ(counter.client, quote.client):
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


def _withdraw(quoter: End, action: Action, known: Quote | None, request: Request | None) -> None:
    """An all-zero quote cancels the quote with its id or, if the id is new, its dealer's."""
    if known is not None and known.status is not Status.UNSEEN:
        targets = [known]
    elif action.is_entry:
        targets = []  # entries never take one another's place
    else:
        client = client_named(action, quoter.peer()) if request is None else request.client
        dealer = dealer_named(action, quoter.peer(), client)
        dealer = dealer or (None if request is None else request.sent_to) or quoter.party
        targets = [
            quote
            for quote in _in_reach(quoter, action, request)
            if quote.dealer == dealer and not differ(quote.client, client)
        ]
    deadlines.catch_up(action, targets)
    live = [quote for quote in targets if not quote.is_closed()]
    cancel(live, action, None, Reason.ZERO_QUOTE)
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
