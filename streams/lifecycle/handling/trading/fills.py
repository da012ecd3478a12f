"""What a dealer or a venue reports of a hit: a fill, a refusal, a cancel or a bust."""

from streams.fix.values import ZERO, differ, either
from streams.lifecycle.handling.moves import move_hit, move_quote, move_request
from streams.lifecycle.handling.publishing import event_from_message, publish, publish_from_message
from streams.lifecycle.handling.trading import amendments, exec_ids, refusals
from streams.lifecycle.handling.trading.hits import new_hit
from streams.lifecycle.joining.narrowing import answering_dealer
from streams.lifecycle.joining.quotes import is_bid_meant, live_of_dealer
from streams.lifecycle.meaning import codes
from streams.lifecycle.meaning.action import Action, Kind
from streams.lifecycle.state.links import End
from streams.lifecycle.state.subjects import (
    BY_REPORT,
    Hit,
    Quote,
    Request,
    Subject,
    hit_of,
    requester_of,
)
from streams.lifecycle.state.table import Status
from streams.records.codes import EventType, Flag


def on_execution(sender: End, action: Action, subject: Subject) -> None:
    meaning = action.meaning
    if meaning is codes.TRADE:
        trade(sender, action, subject)
        return
    hit = _hit_meant(action, subject)
    if hit is not None:
        amendments.learn_ids(action, hit)
    is_filled = action.cum_qty not in (None, ZERO) or (hit is not None and bool(hit.traded_by))
    is_ended = not is_filled and (meaning is codes.CANCEL_ORDER or meaning is codes.EXPIRE_ORDER)
    if meaning is codes.BUST:
        is_news = hit is None or exec_ids.count_bust(action.exec_ref_id or action.exec_id, hit)
        publish_from_message(
            action, EventType.TRADE_BUSTED if is_news else EventType.STATUS, hit or subject
        )
    elif is_ended or meaning is codes.REJECT_TRADE:
        hit = hit or _stand_in_hit(action, subject)
        is_asked = meaning is codes.CANCEL_ORDER and amendments.is_withdrawn(hit)
        refusals.end(action, hit, EventType.HIT_CANCELED if is_asked else EventType.TRADE_REJECTED)
    else:
        kind = EventType.TRADE_DISPUTED if meaning is codes.DISPUTE else EventType.STATUS
        publish_from_message(action, kind, hit or subject)


def trade(sender: End, action: Action, subject: Subject) -> None:
    """A fill, or a status report that says that it traded."""
    is_fill = action.kind is Kind.EXECUTION
    if is_fill and exec_ids.is_counted(action.exec_id, subject):
        sender.partition.duplicates += 1
        return
    witness = f"{'capture' if action.is_capture else 'fill'} {sender.number}"
    witness = witness if is_fill else BY_REPORT
    hit = _hit_filled(action, subject, witness)
    exec_ids.count_fill(action.exec_id, hit)
    amendments.learn_ids(action, hit)
    is_news = hit.traded_by is None or (
        hit.traded_by == witness and (is_fill or hit.status is Status.UNSEEN)
    )
    if is_news:
        hit.traded_by = witness
        _publish_trade(action, hit)
    else:
        publish_from_message(action, EventType.STATUS, hit)
    move_hit(hit, EventType.TRADED, action)
    quote, request = hit.quote, hit.request
    if request is not None:
        request.has_traded = request.has_traded or not request.is_closed()
        request.touch()
    if not action.is_partial:
        if quote is not None and not _leaves_a_side(action, hit, quote):
            move_quote(quote, EventType.TRADED, action)
        if request is not None and not request.is_subscription:
            move_request(request, EventType.TRADED, action)


def _publish_trade(action: Action, hit: Hit) -> None:
    refusals.learn_dealer(action, hit)
    event = event_from_message(action, EventType.TRADED, hit)
    if hit.status is not Status.UNSEEN:
        event.hold_time_us = action.time - hit.origin.time
    event.price = either(action.last_px, event.price)
    event.quantity = either(action.last_qty, event.quantity)
    if action.is_partial:
        event.flag(Flag.PARTIAL)
    publish(event, action, hit)


def _leaves_a_side(action: Action, hit: Hit, quote: Quote) -> bool:
    """With no hit, a fill takes one side of a maker's quote. That side passes to the stand-in."""
    is_makers = quote.request is None or action.clock is not quote.end
    if hit.status is not Status.UNSEEN or quote.status is not Status.OPEN or not is_makers:
        return False
    prices = quote.prices
    if _holds_a_side(hit) or (action.is_leg and prices.has_bid() and prices.has_offer()):
        return True
    is_bid = _is_bid_filled(action, quote)
    if is_bid is None or not (prices.has_bid() and prices.has_offer()):
        return False
    hit.prices, quote.prices = prices.one_side(is_bid), prices.one_side(not is_bid)
    quote.touch()
    return True


def _is_bid_filled(action: Action, quote: Quote) -> bool | None:
    price, prices = either(action.last_px, action.prices.price), quote.prices
    if price is not None and (price == prices.bid_px) != (price == prices.offer_px):
        return price == prices.bid_px
    return is_bid_meant(quote, action)


def _holds_a_side(hit: Hit) -> bool:
    return hit.status is Status.UNSEEN and (hit.prices.has_bid() or hit.prices.has_offer())


def _hit_filled(action: Action, subject: Subject, witness: str) -> Hit:
    hit = _hit_meant(action, subject)
    if isinstance(subject, Request):
        live = live_of_dealer(subject, action)
        quote = live[0] if len(live) == 1 else None
        if quote is not None and (hit is None or _begins_a_trade(action, hit, quote, witness)):
            return _stand_in_hit(action, quote)
        if quote is not None and hit is not None and hit.quote is None and not quote.hits:
            hit.quote, hit.dealer, quote.hits = quote, quote.dealer, [hit]
    elif hit is not None and hit.traded_by == witness and _takes_a_new_side(action, hit):
        return _stand_in_hit(action, hit.quote or subject)
    return hit or _stand_in_hit(action, subject)


def _begins_a_trade(action: Action, hit: Hit, quote: Quote, witness: str) -> bool:
    """Whether the fill is of this live quote, and no further news of the request's last hit."""
    if hit.status is Status.REJECTED or hit.status is Status.CANCELED:
        return True
    goes_on = action.is_leg or action.cum_qty not in (None, ZERO, action.last_qty)
    is_made_since = quote.serial > hit.serial and quote.dealer == hit.dealer  # so it is no rival's
    return hit.traded_by == witness and is_made_since and not goes_on


def _takes_a_new_side(action: Action, hit: Hit) -> bool:
    """After one side has been used up: the other, or that side once it has been quoted again."""
    quote = hit.quote
    if quote is None or quote.status is not Status.OPEN or action.is_leg or not _holds_a_side(hit):
        return False
    is_bid = _is_bid_filled(action, quote)
    return is_bid is None or (quote.prices.has_bid() if is_bid else quote.prices.has_offer())


def _hit_meant(action: Action, subject: Subject) -> Hit | None:
    """The hit that the message names, else its subject's latest, unless that is another order."""
    if isinstance(subject, Hit):
        return subject
    hit = _latest_hit(action, subject)
    if hit is None and isinstance(subject, Quote) and subject.request is not None:
        hit = hit_of(subject.request)
        if hit is not None and hit.quote is not None:
            return None
    if hit is None or not differ(action.cl_ord_id, hit.cl_ord_id):
        return hit
    # A venue may put a ClOrdID of its own on the fills of a hit that was not refused.
    return hit if hit.status is Status.OPEN or hit.status is Status.CLOSED else None


def _latest_hit(action: Action, subject: Subject) -> Hit | None:
    """On a request, that of the dealer whom the message names, if that dealer quoted."""
    if isinstance(subject, Request):
        dealer = answering_dealer(action, subject)
        if dealer is not None and dealer in subject.latest:
            return next((hit for hit in subject.hits[::-1] if hit.dealer in (None, dealer)), None)
    return hit_of(subject)


def _stand_in_hit(action: Action, subject: Subject) -> Hit:
    hit = new_hit(requester_of(subject), action, subject)
    hit.status = Status.UNSEEN
    hit.remember()
    return hit
