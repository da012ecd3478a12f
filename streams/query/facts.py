"""What a query needs to know of a record, whether it is an object or a dict from a topic."""

from collections.abc import Iterator, Mapping
from datetime import datetime
from typing import Any, NamedTuple

from streams.fix.values import ABSENT
from streams.query.period import as_time

_PARTY_FIELDS = frozenset(
    ("SenderCompID", "TargetCompID", "OnBehalfOfCompID", "DeliverToCompID", "PartyID")
)
_SYMBOL_FIELDS = frozenset(("Symbol", "SecurityID", "LegSymbol", "LegSecurityID"))


class Facts(NamedTuple):
    type: str
    span: tuple[int, int] | None  # its first time and its last
    parties: list[str | None]
    symbols: list[str | None]


def of_record(record: Any) -> Facts:
    """Of an event, an outcome, a trade or something that is still open."""
    last = _time(_get(record, "time"))
    first = _time(_get(record, "requested_at") or _get(record, "hit_at"))
    dealers = [record, *(_get(record, "dealers") or ())]
    instruments = [record, *(_get(record, "legs") or ())]
    return Facts(
        _get(record, "type") or _get(record, "outcome") or _get(record, "status"),
        None if last is None else (last if first is None else min(first, last), last),
        [_get(record, "requester"), _get(record, "client")]
        + [_get(one, name) for one in dealers for name in ("dealer", "quoter")],
        [_get(one, name) for one in instruments for name in ("symbol", "security_id")],
    )


def of_message(record: Mapping[str, Any], party_of: Mapping[str, str]) -> Facts:
    """Of a decoded message. `party_of` gives the party that the settings put a CompID under."""
    values = list(_texts(record))
    comp_ids = [value for name, value in values if name in _PARTY_FIELDS]
    time = _time(record.get("SendingTime") or record.get("TransactTime"))
    return Facts(
        record["MsgType"],
        None if time is None else (time, time),
        [*comp_ids, *map(party_of.get, comp_ids)],
        [value for name, value in values if name in _SYMBOL_FIELDS],
    )


def _get(record: Any, name: str) -> Any:
    return record.get(name) if isinstance(record, dict) else getattr(record, name, None)


def _time(value: datetime | int | None) -> int | None:
    if isinstance(value, datetime):
        return as_time(value)
    return None if value == ABSENT else value


def _texts(record: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    for name, value in record.items():
        if isinstance(value, str):
            yield name, value
        elif value and isinstance(value, dict | list):
            for part in value if isinstance(value, list) else [value]:
                if isinstance(part, dict):
                    yield from _texts(part)
