"""The lifecycle's promises, on traffic that has every flow."""

import re
from collections import Counter
from decimal import Decimal

import pytest

from streams.simulator import simulate
from streams.simulator.shipping import Shipping
from tests.lifecycle.dialog import START_US, Run

PROFILE = "venues.TICKBANK.market_data_quotes = true"
YEAR = 365 * 86_400_000_000


def played(traffic, after_each=lambda run: None):
    run = Run(PROFILE)
    for sent in traffic:
        run.send(sent.data, sent.time)
        after_each(run)
    run.tick(START_US + YEAR)
    return run


@pytest.fixture(scope="module")
def traffic():
    return list(simulate(3, start=START_US, rate=30, seconds=80, varied=1))


@pytest.fixture(scope="module")
def run(traffic):
    return played(traffic)


def test_every_flow_is_there_and_joins(run):
    seen = {(event["msg_type"], event["type"]) for event in run.events}
    assert seen >= {
        *[("i", "REPLACED"), ("W", "REPLACED"), ("X", "UPDATED"), ("X", "CANCELED"), ("E", "HIT")],
        *[("AE", "TRADED"), ("8", "HIT_CANCELED"), ("AI", "TRADE_REJECTED"), ("AI", "QUOTED")],
        *[("G", "STATUS"), ("AJ", "COUNTERED"), ("Q", "TRADE_DISPUTED")],
    }
    assert {flag for event in run.events for flag in event["flags"]} <= {"UNSOLICITED"}
    for output in run.outputs:
        assert not (output.unjoined or output.warnings or output.dead_letters or output.duplicates)


def test_what_traded_is_what_was_filled(traffic, run):
    fills = [re.search(rb"\x0132=(\d+)\x0131=([\d.]+)", sent.data) for sent in traffic]
    sent = Counter((int(fill[1]), Decimal(fill[2].decode())) for fill in fills if fill)
    trades = [event for event in run.events if event["type"] == "TRADED"]
    assert Counter((event["quantity"], event["price"]) for event in trades) == sent
    assert all(event["price"] in (event["bid_px"], event["offer_px"]) for event in trades)


def test_state_empties(run):
    assert run.changelog == {}


def test_a_restart_after_any_message_changes_nothing():
    traffic = list(simulate(4, start=START_US, rate=30, seconds=6, varied=1))
    steady, restarted = played(traffic), played(traffic, Run.restart)
    assert (restarted.events, restarted.outcomes) == (steady.events, steady.outcomes)


@pytest.mark.parametrize("shipping", [Shipping(1, 6), Shipping(2, 0, 5)], ids=["late", "batches"])
def test_no_trade_is_lost_when_sessions_arrive_out_of_step(shipping):
    def trades(run):
        return Counter(event["exec_id"] for event in run.events if event["type"] == "TRADED")

    traffic = list(simulate(5, start=START_US, rate=30, seconds=30, varied=1))
    arrived = [one.sent._replace(time=one.time) for one in shipping.ship(traffic)]
    assert trades(played(arrived)) == trades(played(traffic))
