"""Wrong clocks and late messages, on simulated traffic, against the undisturbed run."""

import functools
import re
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from random import Random

import pytest

import streams
from streams.fix.framing.wire import TRAILER_SIZE, with_envelope
from streams.simulator import DEFAULT_START, simulate
from streams.simulator.sessions import Sent
from streams.simulator.shipping import Shipping
from tests.kafka.messages import SECOND, stamp
from tests.time.topic import Service

BEGAN = datetime.fromtimestamp(DEFAULT_START // SECOND, UTC)
_STAMP = re.compile(rb"(?<==)\d{8}-\d\d:\d\d:\d\d\.\d+(?=\x01)")


@functools.cache
def traffic(seed, seconds):
    return list(simulate(seed, rate=12, seconds=seconds, clients=1))


def through_kafka(sent, shipping, partitions, is_backlog=False):
    """Each session goes to a partition at random, or with an odd seed each message does."""
    service, pick = Service(partitions, DEFAULT_START), Random(shipping.seed).randrange
    partition_of = functools.cache(lambda *session: pick(partitions))
    for arrives, timestamp, one in shipping.ship(sent):
        if not is_backlog:
            service.run_until(arrives)
        partition = pick(partitions) if shipping.seed % 2 else partition_of(one.sender, one.target)
        service.write(partition, timestamp, one.data)
    if is_backlog:
        service.restart_at(arrives + 3600 * SECOND)
    service.run_until(max(arrives, service.now) + 2 * SECOND)
    return service.events(flush=True)


@functools.cache
def undisturbed(seed):
    return through_kafka(traffic(seed, 300), Shipping(), 1)


def told(events, since=BEGAN):
    """What the events say, of the dialogs that began after `since`."""
    old = {event["quote_req_id"] for event in events if event["time"] < since} - {None}
    return {
        event["event_id"]: event | {"source": None}
        for event in events
        if event["time"] >= since and event["quote_req_id"] not in old
    }


def trades(events):
    return sorted((e["cl_ord_id"] or "", e["quantity"]) for e in events if e["type"] == "TRADED")


@pytest.mark.parametrize("is_backlog", [False, True], ids=["live", "backlog"])
@pytest.mark.parametrize("seed", range(1, 5))
def test_no_trade_is_lost_and_once_delays_are_seen_nothing_differs(seed, is_backlog):
    sent = traffic(seed, 300)
    shipping = Shipping(seed, delay=8 * seed, flush=3 * seed, clock=5 * seed, strays=0.01)
    disturbed = through_kafka(sent, shipping, 1 + seed, is_backlog)
    assert trades(disturbed) == trades(undisturbed(seed)) != []
    if is_backlog:  # only live records show how far off a producer's clock is
        disturbed = through_kafka(sent, replace(shipping, clock=0), 1 + seed, is_backlog)
    seen = BEGAN + timedelta(seconds=150)
    assert told(disturbed, seen) == told(undisturbed(seed), seen) != {}


def with_clock_off(sent, error):
    def shift(found):
        moment = datetime.strptime(found[0].decode(), "%Y%m%d-%H:%M:%S.%f").replace(tzinfo=UTC)
        return stamp(round(moment.timestamp() * 1000) * 1000 + error).encode()

    begin, _, body = sent.data[:-TRAILER_SIZE].split(b"\x01", 2)
    return Sent(*sent[:3], with_envelope(begin[2:], _STAMP.sub(shift, body)))


@pytest.mark.parametrize("medium", ["file", "two files", "kafka"])
@pytest.mark.parametrize("seconds", [-3600, -40, -3, 3, 40, 3600])
def test_one_links_clocks_change_no_event_on_another(seconds, medium, tmp_path):
    sent, pick = traffic(1, 60), Random(seconds).choice
    wrong = {*pick(sent)[1:3]}
    skewed = pick([wrong, {min(wrong)}, {max(wrong)}])

    def events_of_the_others(messages):
        if medium == "kafka":
            events = through_kafka(messages, Shipping(2), 3)
        else:
            logs = {}
            for one in messages:
                is_apart = medium == "two files" and {one.sender, one.target} == wrong
                logs.setdefault(tmp_path / f"{is_apart}.log", []).append(one.data)
            for log, lines in logs.items():
                log.write_bytes(b"\n".join(lines))
            events = streams.events(*logs, flush=True)
        return told([event for event in events if {event["requester"], event["quoter"]} != wrong])

    disturbed = [
        with_clock_off(one, seconds * SECOND)
        if {one.sender, one.target} == wrong and one.sender in skewed
        else one
        for one in sent
    ]
    assert events_of_the_others(disturbed) == events_of_the_others(sent) != {}
