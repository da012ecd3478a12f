"""What real feeds do to time, played to the service on a real broker."""

import time
import uuid
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from random import Random
from typing import NamedTuple

import pytest

from streams.simulator.sessions import Draft, Sessions
from tests.kafka.app import PRODUCT, App, logged
from tests.kafka.messages import NOON, SECOND, now, stamp
from tests.replay.support import replay
from tests.replay.test_verify import WHOLE, equal_events
from tests.support.processes import Child

MILLISECOND = SECOND // 1000


class Record(NamedTuple):
    arrives: int
    draft: Draft
    partition: int
    timestamp: int | None


def dialogs(count, start, gap, bank="BANK", valid=3.0, hit=1.0):
    """Requests that are quoted, hit in time and filled. `gap`, `valid` and `hit` are seconds."""
    drafts = []
    for number in range(count):
        asked = start + round(number * gap * 1000) * MILLISECOND
        taken, until = asked + int(hit * SECOND), stamp(asked + int(valid * SECOND))
        order = f"11=C{number}|55=EUR/USD|54=1|"
        price = f"131=R{number}|117=Q{number}|55=EUR/USD|133=1.2|62={until}|"
        fill = f"{order}37=X{number}|17=E{number}|150=F|39=2|32=100|31=1.2|151=0|"
        drafts += [
            Draft(asked, "FUND", bank, "R", f"131=R{number}|146=1|55=EUR/USD|54=1|38=100|"),
            Draft(asked + 50 * MILLISECOND, bank, "FUND", "S", price),
            Draft(taken, "FUND", bank, "D", f"{order}117=Q{number}|38=100|40=D|44=1.2|"),
            Draft(taken + 50 * MILLISECOND, bank, "FUND", "8", fill),
        ]
    return sorted(drafts)


def heartbeat(moment):
    return Draft(moment, "OTHER", "ELSE", "0", "")


def write(app, records):
    """Each when it arrives, which for a backlog is at once."""
    producer, sessions = app.producer(linger_ms=0), Sessions()
    for arrives, draft, partition, timestamp in sorted(records, key=lambda record: record.arrives):
        time.sleep(max(0, arrives - now()) / SECOND)
        *_, sent = sessions.send(draft)  # without the Logons
        milliseconds = -1 if timestamp is None else timestamp // MILLISECOND
        producer.produce(app.raw, sent.data, None, partition, timestamp=milliseconds)
        producer.poll(0)
    assert producer.flush(60) == 0


def start(app):
    process = app.start("only")
    app.wait_for(lambda: logged(process, "running"), "a partition")
    if not app.keyed:
        app.wait_for(lambda: logged(process, "sequencer active"), "the sequencer")
    return process


def assert_all_traded(events, count, learning=0):
    """No trade is lost; and past the first `learning` dialogs, nothing expires or is flagged."""
    assert sum(event["type"] == "TRADED" for event in events) == count
    later = [one for one in events if int((one["quote_id"] or one["quote_req_id"])[1:]) >= learning]
    assert [one for one in later if "EXPIRED" in one["type"] or one["flags"]] == []


def with_one_stray(bank, began, timestamp):
    """One unrelated heartbeat has this timestamp."""
    drafts = dialogs(200, began, 1, bank)
    records = [Record(one.time, one, int(one.sender == "FUND"), one.time) for one in drafts]
    return [*records, Record(drafts[40].time, heartbeat(drafts[40].time), 1, timestamp)]


def with_no_key(bank, began):
    """The bank cancels everything and quotes again within a millisecond, on any partition."""
    pick = Random(1).randrange
    for number in range(100):
        moment = began + number * SECOND
        price = f"117=Q{number}|55=EUR/USD|133=1.2|62={stamp(moment + 5 * SECOND)}|"
        order = f"11=C{number}|117=Q{number}|55=EUR/USD|54=1|38=100|40=D|"
        for draft in (
            Draft(moment, bank, "FUND", "Z", f"117=X{number}|298=4|"),
            Draft(moment, bank, "FUND", "S", price),
            Draft(moment + SECOND // 2, "FUND", bank, "D", order),
        ):
            yield Record(draft.time, draft, pick(6), draft.time)


def test_a_backlog_with_a_stray_timestamp_a_missing_one_and_a_producer_with_no_key(app):
    app.create_raw(6)
    stray = with_one_stray("STRAY", NOON, NOON + 1800 * SECOND)
    missing = with_one_stray("MISSING", NOON + 300 * SECOND, None)
    write(app, [*stray, *missing, *with_no_key("SPREAD", NOON + 600 * SECOND)])
    process = start(app)
    app.wait_until_drained()
    events = app.events()

    for bank in ("STRAY", "MISSING"):
        assert_all_traded([event for event in events if event["quoter"] == bank], 200)
    hits = [event for event in events if (event["quoter"], event["type"]) == ("SPREAD", "HIT")]
    assert [hit["flags"] for hit in hits] == [[]] * 100
    assert {line["session"] for line in logged(process, "stray timestamps")} == {"OTHER>ELSE"}
    assert "Stray stamps 2 from OTHER>ELSE" in replay(app, "--from", "earliest").err


def fast_host(app, began):
    """One producer's clock is 10 s fast, and the service is down for 12 s."""
    records = [
        Record(one.time, one, int(is_fast), one.time + 10 * SECOND * is_fast)
        for one in dialogs(120, began, 0.2)
        for is_fast in [one.sender == "FUND"]
    ]
    with ThreadPoolExecutor(1) as pool:
        writing = pool.submit(write, app, records)
        time.sleep(4 + (began - now()) / SECOND)
        app.stop()
        time.sleep(12)
        start(app)
        writing.result()


def slow_host(app, began):
    """The busy producer's clock is 10 s slow, and a right one sends a heartbeat now and then."""
    beats = [heartbeat(began + seconds * SECOND) for seconds in (3, 11, 19)]
    busy = dialogs(400, began, 0.05, hit=2)
    records = [Record(one.time, one, 0, one.time - 10 * SECOND) for one in busy]
    write(app, records + [Record(one.time, one, 1, one.time) for one in beats])


def batching_shipper(app, began):
    """The whole log is flushed every 5 s."""
    drafts = dialogs(150, began, 0.2, valid=2, hit=1.5)
    flushes = [one.time + (began - one.time - 1) % (5 * SECOND) + 1 for one in drafts]
    write(app, [Record(at, one, 0, at) for at, one in zip(flushes, drafts, strict=True)])


def late_direction(app, began):
    """All that the fund sends arrives 6 s late."""
    drafts = dialogs(150, began, 0.2)
    arrivals = [(one.time + 6 * SECOND * (one.sender == "FUND"), one) for one in drafts]
    write(app, [Record(at, one, int(one.sender == "FUND"), at) for at, one in arrivals])


# The dialogs, how many of them may pass before a delay is learned, and what the log must say.
LIVE = {
    fast_host: (120, 0, "producer's clock is wrong", "FUND>BANK"),
    slow_host: (400, 0, "producer's clock is wrong", "BANK>FUND"),
    batching_shipper: (150, 50, "session is late", "BANK>FUND"),
    late_direction: (150, 60, "session is late", "FUND>BANK"),
}


@pytest.fixture(scope="module")
def played(broker, tmp_path_factory):
    """They run in real time and are mostly idle, so all run at once, each with its own service."""

    def play(scenario, app):
        scenario(app, began)
        time.sleep(5)  # for a false expiry to show, and for what is queued
        app.wait_until_drained()
        return app

    with ExitStack() as stack:
        folder, apps = tmp_path_factory.mktemp("live"), {}
        for scenario in LIVE:
            app = stack.enter_context(App(broker, f"test-{uuid.uuid4().hex[:8]}", folder))
            app.create_raw(2)
            start(app)
            apps[scenario] = app
        began = now() + 2 * SECOND
        with ThreadPoolExecutor(len(LIVE)) as pool:
            plays = {scenario: pool.submit(play, scenario, app) for scenario, app in apps.items()}
        yield plays


@pytest.mark.chaos
@pytest.mark.parametrize("scenario", LIVE, ids=lambda scenario: scenario.__name__)
def test_every_dialog_trades_and_the_log_names_the_session(played, scenario):
    app = played[scenario].result()
    count, learning, warning, session = LIVE[scenario]

    def all_trades_are_out():
        return Counter(event["type"] for event in app.events())["TRADED"] >= count

    app.wait_for(all_trades_are_out, f"{count} trades", 20)
    assert_all_traded(app.events(), count, learning)
    assert session in {line["session"] for line in logged(app.processes[0], warning)}


@pytest.mark.chaos
def test_verify_finds_no_difference_from_a_disturbed_live_run_with_a_crash(either_app):
    """With `keyed_by_link` nothing records what was made of a wrong timestamp, so none is."""
    app = either_app
    app.create_raw(3)
    first = start(app)
    flags = "--count 1500 --rate 60 --clients 2 --delay 6 --batch 4"
    flags += "" if app.keyed else " --clock-error 20 --strays 0.02"
    command = [*PRODUCT, "simulate", "--live", "--config", app.config, *flags.split()]
    with Child(command, app.folder / "simulate.log") as simulation:
        app.wait_for_events(400)
        first.kill()
        time.sleep(3)
        start(app)
        assert simulation.process.wait(120) == 0, simulation.output()
    app.wait_until_drained()
    app.stop()

    assert logged(first, "session is late")
    assert bool(logged(first, "producer's clock is wrong")) != app.keyed
    assert equal_events(replay(app, *WHOLE)) > 1500
