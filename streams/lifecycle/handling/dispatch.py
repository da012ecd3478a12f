"""Each kind of step to its handler."""

from streams.lifecycle.handling import cancels, quotes, replies, requests
from streams.lifecycle.handling.events import report
from streams.lifecycle.meaning.action import Kind, Step
from streams.lifecycle.state.links import End
from streams.lifecycle.state.subjects import Request
from streams.records.event import EventType


def is_early(sender: End, step: Step) -> bool:
    """Whether it names something that has not come yet, and so should wait."""
    kind = step.kind
    if kind is Kind.QUOTE:
        return quotes.is_early(sender, step)
    if kind is Kind.REQUEST or kind is Kind.RFQ_REQUEST:
        return False
    if kind is Kind.MASS_QUOTE:
        return any(quotes.is_early(sender, entry) for entry in step.entries)
    if kind is Kind.REQUEST_CANCEL or kind is Kind.REQUEST_REJECT:
        return step.request_name() is not None and not requests.named_by(sender, step)
    if kind is Kind.QUOTE_CANCEL:
        return cancels.is_early(sender, step)
    return replies.is_early(sender, step)


def apply(sender: End, step: Step) -> bool:
    """False if the step is too large for one batch, and must be applied again for the rest."""
    kind = step.kind
    if kind is Kind.QUOTE:
        quotes.on_quote(sender, step)
    elif kind is Kind.REQUEST:
        requests.on_request(sender, step)
    elif kind is Kind.MASS_QUOTE:
        quotes.on_mass_quote(sender, step)
    elif kind is Kind.REQUEST_CANCEL or kind is Kind.REQUEST_REJECT:
        requests.on_request_end(sender, step)
    elif kind is Kind.QUOTE_CANCEL:
        return cancels.on_cancel(sender, step)
    elif kind is Kind.RFQ_REQUEST:  # a quoter asks to be sent requests: nothing to remember
        report(step, EventType.STATUS, Request(sender.peer(), 0, step.origin, None))
    elif kind is not Kind.NOTHING:  # as a waiting step becomes if its mapping is taken away
        replies.on_reply(sender, step)
    return True
