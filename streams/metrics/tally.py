"""The counts of one open transaction. They reach the series only if it commits.

This runs for every event, so it is compiled, takes no lock and builds no label tuples.
"""

from typing import Final

from streams.fix.values import ABSENT
from streams.metrics.declarations import Metric
from streams.metrics.histogram import Histogram
from streams.metrics.labels import LabelValues
from streams.metrics.series import Series
from streams.pipeline import Output
from streams.records.codes import EventType, Flag, Reason
from streams.records.event import Event

_ENDS_A_QUOTE: Final = frozenset(
    {
        EventType.EXPIRED,
        EventType.CANCELED,
        EventType.REPLACED,
        EventType.REJECTED,
        EventType.HIT,
        EventType.COUNTERED,
        EventType.PASSED,
        EventType.COVERED,
        EventType.DONE_AWAY,
        EventType.ENDED,
    }
)


class DealerTally:
    def __init__(self, parties: LabelValues) -> None:
        self._parties = parties
        self.requests: dict[str, int] = {}  # both by quoter, which may be a platform
        self.quoted_requests: dict[str, int] = {}
        self.events: dict[EventType, dict[Reason | None, int]] = {}
        self.stale_hits = 0
        self.quoted = Histogram(Metric.RESPONSE_TIME)
        self.declined = Histogram(Metric.RESPONSE_TIME)
        self.accepted = Histogram(Metric.HOLD_TIME)
        self.rejected = Histogram(Metric.HOLD_TIME)
        self.quote_life = Histogram(Metric.QUOTE_LIFE)

    def count(self, event: Event) -> None:
        kind = event.type
        reasons = self.events.get(kind)
        if reasons is None:
            reasons = self.events[kind] = {}
        reasons[event.reason] = reasons.get(event.reason, 0) + 1

        if kind is EventType.REQUESTED:
            _increase(self.requests, self._parties.label(event.quoter or ""), 1)
        elif event.response_time_us != ABSENT:
            self._count_response(event)
        if event.hold_time_us != ABSENT:
            holds = self.rejected if kind is EventType.TRADE_REJECTED else self.accepted
            holds.observe(event.hold_time_us)
        if event.flags and Flag.STALE in event.flags:
            self.stale_hits += 1
        elif event.quote_age_us != ABSENT and kind in _ENDS_A_QUOTE:
            self.quote_life.observe(event.quote_age_us)

    def _count_response(self, event: Event) -> None:
        if event.type is EventType.REQUEST_REJECTED:
            self.declined.observe(event.response_time_us)
        else:
            self.quoted.observe(event.response_time_us)
            _increase(self.quoted_requests, self._parties.label(event.quoter or ""), 1)

    def publish(self, series: Series, dealer: str) -> None:
        for kind, reasons in self.events.items():
            for reason, count in reasons.items():
                series.add(Metric.EVENTS, count, str(kind), str(reason or ""), dealer)
        for quoter, count in self.requests.items():
            series.add(Metric.REQUESTS, count, quoter)
        for quoter, count in self.quoted_requests.items():
            series.add(Metric.QUOTED_REQUESTS, count, dealer, quoter)
        series.add(Metric.STALE_HITS, self.stale_hits, dealer)
        series.merge(Metric.RESPONSE_TIME, self.quoted, dealer, "quoted")
        series.merge(Metric.RESPONSE_TIME, self.declined, dealer, "declined")
        series.merge(Metric.HOLD_TIME, self.accepted, dealer, "accepted")
        series.merge(Metric.HOLD_TIME, self.rejected, dealer, "rejected")
        series.merge(Metric.QUOTE_LIFE, self.quote_life, dealer)


class TransactionTally:
    def __init__(self, dealers: LabelValues, msg_types: LabelValues) -> None:
        self._dealer_labels = dealers
        self._msg_type_labels = msg_types
        self._dealers: dict[str, DealerTally] = {}
        self._messages: dict[str, int] = {}
        self._warnings: dict[str, int] = {}
        self._dead_letters: dict[str, int] = {}
        self._trades: dict[str, int] = {}
        self._evictions: dict[str, int] = {}
        self._lateness = Histogram(Metric.EXPIRY_LATENESS)
        self._skipped = 0
        self._duplicates = 0
        self._unmatched = 0
        self._overruled = 0
        self._unjoined_fills = 0
        self._unjoined: dict[tuple[str, str], int] = {}

    def count(self, output: Output) -> None:
        for event in output.events:
            self._dealer(event.dealer or "").count(event)
            if event.msg_type is None and event.is_expiry():  # by a deadline, not by a report
                self._lateness.observe(event.late_us)
            elif event.overrules is not None:
                self._overruled += 1
        for msg_type, count in output.messages.items():
            _increase(self._messages, self._msg_type_labels.label(msg_type), count)
        for code, count in output.warnings.items():
            _increase(self._warnings, str(code), count)
        for kind, count in output.evictions.items():
            _increase(self._evictions, kind, count)
        for trade in output.trades:
            _increase(self._trades, str(trade.status), 1)
        for letter in output.dead_letters:
            _increase(self._dead_letters, str(letter.reason), 1)
        for (msg_type, tag), count in output.unjoined.items():
            labels = self._msg_type_labels.label(msg_type), str(tag or "")
            self._unjoined[labels] = self._unjoined.get(labels, 0) + count
        self._skipped += output.skipped
        self._duplicates += output.duplicates
        self._unmatched += output.unmatched
        self._unjoined_fills += output.unjoined_fills

    def publish(self, series: Series) -> None:
        for label, dealer in self._dealers.items():
            dealer.publish(series, label)
        for msg_type, count in self._messages.items():
            series.add(Metric.MESSAGES, count, msg_type)
        for code, count in self._warnings.items():
            series.add(Metric.WARNINGS, count, code)
        for reason, count in self._dead_letters.items():
            series.add(Metric.DEAD_LETTERS, count, reason)
        for status, count in self._trades.items():
            series.add(Metric.TRADE_RECORDS, count, status)
        for kind, count in self._evictions.items():
            series.add(Metric.EVICTIONS, count, kind)
        for (msg_type, tag), count in self._unjoined.items():
            series.add(Metric.UNJOINED, count, msg_type, tag)
        series.merge(Metric.EXPIRY_LATENESS, self._lateness)
        series.add(Metric.SKIPPED, self._skipped)
        series.add(Metric.DUPLICATES, self._duplicates)
        series.add(Metric.UNMATCHED, self._unmatched)
        series.add(Metric.OVERRULED, self._overruled)
        series.add(Metric.UNJOINED_FILLS, self._unjoined_fills)

    def _dealer(self, name: str) -> DealerTally:
        dealer = self._dealers.get(name)  # most names are their own label
        if dealer is None:
            label = self._dealer_labels.label(name)
            dealer = self._dealers.get(label)
            if dealer is None:
                dealer = self._dealers[label] = DealerTally(self._dealer_labels)
        return dealer


def _increase(counts: dict[str, int], key: str, amount: int) -> None:
    counts[key] = counts.get(key, 0) + amount
