"""Every metric of the service. Each also carries the label `app_id`."""

from dataclasses import dataclass
from enum import Enum, StrEnum

PREFIX = "quote_streams_"


class MetricKind(StrEnum):
    COUNTER = "counter"
    GAUGE = "gauge"
    HISTOGRAM = "histogram"


@dataclass(frozen=True)
class Declaration:
    kind: MetricKind
    name: str
    help: str
    labels: tuple[str, ...]
    buckets: tuple[float, ...] = ()  # upper bounds, in seconds


def _counter(name: str, help: str, *labels: str) -> Declaration:
    return Declaration(MetricKind.COUNTER, PREFIX + name, help, labels)


def _gauge(name: str, help: str, *labels: str) -> Declaration:
    return Declaration(MetricKind.GAUGE, PREFIX + name, help, labels)


def _histogram(name: str, buckets: tuple[float, ...], help: str, *labels: str) -> Declaration:
    return Declaration(MetricKind.HISTOGRAM, PREFIX + name, help, labels, buckets)


_DELAYS = (0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30)
# From a pricing engine's millisecond to a trader's minutes.
_REACTIONS = (0.001, 0.0025, *_DELAYS, 60, 300)
_LIVES = (0.01, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60, 300, 1800, 86400)


class Metric(Enum):
    # The service
    BUILD = _gauge("build_info", "Always 1. Names the running build.", "version", "compiled")
    MESSAGES = _counter("messages_total", "FIX messages read, of every type.", "msg_type")
    SKIPPED = _counter("skipped_messages_total", "Messages of a type that is not decoded.")
    DUPLICATES = _counter("duplicate_messages_total", "Resends and repeats that gave no event.")
    DEAD_LETTERS = _counter("dead_letters_total", "Input sent to the dead-letter topic.", "reason")
    WARNINGS = _counter("warnings_total", "Faults in messages that were decoded.", "reason")
    LAG_RECORDS = _gauge(
        "lag_records", "Offsets between a stage and the end of its input.", "stage", "partition"
    )
    LAG_SECONDS = _gauge(
        "lag_seconds", "How long the input has waited; 0 if caught up.", "stage", "partition"
    )
    COMMIT_DURATION = _histogram(
        "commit_duration_seconds", _DELAYS, "Time taken to commit a transaction.", "stage"
    )
    ABORTS = _counter("aborts_total", "Transactions aborted, whose work is done again.", "stage")
    REBALANCES = _counter(
        "rebalances_total", "Times that partitions were assigned, revoked or lost.", "stage", "kind"
    )
    PARTITIONS = _gauge("partitions", "Partitions that this worker owns.", "state")
    RESTORED = _counter("restored_records_total", "Changelog records read to restore state.")
    RESTORE_REMAINING = _gauge("restore_remaining_records", "Changelog offsets still to be read.")
    STATE_ENTRIES = _gauge("state_entries", "Entries held in memory.", "kind")
    EVICTIONS = _counter("evictions_total", "Entries given up early at a state limit.", "kind")
    WAITING = _gauge("waiting_messages", "Messages waiting for their request or quote.")
    EXPIRY_LATENESS = _histogram(
        "expiry_lateness_seconds", _DELAYS, "Log time from deadline plus grace to the expiry."
    )
    TRADES_TOPIC = _gauge("trades_topic_in_use", "0 if this process may not write trades.")
    TRADE_RECORDS = _counter("trade_records_total", "Versions of trades published.", "status")
    SEQUENCER_ACTIVE = _gauge("sequencer_active", "1 on the process that is the sequencer.")
    SEQUENCED = _counter("sequenced_messages_total", "Messages that the sequencer passed on.")

    # Clocks and delays
    SESSION_DELAY = _gauge(
        "session_delay_seconds", "How late a session's messages have lately arrived.", "session"
    )
    SESSION_SKEW = _gauge(
        "session_skew_seconds", "How far a session's FIX stamps are ahead of log time.", "session"
    )
    TIMESTAMP_ERROR = _gauge(
        "timestamp_error_seconds", "How far a session's Kafka timestamps are ahead.", "session"
    )
    STRAY_TIMESTAMPS = _counter(
        "stray_timestamps_total", "Kafka timestamps that were missing or not believed.", "session"
    )
    OVERRULED = _counter("overruled_expiries_total", "Expiries that a late hit proved false.")
    UNJOINED_FILLS = _counter("unjoined_fills_total", "Fills and busts that joined nothing.")

    # The desk
    EVENTS = _counter("events_total", "Lifecycle events published.", "type", "reason", "dealer")
    REQUESTS = _counter("requests_total", "New requests, by who was asked.", "quoter")
    QUOTED_REQUESTS = _counter(
        "quoted_requests_total",
        "Requests quoted by a dealer, through a quoter.",
        "dealer",
        "quoter",
    )
    RESPONSE_TIME = _histogram(
        "response_time_seconds",
        _REACTIONS,
        "From a request to the dealer's first quote or its refusal.",
        "dealer",
        "outcome",
    )
    HOLD_TIME = _histogram(
        "hold_time_seconds",
        _REACTIONS,
        "From a hit or counter to the trade or its rejection: last look.",
        "dealer",
        "outcome",
    )
    QUOTE_LIFE = _histogram(
        "quote_life_seconds", _LIVES, "From a quote's last price to the event ending it.", "dealer"
    )
    OPEN_REQUESTS = _gauge("open_requests", "Requests that are open.")
    LIVE_QUOTES = _gauge("live_quotes", "Quotes that are live.")
    STALE_HITS = _counter("stale_hits_total", "Hits and counters on a stale quote.", "dealer")
    UNMATCHED = _counter("unmatched_messages_total", "Messages that joined no request or quote.")
    UNJOINED = _counter(
        "unjoined_messages_total",
        "Messages and fills that joined nothing, by the tag that they used.",
        "msg_type",
        "tag",
    )
