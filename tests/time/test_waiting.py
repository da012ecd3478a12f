"""How long the service waits, what it holds meanwhile, and what it says of that."""

import pytest

from tests.kafka.messages import NOON, SECOND, fix, hit, quote
from tests.lifecycle.dialog import play
from tests.time.topic import LOOK, Service


def send(service, moment, data, partition=0, clock=0):
    service.run_until(moment)
    service.write(partition, moment + clock, data)


def expiry_delay(service, moment, name):
    """From the deadline of a quote that nobody answers, to its event."""
    send(service, moment, quote(moment, name, 1))
    service.run_until(moment + 60 * SECOND)
    (expired,) = (e for e in service.events() if (e["type"], e["quote_id"]) == ("EXPIRED", name))
    return (service.published_at[expired["event_id"]] - moment - SECOND) / SECOND


def test_an_expiry_waits_for_the_usual_delay_until_that_has_passed_off():
    service = Service(1, NOON)
    send(service, NOON + SECOND, fix(NOON + SECOND, "FUND>BANK", "0"))
    assert 1 <= expiry_delay(service, NOON + 2 * SECOND, "prompt") <= 1.5

    late = NOON + 100 * SECOND
    send(service, late, fix(late - 8 * SECOND, "FUND>BANK", "0"))
    assert 9 <= expiry_delay(service, late, "wary") <= 11.5
    timings = {one.sender: one.delay / SECOND for one in service.outputs[-1].timings}
    assert timings == {"BANK": 0, "FUND": pytest.approx(8, abs=0.3)}

    for moment in range(NOON + 200 * SECOND, NOON + 800 * SECOND, 10 * SECOND):
        send(service, moment, fix(moment, "FUND>BANK", "0"))
    assert 1 <= expiry_delay(service, moment, "again") <= 1.5
    assert service.outputs[-1].timings == []


def test_an_end_that_is_hours_behind_delays_an_expiry_by_max_grace():
    service = Service(1, NOON, 'max_grace = "20s"')
    send(service, NOON + SECOND, fix(NOON - 7200 * SECOND, "FUND>BANK", "0"))
    assert 21 <= expiry_delay(service, NOON + 2 * SECOND, "Q") <= 21.5


@pytest.mark.parametrize("seconds", [-3600, -10, 10, 3600])
@pytest.mark.parametrize("wrong", ["BANK", "FUND"])
def test_a_producers_clock_is_known_after_a_restart(wrong, seconds):
    service, moments = Service(2, NOON), range(NOON + SECOND, NOON + 30 * SECOND, LOOK)
    rows = [(at, "BANK", quote(at, f"Q{at}", 2)) for at in moments]
    rows += [(at + SECOND, "FUND", hit(at + SECOND, f"Q{at}")) for at in moments]
    for moment, sender, data in sorted(rows):
        if moment == NOON + 18 * SECOND:
            service.restart_at(moment)
        if not NOON + 6 * SECOND < moment < NOON + 18 * SECOND:
            service.run_until(moment)
        service.write(sender == "FUND", moment + seconds * SECOND * (sender == wrong), data)
    service.run_until(NOON + 40 * SECOND)
    told = [(event["type"], *event["flags"]) for event in service.events()]
    assert sorted(told) == [("HIT",)] * len(moments) + [("QUOTED", "UNSOLICITED")] * len(moments)


@pytest.mark.parametrize("seconds", [10, 600])
def test_a_right_clock_does_not_make_log_time_leap_past_a_slow_one(seconds):
    service = Service(2, NOON)
    for moment in range(NOON + SECOND, NOON + 20 * SECOND, SECOND):
        send(service, moment, quote(moment, f"Q{moment}", 3), clock=-seconds * SECOND)
        if moment > NOON + 2 * SECOND:
            send(service, moment, hit(moment, f"Q{moment - 2 * SECOND}"), clock=-seconds * SECOND)
        if (moment - NOON) % (7 * SECOND) == 0:
            send(service, moment, fix(moment, f"OTHER{moment}>ELSE", "0"), partition=1)
    service.run_until(moment + SECOND)
    assert [(e["type"], e["flags"]) for e in service.events() if e["type"] != "QUOTED"] == [
        ("HIT", [])
    ] * 17


@pytest.mark.parametrize("seconds", [-3600, -10, 10, 3600])
def test_log_time_takes_no_step_when_a_producers_clock_is_learned(seconds):
    service, leads = Service(1, NOON), []
    for moment in range(NOON + SECOND, NOON + 4 * SECOND, SECOND // 50):
        sender = "AB"[moment // (SECOND // 50) % 2]
        send(service, moment, fix(moment, f"{sender}>C", "0"), clock=seconds * SECOND)
        leads.append(service.merge.clock.log_time - service.now)
    assert max(leads[25:]) - min(leads[25:]) < SECOND
    assert [round(one.lead / SECOND) for one in service.merge.clock.off_senders()] == [seconds] * 2


@pytest.mark.parametrize("unit", [1_000_000, 1_000, 1 / 1_000])
def test_timestamps_in_another_unit_are_read_as_what_they_are(unit):
    service = Service(2, NOON + 600 * SECOND)
    for moment in range(NOON, NOON + 50 * SECOND, 5 * SECOND):
        service.write(0, moment, quote(moment, f"Q{moment}", 3))
        service.write(1, int((moment + SECOND) * unit), hit(moment + SECOND, f"Q{moment}"))
    service.run_until(NOON + 601 * SECOND)
    assert [event["type"] for event in service.events()] == ["QUOTED", "HIT"] * 10


def test_a_late_hit_names_the_expiry_that_it_overrules():
    events = play("""
        0 BANK>FUND S 117=Q1|55=IBM|133=10|62=@5
        8 BANK>FUND 0
        4 FUND>BANK D 11=C1|117=Q1
    """).events
    assert [event["overrules"] for event in events] == [None, None, events[1]["event_id"]]


def fill(moment, order):
    return f"{moment} BANK>FUND 8 11={order}|17=E{order}|150=F|39=2|32=1|31=10|151=0"


@pytest.mark.parametrize("are_orders_logged", [True, False])
def test_ordinary_order_flow_stays_within_the_limits(are_orders_logged):
    lines = ["toml limits.waiting_per_link = 20", "0 BANK>FUND S 117=Q1|133=10", fill(0, "HIT")]
    for number in range(300):
        lines += [f"{number / 10} FUND>BANK D 11=O{number}|55=IBM"] * are_orders_logged
        lines.append(fill(number / 10, f"O{number}"))
    held = []
    lines.append("30 FUND>BANK D 11=HIT|117=Q1")
    run = play("\n".join(lines), lambda run: held.append(run.pipeline.sizes().waiting))
    assert max(held) <= 2 * 20
    traded = sum(event["type"] == "TRADED" for event in run.events)
    unjoined = sum(output.unjoined_fills for output in run.outputs)
    evicted = sum(output.evictions.get("parked", 0) for output in run.outputs)
    expected = (1, 0, False) if are_orders_logged else (0, 301, True)
    assert (traded, unjoined, evicted > 0) == expected


def test_a_record_with_no_timestamp_does_not_bring_a_history_to_the_present():
    service = Service(1, NOON + 30 * 86_400 * SECOND)
    service.run_until(service.now + SECOND)
    for second, has_timestamp in enumerate([True, True, False]):
        sent = NOON + second * SECOND
        service.write(0, sent if has_timestamp else None, fix(sent, "BANK>FUND", "0", ""))
        service.run_until(service.now + SECOND // 2)
    assert service.merge.clock.log_time < NOON + 60 * SECOND
