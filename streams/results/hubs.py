"""Which of a hub's requests to different dealers are the same inquiry."""

from typing import Final

from streams.fix.values import differ
from streams.lifecycle.containers.entities import serial_of
from streams.lifecycle.containers.index import Index
from streams.lifecycle.meaning.terms import Terms
from streams.lifecycle.state.subjects import Request
from streams.records.event import Event
from streams.results.inquiry import Inquiry

_MOST_LOOKED_AT: Final = 32  # under each key


class Hubs:
    def __init__(self) -> None:
        self._inquiries: Final[Index[Inquiry]] = Index()

    def add(self, inquiry: Inquiry) -> None:
        """Its terms must not change until it is removed."""
        if inquiry.is_hubs:
            for key in _keys(inquiry.requester, inquiry.req_id, inquiry.terms):
                self._inquiries.add(key, inquiry)

    def remove(self, inquiry: Inquiry) -> None:
        if inquiry.is_hubs:
            for key in _keys(inquiry.requester, inquiry.req_id, inquiry.terms):
                self._inquiries.remove(key, inquiry)

    def sent_elsewhere(self, request: Request, event: Event) -> Inquiry | None:
        """The same request to another dealer. One with the same QuoteReqID is the surest."""
        near: set[Inquiry] = set()
        for key in _keys(event.requester, request.req_id, request.terms):
            near.update(self._inquiries.latest(key, _MOST_LOOKED_AT))
        best: Inquiry | None = None
        least = 0
        for other in sorted(near, key=serial_of):
            if _is_same(other, request, event) and _is_for_others(other, event):
                doubt = other.terms.mismatches(request.terms)
                doubt += 0 if other.req_id == request.req_id else 100
                if best is None or doubt < least:
                    best, least = other, doubt
        return best


def _keys(hub: str | None, req_id: str | None, terms: Terms) -> list[tuple[object, ...]]:
    keys: list[tuple[object, ...]] = [(hub, "request", req_id)]
    if terms.rfq_req_id is not None:
        keys.append((hub, "rfq", terms.rfq_req_id))
    for name in (terms.instrument.security_id, terms.instrument.bare_symbol()):
        if name is not None:
            keys += [(hub, name, terms.side, terms.quantity), (hub, "line", req_id, name)]
    return keys


def _is_same(other: Inquiry, request: Request, event: Event) -> bool:
    terms, rules = request.terms, request.end.link.rules
    elapsed = event.time - other.requested_at
    shares_rfq = terms.rfq_req_id is not None and terms.rfq_req_id == other.terms.rfq_req_id
    if other.req_id == request.req_id or shares_rfq:  # at the same time, or before and to no avail
        is_current = not other.is_decided() or elapsed <= rules.grace
        is_retried = not (other.terms.mismatches(terms) or any(t.stands() for t in other.trades))
        is_linked = is_current or is_retried
    else:
        is_at_once = rules.hub_window > 0 and max(elapsed, -elapsed) <= rules.hub_window
        is_linked = is_at_once and _asks_the_same(other.terms, terms) and not _shares_its_id(other)
    return (
        is_linked
        and not terms.instrument.is_plainly_not(other.terms.instrument)
        and not _are_for_two_clients(other, event)
    )


def _shares_its_id(inquiry: Inquiry) -> bool:
    """A hub that gave several dealers one QuoteReqID means another inquiry by another."""
    return sum([request.req_id == inquiry.req_id for request in inquiry.requests]) > 1


def _asks_the_same(one: Terms, other: Terms) -> bool:
    return (
        (one.side, one.quantity, one.is_swap) == (other.side, other.quantity, other.is_swap)
        and not differ(one.cash_quantity, other.cash_quantity)
        and not differ(one.currency, other.currency)
        and not one.settles_apart(other)
        and not one.has_other_legs(other)
    )


def _are_for_two_clients(inquiry: Inquiry, event: Event) -> bool:
    return inquiry.client != event.client and event.requester not in (inquiry.client, event.client)


def _is_for_others(inquiry: Inquiry, event: Event) -> bool:
    """Whether it has not been sent to this dealer, nor to all that are behind its platform."""
    for row in inquiry.rows:
        is_for_all = event.quoter in (row.dealer, event.dealer)
        if row.quoter == event.quoter and (is_for_all or row.dealer == event.dealer):
            return False
    return True
