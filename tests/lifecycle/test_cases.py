"""Each rule on a small dialog, and what must hold for all of them."""

import io
import json

import fastavro
import pytest

from streams.avro.reader import to_json
from streams.records.event_json import event_json
from streams.records.event_record import EVENT_SCHEMA, encode_event, event_dict
from streams.records.outcome_record import OUTCOME_SCHEMA, encode_outcome, outcome_dict
from tests.lifecycle.dialog import Run, assert_events, play, read_cases

pytestmark = pytest.mark.parametrize("case", read_cases(), ids=lambda case: case.name)


def test_gives_its_events(case):
    events = play(case).events
    assert_events(events, case.expected)
    assert len({event["event_id"] for event in events}) == len(events)


def test_a_restart_after_each_message_changes_nothing(case):
    steady, restarted = play(case), play(case, after_each=Run.restart)
    assert restarted.events == steady.events
    assert restarted.outcomes == steady.outcomes


def test_records_are_what_fastavro_writes(case):
    for output in play(case).outputs:
        for event in output.events:
            assert encode_event(event, b"") == written(EVENT_SCHEMA, event_dict(event))
            assert json.loads(event_json(event)) == json.loads(to_json(event_dict(event)))
        for outcome in output.outcomes:
            assert encode_outcome(outcome, b"") == written(OUTCOME_SCHEMA, outcome_dict(outcome))


def written(schema, record):
    out = io.BytesIO()
    fastavro.schemaless_writer(out, schema, record)
    return out.getvalue()
