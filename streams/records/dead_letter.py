"""The dead letter: input that could not be used, and why."""

from typing import Final

from streams.fix.faults import Fault
from streams.fix.source import Source
from streams.records.generated import DeadLetterFields

_SHORTENED: Final = " The original is shortened here to fit the topic."
_LENGTH_BYTES: Final = 5  # the most that the length of `original` takes


class DeadLetter(DeadLetterFields):
    def __init__(
        self, reason: Fault, detail: str, original: bytes, source: Source, key: bytes | None
    ) -> None:
        super().__init__(reason, detail, source, len(original), original)
        self.key = key  # the link, if the message names one

    def to_avro_within(self, prefix: bytes, max_bytes: int) -> bytes:
        """Keeps within `max_bytes` by cutting the end off the original, and says so."""
        whole = self.to_avro(prefix, 1)
        if len(whole) <= max_bytes:
            return whole
        detail = self.detail + _SHORTENED
        short = DeadLetterFields(self.reason, detail, self.source, self.original_size, b"")
        room = max_bytes - len(short.to_avro(prefix, 1)) - _LENGTH_BYTES
        short.original = self.original[: max(room, 0)]
        return short.to_avro(prefix, 1)
