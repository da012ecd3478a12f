"""What holds of every trade, on random auctions of several products."""

import random
from collections import Counter
from dataclasses import dataclass, replace
from decimal import Decimal

import pytest

from tests.lifecycle.dialog import play

pytestmark = pytest.mark.parametrize("seed", range(25))

DEALERS = ("ASH", "ELM", "FIR", "OAK")
HIT_AT = 5
LEVELS = ("hit_level", "traded_level", "best_level", "cover_level", "mid_level")
DISTANCES = ("cover_distance", "off_best", "spread_paid")


@dataclass(frozen=True)
class Product:
    fields: str
    bid_tag: int
    offer_tag: int
    fill: str
    runs_as_price: bool = True


PRODUCTS = [
    Product("55=EUR/USD|15=EUR", 132, 133, "31={}"),
    Product("55=EUR/USD|15=EUR|167=FXSWAP", 1065, 1066, "31=1.1|1071={}"),
    Product("55=BUND|167=EUSOV", 632, 634, "31=99|236={}", runs_as_price=False),
    Product("55=EUR5Y|167=IRS|423=9", 132, 133, "423=9|31={}"),
]


@dataclass(frozen=True)
class Tick:
    time: Decimal
    dealer: str
    bid: Decimal
    offer: Decimal
    extra: str


@dataclass(frozen=True)
class Auction:
    product: Product
    buys: bool
    ticks: tuple[Tick, ...]
    taken: int  # which of the ticks
    fills: tuple[int, ...]

    def mirrored(self):
        """Each buyer is a seller, and each level is as far below 10 as it was above."""
        ticks = [replace(one, bid=20 - one.offer, offer=20 - one.bid) for one in self.ticks]
        return replace(self, buys=not self.buys, ticks=tuple(ticks))

    def quote(self, tick):
        product = self.product
        prices = f"{product.bid_tag}={tick.bid}|{product.offer_tag}={tick.offer}{tick.extra}"
        ids = f"115={tick.dealer}|131=R|117={tick.dealer}"
        return f"{tick.time} VENUE>FUND S {ids}|{product.fields}|{prices}"

    def trade(self, before_hit=(), before_fills=()):
        tick, side = self.ticks[self.taken], f"54={1 if self.buys else 2}"
        fill = self.product.fill.format(tick.offer if self.buys else tick.bid)
        lines = [
            f"0 FUND>VENUE R 131=R|146=1|{self.product.fields}|{side}|38=100",
            *map(self.quote, self.ticks),
            *before_hit,
            f"{HIT_AT} FUND>VENUE D 11=C|117={tick.dealer}|{side}|38=100",
            *before_fills,
            *(
                f"7 VENUE>FUND 8 11=C|37=O|17=E{number}|150=F|39=1|32={size}|{fill}"
                for number, size in enumerate(self.fills)
            ),
        ]
        [trade] = play("\n".join(lines), final_outcomes=True).trades
        return trade


def random_tick(rng, product, time, dealer):
    low = Decimal(rng.randrange(900, 1100)) / 100
    high = low + Decimal(rng.randrange(1, 50)) / 100
    bid, offer = (low, high) if product.runs_as_price else (high, low)
    extra = rng.choice(["", "", "", "|537=0", "|134=50|135=50", "|62=@4"])
    return Tick(Decimal(time), dealer, bid, offer, extra)


def random_auction(rng):
    product = rng.choice(PRODUCTS)
    times = sorted(rng.sample(range(1, 40), rng.randint(1, 8)))
    ticks = [random_tick(rng, product, Decimal(at) / 10, rng.choice(DEALERS)) for at in times]
    latest = {tick.dealer: at for at, tick in enumerate(ticks)}
    fills = rng.choice([(100,), (40, 60), (10, 20, 30)])
    return Auction(product, rng.random() < 0.5, tuple(ticks), rng.choice([*latest.values()]), fills)


def auctions(seed):
    rng = random.Random(seed)
    return [(random_auction(rng), rng) for _ in range(8)]


def test_the_best_level_is_never_worse_than_the_one_that_was_hit(seed):
    for auction, _ in auctions(seed):
        trade, taken = auction.trade(), auction.ticks[auction.taken]
        assert trade["hit_level"] == (taken.offer if auction.buys else taken.bid)
        best_of = min if auction.buys == auction.product.runs_as_price else max
        levels = [row["level"] for row in trade["panel"]]
        assert trade["best_level"] == best_of([*levels, trade["hit_level"]])
        assert trade["off_best"] == abs(trade["best_level"] - trade["hit_level"])


def test_mirroring_every_side_and_price_mirrors_the_result(seed):
    for auction, _ in auctions(seed):
        trade, mirrored = auction.trade(), auction.mirrored().trade()
        for name in LEVELS:
            assert mirrored[name] == (None if trade[name] is None else 20 - trade[name]), name
        for name in (*DISTANCES, "unit", "cover_dealer"):
            assert mirrored[name] == trade[name], name
        assert mirrored["panel"] == [row | {"level": 20 - row["level"]} for row in trade["panel"]]


def test_nothing_that_is_sent_after_a_hit_changes_its_panel(seed):
    for auction, rng in auctions(seed):
        later = [
            rng.choice(
                [
                    auction.quote(random_tick(rng, auction.product, "5.2", dealer)),
                    f"5.2 VENUE>FUND Z 115={dealer}|117={dealer}|298=5",
                    f"5.2 FUND>VENUE AJ 693=P{dealer}|117={dealer}|694=6",
                ]
            )
            for dealer in (*DEALERS, "YEW")
            if dealer != auction.ticks[auction.taken].dealer
        ]
        plain = auction.trade()
        overtaking = [line for line in later if "VENUE>FUND" in line]
        for trade in (auction.trade(before_fills=later), auction.trade(before_hit=overtaking)):
            for name in ("panel", *LEVELS, *DISTANCES):
                assert trade[name] == plain[name], name


def test_each_fill_is_in_exactly_one_trade_record(seed):
    """On streams and requests, with and without a hit, and with fills that are sent twice."""
    rng, lines, sent = random.Random(seed), [], {}
    lines.append("0 FUND>BANK R 131=R|146=1|55=IBM|263=1")
    for second in range(1, 40):
        request = rng.choice(["131=R|", ""])
        quote, order = f"117=Q{second}", f"11=C{second}|"
        lines.append(f"{second} BANK>FUND S {request}{quote}|55=IBM|132=9|133=10")
        if rng.random() < 0.8:
            lines.append(f"{second}.1 FUND>BANK D {order}{quote}|55=IBM|54=1|38=100")
        else:
            order = f"{quote}|"
        for number in range(rng.randrange(4)):
            exec_id = f"E{second}-{number}"
            sent[exec_id] = rng.randint(1, 30)
            fill = f"37=O{second}|17={exec_id}|150=F|39=1|55=IBM|54=1|31=10|32={sent[exec_id]}"
            lines += [f"{second}.5 BANK>FUND 8 {order}{fill}"] * rng.choice([1, 1, 2])
    trades = play("\n".join(lines), final_outcomes=True).trades
    assert Counter(one for trade in trades for one in trade["exec_ids"]) == Counter(sent.keys())
    for trade in trades:
        assert (trade["traded_quantity"] or 0) == sum(sent[one] for one in trade["exec_ids"])
