"""What answers a hit: a fill, a refusal or a bust."""

from streams.fix.values import either
from streams.lifecycle.handling import deadlines, exec_ids
from streams.lifecycle.handling.hits import new_hit
from streams.lifecycle.handling.moves import move_hit, move_quote, move_request
from streams.lifecycle.handling.publishing import event_from_message, publish, publish_from_message
from streams.lifecycle.meaning import codes
from streams.lifecycle.meaning.action import Action, Kind
from streams.lifecycle.state.links import End
from streams.lifecycle.state.subjects import BY_REPORT, Hit, Quote, Request, Subject, hit_of
from streams.lifecycle.state.table import Status
from streams.records.codes import EventType, Flag
from streams.records.event import Event


def on_execution(sender: End, action: Action, subject: Subject) -> None:
    meaning = action.meaning
    if meaning is codes.TRADE:
        trade(sender, action, subject)
        return
    hit = _hit_meant(action, subject)
    is_filled = action.has_fills or (hit is not None and hit.traded_by is not None)
    if meaning is codes.BUST:
        is_news = hit is None or exec_ids.count_bust(action.exec_ref_id or action.exec_id, hit)
        publish_from_message(
            action, EventType.TRADE_BUSTED if is_news else EventType.STATUS, hit or subject
        )
    elif meaning is codes.STATUS or (meaning is codes.CANCEL_ORDER and is_filled):
        publish_from_message(action, EventType.STATUS, hit or subject)
    else:
        reject(action, hit or _stand_in_hit(action, subject))


def trade(sender: End, action: Action, subject: Subject) -> None:
    """A fill, or a status report that says that it traded."""
    is_fill = action.kind is Kind.EXECUTION
    if is_fill and exec_ids.is_counted(action.exec_id, subject):
        sender.partition.duplicates += 1
        return
    hit = _hit_meant(action, subject) or _stand_in_hit(action, subject)
    exec_ids.count(action.exec_id, hit)
    witness = f"fill {sender.number}" if is_fill else BY_REPORT
    is_news = hit.traded_by is None or (
        hit.traded_by == witness and (is_fill or hit.status is Status.UNSEEN)
    )
    if is_news:
        hit.traded_by = witness
        event = _decision(action, EventType.TRADED, hit)
        event.price = either(action.last_px, event.price)
        event.quantity = either(action.last_qty, event.quantity)
        if action.is_partial:
            event.flag(Flag.PARTIAL)
        publish(event, action, hit)
    else:
        publish_from_message(action, EventType.STATUS, hit)
    move_hit(hit, EventType.TRADED, action)
    if not action.is_partial:
        if hit.quote is not None:
            move_quote(hit.quote, EventType.TRADED, action)
        if hit.request is not None and not hit.request.is_subscription:
            move_request(hit.request, EventType.TRADED, action)


def reject(action: Action, hit: Hit) -> None:
    if hit.status is Status.REJECTED:
        publish_from_message(action, EventType.STATUS, hit)
        return
    publish(_decision(action, EventType.TRADE_REJECTED, hit), action, hit)
    move_hit(hit, EventType.TRADE_REJECTED, action)
    twin = hit.twin()
    if twin is not None and twin.status is Status.OPEN:
        move_hit(twin, EventType.TRADE_REJECTED, action)
    request = hit.request
    if request is not None and request.status is Status.HIT and _are_all_refused(request):
        move_request(request, EventType.TRADE_REJECTED, action)
        deadlines.expire_if_past(request, action)


def _are_all_refused(request: Request) -> bool:
    return not any(hit.status is Status.OPEN and hit.counter_key is None for hit in request.hits)


def _decision(action: Action, kind: EventType, hit: Hit) -> Event:
    if hit.quote is None:  # so nothing else has said who stands behind it
        hit.dealer = action.answering_dealer(hit.end) or hit.dealer
    event = event_from_message(action, kind, hit)
    if hit.status is not Status.UNSEEN:
        event.hold_time_us = action.time - hit.origin.time
    return event


def _hit_meant(action: Action, subject: Subject) -> Hit | None:
    """The hit that the message names, else its subject's latest, unless that is another order."""
    if isinstance(subject, Hit):
        return subject
    hit = _latest_hit(action, subject)
    if hit is None and isinstance(subject, Quote) and subject.request is not None:
        hit = hit_of(subject.request)
        if hit is not None and hit.quote is not None:
            return None
    if hit is None or None in (action.cl_ord_id, hit.cl_ord_id):
        return hit
    # The ClOrdIDs differ. A venue may put its own on the fills of a hit that was not refused.
    return hit if hit.status is Status.OPEN or hit.status is Status.CLOSED else None


def _latest_hit(action: Action, subject: Subject) -> Hit | None:
    """On a request, that of the dealer whom the message names, if that dealer quoted."""
    if isinstance(subject, Request):
        dealer = action.answering_dealer(subject.end)
        if dealer is not None and dealer in subject.latest:
            return next((hit for hit in subject.hits[::-1] if hit.dealer in (None, dealer)), None)
    return hit_of(subject)


def _stand_in_hit(action: Action, subject: Subject) -> Hit:
    hit = new_hit(
        subject.end.peer() if isinstance(subject, Quote) else subject.end, action, subject
    )
    hit.status = Status.UNSEEN
    hit.remember()
    return hit
