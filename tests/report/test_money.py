"""The figures in money, against dialogs small enough to work out beside them."""

import re

import pytest

from streams.report import formats
from streams.report.money import ledger
from streams.report.money.worth import Unvalued
from tests.cli.command import run
from tests.deploy.dashboards import DASHBOARDS, panels
from tests.report.support import ACROSS_A_HUB, MARKUP, Page, figures_of, page_of, write_log

NONE = formats.NOTHING
SWAP = "55=EUR/USD|64=20260304|193=20260407"


def contest(terms, taken="132=98|133=102", other="132=99|133=101", fill="", at=0, size=1000):
    """FUND buys from ALDER. By default that is 1 worse than BIRCH, and 2 worse than the mid."""
    return f"""
    {at}   FUND>HALL R 131=R{at}|146=1|{terms}|54=1|38={size}
    {at}.1 HALL>FUND S 115=ALDER|131=R{at}|117=A{at}|{terms}|{taken}
    {at}.2 HALL>FUND S 115=BIRCH|131=R{at}|117=B{at}|{terms}|{other}
    {at}.3 FUND>HALL D 11=C{at}|117=A{at}|54=1|38={size}
    {at}.4 HALL>FUND 8 11=C{at}|17=E{at}|{fill or f"150=F|32={size}"}
    """


def money_of(script):
    """By currency: volume, spread paid and cost away from best."""
    sums = figures_of(script).ledger.everyone.party("").sums.items()
    found = {currency: (one.volume, one.spread, one.cost) for currency, one in sums}
    return {currency: three for currency, three in found.items() if any(three)}


def table(page, name):
    heading, *rows = page.tables[name]
    return [dict(zip(heading, row, strict=False)) for row in rows]


@pytest.mark.parametrize(
    ("script", "wanted"),
    [
        (contest("55=USD/JPY|15=USD"), {"USD": (1000, None, None), "JPY": (None, 2000, 1000)}),
        (contest("55=USDJPY"), {"USD": (1000, None, None), "JPY": (None, 2000, 1000)}),
        (contest("55=USD/JPY|15=JPY", size=980), {"JPY": (980, 20, 10)}),  # 10 USD at the bid of 98
        (contest("55=B|15=EUR|423=1"), {"EUR": (1000, 20, 10)}),
        (contest("55=S|167=CS|15=EUR"), {"EUR": (102_000, 2000, 1000)}),
        (contest("55=S|15=EUR|423=2", fill="150=F|32=10|31=103"), {"EUR": (1030, 30, 20)}),
        (
            contest(SWAP, "1065=0.0018|1066=0.0022", "1065=0.0019|1066=0.0021", size=1_000_000),
            {"EUR": (1_000_000, None, None), "USD": (None, 200, 100)},
        ),
    ],
    ids=["fx", "no currency", "second currency", "par", "shares", "part, with slippage", "swap"],
)
def test_what_a_trade_comes_to(script, wanted):
    assert money_of(script) == wanted


@pytest.mark.parametrize(
    ("script", "volume", "why"),
    [
        (contest("55=B|167=CORP|15=EUR", "634=4.1", "634=4.2"), 1000, Unvalued.NOT_A_PRICE),
        (contest("55=R|167=IRS|15=EUR"), 1000, Unvalued.NOT_A_PRICE),
        (contest("55=B|167=CORP|15=EUR"), 1000, Unvalued.PRICE_TYPE),
        (contest("55=EUR/USD|423=21"), 1000, Unvalued.PRICE_TYPE),
        (contest(SWAP, "1066=22", "1066=21", "150=F|32=1000|31=1.08"), 1000, Unvalued.SWAP),
        (contest("55=GBP/EUR|15=EUR|167=FXSWAP", "1065=0.002", "1065=0.001"), 1000, Unvalued.SWAP),
        (contest("55=EUR/USD|167=OPT|202=1.1|15=EUR|423=2"), None, Unvalued.NO_VOLUME),
        (contest("55=GOOGLE|15=EUR"), None, Unvalued.NO_VOLUME),
        (contest("55=EUR/USD|15=GBP"), None, Unvalued.NO_VOLUME),
        (contest("55=S|167=CS"), None, Unvalued.NO_VOLUME),
    ],
)
def test_what_cannot_be_valued_is_left_out_and_counted(script, volume, why):
    assert money_of(script) == ({"EUR": (volume, None, None)} if volume else {})
    assert ["Spread paid and cost", "1", why.value] in page_of(script).tables["left-out"]


def test_unranked_trades_are_counted_by_reason():
    page = page_of("""
    0   FUND>BANK D 11=C1|117=NOWHERE|55=EUR/USD|54=1|38=5|44=1.1
    0.1 BANK>FUND 8 11=C1|17=E1|150=F|32=5|31=1.1
    """)
    assert [row["Count"] for row in table(page, "left-out") if "NO_QUOTE" in row["Why"]] == ["1"]
    assert page.rows("money")["EUR"] == ["1", "5", NONE, "0", NONE, NONE]


def test_a_bust_is_taken_off():
    assert money_of(contest("55=EUR/USD") + "1 HALL>FUND 8 11=C0|17=X|19=E0|150=H") == {}


def test_hit_ratio_by_count_and_by_volume():
    page = page_of(f"""
    flush
    {contest("55=EUR/USD", size=3000)}
    1   FUND>HALL R 131=R1|146=1|55=EUR/USD|54=1|38=1000
    1.1 HALL>FUND S 115=ALDER|131=R1|117=A1|133=1
    2   FUND>HALL R 131=R2|146=1|55=USD/JPY|54=1|38=9000
    2.1 HALL>FUND S 115=ALDER|131=R2|117=A2|133=1
    """)
    alder, birch = table(page, "dealers")
    assert (alder["Hit ratio"], alder["Time at best"]) == ("33.3%", "0.0%")
    assert (birch["Hit ratio"], birch["Time at best"]) == ("0.0%", "100.0%")
    assert page.rows("scorecard")["ALDER"][2] == "33.3%"
    by_volume = {row["Currency"]: row["Hit ratio by volume"] for row in table(page, "money")}
    assert by_volume == {"EUR": "75.0%", "USD": "0.0%"}


@pytest.mark.parametrize(
    ("terms", "size", "tenor", "band"),
    [
        ("55=EUR/USD|64=20260304", 999_999, "FX outright, spot or sooner", "EUR, under 1M"),
        ("55=EUR/USD|63=M3|15=USD", 1_000_000, "FX outright, 1 to 3 months", "USD, 1M to 5M"),
        (SWAP, 25_000_000, "FX swap, up to 1 month", "EUR, 25M and over"),
        ("55=B|167=CORP|541=20330101|15=GBP", 5, "CORP, 5 to 10 years", "GBP, under 1M"),
        ("55=B|200=209913", 5, "No SecurityType, not stated", "Not known"),
    ],
)
def test_segments(terms, size, tenor, band):
    page = page_of(contest(terms, size=size))
    assert ([*page.rows("by-tenor")][1:], [*page.rows("by-size")][1:]) == ([tenor], [band])


def test_rejects_by_reason_with_their_hold_times_apart():
    refusal = f"150=8|103=3|58={MARKUP}"
    script = contest("55=A") + contest("55=A", fill=refusal, at=1).replace("1.4 ", "1.8 ")
    page = page_of(script)
    reject = ["ORDER_EXCEEDS_LIMIT", MARKUP, "1", "500 ms", "500 ms", "100 ms"]
    assert page.rows("dealer-rejects")["ALDER"] == page.rows("client-rejects")["FUND"] == reject
    assert "img" not in page.tags


def test_cover_in_points_or_on_a_strategy_is_no_share_of_a_price():
    legs = "55=A|167=MLEG|555=2|600=A|612=100|624=1|600=A|612=110|624=2"
    script = contest(SWAP, "1066=0.00207", "1066=0.00212") + contest(legs, "133=2", "133=3", at=1)
    page = page_of(script)
    assert "bp of price" not in page.rows("scorecard")["Dealer"]
    assert page.rows("instruments")["EUR/USD"][-1] == "0.00005 points"


@pytest.mark.parametrize(
    ("terms", "quote", "notice", "wanted"),
    [
        ("55=A|54=1", "132=90|133=100.1", "694=4|44=100", ["1", "10"]),
        ("55=A|54=2", "132=99.8|133=110", "694=5|44=100|1917=99.9", ["1", "20", "10"]),
        ("55=USD/JPY|54=1|15=JPY", "132=99.9|133=101", "694=4|44=100", ["1", "10"]),
        ("55=B|167=CORP|54=1", "634=3.6", "694=4|44=3.62|423=9", ["1", "0.02"]),
        ("55=A|54=1", "133=100", "694=9|44=100", ["1", "0"]),
        ("55=B|167=CORP|54=1", "634=3.6", "694=4|44=99.5", ["0"]),
        ("55=A|54=1", "44=100", "694=5", ["0"]),
        ("55=A", "132=99|133=101", "694=5|44=100", ["0"]),
    ],
    ids=["buy", "sell", "second currency", "yield", "tie", "other unit", "not told", "no side"],
)
def test_a_dealer_sees_its_clients_first_and_how_far_it_was_from_winning(
    terms, quote, notice, wanted
):
    page = page_of(f"""
    0   HALL>BANK R  115=FUND|131=R1|146=1|{terms}|38=10
    0.1 BANK>HALL S  128=FUND|131=R1|117=Q1|{quote}
    1   HALL>BANK AJ 115=FUND|693=P1|117=Q1|{notice}
    """)
    assert [*page.tables][:2] == ["clients", "wins-and-losses"]
    assert page.rows("wins-and-losses")["FUND"][3:] == wanted


def test_a_chosen_dealer_is_measured_at_the_hits_that_it_lost_too(tmp_path):
    arguments = write_log(tmp_path / "fix.log", ACROSS_A_HUB)
    run("report", *arguments, "--party", "ALDER", "--output", tmp_path / "x.html")
    [alder] = table(Page((tmp_path / "x.html").read_text()), "dealers")
    assert (alder["Time at best"], alder["Trades"], alder["Rejects"]) == ("50.0%", "1", "0")


def test_a_dealer_chosen_behind_a_platform_has_a_hit_ratio_by_volume(tmp_path):
    arguments = write_log(tmp_path / "fix.log", contest("55=EUR/USD"))
    run("report", *arguments, "--party", "BIRCH", "--output", tmp_path / "x.html")
    [euros] = table(Page((tmp_path / "x.html").read_text()), "money")
    assert (euros["Volume"], euros["Hit ratio by volume"]) == (NONE, "0.0%")


def test_past_the_limits_clients_share_a_row_and_currencies_do_not(monkeypatch):
    monkeypatch.setattr(ledger, "MOST_CLIENTS", 1)
    monkeypatch.setattr(ledger, "MOST_CURRENCIES", 2)
    script = "".join(
        contest(f"55=B|423=1|15=C{at}", at=at).replace("FUND", f"F{at}") for at in range(4)
    )
    page = page_of(script)
    assert [row["Trades"] for row in table(page, "clients")] == ["1", "3"]
    assert [*page.rows("money")][1:] == ["C0", "C1"]
    assert page.rows("left-out")["Volume"][0] == "2"


def test_the_dashboards_ratios_have_the_reports_names():
    titles = {panel["title"] for panel in panels(DASHBOARDS["desk"])}
    ratios = {title for title in titles if re.search(r"\b(rate|ratio|per)\b", title)}
    assert ratios == {"Quote rate", "Hits per quote", "Reject rate"}
    assert ratios < {*page_of(ACROSS_A_HUB).rows("scorecard")["Dealer"]}
