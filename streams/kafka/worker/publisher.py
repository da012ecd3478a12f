"""A pipeline's output, sent to its topics.

A record that a topic would refuse would fail its transaction on every retry, so it is caught here
and a dead letter goes in its place.
"""

from typing import Final

from mypy_extensions import i64

from streams.fix.faults import Fault
from streams.fix.passwords import mask_passwords
from streams.fix.source import Source
from streams.kafka.client.names import Names
from streams.kafka.client.outlet import BY_KEY, Outlet
from streams.kafka.log.clock import wall_clock
from streams.pipeline import Blueprint, Output
from streams.records.dead_letter import DeadLetter

_LONGEST_LETTER_KEY: Final = 256


class Publisher:
    def __init__(
        self,
        blueprint: Blueprint,
        names: Names,
        outlet: Outlet,
        max_bytes: int,
        trade_bytes: int,
        event_time: bool,
    ) -> None:
        """The trades topic has a limit of its own, which is 0 if it is not to be written."""
        self._blueprint: Final = blueprint
        self._names: Final = names
        self._outlet: Final = outlet
        self._max_bytes: i64 = max_bytes
        self._trade_bytes: i64 = trade_bytes
        self._event_time: Final = event_time
        self._topics = {name: names.decoded(name) for name in blueprint.catalog.names.values()}

    def publish(self, output: Output, position: Source) -> None:
        """Send it all. What is too large is added to `output.dead_letters`, to be counted too.

        `position` stands in as the source of a record that no message is behind.
        """
        self._records(output)
        self._events(output, position)
        self._outcomes(output, position)
        self._trades(output)
        prefix = self._blueprint.prefix("DeadLetter")
        for letter in output.dead_letters:
            key = letter.key if letter.key and len(letter.key) <= _LONGEST_LETTER_KEY else None
            value = letter.to_avro_within(prefix, self._max_bytes - _LONGEST_LETTER_KEY)
            self._outlet.send(self._names.dead_letter, key, value, BY_KEY)

    def _records(self, output: Output) -> None:
        for record in output.records:
            if not self._send(self._topics[record.name], record.key, record.value, 0):
                what = f"The {record.name} record"
                self._refuse(output, what, record.original, record.source, record.key)

    def _events(self, output: Output, position: Source) -> None:
        prefix = self._blueprint.prefix("LifecycleEvent")
        for event in output.events:
            value = event.to_avro(prefix, self._blueprint.record_version)
            millis = self._timestamp(event.time)
            if not self._send(self._names.lifecycle, event.key, value, millis):
                text = event.to_json().encode()
                what = f"The {event.type} event, given here as JSON,"
                self._refuse(output, what, text, event.source or position, event.key)
            elif event.is_expiry():
                self._outlet.send(self._names.expiry, event.key, value, BY_KEY, millis)

    def _outcomes(self, output: Output, position: Source) -> None:
        prefix = self._blueprint.prefix("Outcome")
        for outcome in output.outcomes:
            value = outcome.to_avro(prefix, self._blueprint.record_version)
            millis = self._timestamp(outcome.time)
            if not self._send(self._names.outcomes, outcome.outcome_id.encode(), value, millis):
                self._refuse(output, "The outcome, given here as Avro,", value, position, None)

    def _trades(self, output: Output) -> None:
        """Only those that are sent stay in `output`, to be counted."""
        trades, output.trades = output.trades, []
        if self._trade_bytes == 0:
            return
        prefix = self._blueprint.prefix("Trade")
        for trade in trades:
            key = trade.trade_id.encode()
            value = trade.to_avro(prefix, self._blueprint.record_version)
            if len(key) + len(value) > self._trade_bytes:
                what = "The trade, given here as Avro,"
                self._refuse(output, what, value, trade.source, None, self._trade_bytes)
            else:
                millis = self._timestamp(trade.time)
                self._outlet.send(self._names.trades, key, value, BY_KEY, millis)
                output.trades.append(trade)

    def _timestamp(self, time: i64) -> i64:
        """Never in the future: the brokers refuse a record from too far ahead."""
        if not self._event_time:
            return 0
        millis: i64 = min(time, wall_clock()) // 1000
        return millis if millis > 0 else 1

    def _send(self, topic: str, key: bytes, value: bytes, millis: i64) -> bool:
        if len(key) + len(value) > self._max_bytes:
            return False
        self._outlet.send(topic, key, value, BY_KEY, millis)
        return True

    def _refuse(
        self,
        output: Output,
        what: str,
        original: bytes,
        source: Source,
        key: bytes | None,
        limit: i64 = 0,
    ) -> None:
        limit = limit or self._max_bytes
        detail = f"{what} is larger than the {limit} bytes that the output topics take."
        letter = DeadLetter(Fault.OVER_LIMIT, detail, mask_passwords(original), source, key)
        output.dead_letters.append(letter)
