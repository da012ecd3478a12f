"""Finding a request. Each instrument that it lists is a line, with a life of its own."""

from streams.fix.values import differ
from streams.lifecycle.joining.narrowing import client_named, client_routed, narrow, unfinished
from streams.lifecycle.meaning.action import Action, Kind
from streams.lifecycle.meaning.parties import NO_PARTIES
from streams.lifecycle.meaning.terms import Terms
from streams.lifecycle.state.handles import Handle, by_instrument
from streams.lifecycle.state.links import End
from streams.lifecycle.state.subjects import Request


def newest_request(requester: End, action: Action) -> Request | None:
    requests = requester.requests
    return requests.newest(action.req_id) or requests.newest(action.req_alias)


def has_request(requester: End, action: Action) -> bool:
    newest = newest_request(requester, action)
    if newest is None:
        return False
    return newest.sent_for is None or bool(_candidates(newest, action))


def requester_named(sender: End, action: Action) -> End | None:
    """Whichever end sent the request that the message names."""
    asks = action.kind is Kind.RESPONSE or action.kind is Kind.STATUS_REQUEST
    likely = sender if asks else sender.peer()
    if has_request(likely, action):
        return likely
    return likely.peer() if has_request(likely.peer(), action) else None


def requests_of(requester: End, action: Action) -> list[Request]:
    """Every line of the request that the message names."""
    newest = newest_request(requester, action)
    return [] if newest is None else _of_one_client(_all_lines(newest, action), action)


def lines_meant(requester: End | None, action: Action) -> list[Request]:
    """The line that agrees best with the message; all of them if it names no instrument."""
    if requester is None:
        return []
    if not action.terms.instrument.is_named():
        return requests_of(requester, action)
    line = line_meant(requester, action, None)
    return [] if line is None else [line]


def lines_on(requester: End, action: Action) -> list[Request]:
    """Every line for the message's instrument. A request with one line takes whatever names it."""
    newest = newest_request(requester, action)
    return [] if newest is None else _of_one_client(_fitting(newest, action), action)


def line_meant(requester: End, action: Action, likely: Request | None) -> Request | None:
    """A message is not guessed onto one of several instruments that it would fit."""
    newest = newest_request(requester, action)
    if newest is None:
        return None
    if not newest.handles and newest.sent_for is None and _is_alone(newest, action):
        return newest
    lines, terms = _fitting(newest, action), action.terms
    if likely is not None and likely in lines:
        least = min([terms.mismatches(line.terms) for line in lines])
        if terms.mismatches(likely.terms) == least or not terms.instrument.is_named():
            return likely
    lines = _of_one_client(lines, action)
    if _are_several(lines) and not any(_shares_a_name(line, terms) for line in lines):
        lines = [line for line in lines if not terms.mismatches(line.terms)]
        if _are_several(lines):
            return None
    return lines[0] if len(lines) == 1 else closest(lines, terms)


def closest(requests: list[Request], terms: Terms) -> Request | None:
    best: Request | None = None
    least = 0
    key = terms.instrument.key() if requests else b""
    for request in requests:
        asked = request.terms
        if terms.instrument.agrees(asked.instrument):
            distance = 2 * terms.mismatches(asked) + request.is_closed()
            distance += 0 if asked.instrument.key() == key else 100
            if best is None or distance < least:
                best, least = request, distance
    return best


def sibling(line: Request, action: Action) -> Request | None:
    """The line of the same request that is for the message's instrument."""
    lines = _filed(line, action) or line.end.requests.all(line.req_id)
    return closest([one for one in lines if one.client == line.client], action.terms)


def _is_alone(newest: Request, action: Action) -> bool:
    return newest.end.requests.oldest(action.request_name()) is newest


def _fitting(newest: Request, action: Action) -> list[Request]:
    lines, instrument = _candidates(newest, action), action.terms.instrument
    if len(lines) < 2:
        return lines
    return [line for line in lines if instrument.agrees(line.terms.instrument)]


def _candidates(newest: Request, action: Action) -> list[Request]:
    """A long list is not gone through for a message that names its instrument."""
    client = client_named(action, newest.end)
    filed = _filed(newest, action)
    lines = [line for line in filed if client in (None, line.client)]
    return _by_client(lines, action) or _all_lines(newest, action)


def _filed(newest: Request, action: Action) -> list[Request]:
    instrument = action.terms.instrument
    for name in by_instrument(newest.req_id or "", instrument) if newest.handles else []:
        lines = [
            line
            for line in newest.end.by_handle.all(Handle.LINE + name)
            if isinstance(line, Request) and line.names and instrument.agrees(line.terms.instrument)
        ]
        if lines:
            return lines
    return []


def _all_lines(newest: Request, action: Action) -> list[Request]:
    requests = newest.end.requests
    return _by_client(requests.all(action.req_id) or requests.all(action.req_alias), action)


def _by_client(lines: list[Request], action: Action) -> list[Request]:
    if not lines or (len(lines) == 1 and action.parties is NO_PARTIES):
        return lines
    requester = lines[0].end
    routed = client_routed(action, requester)
    client = client_named(action, requester)
    lines = [line for line in lines if not differ(line.sent_for, routed)]
    return narrow(lines, lambda line: line.client == client)


def _of_one_client(lines: list[Request], action: Action) -> list[Request]:
    if not _have_several_clients(lines):
        return lines
    likely = narrow(unfinished(lines), lambda line: not action.terms.mismatches(line.terms))
    action.is_ambiguous = action.is_ambiguous or _have_several_clients(likely)
    return [line for line in lines if line.client == likely[-1].client]


def _have_several_clients(lines: list[Request]) -> bool:
    return any(line.client != lines[0].client for line in lines)


def _are_several(lines: list[Request]) -> bool:
    return len(lines) > 1 and len({line.terms.instrument.key() for line in lines}) > 1


def _shares_a_name(line: Request, terms: Terms) -> bool:
    asked, named = line.terms.instrument, terms.instrument
    has_id = named.security_id is not None and named.security_id == asked.security_id
    return has_id or (named.symbol is not None and named.symbol == asked.symbol)
