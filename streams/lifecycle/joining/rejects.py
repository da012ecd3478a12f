"""What a session or business reject points at, and which cancel a reply is to."""

from typing import Final

from streams.fix.values import ABSENT
from streams.lifecycle.containers.entities import serial_of
from streams.lifecycle.containers.index import Index
from streams.lifecycle.joining.hits import list_name
from streams.lifecycle.joining.narrowing import MOST_LOOKED_AT, by_names, narrow, unfinished
from streams.lifecycle.joining.quotes import quotes_called
from streams.lifecycle.joining.requests import requests_of
from streams.lifecycle.meaning import codes
from streams.lifecycle.meaning.action import Action, Kind
from streams.lifecycle.state.handles import Handle
from streams.lifecycle.state.links import End
from streams.lifecycle.state.subjects import Quote, Subject, sent_as

_REQUEST_TYPES: Final = ("R", "V")
_QUOTE_TYPES: Final = ("S", "i")
_HIT_TYPES: Final = ("AJ", "D", "AB")
_CANCEL_TYPE: Final = "Z"
_CUSTOM_PREFIX: Final = "U"


def rejected_by(sender: End, action: Action) -> list[Subject]:
    author, msg_type = sender.peer(), action.ref_msg_type
    if msg_type is not None and msg_type.startswith(_CUSTOM_PREFIX):
        msg_type = None  # a venue's map may have read it as any of them
    found: list[Subject] = []
    if msg_type is None or msg_type in _HIT_TYPES:
        found += _hits(author, action, may_be_response=msg_type in (None, "AJ"))
    if not found and (msg_type is None or msg_type in _QUOTE_TYPES):
        found += quotes_called(author, action.ref_id, action)
    if not found and (msg_type is None or msg_type in _REQUEST_TYPES):
        naming = action.entry(0)
        naming.req_id, naming.req_alias = action.ref_id, None
        found += unfinished(requests_of(author, naming))
    return _sent_as(author, action) or found


def points_at_workflow(action: Action) -> bool:
    """Whether a reject says that it is of a request, a quote or a response."""
    msg_type = action.ref_msg_type
    return msg_type == "R" or msg_type == "AJ" or msg_type in _QUOTE_TYPES


def _hits(author: End, action: Action, may_be_response: bool) -> list[Subject]:
    hits = author.hits_by_response.latest(action.ref_id, MOST_LOOKED_AT) if may_be_response else []
    hits = by_names(hits or author.hits_by_order.latest(action.ref_id, MOST_LOOKED_AT), action)
    if not hits:
        return []
    return author.by_handle.all(Handle.OF_LIST + list_name(hits[-1])) or [hits[-1]]


def _sent_as(author: End, action: Action) -> list[Subject]:
    session = author.link.sessions.get(action.ref_session)
    if session is None or action.ref_seq_num in (ABSENT, 0):
        return []
    if author.by_seq_num is None:
        author.by_seq_num = _index_by_seq_num(author)
    return unfinished(author.by_seq_num.all(sent_as(session.serial, action.ref_seq_num)))


def _index_by_seq_num(author: End) -> Index[Subject]:
    index: Index[Subject] = Index(author.shelf)
    requests = author.open_requests.all() + author.closed_requests.all()
    quotes = author.live_quotes.all() + author.closed_quotes.all()
    for subject in sorted(requests + quotes + author.hits.all(), key=serial_of):
        assert isinstance(subject, Subject)
        index.add(subject.sequence_name(), subject)
        subject.shrink()  # or they would all be unpacked at once
    return index


def cancel_names(action: Action, own_id: str | None) -> list[str]:
    """By which a refusal may name this cancel: its number, its QuoteMsgID and its QuoteID."""
    names = [f"N{action.origin.session} {action.origin.seq_num}"]
    names += [] if action.msg_id is None else [f"M{action.msg_id}"]
    return names + ([] if own_id is None else [f"Q{own_id}"])


def refuses_a_cancel(action: Action) -> bool:
    """Whether it says that it does."""
    if action.kind is Kind.REJECT:
        return action.ref_msg_type == _CANCEL_TYPE
    is_refusal = action.kind is Kind.REPORT and action.meaning is codes.REJECT
    return is_refusal and action.cancel_type != ABSENT


def spared_by(sender: End, action: Action) -> list[Quote]:
    """The quotes whose cancel this message refuses: all of them, or those that it lists."""
    maker = sender.peer()
    listed = {entry.entry_id for entry in action.entries if entry.meaning is codes.REJECT}
    if not (listed or action.meaning is codes.REJECT) or maker.by_handle.is_empty():
        return []
    for name in _names_of_cancel(maker, action):
        filed = maker.by_handle.all(Handle.CANCEL + name)
        canceled = [one for one in filed if isinstance(one, Quote)]
        if canceled:
            last = max(canceled, key=_closing_order).filed_as(Handle.CANCEL)
            canceled = [one for one in canceled if one.filed_as(Handle.CANCEL) == last]
            if listed:
                return [one for one in canceled if (one.entry_id or one.quote_id) in listed]
            named = narrow(canceled, lambda one: one.answers_to(action.quote_id))
            return [one for one in named if action.terms.instrument.agrees(one.terms.instrument)]
    return []


def confirms_a_cancel(sender: End, action: Action) -> bool:
    """Whether this is a report that has the id of a cancel, and that of no quote."""
    maker = sender.peer()
    if action.kind is not Kind.REPORT or maker.by_handle.is_empty():
        return False
    names = _names_of_cancel(maker, action)
    is_known = any(maker.by_handle.newest(Handle.CANCEL + name) is not None for name in names)
    return is_known and not quotes_called(maker, action.quote_id, action)


def _names_of_cancel(maker: End, action: Action) -> list[str]:
    if action.kind is Kind.REJECT:
        session = maker.link.sessions.get(action.ref_session)
        names = [] if session is None else [f"N{session.serial} {action.ref_seq_num}"]
        is_named = refuses_a_cancel(action) and action.ref_id is not None
        return names + ([f"M{action.ref_id}", f"Q{action.ref_id}"] if is_named else [])
    names = [] if action.msg_id is None else [f"M{action.msg_id}"]
    # With the id of a quote and no more, it is that quote that it refuses.
    is_cancels = refuses_a_cancel(action) or not quotes_called(maker, action.quote_id, action)
    is_version = maker.quotes_by_msg_id.newest(action.msg_id) is not None
    if action.quote_id is not None and is_cancels and not is_version:
        names += [f"Q{action.quote_id}", f"M{action.quote_id}"]  # an ack has either in QuoteID
    return names


def _closing_order(quote: Quote) -> int:
    return quote.joined
