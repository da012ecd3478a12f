"""Seeded traffic whose events do not depend on when the service gets to it.

Simulated time is stretched, a millisecond to a minute, and set in the past. It is sent in waves,
each a transaction, that are ten minutes or more apart in log time. So the idle time that passes
between two waves, however long a fault lasts, never reaches the next one, and dialogs are open
and deadlines pending at every moment.

A `Shipping` may put it out of step. Its delays and batches are stretched too. Its errors in Kafka
timestamps are not, because the service judges those by fixed thresholds.
"""

import re
import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Self

from confluent_kafka import KafkaException

from streams.fix.framing.wire import TRAILER_SIZE, with_envelope
from streams.simulator import DEFAULT_START, simulate
from streams.simulator.live import link_key
from streams.simulator.shipping import Shipping
from tests.kafka.app import App
from tests.kafka.messages import SECOND, fix, stamp

STRETCH = 60_000
EPOCH = 1_300_000_000 * SECOND
DAY = 86_400 * SECOND
PASSWORD = b"opensesame"
IN_STEP = Shipping()

SETTINGS = {
    "grace": "1000m",
    "max_grace": "20d",
    "trade_retention": "60d",
    "quote_timeout": "10d",
    "request_timeout": "10d",
    "unsolicited_timeout": "20d",
    "quote_retention": "7d",
    "request_retention": "14d",
    "venues": {"TICKBANK": {"market_data_quotes": True}},
}

_WAVE_GAP = 600 * SECOND
_MOST_UNANSWERED = 120
_STAMP = re.compile(rb"(?<==)\d{8}-\d\d:\d\d:\d\d(?:\.\d+)?(?=\x01)")


@dataclass(frozen=True)
class Raw:
    arrives: int
    sender: str
    target: str
    value: bytes
    error: int = 0  # of its Kafka timestamp


def stretched(seed: int, shipping: Shipping) -> Iterator[Raw]:
    """Endless traffic, with junk, a cut message and a password in every fifty records."""
    latest = 0
    traffic = shipping.ship(simulate(seed, rate=50, clients=4, varied=0.3))
    for number, (arrives, timestamp, sent) in enumerate(traffic):
        error = 0 if timestamp is None else timestamp - arrives
        begin, _, body = sent.data[:-TRAILER_SIZE].split(b"\x01", 2)
        values = [with_envelope(begin[2:], _STAMP.sub(_stretch_stamp, body))]
        moment = _stretch(sent.time)
        if number % 50 == 25:
            login = fix(moment, f"{sent.sender}>{sent.target}", "BE", f"554={PASSWORD.decode()}")
            values += [b"junk %d" % number, values[0][:-30], login]
        for value in values:
            # Later than any sender's fast clock, and never a tie.
            latest = max(latest + 1000, _stretch(arrives) + 3 * DAY)
            yield Raw(latest, sent.sender, sent.target, value, error)


def _stretch(moment: int) -> int:
    return EPOCH + (moment - DEFAULT_START) * STRETCH


def _stretch_stamp(found: re.Match[bytes]) -> bytes:
    moment = datetime.fromisoformat(found[0].decode().replace(":", "").replace("-", "T"))
    return stamp(_stretch(round(moment.replace(tzinfo=UTC).timestamp() * 1000) * 1000)).encode()


class Traffic:
    """Flows for the length of a `with` block, and ends by moving time past every deadline."""

    def __init__(self, app: App, seed: int, shipping: Shipping, per_second: int = 40) -> None:
        self._app = app
        self._records = stretched(seed, shipping)
        self._next = next(self._records)
        self._wave_size = per_second // 4
        self._stop = threading.Event()
        self._pool = ThreadPoolExecutor(1)
        self._producer = app.producer(
            transactional_id=f"{app.raw}.traffic",
            transaction_timeout_ms=240_000,
            partitioner="murmur2_random",
            reconnect_backoff_max_ms=500,
        )
        self.quotes: list[tuple[float, tuple[int, int]]] = []  # when sent; partition and offset
        self.seen: dict[tuple[int, int], float] = {}  # when a reader of the output had each

    def __enter__(self) -> Self:
        self._producer.init_transactions(120)
        self.flowing = self._pool.submit(self._flow)
        return self

    def __exit__(self, kind: object, *_: object) -> None:
        self._stop.set()
        self._pool.shutdown(wait=kind is None)
        if kind is None:
            self.flowing.result()
            end = self._next.arrives + 400 * DAY
            for _, partition in sorted(self._app.ends(self._app.raw)):
                last = Raw(end + partition * DAY, "", "", fix(end, f"END{partition}>END", "0"))
                self._send([last], partition=partition)

    def _flow(self) -> None:
        while not self._stop.wait(0.25):
            if len(self.quotes) > len(self.seen) + _MOST_UNANSWERED:
                continue  # a slow machine must not also be given more to do
            wave = []
            while len(wave) < self._wave_size or not self._may_pause_after(wave[-1]):
                wave.append(self._next)
                self._next = next(self._records)
            self._send(wave)

    def _may_pause_after(self, record: Raw) -> bool:
        return self._next.arrives - record.arrives >= _WAVE_GAP

    def _send(self, wave: list[Raw], **fields: int) -> None:
        began = time.monotonic()
        while True:
            try:
                delivered = self._transact(wave, fields)
                break
            except KafkaException as failure:
                if not failure.args[0].txn_requires_abort():
                    raise
                self._producer.abort_transaction()
        self.quotes += [
            (began, (record.partition(), record.offset()))
            for record in delivered
            if b"\x0135=S\x01" in record.value() and record.value()[-8:-4] == b"\x0110="
        ]

    def _transact(self, wave: list[Raw], fields: dict[str, int]) -> list:
        delivered = []
        self._producer.begin_transaction()
        for record in wave:
            self._producer.produce(
                self._app.raw,
                record.value,
                link_key(record.value) if self._app.keyed else record.sender,
                timestamp=(record.arrives + record.error) // 1000,
                on_delivery=lambda _, message: delivered.append(message),
                **fields,
            )
        self._producer.commit_transaction()
        return delivered
