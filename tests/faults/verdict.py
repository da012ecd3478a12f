"""Compares what a disturbed service committed with one undisturbed pass over the same records.

Records are compared byte for byte, `event_id` and `source` included, and each link's in order.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

from confluent_kafka import Message

from streams.fix.framing.frames import split
from streams.fix.source import Source
from streams.fix.values import ABSENT
from streams.kafka.log.by_link import read_items
from streams.pipeline import Blueprint, Output, Pipeline
from tests.faults.traffic import PASSWORD
from tests.kafka.app import App

Written = tuple[str, bytes | None, bytes]  # topic, key, value
Timed = tuple[Message, int, int]  # a raw record, its log time, and when it was received


class NotExactlyOnce(AssertionError):
    def __init__(self, lost: Counter[str], extra: Counter[str]) -> None:
        super().__init__(f"lost: {dict(lost)}; doubled or wrong: {dict(extra)}")
        self.lost = lost
        self.extra = extra


def assert_exactly_once(app: App, as_sequenced: bool = False) -> Counter[str]:
    """Let the service finish, stop it, and judge it. Returns the records compared, by topic.

    Wrong timestamps give no one right order, so `as_sequenced` takes the one that by-link recorded.
    """
    app.wait_until_drained()
    app.stop()
    names, blueprint = app.names, app.blueprint()
    topics = names.outputs(blueprint.catalog.names.values())
    log = sequenced_log(app, blueprint) if as_sequenced else _by_timestamp(app)
    outputs = _undisturbed(app, blueprint, log)
    expected = _compacted(app, [it for one in outputs for it in _written(app, blueprint, one)])
    actual = _compacted(app, [(r.topic(), r.key(), r.value()) for r in app.read(*topics)])

    lost, extra = Counter(expected) - Counter(actual), Counter(actual) - Counter(expected)
    if lost or extra:
        raise NotExactlyOnce(_by_topic(lost.elements()), _by_topic(extra.elements()))
    assert _by_link(app, actual) == _by_link(app, expected), "a link's records changed order"
    compared = _by_topic(actual)
    for topic in (
        names.lifecycle,
        names.expiry,
        names.trades,
        names.dead_letter,
        names.decoded("Quote"),
    ):
        assert compared[topic], f"the traffic put nothing on {topic}"
    stored = app.read(names.changelog, names.by_link, isolation="read_uncommitted")
    assert not any(PASSWORD in (record.value() or b"") for record in stored)
    return compared


def assert_no_trade_lost(app: App) -> int:
    """Against the same messages, had each arrived when it was sent. Returns how many there are."""
    blueprint = app.blueprint()
    tags, log = blueprint.data_tags, []
    for record in app.read(app.raw):
        sent = split(record.value(), tags)[0].header(tags).sending_time
        if sent != ABSENT:
            log.append((record, sent, sent))
    outputs = _undisturbed(app, blueprint, sorted(log, key=lambda timed: timed[1]))
    events = [event for output in outputs for event in output.events]
    expected = Counter(event.cl_ord_id for event in events if event.type == "TRADED")
    actual = Counter(event["cl_ord_id"] for event in app.events() if event["type"] == "TRADED")
    assert actual == expected, f"lost: {expected - actual}; extra: {actual - expected}"
    assert expected, "the traffic had no trades"
    return expected.total()


def _by_timestamp(app: App) -> list[Timed]:
    stamped = [(record, record.timestamp()[1] * 1000) for record in app.read(app.raw)]
    return [(record, at, at) for record, at in sorted(stamped, key=lambda pair: pair[1])]


def sequenced_log(app: App, blueprint: Blueprint) -> list[Timed]:
    """Only the order and the times are taken on trust: the records are the raw topic's own."""
    raw = {(record.partition(), record.offset()): record for record in app.read(app.raw)}
    frames = {at: len(split(record.value(), blueprint.data_tags)) for at, record in raw.items()}
    log, sequenced, last = [], Counter(), {}
    for carrier in app.read(app.names.by_link):
        for item in read_items(carrier.value(), blueprint.data_tags):
            assert item.log_time >= last.get(carrier.partition(), ABSENT), "log time went back"
            last[carrier.partition()] = item.log_time
            if item.frame is not None:
                partition, offset = item.source.partition, item.source.position
                way = partition, carrier.partition()
                sequenced[partition, offset] += 1
                is_new = sequenced[partition, offset] <= frames[partition, offset]
                is_in_order = offset >= last.get(way, -1)
                assert is_new and is_in_order, f"{item.source} is doubled or out of order"
                last[way] = offset
                if sequenced[partition, offset] == 1:
                    log.append((raw[partition, offset], item.log_time, item.received))
    assert sequenced == Counter(frames), "by-link does not hold each raw message once"
    return sorted(log, key=lambda timed: timed[1])


def _undisturbed(app: App, blueprint: Blueprint, log: Iterable[Timed]) -> Iterator[Output]:
    pipeline = Pipeline(blueprint, durable=False)
    for record, log_time, received in log:
        source = Source(app.raw, record.partition(), record.offset())
        for frame in split(record.value(), blueprint.data_tags):
            while not pipeline.process(frame, source, log_time, received):
                yield pipeline.take()
    yield pipeline.take()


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
    for trade in output.trades:
        yield names.trades, trade.trade_id.encode(), trade.to_avro(blueprint.prefix("Trade"), 1)
    for letter in output.dead_letters:
        value = letter.to_avro_within(blueprint.prefix("DeadLetter"), 1 << 20)
        yield names.dead_letter, letter.key or None, value


def _compacted(app: App, records: list[Written]) -> list[Written]:
    """Of outcomes and trades, only the last record of a key is promised."""
    latest = {record[:2]: record for record in records if record[0] in app.names.revised}
    return [record for record in records if record[0] not in app.names.revised] + [*latest.values()]


def _by_topic(records) -> Counter[str]:
    return Counter(topic for topic, _, _ in records)


def _by_link(app: App, records: list[Written]) -> dict[tuple, list[bytes]]:
    links = defaultdict(list)
    for topic, key, value in records:
        if topic != app.names.dead_letter:
            links[topic, key].append(value)
    return links
