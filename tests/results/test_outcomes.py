"""Outcomes of small dialogs, with their figures worked out beside them."""

from decimal import Decimal

import pytest

from tests.lifecycle.dialog import Run, moment, play

FILL = "8 37=X|150=F|39=2|151=0|11=C1|17=E1"


def outcome(script):
    (final,) = play(script, final_outcomes=True).outcomes
    assert play(script).outcomes[-1] == play(script, Run.restart).outcomes[-1] == final
    return final


def figures(record):
    names = ("traded_price", "best_price", "cover_price", "cover_distance")
    return [None if record[name] is None else float(record[name]) for name in names]


def dealers(record, *names):
    return {row["dealer"]: tuple(row[name] for name in names) for row in record["dealers"]}


def auction(request, quotes, hit="Q1", price=0):
    """ALPHA, BETA and GAMMA quote Q1, Q2 and Q3 through a platform, a second apart."""
    lines = [f"0 FUND>HUB R 131=RQ1|146=1|38=100|{request}"]
    for at, (dealer, prices) in enumerate(zip(("ALPHA", "BETA", "GAMMA"), quotes, strict=False), 1):
        lines.append(f"{at} HUB>FUND S 115={dealer}|131=RQ1|117=Q{at}|{prices}")
    lines.append(f"4 FUND>HUB AJ 693=RS1|11=C1|694=1|117={hit}")
    lines.append(f"4.25 HUB>FUND {FILL}|32=100|31={price}")
    return outcome("\n".join(lines))


TWO_WAY = ("132=99|133=101", "132=99.5|133=101.25", "132=98|133=102")


def test_a_buyer_wants_the_lowest_offer():
    record = auction("55=BOND|54=1", TWO_WAY, price=101)
    assert figures(record) == [101, 101, 101.25, 0.25]
    assert (record["outcome"], record["winner"], record["quoter"]) == ("TRADED", "ALPHA", "HUB")
    assert (record["traded_quantity"], record["hold_time_us"]) == (100, 250_000)
    assert (record["quote_req_id"], record["quote_id"], record["cl_ord_id"]) == ("RQ1", "Q1", "C1")
    assert (record["requested_at"], record["time"]) == (moment(0), moment(4.25))
    assert dealers(record, "response_time_us", "quotes", "offer_px", "outcome") == {
        "ALPHA": (1_000_000, 1, 101, "TRADED"),
        "BETA": (2_000_000, 1, 101.25, None),
        "GAMMA": (3_000_000, 1, 102, None),
    }


def test_a_seller_wants_the_highest_bid():
    assert figures(auction("55=BOND|54=2", TWO_WAY, "Q2", 99.5)) == [99.5, 99.5, 99, 0.5]


def test_hitting_a_worse_price_gives_a_negative_distance():
    assert figures(auction("55=BOND|54=2", TWO_WAY, "Q3", 98)) == [98, 99.5, 99.5, -1.5]


def test_a_buyer_wants_the_highest_yield():
    record = auction("55=BOND|54=1", ("423=9|133=4.5", "423=9|133=4.25", "423=9|133=4"), price=4.5)
    assert (figures(record), record["price_type"]) == ([4.5, 4.5, 4.25, 0.25], "9")


@pytest.mark.parametrize(
    ("asked", "price_type"), [("692=10", "9"), ("692=9", "6"), ("423=8", "8"), ("423=9", "9")]
)
def test_the_request_asks_for_yields_and_the_fill_is_at_a_price(asked, price_type):
    record = auction(f"55=BOND|54=1|{asked}", ("133=4.5", "133=4.25"), price=99.5)
    assert (figures(record), record["price_type"]) == ([99.5, 4.5, 4.25, 0.25], price_type)


def test_a_fill_that_says_it_is_a_yield_counts():
    record = auction("55=BOND|54=1|423=9", ("133=4.5", "133=4.25"), price="4.75|423=9")
    assert figures(record) == [4.75, 4.5, 4.25, 0.5]


def test_yields_are_compared_though_the_fill_is_a_price():
    record = auction("55=BOND|54=2", ("632=4", "632=4.125"), price=99.5)
    assert (figures(record), record["price_type"]) == ([99.5, 4, 4.125, 0.125], "9")


@pytest.mark.parametrize("pair", ["EUR/USD", "EURUSD", "EUR.USD"])
def test_buying_the_second_currency_takes_the_bid(pair):
    record = auction(f"55={pair}|54=1|15=USD", ("132=1.25|133=2", "132=1.125|133=1.5"), price=1.25)
    assert figures(record) == [1.25, 1.25, 1.125, 0.125]


@pytest.mark.parametrize(
    ("request_fields", "quotes"),
    [
        ("55=BOND|54=1", ("423=1|133=101", "423=9|133=4")),
        ("55=BOND|54=1", ("15=EUR|133=101", "15=GBP|133=90")),
    ],
    ids=["price and yield", "two currencies"],
)
def test_a_price_that_cannot_be_compared_is_no_cover(request_fields, quotes):
    assert figures(auction(request_fields, quotes, price=101)) == [101, 101, None, None]


def test_with_no_side_nothing_is_ranked():
    assert figures(auction("55=BOND", TWO_WAY, price=101)) == [101, None, None, None]


def test_expired_and_undersized_quotes_are_no_cover():
    quotes = ("133=101", "133=100|62=@3.5", "133=100.5|135=50")
    assert figures(auction("55=BOND|54=1", quotes, price=101)) == [101, 101, None, None]


@pytest.mark.parametrize(
    "quotes",
    [
        ("133=101|64=20260304", "133=99|64=20260604", "133=102"),
        ("133=101", "132=99|133=0", "133=102"),
        ("54=1|44=101", "54=2|44=99", "54=1|44=102"),
    ],
    ids=["another settlement date", "a blank side", "the other side"],
)
def test_a_quote_for_another_trade_is_no_cover(quotes):
    record = auction("55=BOND", quotes, hit="Q1|54=1", price=101)
    assert figures(record) == [101, 101, 102, 1]


HUB = """
    0    FUND>ALPHA R 131=RQ1|146=1|55=BOND|54=1|38=100|126=@30
    0    FUND>BETA R 131=RQ1|146=1|55=BOND|54=1|38=100|126=@30
    0    FUND>GAMMA R 131=RQ1|146=1|55=BOND|54=1|38=100|126=@30
    0    FUND>DELTA R 131=RQ1|146=1|55=BOND|54=1|38=100|126=@30
    0.5  GAMMA>FUND AG 131=RQ1|658=10
    1    ALPHA>FUND S 131=RQ1|117=1|133=101.5
    1.5  ALPHA>FUND S 131=RQ1|117=2|133=101.25
    2    BETA>FUND S 131=RQ1|117=1|133=101
    3    FUND>BETA D 11=C1|117=1|54=1|38=100
    3.5  BETA>FUND 8 37=X|11=C1|17=E1|150=F|39=1|32=25|31=101|151=75
    4    BETA>FUND 8 37=X|11=C1|17=E2|150=F|39=2|32=75|31=100|151=0
    5    FUND>ALPHA AJ 693=RS1|117=2|694=4
    60   FUND>ALPHA 0
"""


def test_a_hub_has_one_outcome_across_its_links():
    record = outcome('toml hubs = ["FUND"]' + HUB)
    assert figures(record) == [100.25, 101, 101.25, 1]  # (25 * 101 + 75 * 100) / 100
    assert (record["winner"], record["hold_time_us"]) == ("BETA", 500_000)
    assert dealers(record, "quotes", "response_time_us", "outcome") == {
        "ALPHA": (2, 1_000_000, "COVERED"),
        "BETA": (1, 2_000_000, "TRADED"),
        "GAMMA": (0, 500_000, "REJECTED"),
        "DELTA": (0, None, "UNANSWERED"),
    }


@pytest.mark.parametrize(
    ("rest", "expected"),
    [
        ("9 BETA>FUND AG 131=RQ1", "REJECTED"),
        ("9 BETA>FUND S 131=RQ1|117=Q1|133=1\n10 FUND>BETA AJ 694=8|117=Q1", "EXPIRED"),
        ("9 BETA>FUND S 131=RQ1|117=Q1|133=1\n10 FUND>BETA D 11=C1|117=Q1", "HIT"),
    ],
)
def test_a_hub_tries_the_next_dealer_in_its_own_spelling(rest, expected):
    record = outcome(f"""
        toml hubs = ["FUND"]
        0 FUND>ALPHA R 131=RQ1|146=1|55=EUR/USD|54=1|38=100
        1 ALPHA>FUND AG 131=RQ1
        8 FUND>BETA R 131=RQ1|146=1|55=EURUSD|54=1|38=100
        {rest}
    """)
    assert (record["outcome"], len(record["dealers"])) == (expected, 2)


def test_a_hubs_id_used_again_after_a_trade_is_another_request():
    again = "61 FUND>OMEGA R 131=RQ1|146=1|55=BOND|54=1|38=100\nflush"
    assert len(play('toml hubs = ["FUND"]' + HUB + again, final_outcomes=True).outcomes) == 2


def test_without_hubs_each_link_has_its_own():
    finals = play(HUB, final_outcomes=True).outcomes
    assert {one["quoter"]: one["outcome"] for one in finals} == {
        "ALPHA": "COVERED",
        "BETA": "TRADED",
        "GAMMA": "REJECTED",
        "DELTA": "UNANSWERED",
    }


REQUEST = "flush\n0 FUND>BANK R 131=RQ1|146=1|55=BOND|54=1|38=100\n"
QUOTE = "1 BANK>FUND S 131=RQ1|117=Q1|133=101|62=@9\n"
HIT = QUOTE + "2 FUND>BANK D 11=C1|117=Q1|54=1|38=100\n"


@pytest.mark.parametrize(
    ("rest", "expected"),
    [
        (HIT + f"3 BANK>FUND {FILL}|32=100|31=101", "TRADED"),
        (HIT, "HIT"),
        (HIT + "3 BANK>FUND S 131=RQ1|117=Q2|133=102\n4 BANK>FUND AI 117=Q2|297=11", "HIT"),
        (HIT + "3 BANK>FUND AG 131=RQ1", "TRADE_REJECTED"),
        (HIT + "3 BANK>FUND AJ 693=RS1|117=Q1|694=7", "ENDED"),
        (HIT + "3 FUND>BANK AJ 693=RS1|117=Q1|694=7", "HIT"),
        (
            QUOTE + "2 FUND>BANK AJ 694=1|117=Q1\n2 FUND>BANK D 11=C1|117=Q1\n"
            "3 BANK>FUND 8 11=C1|150=8",
            "TRADE_REJECTED",
        ),
        (HIT + "3 BANK>FUND 8 11=C1|17=E1|150=8|39=8", "TRADE_REJECTED"),
        (HIT + f"3 BANK>FUND {FILL}|32=9|31=9\n4 BANK>FUND 8 11=C1|150=H|19=E1", "TRADE_REJECTED"),
        (QUOTE + "2 FUND>BANK AJ 693=RS1|117=Q1|694=6", "PASSED"),
        (QUOTE + "400 FUND>BANK AJ 693=RS1|117=Q1|694=5", "DONE_AWAY"),
        (QUOTE + "2 FUND>BANK AJ 693=RS1|117=Q1|694=4", "COVERED"),
        (QUOTE + "2 FUND>BANK AJ 693=RS1|117=Q1|694=7", "ENDED"),
        (QUOTE + "2 FUND>BANK AJ 693=RS1|117=Q1|694=3", "EXPIRED"),
        (QUOTE + "2 FUND>BANK Z 131=RQ1", "CANCELED"),
        (QUOTE, "EXPIRED"),
        ("1 BANK>FUND AG 131=RQ1|658=1", "REJECTED"),
        ("", "UNANSWERED"),
    ],
)
def test_each_way_to_end(rest, expected):
    assert outcome(REQUEST + rest)["outcome"] == expected


PART = "3 BANK>FUND 8 11=C1|17=E0|150=F|39=1|151=75|32=25|31=101\n"
LEG = "3 BANK>FUND 8 11=C1|17=L1|150=F|442=2|151=0|32=75|31=7\n"
REST = f"4 BANK>FUND {FILL}|32=75|31=100\n"


@pytest.mark.parametrize(
    ("rest", "traded"),
    [
        ("2.5 BANK>FUND AI 117=Q1|297=21\n" + PART + REST, (100, 100.25)),
        (PART + REST + "5 BANK>FUND 8 11=C1|17=E2|150=G|19=E1|32=25|31=103", (50, 102)),
        (PART + REST + "5 BANK>FUND 8 11=C1|17=E2|150=H|19=E1\n" * 2, (25, 101)),
        ("2.5 BANK>FUND AI 117=Q1|297=21\n" + REST + "5 FUND>BANK 8 11=C1|150=F|32=75", (75, 100)),
        (LEG + REST + LEG.replace("L1", "L2"), (75, 100)),
        (LEG, (None, None)),
    ],
    ids=["reported first", "corrected", "busted twice", "echoed", "with its legs", "legs alone"],
)
def test_the_fills_that_stand_are_what_traded(rest, traded):
    record = outcome(REQUEST + HIT + rest)
    assert (record["traded_quantity"], record["traded_price"]) == traded


def test_it_is_written_at_the_hit_and_again_when_it_changes():
    script = REQUEST + HIT + f"2.5 BANK>FUND AI 117=Q1|297=10\n3 BANK>FUND {FILL}|32=100|31=101"
    assert [one["outcome"] for one in play(script).outcomes] == ["HIT", "TRADED"]


def test_a_reported_cover_price_stands_in():
    record = outcome(REQUEST + QUOTE + "2 FUND>BANK AJ 693=RS1|117=Q1|694=1|44=101|1917=101.1")
    assert (record["cover_price"], record["cover_distance"]) == (Decimal("101.1"), Decimal("0.1"))


def test_a_counter_in_yield_is_what_beats_cover():
    record = outcome(f"""
        0 FUND>HUB R 131=RQ1|146=1|55=BOND|54=1|423=9
        1 HUB>FUND S 115=ALPHA|131=RQ1|117=Q1|133=5
        1 HUB>FUND S 115=BETA|131=RQ1|117=Q2|133=4.75
        2 FUND>HUB AJ 693=RS1|11=C1|694=2|117=Q1|44=5.25
        3 HUB>FUND {FILL}|32=100|31=99
    """)
    assert figures(record) == [99, 5.25, 4.75, 0.5]


def test_an_id_reused_tomorrow_has_another_key():
    run = play(REQUEST + "86400 FUND>BANK R 131=RQ1|146=1|55=BOND|54=1|38=100")
    assert len({one.outcome_id for output in run.outputs for one in output.outcomes}) == 2


def test_a_late_hit_is_compared_with_the_quotes_that_were_good_when_it_was_sent():
    record = outcome(f"""
        0 FUND>HUB R 131=RQ1|146=1|55=IBM|54=1
        1 HUB>FUND S 115=ALPHA|131=RQ1|117=Q1|133=2|62=@5
        1 HUB>FUND S 115=BETA|131=RQ1|117=Q2|133=1.5|62=@5
        1 HUB>FUND S 115=GAMMA|131=RQ1|117=Q3|133=1|62=@3
        8 HUB>FUND 0
        4 FUND>HUB AJ 693=RS1|11=C1|694=1|117=Q1
        9 HUB>FUND {FILL}|32=100|31=2
    """)
    assert figures(record) == [2, 1.5, 1.5, -0.5]


@pytest.mark.parametrize("hit", ["", "2 FUND>HUB AJ 693=RS1|11=C1|694=1|131=RQ1"])
def test_the_winner_is_the_dealer_that_a_fill_by_request_names(hit):
    record = outcome(f"""
        0 FUND>HUB R 131=RQ1|146=1|55=IBM|54=1
        1 HUB>FUND S 115=ALPHA|131=RQ1|117=Q1|133=2
        1 HUB>FUND S 115=BETA|131=RQ1|117=Q2|133=3
        {hit}
        3 HUB>FUND 8 115=ALPHA|131=RQ1|17=E1|150=F|32=1|31=2|151=0
    """)
    assert record["winner"] == "ALPHA"
    assert dealers(record, "outcome") == {"ALPHA": ("TRADED",), "BETA": (None,)}


def test_a_dealers_row_has_its_last_yields():
    record = auction("55=BOND|54=2", ["632=4.5|634=4.25"])
    assert dealers(record, "bid_yield", "offer_yield") == {"ALPHA": (4.5, 4.25)}
