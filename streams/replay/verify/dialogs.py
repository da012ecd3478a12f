"""Which dialogs began before the warm-up, so that the replay cannot know them as the service did.

The service's own events tell: such a dialog has events in the stretch read, but not its opening.
"""

from collections.abc import Iterator

from xxhash import xxh3_64_digest

from streams.avro.reader import Record
from streams.records.codes import EventType, Flag


def subjects(event: Record) -> Iterator[tuple[bytes, bool]]:
    """Its request and its quote, and for each whether it could be the first event about it."""
    kind, flags = event["type"], event["flags"]
    request, quote = event["quote_req_id"], (event["quote_id"], event["quote_entry_id"])
    opens_request = kind == EventType.REQUESTED or Flag.NO_REQUEST in flags
    opens_quote = kind == EventType.QUOTED or Flag.NO_QUOTE in flags
    if request is not None:
        yield _key(event, request), opens_request or Flag.NO_QUOTE in flags
    if any(quote):
        yield _key(event, *quote), opens_quote
    elif request is None:
        yield _key(event, None, event["symbol"], event["security_id"]), opens_request or opens_quote


def _key(event: Record, *ids: str | None) -> bytes:
    link = sorted((event["requester"] or "", event["quoter"] or ""))
    return xxh3_64_digest(ascii((link, ids)).encode())
