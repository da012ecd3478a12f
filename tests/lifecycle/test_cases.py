"""Each rule on a small dialog, and what must hold for all of them."""

import io
import json

import fastavro
import pytest

from streams.avro.reader import to_json
from streams.records.declared import EVENT, OUTCOME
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
            assert event.to_avro(b"", 1) == written(EVENT.schema(), EVENT.as_dict(event))
            assert json.loads(event.to_json()) == json.loads(to_json(EVENT.as_dict(event)))
        for outcome in output.outcomes:
            assert outcome.to_avro(b"", 1) == written(OUTCOME.schema(), OUTCOME.as_dict(outcome))


def written(schema, record):
    out = io.BytesIO()
    fastavro.schemaless_writer(out, schema, record)
    return out.getvalue()
