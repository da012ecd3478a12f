"""Which closed quotes go on their end's shelf.

One that does answers just as it would have. At a limit, it may take another's turn to be evicted.
"""

from streams.lifecycle.containers.shelf import digest_of
from streams.lifecycle.state.links import End
from streams.lifecycle.state.subjects import Quote
from streams.lifecycle.state.table import Status
from streams.store.box import Box


def shelve(quote: Quote) -> None:
    """Call it only when no handler has the quote in hand."""
    names = _own_names(quote) if _is_spare(quote) else None
    if names is not None:
        end, digests = quote.end, [digest_of(name) for name in names]
        for digest in digests:
            end.shelf.recall_digest(digest)  # each may lead to one quote only
        _box_with_room(end).put(quote, digests)


def _is_spare(quote: Quote) -> bool:
    """Nothing holds it but its timer, and that runs on the same clock as the boxes' do."""
    request = quote.request
    return (
        (quote.status is Status.CLOSED or quote.status is Status.EXPIRED)
        and quote.clock is quote.end
        and not (quote.hits or quote.is_latest())
        and (request is None or request.status is not Status.UNSEEN)
    )


def _own_names(quote: Quote) -> list[str] | None:
    """All that it can be found by. None if it shares one, as the entries of a mass quote do."""
    end, key, sent_as = quote.end, quote.key, quote.sequence_name()
    if key is None or sent_as is None or not end.quotes.has_only(key, quote):
        return None
    names = [key, sent_as]
    for alias in quote.aliases:
        if not end.quote_aliases.has_only(alias, quote):
            return None
        names.append(alias)
    for handle in quote.handles:
        if not end.by_handle.has_only(handle, quote):
            return None
        names.append(handle)
    if quote.msg_id is not None or quote.earlier_msg_ids:
        for msg_id in quote.msg_ids():
            if not end.quotes_by_msg_id.has_only(msg_id, quote):
                return None
            names.append(msg_id)
    return names


def _box_with_room(end: End) -> Box:
    newest = end.shelf.boxes.newest
    if isinstance(newest, Box) and newest.has_room():
        return newest
    box = Box(end, end.partition.next_serial())
    if isinstance(newest, Box):
        box.follow(newest)
    box.remember()
    return box
