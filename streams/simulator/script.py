"""A dialog that is written out message by message."""

from streams.simulator.dialog import BUY
from streams.simulator.market import Instrument, Market
from streams.simulator.sessions import SECOND, Draft, stamp

_LIFETIME = 10 * SECOND


class Script:
    """The messages between two parties, each a short while after the last."""

    def __init__(self, market: Market, start: int, requester: str, quoter: str) -> None:
        self.market = market
        self.time = start
        self.drafts: list[Draft] = []
        self._requester, self._quoter = requester, quoter

    def to_quoter(self, msg_type: str, body: str) -> None:
        self.send(self._requester, self._quoter, msg_type, body)

    def to_requester(self, msg_type: str, body: str) -> None:
        self.send(self._quoter, self._requester, msg_type, body)

    def send(self, sender: str, target: str, msg_type: str, body: str) -> None:
        self.time += self.market.delay(80)
        self.drafts.append(Draft(self.time, sender, target, msg_type, body))

    def deadline(self) -> str:
        return stamp(self.time + _LIFETIME)

    def order(self, instrument: Instrument, size: int, price: str) -> str:
        """The body of an order to buy, but for its ids."""
        return f"{instrument.fields}54={BUY}|60={stamp(self.time)}|38={size}|40=D|44={price}|"

    def report(self, instrument: Instrument, result: str, side: str = BUY) -> str:
        """The body of an ExecutionReport, but for the ids of the order or the quote."""
        ids = f"37={self.market.new_id('O')}|17={self.market.new_id('E')}|"
        return f"{ids}{instrument.fields}54={side}|{result}"

    def fill(self, instrument: Instrument, size: int, price: str, side: str = BUY) -> str:
        exec_type = self.market.random.choice("F2")
        result = f"150={exec_type}|39=2|32={size}|31={price}|151=0|14={size}|6={price}|"
        return self.report(instrument, result, side)
