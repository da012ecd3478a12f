"""Each rule on a small dialog, and what must hold for all of them."""

import io

import fastavro
import pytest

from streams.avro.reader import to_json
from streams.records.declared import EVENT, OUTCOME, TRADE
from tests.lifecycle.dialog import Run, assert_among, assert_events, play, read_cases

pytestmark = pytest.mark.parametrize("case", read_cases(), ids=lambda case: case.name)


def test_gives_its_events(case):
    events = play(case).events
    if case.expected or not (case.some or case.outcomes or case.trades):
        assert_events(events, case.expected)
    assert_among(events, case.some)
    if case.outcomes:
        assert_among(play(case, final_outcomes=True).outcomes, case.outcomes, are_all=True)
    if case.trades:
        assert_among(play(case, final_outcomes=True).trades, case.trades, are_all=True)
    assert len({event["event_id"] for event in events}) == len(events)


def test_a_restart_after_each_message_changes_nothing(case):
    steady, restarted = play(case), play(case, after_each=Run.restart)
    assert restarted.events == steady.events
    assert restarted.outcomes == steady.outcomes
    assert restarted.trades == steady.trades


def test_records_are_what_fastavro_writes(case):
    for output in play(case).outputs:
        for declared, records in (
            (EVENT, output.events),
            (OUTCOME, output.outcomes),
            (TRADE, output.trades),
        ):
            for record in records:
                plain = declared.as_dict(record)
                assert record.to_json() == to_json(plain)
                for version in (1, 2):
                    assert record.to_avro(b"", version) == written(declared.schema(version), plain)


def written(schema, record):
    out = io.BytesIO()
    fastavro.schemaless_writer(out, schema, record)
    return out.getvalue()
