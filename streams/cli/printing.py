"""Events on standard output, in each format."""

import sys
from collections.abc import Callable, Sequence

from streams.cli.options import Format
from streams.lifecycle.event_json import event_json
from streams.lifecycle.event_record import event_dict
from streams.lifecycle.events import Event


def emit(text: str) -> None:
    """Write at once: whoever reads may be following a live log."""
    if text:
        sys.stdout.write(text)
        sys.stdout.flush()


def event_printer(style: Format) -> Callable[[Sequence[Event]], None]:
    if style is Format.JSONL:
        return lambda events: emit("\n".join([*map(event_json, events), ""]))

    from streams.cli.tables import EventTable

    table = EventTable.for_stdout()
    return lambda events: emit(table.render([*map(event_dict, events)]))
