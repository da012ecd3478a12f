"""The table of what is still open, laid out as the table of events is."""

from collections.abc import Iterable, Iterator
from datetime import datetime, tzinfo

from streams.cli.display.event_table import Column, EventRecord, EventTable, clock, essentials_of
from streams.query.still_open import OPEN, Open
from streams.query.zones import local
from streams.report.archive import Line

_OPENED_BY = {"REQUEST": "REQUESTED", "QUOTE": "QUOTED", "HIT": "HIT", "COUNTER": "COUNTERED"}


class OpenTable(EventTable):
    def _all_columns(self) -> list[Column]:
        time, _, *others = super()._all_columns()
        return [time, Column("OPEN", lambda one: one["type"], 7), *others]

    def _details(self, record: EventRecord) -> tuple[list[str], Iterator[str]]:
        as_event = {**record, "type": _OPENED_BY[record["type"]], "reason": None, "flags": ()}
        parts = essentials_of(as_event)
        if record["type"] in ("HIT", "COUNTER"):
            order = record["cl_ord_id"] or record["quote_resp_id"]
            parts += [f"order {order}"] if order else []
        return [*parts, until(record, record["time"], self._zone)], iter(())


class OpenAtEnd:
    """What a trace's input left open, found by the message that opened or last updated it."""

    def __init__(self, items: Iterable[Open]) -> None:
        self._items = {_key(one.source.position, OPEN.as_dict(one)): one for one in items}

    def opened_by(self, line: Line) -> EventRecord | None:
        item = self._items.get(_key(line.message, line.event))
        return None if item is None else OPEN.as_dict(item)


def _key(message: int, record: EventRecord) -> tuple[object, ...]:
    """One message may open many."""
    names = "quote_id", "quote_entry_id", "symbol", "security_id", "settl_date", "dealer"
    return message, *(record[name] for name in names)


def until(record: EventRecord, since: datetime, zone: tzinfo) -> str:
    """The date is given if it is not that of `since`."""
    if record["expires_at"] is None:
        return "until answered"
    end = local(record["expires_at"], zone)
    day = "" if end.date() == local(since, zone).date() else f"{end.date()} "
    return f"until {day}{clock(end)}" + (" (timeout)" if record["expiry"] == "TIMEOUT" else "")
