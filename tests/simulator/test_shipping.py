"""The flags that put simulated traffic out of step."""

from itertools import islice

import pytest
from confluent_kafka import Consumer, TopicPartition

from streams.fix.framing.header import read_header
from streams.fix.framing.wire import has_right_checksum
from streams.fix.values import ABSENT
from streams.simulator import simulate
from streams.simulator.shipping import Shipping
from tests.cli.command import run
from tests.fix.forms import DATA_TAGS
from tests.support.product import quote_streams, variables

PLAIN = list(islice(simulate(1, rate=100), 1000))


def logged(tmp_path, *flags):
    run("simulate", "--count", "1000", "--output", tmp_path / "fix.log", *flags)
    return (tmp_path / "fix.log").read_bytes().splitlines()


def in_sessions(lines):
    """A stable sort, so each session stays in the order that it had."""
    headers = [read_header(line, DATA_TAGS) for line in lines]
    return sorted(headers, key=lambda header: (header.sender, header.target))


def errors(lines):
    assert all(map(has_right_checksum, lines))
    pairs = zip(in_sessions(lines), in_sessions(sent.data for sent in PLAIN), strict=True)
    return [
        (one.sender, None if one.sending_time == ABSENT else one.sending_time - plain.sending_time)
        for one, plain in pairs
    ]


def test_with_no_flags_the_traffic_is_untouched(tmp_path):
    assert logged(tmp_path) == [sent.data for sent in PLAIN]


@pytest.mark.parametrize("flag", ["--delay", "--batch"])
def test_late_sessions_keep_their_own_order_and_their_bytes(tmp_path, flag):
    lines, plain = logged(tmp_path, flag, "5"), [sent.data for sent in PLAIN]
    assert lines != plain
    assert sorted(lines) == sorted(plain)
    assert {error for _, error in errors(lines)} == {0}


def test_each_firm_keeps_one_skew(tmp_path):
    skews = set(errors(logged(tmp_path, "--skew", "20")))
    assert skews == {(sent.sender, Shipping(skew=20).skew_of(sent.sender)) for sent in PLAIN}
    assert len({skew for _, skew in skews}) > 3


def test_in_a_file_the_strays_are_sending_times(tmp_path):
    strays = [error for _, error in errors(logged(tmp_path, "--strays", "0.05")) if error != 0]
    assert 25 < len(strays) < 75
    assert {None, 1_800_000_000} <= set(strays)


def test_what_only_kafka_has_needs_live():
    assert quote_streams("simulate", "--clock-error", "5", env={}).returncode == 2


def test_live_records_get_the_wrong_timestamps_and_no_key(broker, app_id):
    raw = broker.create_topic(f"{app_id}-raw")
    env = variables(bootstrap_servers=broker.bootstrap_servers, input_topic=raw)
    flags = "--count 200 --rate 1000 --clock-error 60 --strays 0.1 --no-key"
    assert quote_streams("simulate", "--live", *flags.split(), env=env).returncode == 0
    with Consumer({"bootstrap.servers": broker.bootstrap_servers, "group.id": app_id}) as consumer:
        consumer.assign([TopicPartition(raw, 0, 0)])
        records = consumer.consume(200, 60)
    steady, shipping = 0, Shipping(clock=60)
    for record in records:
        header = read_header(record.value(), DATA_TAGS)
        error = record.timestamp()[1] * 1000 - header.sending_time
        steady += error == shipping.clock_of(header.sender)
    assert 140 < steady < 195
    assert -1 in {record.timestamp()[1] for record in records}
    assert {record.key() for record in records} == {None}
