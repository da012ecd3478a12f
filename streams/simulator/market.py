"""Who trades what, and at what price. Every firm and bond is made up."""

import math
import random
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import count

from streams.simulator.sessions import MILLISECOND, SECOND

PLATFORM = "TRADEHALL"

_CLIENT_NAMES = ("KESTREL", "HERON", "OSPREY", "PLOVER", "CURLEW", "AVOCET", "DUNLIN", "PETREL")
_EPOCH = date(1970, 1, 1)


@dataclass(frozen=True)
class Dealer:
    name: str
    response_ms: int  # typical
    hold_ms: int  # typical last look
    spread: float  # as a multiple of the instrument's
    reject_rate: float


@dataclass(frozen=True)
class Instrument:
    fields: str  # its Instrument component
    currency: str
    mid: float
    decimals: int
    spread: float
    is_bond: bool = False


def _pair(symbol: str, mid: float, decimals: int, spread: float) -> Instrument:
    return Instrument(f"55={symbol}|460=4|167=FOR|", symbol[:3], mid, decimals, spread)


def _bond(symbol: str, isin: str, coupon: float, maturity: str, mid: float) -> Instrument:
    fields = f"55={symbol}|48={isin}|22=4|460=3|167=CORP|541={maturity}|223={coupon}|"
    return Instrument(fields, "EUR", mid, 3, 0.12, is_bond=True)


DEALERS = (
    Dealer("ALDERBANK", 12, 25, 1.0, 0.04),
    Dealer("BIRCHCAP", 35, 60, 0.85, 0.15),
    Dealer("CEDARMKTS", 80, 15, 1.15, 0.02),
    Dealer("ELMTRADE", 20, 110, 0.8, 0.22),
    Dealer("LARCHSEC", 150, 40, 1.1, 0.06),
    Dealer("ROWANBANK", 55, 30, 0.95, 0.08),
)
PAIRS = (
    _pair("EUR/USD", 1.0850, 5, 0.00008),
    _pair("GBP/USD", 1.2710, 5, 0.00012),
    _pair("USD/JPY", 149.80, 3, 0.011),
    _pair("AUD/USD", 0.6540, 5, 0.00010),
    _pair("USD/CHF", 0.8820, 5, 0.00013),
    _pair("USD/CAD", 1.3560, 5, 0.00014),
    _pair("EUR/GBP", 0.8537, 5, 0.00011),
)
BONDS = (
    _bond("NRVK 3.5 31", "XS0000000017", 3.5, "20310615", 99.42),
    _bond("TSLM 4.25 34", "XS0000000025", 4.25, "20340301", 102.87),
    _bond("QLON 2.1 32", "XS0000000033", 2.1, "20320930", 93.15),
    _bond("VRDA 5 36", "XS0000000041", 5.0, "20361115", 106.30),
)


class Market:
    """The dice, the clients and the prices that all dialogs share."""

    def __init__(self, seed: int, start: int, clients: int) -> None:
        self.random = random.Random(seed)
        self.clients = [_client_name(number) for number in range(clients)]
        self._start = start
        self._phase = self.random.uniform(0, math.tau)
        self._numbers = count(1)
        # Two runs onto one topic must not repeat each other's ids.
        self._run = f"{random.Random(f'{seed}/{start}').getrandbits(20):05X}"

    def new_id(self, kind: str) -> str:
        return f"{kind}{self._run}-{next(self._numbers)}"

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def delay(self, typical_ms: float) -> int:
        """A whole number of milliseconds, with the long tail that real latencies have."""
        return (1 + int(typical_ms * min(self.random.lognormvariate(0, 0.5), 4))) * MILLISECOND

    def size(self, instrument: Instrument) -> int:
        lot = 100_000 if instrument.is_bond else 500_000
        return lot * self.random.choice((1, 2, 2, 2, 4, 4, 6, 10, 10, 20))

    def prices(self, instrument: Instrument, dealer: Dealer, moment: int) -> tuple[str, str]:
        """A bid and an offer. The mid depends on the time alone, so that dealers agree on it."""
        seconds = (moment - self._start) / SECOND + self._phase * 1000
        drift = 20 * math.sin(seconds / 900) + 4 * math.sin(seconds / 47) + math.sin(seconds / 3)
        mid = instrument.mid + instrument.spread * (drift + self.random.uniform(-0.3, 0.3))
        half = instrument.spread * dealer.spread / 2
        return f"{mid - half:.{instrument.decimals}f}", f"{mid + half:.{instrument.decimals}f}"


def settlement_date(moment: int) -> str:
    """Two weekdays on."""
    today = _EPOCH + timedelta(microseconds=moment)
    days = (2, 2, 2, 4, 4, 3, 2)[today.weekday()]
    return f"{today + timedelta(days=days):%Y%m%d}"


def _client_name(number: int) -> str:
    generation, name = divmod(number, len(_CLIENT_NAMES))
    return _CLIENT_NAMES[name] + (str(generation + 1) if generation else "")
