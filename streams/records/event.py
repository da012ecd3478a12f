"""The event: something that happened to a request, a quote or a hit."""

from mypy_extensions import i64, mypyc_attr

from streams.fix.source import Source
from streams.records.codes import EventType, Flag
from streams.records.generated import EventFields


@mypyc_attr(acyclic=True)
class Event(EventFields):
    def __init__(self, kind: EventType, time: i64, source: Source, key: bytes) -> None:
        super().__init__(kind, time, source)
        # These two are no part of the record.
        self.key = key  # the link
        self.late_us: i64 = 0  # how far log time was past deadline and grace when this fired

    def flag(self, flag: Flag) -> None:
        self.flags = (*self.flags, flag)

    def is_expiry(self) -> bool:
        kind = self.type
        return (
            kind is EventType.EXPIRED
            or kind is EventType.REQUEST_EXPIRED
            or kind is EventType.RESPONSE_EXPIRED
        )
