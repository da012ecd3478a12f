"""Messages about an earlier request, quote or hit: responses, orders, reports and rejects."""

from streams.fix.values import ABSENT
from streams.lifecycle.handling import deadlines, requests
from streams.lifecycle.handling.moves import move_hit, move_quote, move_request
from streams.lifecycle.handling.publishing import event_from_message, publish, publish_from_message
from streams.lifecycle.handling.quoting.cancels import on_cancel_refused
from streams.lifecycle.handling.retention import retain_quote
from streams.lifecycle.handling.stand_ins import count_unmatched, stand_in, stand_in_quote, tag_used
from streams.lifecycle.handling.trading import amendments, fills, hits, refusals
from streams.lifecycle.joining.hits import is_of_ordinary_order
from streams.lifecycle.joining.narrowing import answering_dealer
from streams.lifecycle.joining.quotes import contradicts
from streams.lifecycle.joining.rejects import (
    confirms_a_cancel,
    points_at_workflow,
    refuses_a_cancel,
    rejected_by,
    spared_by,
)
from streams.lifecycle.joining.replies import is_about_request, locate, names_something
from streams.lifecycle.joining.requests import requester_named
from streams.lifecycle.meaning import codes
from streams.lifecycle.meaning.action import Action, Kind
from streams.lifecycle.state import table
from streams.lifecycle.state.handles import Handle
from streams.lifecycle.state.links import End
from streams.lifecycle.state.subjects import (
    Hit,
    Quote,
    Request,
    Subject,
    hit_of,
    quote_of,
    request_of,
)
from streams.lifecycle.state.table import NOTICES, Status
from streams.records.codes import EventType


def is_early(sender: End, action: Action) -> bool:
    if spared_by(sender, action) or confirms_a_cancel(sender, action):
        return False
    if action.kind is Kind.REJECT:
        points = action.ref_id is not None or action.ref_seq_num != ABSENT
        return points and not rejected_by(sender, action)
    if action.kind is Kind.REPORT or not action.entries:
        return _is_early(sender, action)
    return any(_is_early(sender, part) for part in _parts(sender, action))


def _is_early(sender: End, action: Action) -> bool:
    subjects = locate(sender, action)
    if not subjects:
        is_unlisted = is_about_request(action) and requester_named(sender, action) is not None
        return names_something(action) and not is_unlisted
    subject = subjects[0]
    if _means_a_namesake(action, subject) or _is_about_its_cancel(action, subject):
        return True
    return _precedes_its_hit(sender, action, subject)


def _parts(sender: End, action: Action) -> list[Action]:
    """Each order of a list and each entry of an ack; of a trade's sides, the one that joins."""
    for entry in action.entries:
        entry.waited, entry.is_ambiguous = action.waited, False
    if action.kind is not Kind.EXECUTION or not action.entries:
        return list(action.entries) or [action]
    joined = [(side, locate(sender, side)) for side in action.entries]
    with_hit = [side for side, subjects in joined if subjects and isinstance(subjects[0], Hit)]
    with_any = [side for side, subjects in joined if subjects]
    naming = [side for side in action.entries if names_something(side)]
    return (with_hit or with_any or naming or list(action.entries))[:1]


def may_answer_a_late_hit(sender: End, action: Action) -> bool:
    """Whether this is a fill, refusal or bust that would be lost if its hit is yet to come."""
    if action.kind is Kind.REJECT:
        return is_early(sender, action)
    if action.kind is Kind.EXECUTION:
        action = _parts(sender, action)[0]
        is_answer = action.answers_hit() or action.meaning is codes.BUST
    elif action.kind is Kind.EXECUTION_ACK:
        is_answer = action.meaning is codes.DISPUTE
    else:
        names_hit = (action.cl_ord_id or action.resp_id) is not None
        is_answer = action.kind is Kind.REPORT and action.answers_hit() and names_hit
    if not is_answer or not names_something(action) or is_of_ordinary_order(sender, action):
        return False
    return not locate(sender, action) and requester_named(sender, action) is None


def _means_a_namesake(action: Action, subject: Subject) -> bool:
    return action.takes_quote() and isinstance(subject, Quote) and contradicts(action, subject)


def _is_about_its_cancel(action: Action, subject: Subject) -> bool:
    """The refusal of a cancel that has not come must not be taken for that of a live quote."""
    if not (refuses_a_cancel(action) and isinstance(subject, Quote)) or subject.is_closed():
        return False
    return action.msg_id is None or action.msg_id != subject.msg_id


def _precedes_its_hit(sender: End, action: Action, subject: Subject) -> bool:
    """A quoter's fill answers an order or a response. A venue's fill for a maker need not."""
    quoter = subject.end if isinstance(subject, Quote) else subject.end.peer()
    if isinstance(subject, Hit) or sender is not quoter:
        return False
    own_names = [None, action.req_id, *subject.filed_as(Handle.PRICED)]
    names_order = action.kind is Kind.EXECUTION and action.cl_ord_id not in own_names
    answered = subject.resp_id if isinstance(subject, Quote) else None
    names_response = action.answers_hit() and action.resp_id not in (None, answered)
    if not (names_order or names_response):
        return False
    hit = hit_of(subject)
    return hit is None or hit.status is Status.REJECTED or hit.status is Status.CANCELED


def on_reply(sender: End, action: Action) -> None:
    spared = spared_by(sender, action)
    if spared:
        on_cancel_refused(action, spared)
        return
    if not action.entries and confirms_a_cancel(sender, action):  # its quotes have had their events
        action.quote_id = None
        publish_from_message(action, EventType.STATUS, stand_in_quote(sender.peer(), action, None))
        return
    for part in _parts(sender, action):
        subjects = _subjects(sender, part)
        deadlines.catch_up(part, subjects)
        if subjects and _takes_quote(part, subjects[0]):
            part.is_ambiguous = part.is_ambiguous or _means_a_namesake(part, subjects[0])
            hits.on_hit(sender, part, subjects)
        else:
            for subject in subjects:
                _apply(sender, part, subject)
        for subject in subjects:
            request = request_of(subject)
            if request is not None:
                requests.learn_alias(request, part)
                deadlines.prolong(request, part)


def _takes_quote(action: Action, subject: Subject) -> bool:
    """An order that is amended to take another quote is a hit on that."""
    if action.meaning is codes.AMEND_ORDER and isinstance(subject, Quote):
        action.kind, action.meaning = Kind.RESPONSE, codes.HIT
    return action.takes_quote()


def _subjects(sender: End, action: Action) -> list[Subject]:
    action.is_ambiguous = False
    if action.kind is Kind.REJECT:
        subjects = rejected_by(sender, action)
        if not subjects and points_at_workflow(action):
            count_unmatched(sender, action, is_request=False)
        return subjects
    subjects = locate(sender, action)
    if action.is_about_order():
        if not subjects and (
            action.kind is not Kind.EXECUTION or not requester_named(sender, action)
        ):
            _count_unjoined(sender, action)
            return []
        is_about_one = action.meaning is codes.TRADE or action.meaning is codes.BUST
        if len(subjects) > 1 and (is_about_one or not isinstance(subjects[0], Hit)):
            action.is_ambiguous = is_about_one
            subjects = subjects[:1]
    return subjects or [stand_in(sender, action)]


def _count_unjoined(sender: End, action: Action) -> None:
    """It gives no event, being perhaps of ordinary order flow."""
    is_trade = action.meaning is codes.TRADE or action.meaning is codes.BUST
    is_lost = is_trade and not is_of_ordinary_order(sender, action)
    sender.partition.unjoined_fills += is_lost
    if action.quote_id or action.request_name() or action.entry_id or action.resp_id:
        count_unmatched(sender, action, is_request=action.quote_id is None)
    elif is_lost:
        sender.partition.count_unjoined(action.msg_type, tag_used(action))


def _apply(sender: End, action: Action, subject: Subject) -> None:
    meaning = action.meaning
    if action.kind is Kind.AMENDMENT and isinstance(subject, Hit):
        amendments.on_amendment(action, subject)
    elif action.is_about_order():
        fills.on_execution(sender, action, subject)
    elif meaning is codes.TRADE:
        fills.trade(sender, action, subject)
    elif meaning is codes.STATUS or meaning is codes.ACKNOWLEDGE:
        _acknowledge(action, subject)
    elif _is_about_its_cancel(action, subject):
        publish_from_message(action, EventType.STATUS, subject)
    elif meaning is codes.REJECT and _refuses_hit(action, subject):
        hit = hit_of(subject)
        assert hit is not None
        refusals.end(action, hit, EventType.TRADE_REJECTED)
    elif isinstance(subject, Request):
        _end_request(action, subject)
    else:
        _end_quote(action, subject)


def _acknowledge(action: Action, subject: Subject) -> None:
    event = event_from_message(action, action.meaning.on_quote, subject)
    if isinstance(subject, Request):
        event.dealer = answering_dealer(action, subject) or event.dealer
    publish(event, action, subject)
    if isinstance(subject, Quote) and subject.status is Status.UNSEEN:
        retain_quote(subject, action)


def _refuses_hit(action: Action, subject: Subject) -> bool:
    hit = hit_of(subject)
    if hit is None or hit.status is not Status.OPEN:
        return False
    return subject is hit or (isinstance(subject, Quote) and action.kind is Kind.REPORT)


def _end_request(action: Action, request: Request) -> None:
    kind = action.meaning.on_request
    if kind in NOTICES:
        refused = _refused(action, request)
        publish_from_message(action, kind, request, action.meaning.reason)
        _answer_hit(request, kind, action)
        move_request(request, kind, action)
        refusals.refuse_all(action, refused)
    else:
        requests.end(request, action, kind)


def _end_quote(action: Action, subject: Subject) -> None:
    kind = action.meaning.on_quote
    quote, request = quote_of(subject), request_of(subject)
    refused = _refused(action, subject)
    is_about_hit = subject is not quote and kind is EventType.REJECTED
    closes = (
        quote is not None and quote.would_enter(table.QUOTE, kind) is not None and not is_about_hit
    )
    if closes or kind in NOTICES:
        publish_from_message(action, kind, subject, action.meaning.reason)
    else:
        publish_from_message(action, EventType.STATUS, subject)
    if quote is not None and closes:
        move_quote(quote, kind, action)
    if kind in NOTICES:
        _answer_hit(subject, kind, action)
    ends_dialog = action.kind is Kind.RESPONSE or kind in NOTICES
    is_over = request is not None and not (request.quotes.live_count or request.is_subscription)
    if ends_dialog and request is not None and is_over:
        move_request(request, kind, action)
    refusals.refuse_all(action, refused)


def _refused(action: Action, subject: Subject) -> list[Hit]:
    """A dealer that passes on a hit, or says that its price has expired, refuses it."""
    kind = action.meaning.on_quote
    is_refusal = kind is EventType.PASSED or kind is EventType.EXPIRED
    return refusals.unanswered(action, subject) if is_refusal else []


def _answer_hit(subject: Subject, by: EventType, action: Action) -> None:
    hit = hit_of(subject)
    if hit is not None:
        move_hit(hit, by, action)
