"""From a pipeline's output to what Prometheus reads."""

import subprocess

import pytest
from prometheus_client import CollectorRegistry, generate_latest
from prometheus_client.parser import text_string_to_metric_families

from streams.fix.source import Source
from streams.metrics.collector import SeriesCollector
from streams.metrics.labels import MAX_LENGTH, OTHER
from streams.metrics.recorder import MAX_DEALERS, MAX_MSG_TYPES, Metrics
from streams.pipeline import Output
from streams.records.codes import EventType, Flag, Reason
from streams.records.event import Event
from tests.support.tools import require_tool


def event(kind: EventType, dealer: str = "BANK", **fields) -> Event:
    made = Event(kind, 0, Source("raw", 0, 0), b"link")
    for name, value in {"dealer": dealer, **fields}.items():
        setattr(made, name, value)
    return made


class Process:
    def __init__(self) -> None:
        self.metrics = Metrics("fx", version="1", compiled=False)
        self.worker = self.metrics.worker()

    def count(self, *events: Event, messages: dict[str, int] | None = None) -> None:
        output = Output()
        output.events.extend(events)
        output.messages.update(messages or {})
        self.worker.count(output)

    def commit(self, *events: Event, messages: dict[str, int] | None = None) -> None:
        self.count(*events, messages=messages)
        self.worker.committed(0.01)

    def exposition(self) -> str:
        registry = CollectorRegistry()
        registry.register(SeriesCollector(self.metrics.series, "fx"))
        return generate_latest(registry).decode()

    def by(self, label: str, name: str, **having: str) -> dict[str, float]:
        return {
            sample.labels[label]: sample.value
            for family in text_string_to_metric_families(self.exposition())
            for sample in family.samples
            if sample.name == f"quote_streams_{name}" and having.items() <= sample.labels.items()
        }


@pytest.fixture
def process():
    return Process()


def test_nothing_counts_before_its_commit(process):
    process.count(event(EventType.QUOTED), messages={"S": 1})
    assert process.by("type", "events_total") == {}
    process.commit(event(EventType.QUOTED), messages={"S": 1})
    process.commit()
    assert process.by("type", "events_total") == {"QUOTED": 2}
    assert process.by("msg_type", "messages_total") == {"S": 2}


def test_aborted_work_counts_once_when_it_is_done_again(process):
    sequencer = process.metrics.sequencer()
    process.count(event(EventType.HIT))
    sequencer.count(5)
    process.worker.aborted()
    sequencer.aborted()
    process.commit(event(EventType.HIT))
    sequencer.count(5)
    sequencer.committed(0.01)
    assert process.by("type", "events_total") == {"HIT": 1}
    assert process.by("app_id", "sequenced_messages_total") == {"fx": 5}
    assert process.by("stage", "aborts_total") == {"worker": 1, "sequencer": 1}


def test_hold_times_of_fills_and_rejections_are_apart(process):
    process.commit(
        event(EventType.TRADED, hold_time_us=10_000),
        event(EventType.TRADE_REJECTED, hold_time_us=200_000),
        event(EventType.TRADED),
    )
    assert process.by("outcome", "hold_time_seconds_sum") == {"accepted": 0.01, "rejected": 0.2}
    buckets = process.by("le", "hold_time_seconds_bucket", outcome="accepted")
    assert (buckets["0.005"], buckets["0.01"], buckets["+Inf"]) == (0, 1, 1)


def test_a_reply_stamped_before_its_request_counts_as_immediate(process):
    process.commit(event(EventType.QUOTED, response_time_us=-5000))
    assert process.by("le", "response_time_seconds_bucket", outcome="quoted")["0.001"] == 1
    assert process.by("outcome", "response_time_seconds_sum")["quoted"] == 0


def test_a_dealers_answers_are_kept_apart_by_the_route_of_the_request(process):
    process.commit(
        *(event(EventType.REQUESTED, name, quoter=name) for name in ("BANK", "ECN", "ECN")),
        event(EventType.REQUEST_REJECTED, quoter="BANK", response_time_us=1),
        event(EventType.QUOTED, quoter="ECN", response_time_us=1),
        event(EventType.QUOTED, quoter="ECN"),
    )
    assert process.by("quoter", "requests_total") == {"BANK": 1, "ECN": 2}
    assert process.by("quoter", "quoted_requests_total", dealer="BANK") == {"ECN": 1}


def test_a_stale_hit_does_not_end_its_quote_again(process):
    process.commit(
        event(EventType.EXPIRED, quote_age_us=2_000_000),
        event(EventType.HIT, quote_age_us=3_000_000, flags=(Flag.STALE,)),
    )
    assert process.by("dealer", "stale_hits_total") == {"BANK": 1}
    assert process.by("dealer", "quote_life_seconds_sum") == {"BANK": 2}


def test_only_deadlines_can_be_late(process):
    process.commit(
        event(EventType.EXPIRED, reason=Reason.DEADLINE, late_us=50_000),
        event(EventType.EXPIRED, reason=Reason.REPORTED, msg_type="AI"),
    )
    assert process.by("app_id", "expiry_lateness_seconds_count") == {"fx": 1}


def test_evictions_start_at_zero(process):
    assert process.by("kind", "evictions_total")["hits"] == 0
    output = Output()
    output.evictions["hits"] = 2
    process.worker.count(output)
    process.commit()
    assert process.by("kind", "evictions_total")["hits"] == 2


def test_label_values_are_capped_and_no_count_is_lost(process):
    for first in (0, 500):
        names = [f"N{number}" for number in range(first, first + 500)]
        events = (event(EventType.QUOTED, name) for name in names)
        process.commit(*events, messages=dict.fromkeys(names, 1))
    for counts, cap in [
        (process.by("dealer", "events_total"), MAX_DEALERS),
        (process.by("msg_type", "messages_total"), MAX_MSG_TYPES),
    ]:
        assert (len(counts), counts[OTHER], sum(counts.values())) == (cap + 1, 1000 - cap, 1000)


def test_text_from_a_message_stays_one_printable_label(process):
    names = ['a"} 1\nfake{x="', "\x1b[2J\udcff", "L" * 5000]
    process.commit(*(event(EventType.QUOTED, name) for name in names))
    assert set(process.by("dealer", "events_total")) == {
        'a"} 1\ufffdfake{x="',
        "\ufffd[2J\ufffd",
        "L" * MAX_LENGTH,
    }


def test_the_lag_of_a_partition_goes_with_it(process):
    process.metrics.sequencer().lag({0: 9}, {0: 1.0})
    process.worker.lag({0: 5, 1: 7}, {0: 0.1, 1: 0.2})
    process.worker.lag({1: 3}, {1: 0.1})
    assert process.by("partition", "lag_records", stage="worker") == {"1": 3}
    assert process.by("partition", "lag_records", stage="sequencer") == {"0": 9}


def test_promtool_accepts_the_names(process):
    process.metrics.sequencer().lag({0: 1}, {0: 1.0})
    process.commit(event(EventType.QUOTED), messages={"S": 1})
    command = [require_tool("promtool"), "check", "metrics"]
    result = subprocess.run(command, input=process.exposition(), capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
