"""What a pipeline gives: decoded messages, a batch of output, and the size of its state."""

from typing import Final

from mypy_extensions import i64, mypyc_attr

from streams.fix.faults import BadMessage
from streams.fix.framing.frames import Frame
from streams.fix.passwords import mask_passwords
from streams.fix.source import Source
from streams.fix.values import MOST_SKEW
from streams.fix.warnings import FixWarning
from streams.lifecycle.engine import Arrival, Engine
from streams.lifecycle.intake.timing import Timing
from streams.records.dead_letter import DeadLetter
from streams.records.event import Event
from streams.records.generated import Outcome, TradeRecord

# Timings are of the moment, so a replay takes an output at least this often in log time.
TIMINGS_INTERVAL: Final[i64] = 60_000_000


@mypyc_attr(acyclic=True)
class Record:
    """A decoded message."""

    def __init__(
        self, name: str, key: bytes, value: bytes, original: bytes, source: Source
    ) -> None:
        self.name: Final = name
        self.key: Final = key
        self.value: Final = value
        self.original = original
        self.source = source


@mypyc_attr(acyclic=True, free_list_len=1)
class Decoded:
    """A message that is ready for the core."""

    def __init__(self, frame: Frame, arrival: Arrival) -> None:
        self.frame: Final = frame
        self.arrival: Final = arrival
        self.masked: bytes | None = None  # the frame's data with no password, if it was parsed
        self.record: Record | None = None
        self.dead_letter: DeadLetter | None = None

    def refuse(self, bad: BadMessage) -> None:
        arrival = self.arrival
        key = arrival.route.key if arrival.header.sender or arrival.header.target else None
        original = mask_passwords(self.frame.original)
        self.dead_letter = DeadLetter(bad.reason, bad.detail, original, arrival.source, key)


class Output:
    def __init__(self) -> None:
        self.records: list[Record] = []
        self.events: list[Event] = []
        self.outcomes: list[Outcome] = []
        self.trades: list[TradeRecord] = []
        self.dead_letters: list[DeadLetter] = []
        self.messages: dict[str, int] = {}  # by MsgType
        self.warnings: dict[str, int] = {}  # by code
        self.first_warnings: dict[tuple[str, int], tuple[FixWarning, Source]] = {}  # by code, tag
        self.evictions: dict[str, int] = {}  # by what was over its limit
        self.skipped: i64 = 0
        self.skipped_types: dict[str, int] = {}
        self.duplicates: i64 = 0
        self.unmatched: i64 = 0
        self.unjoined_fills: i64 = 0
        self.unjoined: dict[tuple[str, int], int] = {}  # by MsgType, and the tag that found nothing
        self.timings: list[Timing] = []  # of every link that has a late or skewed end by now
        self.links: i64 = 0  # how many there are in all
        # By sender and target: how far ahead a stamp was that was too far ahead to set a clock.
        self.future: dict[tuple[str, str], int] = {}

    def add(self, decoded: Decoded) -> None:
        header, message = decoded.arrival.header, decoded.arrival.message
        if header.msg_type:
            _count(self.messages, header.msg_type)
        if header.time > decoded.arrival.received + MOST_SKEW:
            self.future[header.sender, header.target] = header.time - decoded.arrival.received
        if decoded.dead_letter is not None:
            self.dead_letters.append(decoded.dead_letter)
        elif message is None:
            self.skipped += 1
            _count(self.skipped_types, header.msg_type)
        else:
            for warning in message.warnings:
                _count(self.warnings, warning.code)
                kind: tuple[str, int] = (warning.code, warning.tag)
                if kind not in self.first_warnings:
                    self.first_warnings[kind] = (warning, decoded.arrival.source)
            if decoded.record is not None:
                self.records.append(decoded.record)


class Sizes:
    def __init__(self, engine: Engine) -> None:
        partition = engine.partition
        self.live_quotes: int = partition.live_quotes.value
        self.closed_quotes: int = partition.closed_quotes.value
        self.open_requests: int = partition.open_requests.value
        self.requests: int = self.open_requests + partition.closed_requests.value
        self.hits: int = partition.hits.value
        self.waiting: int = (
            partition.queued.value + partition.waiting.value + partition.parked.value
        )
        self.links: int = len(engine.links)
        self.timings: list[Timing] = engine.timings()


def _count(counts: dict[str, int], key: str) -> None:
    counts[key] = counts.get(key, 0) + 1
