"""FIX messages and consumed records, made by hand."""

import itertools
import time
from collections.abc import Iterable
from datetime import UTC, datetime, timedelta

from confluent_kafka import Message

from streams.fix.framing.wire import with_envelope
from streams.kafka.log.batches import Batch

SECOND = 1_000_000
NOON = 1_700_000_000 * SECOND  # long enough ago to be a backlog

_sequence = itertools.count(1)


def now() -> int:
    return time.time_ns() // SECOND * 1000


def stamp(moment: int) -> str:
    when = datetime(1970, 1, 1, tzinfo=UTC) + timedelta(microseconds=moment)
    return f"{when:%Y%m%d-%H:%M:%S.%f}"[:-3]


def fix(moment: int, route: str, msg_type: str, body: str = "") -> bytes:
    sender, target = route.split(">")
    header = f"35={msg_type}|49={sender}|56={target}|34={next(_sequence)}|52={stamp(moment)}|"
    text = header + (body and f"{body}|")
    return with_envelope(b"FIX.4.4", text.replace("|", "\x01").encode())


def quote(moment: int, quote_id: str, seconds: float, route: str = "BANK>FUND", more="") -> bytes:
    until = stamp(moment + int(seconds * SECOND))
    body = f"117={quote_id}|55={quote_id[:20]}|132=1.1|133=1.2|62={until}"
    return fix(moment, route, "S", body + (more and f"|{more}"))


def hit(moment: int, quote_id: str, route: str = "FUND>BANK") -> bytes:
    return fix(moment, route, "AJ", f"693=R{quote_id}|117={quote_id}|694=1|11=O{quote_id}|54=1")


def batch(partition: int, offset: int, records: Iterable[tuple], topic: str = "raw") -> Batch:
    """Each record is a Kafka timestamp in microseconds, a value, and perhaps headers."""
    made = Batch(topic, partition)
    for number, (moment, value, *headers) in enumerate(records, offset):
        made.records.append(
            Message(
                topic, partition, number, None, value, headers or None, None, (1, moment // 1000)
            )
        )
    made.position = offset + len(made.records)
    return made
