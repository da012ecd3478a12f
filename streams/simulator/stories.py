"""How dialogs go: a request in competition, or a stream of prices."""

from collections.abc import Sequence
from enum import Enum, auto

from streams.simulator.dialog import BUY, Dialog, Quote
from streams.simulator.market import BONDS, DEALERS, PAIRS, Dealer, Market
from streams.simulator.sessions import MILLISECOND, SECOND, Draft

_COVER, _DONE_AWAY, _PASS = 4, 5, 6  # QuoteRespType


class Ending(Enum):
    TRADE = auto()
    LAST_LOOK_REJECT = auto()
    PASS = auto()
    CANCEL = auto()
    SILENCE = auto()  # no message says so, but everything expires


def any_request(market: Market, start: int) -> list[Draft]:
    dice = market.random
    instrument = dice.choice(BONDS if market.chance(0.35) else PAIRS)
    dialog = Dialog(market, instrument, start, on_platform=market.chance(0.4))
    ending = dice.choices(list(Ending), weights=(55, 0, 15, 10, 20))[0]
    lifetime = dice.randint(8, 20) if instrument.is_bond else dice.randint(3, 6)
    dealers = dice.sample(DEALERS, dice.randint(2, 5))
    return request(dialog, start, dealers, lifetime * SECOND, ending, mishaps=True)


def request(
    dialog: Dialog,
    start: int,
    dealers: Sequence[Dealer],
    lifetime: int,
    ending: Ending,
    *,
    mishaps: bool,
) -> list[Draft]:
    """With `mishaps`, dealers also stay silent, decline, reprice, withdraw and reject."""
    market = dialog.market
    sessions = dealers[:1] if dialog.on_platform else dealers
    decision = start + lifetime // 2 // MILLISECOND * MILLISECOND + market.delay(100)
    for dealer in sessions:
        dialog.request(start, dealer, expires=start + 2 * lifetime)
    answers = (_answer(dialog, dealer, start, decision, lifetime, mishaps) for dealer in dealers)
    quotes = sorted(filter(None, answers), key=lambda quote: _cost(dialog, quote))
    if ending is Ending.CANCEL:
        for dealer in sessions:
            dialog.cancel_request(decision, dealer)
    elif ending is Ending.PASS:
        for quote in quotes:
            dialog.respond(decision, quote, _PASS)
    elif ending is not Ending.SILENCE and quotes:
        rejected = mishaps and market.chance(quotes[0].dealer.reject_rate)
        _trade(dialog, decision, quotes, accepted=ending is Ending.TRADE and not rejected)
    return dialog.drafts


def price_stream(market: Market, start: int) -> list[Draft]:
    """A subscription to one dealer's prices, on which the client deals now and then."""
    dice = market.random
    dialog = Dialog(market, dice.choice(PAIRS), start, on_platform=False)
    dealer = dice.choice(DEALERS)
    kept_id = market.new_id("Q") if market.chance(0.5) else ""  # or a new id for every price
    dialog.subscribe(start, dealer, on=True)
    time = start + market.delay(dealer.response_ms)
    for _ in range(dice.randint(10, 50)):
        quote = dialog.quote(time, dealer, 2 * SECOND, kept_id)
        time += market.delay(150) if market.chance(0.98) else 4 * SECOND  # a gap: it expires
        if time < quote.valid_until and market.chance(0.03):
            time = dialog.hit(time, quote, accepted=not market.chance(dealer.reject_rate))
            time += market.delay(50)
            kept_id = kept_id and market.new_id("Q")
    dialog.subscribe(time, dealer, on=False)
    return dialog.drafts


def _answer(
    dialog: Dialog, dealer: Dealer, start: int, decision: int, lifetime: int, mishaps: bool
) -> Quote | None:
    """Play one dealer's part up to the decision. Returns its quote that is live then."""
    market = dialog.market
    time = start + market.delay(dealer.response_ms * (4 if dialog.instrument.is_bond else 1))
    time = min(time, decision - MILLISECOND)
    if not mishaps:
        return dialog.quote(time, dealer, lifetime)
    if market.chance(0.12):
        if market.chance(0.6):
            dialog.decline(time, dealer)
        return None
    quote = dialog.quote(time, dealer, lifetime)
    while (time := time + market.delay(700)) < decision and market.chance(0.45):
        if market.chance(0.08):
            dialog.withdraw(time, quote)
            return None
        quote = dialog.quote(time, dealer, lifetime, quote.quote_id if market.chance(0.5) else "")
    return quote


def _trade(dialog: Dialog, time: int, quotes: list[Quote], *, accepted: bool) -> None:
    best, *others = quotes
    time = dialog.hit(time, best, accepted=accepted) + dialog.market.delay(20)
    for rank, quote in enumerate(others):
        if accepted:
            dialog.respond(time, quote, _DONE_AWAY if rank else _COVER)
        else:
            dialog.respond(time, quote, _PASS)


def _cost(dialog: Dialog, quote: Quote) -> float:
    return float(quote.offer) if dialog.side == BUY else -float(quote.bid)
