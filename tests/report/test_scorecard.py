"""The report's figures, against dialogs small enough to work out beside them."""

import pytest

from streams.records.codes import Result
from streams.report.cover import Scale
from tests.report.support import ACROSS_A_HUB, figures_of

MS = 1000


def dealers_of(script):
    return {dealer.name: dealer for dealer in figures_of(script).scorecard.dealers()}


def covers(dealer):
    return {scale: distances.median for scale, distances in dealer.covers.items()}


def contest(at, side, winning, other, symbol="ACME"):
    """ALDER and BIRCH quote through a platform, and ALDER trades."""
    return f"""
    {at}   FUND>HALL R 131=R{at}|146=1|55={symbol}|54={side}|38=10
    {at}.1 HALL>FUND S 115=ALDER|131=R{at}|117=A{at}|{winning}
    {at}.2 HALL>FUND S 115=BIRCH|131=R{at}|117=B{at}|{other}
    {at}.3 FUND>HALL D 11=C{at}|117=A{at}|54={side}|38=10
    {at}.4 HALL>FUND 8 11=C{at}|17=E{at}|150=F|32=10
    """


def test_across_a_hub():
    alder, birch, cedar = (dealers_of(ACROSS_A_HUB)[name] for name in ("ALDER", "BIRCH", "CEDAR"))

    assert (alder.asked, alder.quote_rate, alder.hit_ratio, alder.reject_rate) == (2, 1, 0.5, 0)
    assert (alder.response.median, alder.response.p99) == (20 * MS, 29.8 * MS)  # of 10 and 30
    assert (alder.trades, alder.hold.count, alder.hold.p99) == (1, 1, 20 * MS)  # the first fill
    assert covers(alder) == {Scale.PRICE: pytest.approx(2)}  # 99.98 against 100

    assert (birch.asked, birch.quote_rate, birch.hit_ratio, birch.reject_rate) == (2, 1, 0.5, 1)
    assert (birch.response.median, birch.hold.median, birch.trades) == (100 * MS, 200 * MS, 0)
    assert covers(birch) == {}  # it had the best bid, but did not trade

    assert (cedar.asked, cedar.quote_rate, cedar.hit_ratio, cedar.reject_rate) == (2, 0, None, None)
    assert cedar.response.median is None  # declining is no quote


def test_a_hubs_request_counts_once_and_any_others_once_for_each_link():
    as_hub = figures_of(ACROSS_A_HUB).requests
    assert (as_hub.total.requests, as_hub.total.quoted, as_hub.total.hit) == (2, 2, 2)
    assert as_hub.results == {Result.TRADED: 1, Result.TRADE_REJECTED: 1}

    apart = figures_of(ACROSS_A_HUB.replace("toml", "#")).requests.total
    assert (apart.requests, apart.quoted, apart.hit, apart.traded) == (6, 4, 2, 1)


@pytest.mark.parametrize(
    ("side", "winning", "other", "scale", "distance"),
    [
        pytest.param(1, "132=1|133=49.95", "132=2|133=50", Scale.PRICE, 10, id="buy"),
        pytest.param(2, "132=50.1|133=99", "132=50|133=51", Scale.PRICE, 20, id="sell"),
        pytest.param(1, "133=50.1", "133=50", Scale.PRICE, -20, id="not the best"),
        pytest.param(1, "133=4.25|423=9", "133=4.22|423=9", Scale.YIELD, 0.03, id="buy in yield"),
        pytest.param(2, "132=4.2|423=9", "132=4.24|423=9", Scale.YIELD, 0.04, id="sell in yield"),
        pytest.param(1, "634=4.25", "634=4.2", Scale.YIELD, 0.05, id="OfferYield"),
        pytest.param(1, "133=85|423=6", "133=83|423=6", Scale.SPREAD, 2, id="spread"),
    ],
)
def test_cover_distance(side, winning, other, scale, distance):
    dealers = dealers_of(contest(0, side, winning, other))
    assert covers(dealers["ALDER"]) == {scale: pytest.approx(distance)}
    assert covers(dealers["BIRCH"]) == {}


def test_distances_are_pooled_only_on_a_common_scale():
    script = (
        contest(0, 1, "133=1.2499", "133=1.25", "GBP/USD")  # 0.0001, or 0.8 bp
        + contest(1, 1, "133=149.97", "133=150", "USD/JPY")  # 0.03, or 2 bp
        + contest(2, 1, "133=4.5|423=9", "133=4|423=9", "BOND")
        + contest(3, 1, "133=99|423=1", "133=4|423=9", "BOND")  # no comparing these
        + contest(4, 1, "133=-3", "133=-2", "SWAP")  # points are no share of a price
    )
    alder = dealers_of(script)["ALDER"]
    assert covers(alder) == {Scale.PRICE: pytest.approx(1.4), Scale.YIELD: 0.5}
    assert alder.trades == 5


def test_a_dealer_behind_a_platform_is_taken_to_see_all_its_requests():
    script = f"""{contest(0, 1, "133=1", "133=2")}
    flush
    1   FUND>HALL  R 131=R8|146=1|55=ACME
    1.1 HALL>FUND  S 115=ALDER|131=R8|117=A8|133=1
    2   FUND>BIRCH R 131=R9|146=1|55=ACME
    2.1 BIRCH>FUND S 131=R9|117=B9|133=1
    3   FUND>HALL  R 131=R10|146=1|55=ACME
    """
    rates = {name: (d.quoted, d.asked, d.is_estimated) for name, d in dealers_of(script).items()}
    assert rates == {"ALDER": (2, 3, True), "BIRCH": (2, 4, True)}


def test_a_request_that_names_its_dealer_is_not_held_against_the_others():
    dealers = dealers_of("""
    flush
    0   FUND>HALL R 131=R1|146=1|55=ACME|453=1|448=ALDER|452=35
    0.1 HALL>FUND S 115=ALDER|131=R1|117=A1|133=1
    1   FUND>HALL R 131=R2|146=1|55=ACME|453=1|448=BIRCH|452=35
    """)
    rates = {name: (d.quoted, d.asked, d.is_estimated) for name, d in dealers.items()}
    assert rates == {"ALDER": (1, 1, False), "BIRCH": (0, 1, False)}


def test_streamed_quotes_are_scored_without_requests():
    bank = dealers_of("""
    0   BANK>FUND S 117=Q1|55=ACME|133=1
    1   BANK>FUND S 117=Q1|55=ACME|133=2
    2   FUND>BANK D 11=C1|117=Q1|54=1
    2.1 BANK>FUND 8 11=C1|17=E1|150=F|32=1
    3   BANK>FUND S 117=Q1|55=ACME|133=3
    4   FUND>BANK D 11=C2|117=Q1|54=1
    4.3 BANK>FUND 8 11=C2|17=E2|150=8
    5   BANK>FUND S 117=Q2|55=ACME|133=4
    6   BANK>FUND S 117=Q3|55=ACME|133=5
    7   FUND>BANK 8 117=Q3|17=E3|150=F|32=1
    """)["BANK"]
    assert (bank.asked, bank.quote_rate, bank.hit_ratio) == (0, None, None)
    assert (bank.quotes, bank.hits_per_quote, bank.reject_rate) == (4, 0.5, 0.5)
    assert (bank.trades, bank.hold.median) == (2, 200 * MS)  # the last fill had no hit to hold


def test_each_fault_in_the_input_is_counted():
    figures = figures_of("""
    0    FUND>BANK R 131=R1|146=1|55=ACME|52=@0.5
    0.1  BANK>FUND S 131=R1|117=Q1|133=1|62=@2
    again
    0.2  BANK>FUND S 117=Q2|55=OTHER|133=1|62=@2
    5    BANK>FUND 0
    6    FUND>BANK D 11=C1|117=Q1|54=1|52=@1.9
    7    FUND>BANK D 11=C2|117=Q2|54=1
    8    FUND>BANK D 11=C3|117=NOWHERE|54=1
    9    FUND>BANK D 11=C4|117=NOR-THIS|54=1
    """)
    counts = {name: count for name, count, _ in figures.quality.checks()}
    wanted = {"Unmatched": 2, "Late": 1, "Stale": 1, "Duplicates": 1, "Negative times": 1}
    assert {name: counts[name] for name in wanted} == wanted
    assert figures.scorecard.dealers()[0].response.median == 0
