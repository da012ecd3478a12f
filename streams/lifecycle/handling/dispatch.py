"""Each kind of action to its handler."""

from streams.lifecycle.handling import replies, requests
from streams.lifecycle.handling.publishing import publish_from_message
from streams.lifecycle.handling.quoting import books, cancels, quotes
from streams.lifecycle.meaning.action import Action, Kind
from streams.lifecycle.state.links import End
from streams.lifecycle.state.subjects import Request
from streams.records.codes import EventType


def is_early(sender: End, action: Action) -> bool:
    """Whether it names something that has not come yet, and so should wait."""
    kind = action.kind
    if kind is Kind.QUOTE:
        return quotes.is_early(sender, action)
    if kind is Kind.REQUEST or kind is Kind.RFQ_REQUEST:
        return False
    if kind is Kind.MASS_QUOTE:
        return any(quotes.is_early(sender, entry) for entry in action.entries)
    if kind is Kind.SNAPSHOT or kind is Kind.REFRESH:
        return quotes.is_early(sender, action)
    if kind is Kind.REQUEST_CANCEL or kind is Kind.REQUEST_REJECT:
        is_named = action.request_name() is not None
        return is_named and requests.requester_of_ended(sender, action.entries[0]) is None
    if kind is Kind.QUOTE_CANCEL:
        return cancels.is_early(sender, action)
    return replies.is_early(sender, action)


def apply(sender: End, action: Action) -> bool:
    """False if the action is too large for one batch, and must be applied again for the rest."""
    kind = action.kind
    action.is_ambiguous = False  # it may have been so when it began to wait
    if kind is Kind.QUOTE:
        quotes.on_quote(sender, action)
    elif kind is Kind.REQUEST:
        requests.on_request(sender, action)
    elif kind is Kind.MASS_QUOTE:
        quotes.on_mass_quote(sender, action)
    elif kind is Kind.SNAPSHOT:
        books.on_snapshot(sender, action)
    elif kind is Kind.REFRESH:
        books.on_refresh(sender, action)
    elif kind is Kind.REQUEST_CANCEL or kind is Kind.REQUEST_REJECT:
        requests.on_request_end(sender, action)
    elif kind is Kind.QUOTE_CANCEL:
        return cancels.on_cancel(sender, action)
    elif kind is Kind.RFQ_REQUEST:  # a quoter asks to be sent requests: nothing to remember
        publish_from_message(
            action, EventType.STATUS, Request(sender.peer(), 0, action.origin, None)
        )
    elif kind is not Kind.NOTHING:  # as a waiting action becomes if its mapping is taken away
        replies.on_reply(sender, action)
    return True
