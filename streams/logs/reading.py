"""One log's messages, oldest first, with what there is to say about it."""

from collections.abc import Iterator

from streams.fix.framing.other_forms import SAMPLE_BYTES, other_form
from streams.fix.framing.wire import DataTags
from streams.logs.entries import Entry, FileReader, Tally
from streams.logs.files import NoFix, OtherForm
from streams.logs.order import Order
from streams.logs.split_lines import rejoined
from streams.logs.unpacking import Log
from streams.logs.wide_text import narrowed

_LONGEST_ESCAPE = len(r"\u0001")


def read_log(
    log: Log, data_tags: DataTags, max_message_bytes: int, tally: Tally
) -> Iterator[list[Entry]]:
    """Raises NoFix, and UserError."""
    sample = bytearray()

    def sampled(chunks: Iterator[bytes]) -> Iterator[bytes]:
        for chunk in chunks:
            sample.extend(chunk[: SAMPLE_BYTES - len(sample)])
            yield chunk

    most_held = max(max_message_bytes, SAMPLE_BYTES) * _LONGEST_ESCAPE
    text = sampled(rejoined(narrowed(log.chunks(tally.count_read)), most_held))
    reader = FileReader(log.name, data_tags, max_message_bytes, tally)
    order = Order(log.name, data_tags, log.would_wait)
    found = False
    for batch in order.oldest_first(reader.batches(text)):
        found = found or bool(batch)
        yield batch
    if not found:
        if form := other_form(bytes(sample)):
            raise OtherForm(f"{log.label} holds {form}.")
        cause = "none of it starts with 8=FIX" if sample.strip() else "it is empty"
        raise NoFix(f"{log.label} holds no FIX messages: {cause}.")
    if order.was_reversed:
        tally.cautions.append(
            f"{log.label} has its newest messages first, so it was read from its end."
        )
    if order.is_jumbled or (reader.runs_backwards() and not order.was_reversed):
        remedy = "Save it to a file, or sort it" if log.size is None else "Sort it"
        tally.cautions.append(
            f"{log.label} is not in order of time, so some dialogs may have been read backwards."
            f" {remedy} by SendingTime(52)."
        )
