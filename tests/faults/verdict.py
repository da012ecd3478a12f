"""Compares what a disturbed service committed with one undisturbed pass over the same records.

Records are compared byte for byte, `event_id` and `source` included, and each link's in order.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator

from streams.fix.framing.frames import split
from streams.fix.source import Source
from streams.pipeline import Blueprint, Output, Pipeline
from tests.faults.traffic import PASSWORD
from tests.kafka.app import App

Written = tuple[str, bytes | None, bytes]  # topic, key, value


class NotExactlyOnce(AssertionError):
    def __init__(self, lost: Counter[str], extra: Counter[str]) -> None:
        super().__init__(f"lost: {dict(lost)}; doubled or wrong: {dict(extra)}")
        self.lost = lost
        self.extra = extra


def assert_exactly_once(app: App) -> Counter[str]:
    """Let the service finish, stop it, and judge it. Returns the records compared, by topic."""
    app.wait_until_drained()
    app.stop()
    names, blueprint = app.names, app.blueprint()
    topics = names.outputs(blueprint.catalog.names.values())
    expected = _latest_outcomes(app, list(_undisturbed(app, blueprint)))
    actual = _latest_outcomes(app, [(r.topic(), r.key(), r.value()) for r in app.read(*topics)])

    lost, extra = Counter(expected) - Counter(actual), Counter(actual) - Counter(expected)
    if lost or extra:
        raise NotExactlyOnce(_by_topic(lost.elements()), _by_topic(extra.elements()))
    assert _by_link(app, actual) == _by_link(app, expected), "a link's records changed order"
    compared = _by_topic(actual)
    for topic in (names.lifecycle, names.expiry, names.dead_letter, names.decoded("Quote")):
        assert compared[topic], f"the traffic put nothing on {topic}"
    stored = app.read(names.changelog, names.by_link, isolation="read_uncommitted")
    assert not any(PASSWORD in (record.value() or b"") for record in stored)
    return compared


def _undisturbed(app: App, blueprint: Blueprint) -> Iterator[Written]:
    pipeline = Pipeline(blueprint, durable=False)
    for record in sorted(app.read(app.raw), key=lambda record: record.timestamp()[1]):
        source = Source(app.raw, record.partition(), record.offset())
        moment = record.timestamp()[1] * 1000
        for frame in split(record.value(), blueprint.data_tags):
            while not pipeline.process(frame, source, moment, moment):
                yield from _written(app, blueprint, pipeline.take())
    yield from _written(app, blueprint, pipeline.take())


def _written(app: App, blueprint: Blueprint, output: Output) -> Iterator[Written]:
    names = app.names
    for record in output.records:
        yield names.decoded(record.name), record.key, record.value
    for event in output.events:
        value = event.to_avro(blueprint.prefix("LifecycleEvent"), 1)
        yield names.lifecycle, event.key, value
        if event.is_expiry():
            yield names.expiry, event.key, value
    for outcome in output.outcomes:
        yield (
            names.outcomes,
            outcome.outcome_id.encode(),
            outcome.to_avro(blueprint.prefix("Outcome"), 1),
        )
    for letter in output.dead_letters:
        value = letter.to_avro_within(blueprint.prefix("DeadLetter"), 1 << 20)
        yield names.dead_letter, letter.key or None, value


def _latest_outcomes(app: App, records: list[Written]) -> list[Written]:
    """The outcomes topic is compacted: only the last record of a key is promised."""
    latest = {record[1]: record for record in records if record[0] == app.names.outcomes}
    return [record for record in records if record[0] != app.names.outcomes] + [*latest.values()]


def _by_topic(records) -> Counter[str]:
    return Counter(topic for topic, _, _ in records)


def _by_link(app: App, records: list[Written]) -> dict[tuple, list[bytes]]:
    links = defaultdict(list)
    for topic, key, value in records:
        if topic != app.names.dead_letter:
            links[topic, key].append(value)
    return links
