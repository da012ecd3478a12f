"""The messages that a client and its dealers can send about one request."""

from typing import NamedTuple

from streams.simulator.market import PLATFORM, Dealer, Instrument, Market, settlement_date
from streams.simulator.sessions import Draft, stamp

BUY, SELL = "1", "2"

_LIQUIDITY_PROVIDER = 35  # PartyRole
_HIT = 1  # QuoteRespType


class Quote(NamedTuple):
    dealer: Dealer
    quote_id: str
    time: int
    valid_until: int
    bid: str
    offer: str


class Dialog:
    """Collects its messages in `drafts`. On the platform, Parties says which dealer is meant."""

    def __init__(
        self, market: Market, instrument: Instrument, start: int, on_platform: bool
    ) -> None:
        self.market = market
        self.instrument = instrument
        self.on_platform = on_platform
        self.client = market.random.choice(market.clients)
        self.side = market.random.choice((BUY, SELL))
        self.size = market.size(instrument)
        self.drafts: list[Draft] = []
        self._request = f"131={market.new_id('R')}|"
        self._settlement = f"64={settlement_date(start)}|15={instrument.currency}|"
        self._terms = f"{instrument.fields}54={self.side}|38={self.size}|{self._settlement}"

    def price(self, quote: Quote) -> str:
        return quote.offer if self.side == BUY else quote.bid

    def request(self, time: int, dealer: Dealer, expires: int) -> None:
        entry = f"{self._terms}537=1|126={stamp(expires)}|60={stamp(time)}|"
        self._to(dealer, time, "R", f"{self._request}146=1|{entry}")

    def subscribe(self, time: int, dealer: Dealer, *, on: bool) -> None:
        entry = f"{self.instrument.fields}38={self.size}|{self._settlement}"
        self._to(dealer, time, "R", f"{self._request}263={1 if on else 2}|146=1|{entry}")

    def cancel_request(self, time: int, dealer: Dealer) -> None:
        self._to(dealer, time, "Z", f"{self._request}117={self.market.new_id('X')}|298=4|")

    def decline(self, time: int, dealer: Dealer) -> None:
        reason, text = self.market.random.choice(((3, "Over credit limit"), (10, "No axe")))
        entry = f"{self.instrument.fields}{self._parties(dealer)}"
        self._from(dealer, time, "AG", f"{self._request}658={reason}|146=1|{entry}58={text}|")

    def quote(self, time: int, dealer: Dealer, lifetime: int, quote_id: str = "") -> Quote:
        quote_id = quote_id or self.market.new_id("Q")
        bid, offer = self.market.prices(self.instrument, dealer, time)
        if self.instrument.is_bond:  # quoted on the client's side only, in percent of par
            prices = f"133={offer}|135=" if self.side == BUY else f"132={bid}|134="
            prices += f"{self.size}|423=1|"
        else:
            prices = f"132={bid}|133={offer}|134={self.size}|135={self.size}|"
        ids = f"{self._request}117={quote_id}|537=1|{self._parties(dealer)}"
        times = f"62={stamp(time + lifetime)}|60={stamp(time)}|"
        self._from(dealer, time, "S", f"{ids}{self._terms}{prices}{times}")
        return Quote(dealer, quote_id, time, time + lifetime, bid, offer)

    def withdraw(self, time: int, quote: Quote) -> None:
        entries = f"{self._parties(quote.dealer)}295=1|{self.instrument.fields}"
        self._from(quote.dealer, time, "Z", f"{self._request}117={quote.quote_id}|298=1|{entries}")

    def respond(self, time: int, quote: Quote, response_type: int, more: str = "") -> None:
        ids = f"693={self.market.new_id('P')}|117={quote.quote_id}|694={response_type}|"
        self._to(quote.dealer, time, "AJ", f"{ids}{self._terms}{more}")

    def hit(self, time: int, quote: Quote, *, accepted: bool) -> int:
        """Hit the quote and have the dealer answer. Returns the time of the last answer."""
        order = f"11={self.market.new_id('C')}|"
        price = f"40=D|44={self.price(quote)}|60={stamp(time)}|"
        if self.instrument.is_bond:
            self.respond(time, quote, _HIT, order + price)
        else:
            body = f"{order}{self._terms}{price}117={quote.quote_id}|59=4|"
            self._to(quote.dealer, time, "D", body)
        time += self.market.delay(quote.dealer.hold_ms)
        order += f"37={self.market.new_id('O')}|"
        if not accepted:
            result = "150=8|39=8|103=99|151=0|14=0|6=0|58=Price moved|"
            self._report(time, quote, order, result)
        elif self.instrument.is_bond and self.market.chance(0.15):
            half = self.size // 2
            self._fill(time, quote, order, half, half)
            time += self.market.delay(quote.dealer.hold_ms)
            self._fill(time, quote, order, half, 0)
        else:
            self._fill(time, quote, order, self.size, 0)
        return time

    def _fill(self, time: int, quote: Quote, order: str, quantity: int, leaves: int) -> None:
        price = self.price(quote)
        fill = f"150=F|39={1 if leaves else 2}|32={quantity}|31={price}|"
        totals = f"151={leaves}|14={self.size - leaves}|6={price}|"
        self._report(time, quote, order, fill + totals)

    def _report(self, time: int, quote: Quote, order: str, result: str) -> None:
        ids = f"{order}17={self.market.new_id('E')}|{self._parties(quote.dealer)}"
        self._from(quote.dealer, time, "8", f"{ids}{self._terms}{result}60={stamp(time)}|")

    def _parties(self, dealer: Dealer) -> str:
        if not self.on_platform:
            return ""
        return f"453=1|448={dealer.name}|447=D|452={_LIQUIDITY_PROVIDER}|"

    def _to(self, dealer: Dealer, time: int, msg_type: str, body: str) -> None:
        target = PLATFORM if self.on_platform else dealer.name
        self.drafts.append(Draft(time, self.client, target, msg_type, body))

    def _from(self, dealer: Dealer, time: int, msg_type: str, body: str) -> None:
        sender = PLATFORM if self.on_platform else dealer.name
        self.drafts.append(Draft(time, sender, self.client, msg_type, body))
