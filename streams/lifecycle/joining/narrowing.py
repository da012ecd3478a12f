"""An id belongs to whoever made it, so several may have one. What else a message names decides."""

from collections.abc import Callable
from typing import Final

from streams.lifecycle.meaning.action import Action, Kind
from streams.lifecycle.meaning.parties import NO_PARTIES
from streams.lifecycle.state.links import End
from streams.lifecycle.state.subjects import S, Subject, request_of, requester_of

MOST_LOOKED_AT: Final = 64  # under one name, so that no message costs a scan of them all

_OF_REQUESTERS: Final = [Kind.REQUEST, Kind.REQUEST_CANCEL, Kind.RESPONSE, Kind.AMENDMENT]


def is_from_requester(action: Action, requester: End) -> bool:
    if requester is requester.peer():  # the link has no direction
        return action.kind in _OF_REQUESTERS
    return action.clock is requester


def dealer_named(action: Action, requester: End, client: str | None = None) -> str | None:
    """`client` is the dialog's, if it is known: that is never the dealer."""
    if action.parties is NO_PARTIES:
        return None
    return action.parties.dealer(is_from_requester(action, requester), requester.party, client)


def answering_dealer(action: Action, subject: Subject) -> str | None:
    """The dealer that it names, unless it comes from the requester."""
    requester = requester_of(subject)
    if is_from_requester(action, requester):
        return None
    return dealer_named(action, requester, subject.client)


def client_named(action: Action, requester: End, known: str | None = None) -> str | None:
    if action.parties is NO_PARTIES:
        return known
    client = action.parties.client(is_from_requester(action, requester), known)
    return None if client == requester.party else client


def client_routed(action: Action, requester: End) -> str | None:
    """The client in its header. Unlike a role, that means the same in both directions."""
    return action.parties.behind_requester(is_from_requester(action, requester))


def is_other_clients(subject: Subject, action: Action) -> bool:
    """Whether the message is for one client, and this is of a request that another sent."""
    request = request_of(subject)
    if request is None or request.sent_for is None:
        return False
    return client_routed(action, request.end) not in (None, request.sent_for, subject.client)


def narrow(subjects: list[S], fits: Callable[[S], bool]) -> list[S]:
    """Those that fit, unless none does."""
    if len(subjects) < 2:
        return subjects
    return [subject for subject in subjects if fits(subject)] or subjects


def unfinished(subjects: list[S]) -> list[S]:
    """Those that are not closed, unless all are."""
    if len(subjects) < 2:
        return subjects
    return [subject for subject in subjects if not subject.is_closed()] or subjects


def by_names(subjects: list[S], action: Action) -> list[S]:
    """Quotes or hits of one end, narrowed by the dealer, the client and the instrument."""
    if len(subjects) < 2:
        return subjects
    requester, terms = requester_of(subjects[0]), action.terms
    dealer, client = dealer_named(action, requester), client_named(action, requester)
    if dealer is not None:
        subjects = narrow(subjects, lambda one: one.dealer == dealer)
    if client is not None:
        subjects = narrow(subjects, lambda one: one.client == client)
    subjects = narrow(subjects, lambda one: terms.instrument.agrees(one.terms.instrument))
    if terms.instrument.is_named():
        key = terms.instrument.key()
        subjects = narrow(subjects, lambda one: one.terms.instrument.key() == key)
    return narrow(subjects, lambda one: not terms.settles_apart(one.terms))
