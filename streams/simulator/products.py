"""Dealers in competition for FX swaps, forwards and bonds in yield, and for trades on a stream."""

from dataclasses import dataclass, replace

from streams.simulator.dialog import BUY, SELL
from streams.simulator.market import (
    BONDS,
    DEALERS,
    PAIRS,
    PLATFORM,
    Dealer,
    Instrument,
    Market,
    settlement_date,
)
from streams.simulator.script import Script
from streams.simulator.sessions import SECOND, Draft, stamp

_DAY = 86_400 * SECOND
_TENORS = (7, 28, 91, 182)  # in days
_CARRY = 0.02 / 365  # of the rate, for each day
_REFUSALS = ("103=99|58=Price moved|", "103=3|58=Over credit limit|", "103=8|58=Quote is stale|")


@dataclass(frozen=True)
class _Product:
    """`{bid}`, `{offer}` and `{level}` stand for levels, which `levels` makes."""

    levels: Instrument
    terms: str
    size: int
    takes_offer: bool
    quoted: str = "132={bid}|133={offer}|"
    hit: str = "44={level}|"
    filled: str = "31={level}|6={level}|"
    reports_levels: bool = True  # whether the requester may tell the dealers how they stood
    direction: int = 1  # -1 if the bid is the higher number


def swap(market: Market, start: int, dealer: Dealer) -> list[Draft]:
    pair, days = market.random.choice(PAIRS), market.random.choice(_TENORS)
    size, side = 5 * market.size(pair), market.random.choice((BUY, SELL))
    mid, places = pair.mid * _CARRY * days, pair.decimals + 1
    near = f"{pair.mid:.{pair.decimals}f}"
    dates = f"64={settlement_date(start)}|193={settlement_date(start + days * _DAY)}|"
    product = _Product(
        replace(pair, mid=mid, decimals=places, spread=mid / 100),
        f"{pair.fields}54={side}|38={size}|{dates}192={size}|15={pair.currency}|",
        size,
        side == BUY,
        quoted=f"132={near}|133={near}|189=0|191=0|642={{bid}}|643={{offer}}|",
        hit="",
        filled=f"31={near}|6={near}|195=0|641={{level}}|",
        reports_levels=False,
    )
    return _request(market, start, dealer, product)


def outright(market: Market, start: int, dealer: Dealer) -> list[Draft]:
    return _request(market, start, dealer, _outright(market, start, (0, 0, *_TENORS)))


def bond_in_yield(market: Market, start: int, dealer: Dealer) -> list[Draft]:
    bond, side = market.random.choice(BONDS), market.random.choice((BUY, SELL))
    size = market.size(bond)
    product = _Product(
        replace(bond, mid=400 / bond.mid, spread=0.02),
        f"{bond.fields}54={side}|38={size}|64={settlement_date(start)}|15=EUR|423=9|",
        size,
        side == BUY,
        direction=-1,
    )
    return _request(market, start, dealer, product)


def stream(market: Market, start: int, dealer: Dealer) -> list[Draft]:
    """One subscription, on which the client deals several times."""
    contest = _Contest(market, start, dealer, _outright(market, start, (0,)))
    contest.ask("263=1|")
    for _ in range(market.random.randint(2, 4)):
        contest.trade(contest.quote())
    contest.ask("263=2|")
    return contest.script.drafts


def _outright(market: Market, start: int, tenors: tuple[int, ...]) -> _Product:
    """Some are dealt in the second currency, so that a buyer takes the bid."""
    pair, days = market.random.choice(PAIRS), market.random.choice(tenors)
    size, side = market.size(pair), market.random.choice((BUY, SELL))
    is_second = market.chance(0.3)
    currency = pair.fields[7:10] if is_second else pair.currency
    size *= 100 if currency == "JPY" else 1
    settles = settlement_date(start + days * _DAY)
    terms = f"{pair.fields}54={side}|38={size}|64={settles}|15={currency}|"
    forward = replace(pair, mid=pair.mid * (1 + _CARRY * days))
    return _Product(forward, terms, size, (side == BUY) != is_second)


def _request(market: Market, start: int, dealer: Dealer, product: _Product) -> list[Draft]:
    contest = _Contest(market, start, dealer, product)
    contest.ask("")
    quotes = contest.quote()
    is_traded = market.chance(0.8) and contest.trade(quotes)
    told = product.reports_levels and is_traded and market.chance(0.6)
    for place, (_, quote_id, _) in enumerate(quotes[1:] if is_traded else quotes):
        response = (5 if place else 4) if is_traded else 6  # done away, cover or pass
        levels = f"44={quotes[0][2]}|" if told else ""
        ids = f"693={market.new_id('P')}|117={quote_id}|694={response}|"
        contest.script.to_quoter("AJ", ids + product.terms + levels)
    return contest.script.drafts


class _Contest:
    """A request to the platform, which the given dealer and some others answer."""

    def __init__(self, market: Market, start: int, dealer: Dealer, product: _Product) -> None:
        self.script = Script(market, start, market.random.choice(market.clients), PLATFORM)
        self._market, self._product = market, product
        self._request = f"131={market.new_id('R')}|"
        rivals = [one for one in DEALERS if one != dealer]
        self._dealers = [dealer, *market.random.sample(rivals, market.random.randint(1, 3))]

    def ask(self, subscription: str) -> None:
        expiry = "" if subscription else f"126={self.script.deadline()}|"
        entry = self._product.terms + expiry
        self.script.to_quoter("R", f"{self._request}{subscription}146=1|{entry}")

    def quote(self) -> list[tuple[Dealer, str, str]]:
        """Each dealer, its QuoteID and its level. The client's choice is first: mostly the best."""
        market, product, script = self._market, self._product, self.script
        quotes = []
        for dealer in self._dealers:
            bid, offer = market.prices(product.levels, dealer, script.time)[:: product.direction]
            quote_id = market.new_id("Q")
            ids = f"{self._request}117={quote_id}|537=1|{_party(dealer)}"
            prices = product.quoted.format(bid=bid, offer=offer)
            script.to_requester("S", f"{ids}{product.terms}{prices}62={script.deadline()}|")
            quotes.append((dealer, quote_id, offer if product.takes_offer else bid))
        sign = product.direction * (1 if product.takes_offer else -1)
        quotes.sort(key=lambda quote: sign * float(quote[2]))
        if market.chance(0.2):
            quotes[:2] = quotes[1::-1]
        return quotes

    def trade(self, quotes: list[tuple[Dealer, str, str]]) -> bool:
        """False if the dealer rejects it."""
        market, product, script = self._market, self._product, self.script
        dealer, quote_id, level = quotes[0]
        order, size = f"11={market.new_id('C')}|", product.size
        price = f"40=D|{product.hit.format(level=level)}60={stamp(script.time)}|"
        script.to_quoter("D", f"{order}{product.terms}{price}117={quote_id}|")
        is_filled = not market.chance(dealer.reject_rate)
        if is_filled:
            result = f"150=F|39=2|32={size}|{product.filled.format(level=level)}151=0|14={size}|"
        else:
            script.time += market.delay(dealer.hold_ms)
            result = f"150=8|39=8|{market.random.choice(_REFUSALS)}151=0|14=0|6=0|"
        ids = f"{order}37={market.new_id('O')}|17={market.new_id('E')}|{_party(dealer)}"
        script.to_requester("8", ids + product.terms + result)
        return is_filled


def _party(dealer: Dealer) -> str:
    return f"453=1|448={dealer.name}|447=D|452=35|"
