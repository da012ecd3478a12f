"""The by-link and changelog records, and resuming from the middle of a record. No broker."""

import gzip
from pathlib import Path

import pytest
from confluent_kafka import Message, murmur2

from streams.fix.framing.frames import split
from streams.fix.framing.wire import TRAILER_SIZE
from streams.fix.source import Source
from streams.kafka.client.outlet import Outlet
from streams.kafka.log.batches import Batch
from streams.kafka.log.by_link import BadByLinkRecord, read_items
from streams.kafka.log.checkpoint import Checkpoint, decode_checkpoint
from streams.kafka.log.clock import LogClock
from streams.kafka.log.merge import Merge
from streams.kafka.sequencer.router import Router
from streams.kafka.worker.changelog import Changelog
from streams.kafka.worker.inbox import ByLinkInbox, RawInbox
from streams.kafka.worker.journal import Early, Journal
from streams.kafka.worker.task import ITEMS_PER_TURN, Task
from streams.pipeline import Pipeline
from streams.settings import load_settings
from streams.settings.build import build_blueprint
from tests.kafka.messages import NOON, SECOND, batch, fix, quote

SAMPLE = Path(__file__).with_name("by-link-format-1.bin")
LATER = NOON + 1000 * SECOND


@pytest.fixture(scope="module")
def blueprint():
    return build_blueprint(load_settings())


def outlet_into(sent: list[tuple[bytes | None, bytes | None]]) -> Outlet:
    return Outlet(lambda _, value, key, __: sent.append((key, value)), lambda: None, lambda: None)


def merged(blueprint, records: list[tuple[int, bytes]]) -> Merge:
    merge = Merge({4: 70}, LogClock(LATER), blueprint.data_tags)
    merge.add(batch(4, 70, records, "fix.raw"), LATER)
    return merge


def router_into(sent: list, blueprint, max_bytes: int = 1 << 20) -> Router:
    return Router(
        blueprint,
        outlet_into(sent),
        murmur2,
        raw_topic="fix.raw",
        topic="by-link",
        partitions=1,
        max_bytes=max_bytes,
    )


def sequenced(blueprint, records: list[tuple[int, bytes]], max_bytes: int = 1 << 20) -> list[bytes]:
    sent = []
    merge, router = merged(blueprint, records), router_into(sent, blueprint, max_bytes)
    router.route(merge)
    router.tick(merge.clock.log_time)
    return [value for _, value in sent]


def by_link_task(blueprint, values: list[bytes], pipeline: Pipeline) -> Task:
    inbox = ByLinkInbox("by-link", 0, blueprint.data_tags, 0)
    inbox.add(batch(0, 0, [(LATER, value) for value in values]), LATER)
    return Task(inbox, pipeline, Journal(Early(), blueprint.data_tags))


def test_the_committed_sample_of_format_1_still_opens(blueprint):
    """Never regenerate this file: running services have such records waiting on their topics."""
    items = read_items(SAMPLE.read_bytes(), blueprint.data_tags)
    assert [item.log_time - NOON for item in items] == [0, 0, 0, SECOND, SECOND, 61 * SECOND]
    assert [str(item.source) for item in items[:2]] == ["fix.raw[4]@70", "fix.raw[4]@71"]
    assert items[4].received == NOON

    output = by_link_task(blueprint, [SAMPLE.read_bytes()], Pipeline(blueprint)).run()
    assert [(event.type, event.quote_id) for event in output.events] == [
        ("QUOTED", "Q1"),
        ("QUOTED", "Q2"),
        ("HIT", "Q1"),
        ("EXPIRED", "Q2"),
    ]
    assert [letter.reason for letter in output.dead_letters] == ["OVER_LIMIT"]
    assert output.skipped == 1


def test_a_turn_of_the_sequencer_is_bounded_by_what_records_unpack_to(blueprint):
    packed = gzip.compress(quote(NOON, "Q1", 5, more="58=" + "x" * 500_000))
    router = router_into([], blueprint)
    assert router.route(merged(blueprint, [(NOON, packed)] * 100)) < 10
    assert router.busy


def test_a_by_link_record_cut_short_is_unreadable(blueprint):
    for value in (b"", SAMPLE.read_bytes()[:40], b"\x01\x00\x09\x00\x00\x00\x00"):
        with pytest.raises(BadByLinkRecord):
            read_items(value, blueprint.data_tags)


def test_by_link_records_stay_within_the_topics_limit(blueprint):
    messages = [quote(NOON, f"Q{size}", 5, more="58=" + "x" * size) for size in range(1, 9000, 237)]
    values = sequenced(blueprint, [(NOON, message) for message in messages], max_bytes=8000)
    assert max(map(len, values)) <= 8000
    items = [item for value in values for item in read_items(value, blueprint.data_tags)][:-1]
    assert [item.cut_from or len(item.frame.original) for item in items] == [*map(len, messages)]


@pytest.mark.parametrize(
    "secret", ["554=hunter2", "925=a", "1401=7|1402=hunter2", "58=554=hunter2"]
)
@pytest.mark.parametrize("ending", [None, b"10=000\x01", b"10=x\x01", b""])
def test_a_masked_message_gives_the_same_output_through_the_sequencer(blueprint, secret, ending):
    message = quote(NOON, "Q1", 5, more=secret)
    if ending is not None:
        message = message[:-TRAILER_SIZE] + ending
    values = sequenced(blueprint, [(NOON, message)])
    through = by_link_task(blueprint, values, Pipeline(blueprint)).run()

    pipeline = Pipeline(blueprint)
    pipeline.process(split(message, blueprint.data_tags)[0], Source("fix.raw", 4, 70), NOON, NOON)
    direct = pipeline.take()
    assert through.events[0].event_id == direct.events[0].event_id
    assert through.records[0].value == direct.records[0].value
    assert b"hunter2" not in b"".join(values) + direct.records[0].value


def test_a_task_resumes_inside_a_record(blueprint):
    count = ITEMS_PER_TURN + 5
    record = batch(0, 9, [(NOON, b"".join(fix(NOON, "A>B", "0") for _ in range(count)))])

    def task_from(checkpoint: Checkpoint) -> Task:
        inbox = RawInbox("raw", 0, blueprint.data_tags, checkpoint.offset, checkpoint.clock)
        return Task(
            inbox, Pipeline(blueprint), Journal(Early(), blueprint.data_tags), checkpoint.items_done
        )

    first = task_from(Checkpoint(9, clock=LogClock(LATER)))
    first.inbox.add(record, LATER)
    assert first.run().skipped == ITEMS_PER_TURN and first.busy
    offset, items_done = first.position()
    stored = Checkpoint(offset, 1, items_done, first.inbox.clock).metadata()

    second = task_from(decode_checkpoint(offset, stored))
    second.run()
    assert second.position() == (9, ITEMS_PER_TURN)
    second.inbox.add(record, LATER)
    assert second.run().skipped == 5
    assert second.position() == (10, None)


def test_state_too_large_for_the_changelog_is_stored_in_parts_and_removed(blueprint):
    log = []

    def restore_and_process(moment: int, message: bytes) -> list:
        pipeline = Pipeline(blueprint)
        changelog = Changelog("changelog", 0, pipeline, 1000, 0)
        stored = Batch("changelog", 0)
        stored.records.extend(Message(key=key, value=value) for key, value in log)
        changelog.load(stored)
        changelog.join_parts()
        pipeline.loaded()
        output = by_link_task(blueprint, sequenced(blueprint, [(moment, message)]), pipeline).run()
        changelog.write(outlet_into(log), Journal(Early(), blueprint.data_tags), must_save=True)
        return [(event.type, event.flags) for event in output.events]

    def parts() -> list[bytes]:
        return [key for key, value in dict(log).items() if value and key.startswith(b"\x00part")]

    restore_and_process(NOON, fix(NOON, "FUND>BANK", "AJ", "117=Q1|694=1|58=" + "x" * 5000))
    assert parts()  # of the hit, which waits for its quote
    assert restore_and_process(NOON, quote(NOON, "Q1", 600))[1] == ("HIT", ())
    assert not parts()
    assert max(len(key) + len(value or b"") for key, value in log) <= 1000
