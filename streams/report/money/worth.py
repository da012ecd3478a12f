"""Turns quantities and differences in level into money, where the messages say enough."""

from decimal import Decimal
from enum import Enum
from typing import NamedTuple

from streams.fix.values import to_decimal
from streams.lifecycle.pricing.sides import currency_pair
from streams.records.codes import Unit
from streams.records.generated import TradeRecord

# By SecurityType(167). The quantity of these is a face value or a notional: money already.
BONDS = frozenset(
    """
    ABS AN BOX BRADY CAN CB CD CMBS CMO CORP CP CTB DUAL EUCD EUCORP EUCP EUFRN EUSOV EUSUPRA FAC
    FADN FRN GO MBS MTN MUNI PFAND PROV REV STRUCT SUPRA TB TBA TBILL TBOND TINT TIPS TNOTE TPRN
    UST USTB XLINKD YANK
    """.split()  # noqa: SIM905
)
_NOTIONALS = frozenset(("IRS", "FRA", "CDS", "REPO", "RP", "RVRP", "BUYSELL", "TD"))
SHARES = frozenset(("CS", "PS", "ETF", "MF", "DR"))
_CONTRACTS = frozenset(("OPT", "FUT", "OOF", "OOP", "OOC", "MLEG"))  # of a size that is not known

PERCENT_OF_PAR, PER_UNIT, _NORMAL_RATE = "1", "2", "20"  # PriceType(423)
_MOST_POINTS = Decimal("0.25")  # as a share of the rate. More than that are probably pips


class Money(NamedTuple):
    amount: Decimal
    currency: str


class Unvalued(Enum):
    """Why a difference in level is no sum of money."""

    NO_VOLUME = "The messages give no quantity, no currency, or no size of a contract"
    NOT_A_PRICE = "Quoted in yield, spread or discount, whose worth depends on the duration"
    PRICE_TYPE = "Nothing says that the price is a rate of exchange, per unit, or percent of par"
    SWAP = "A swap that is uneven, dealt in the second currency, or seems to be quoted in pips"


def pair_traded(trade: TradeRecord) -> tuple[str, str] | None:
    return currency_pair(trade.symbol, trade.security_type) if trade.strike is None else None


def quantity_currency(
    pair: tuple[str, str] | None, security_type: str | None, currency: str | None
) -> str | None:
    """The currency that a quantity is an amount of. None for shares, contracts and the unknown."""
    if pair is not None:
        return pair[0] if currency is None else currency if currency in pair else None
    return currency if security_type in BONDS or security_type in _NOTIONALS else None


def volume(trade: TradeRecord, quantity: bytes | None, price: bytes | None) -> Money | None:
    """Of so much of the trade's instrument, at that price. A swap counts one leg."""
    size = Decimal(0) if quantity is None else to_decimal(quantity)
    if size <= 0 or (trade.legs and trade.unit is not Unit.POINTS):
        return None
    pair = pair_traded(trade)
    if pair and trade.currency == pair[1] and trade.cash_quantity and trade.quantity is None:
        return None  # Currency is that of the cash, and the fills may be in either
    if currency := quantity_currency(pair, trade.security_type, trade.currency):
        return Money(size, currency)
    if pair or trade.currency is None or _is_contract(trade):
        return None
    if trade.price_type == PERCENT_OF_PAR:
        return Money(size, trade.currency)
    if price is not None and _is_per_unit(trade):
        return Money(size * abs(to_decimal(price)), trade.currency)
    return None


def worth_of_one(trade: TradeRecord) -> Money | Unvalued:
    """What a difference of 1 in its level comes to, on all that was filled."""
    if trade.unit is not Unit.PRICE and trade.unit is not Unit.POINTS:
        return Unvalued.NOT_A_PRICE
    dealt = volume(trade, trade.traded_quantity, trade.traded_price or trade.traded_level)
    if dealt is None or trade.traded_quantity is None or trade.traded_level is None:
        return Unvalued.NO_VOLUME
    size, level = to_decimal(trade.traded_quantity), to_decimal(trade.traded_level)
    pair = pair_traded(trade)
    if trade.unit is Unit.POINTS:
        is_plain = pair and dealt.currency == pair[0] and _is_plain_swap(trade, level)
        return Money(size, pair[1]) if pair and is_plain else Unvalued.SWAP
    if pair:
        if trade.price_type not in (None, PER_UNIT, _NORMAL_RATE) or level <= 0:
            return Unvalued.PRICE_TYPE
        return Money(size if dealt.currency == pair[0] else size / level, pair[1])
    if trade.security_type in _NOTIONALS:
        return Unvalued.NOT_A_PRICE  # a rate, whichever field held it
    if trade.price_type == PERCENT_OF_PAR:
        return Money(size / 100, dealt.currency)
    return Money(size, dealt.currency) if _is_per_unit(trade) else Unvalued.PRICE_TYPE


def is_outright_price(trade: TradeRecord) -> bool:
    """Whether its level is what the thing costs: no rate, no premium and no net of legs."""
    return not (trade.legs or _is_contract(trade) or trade.security_type in _NOTIONALS)


def _is_contract(trade: TradeRecord) -> bool:
    return trade.security_type in _CONTRACTS or trade.strike is not None


def _is_per_unit(trade: TradeRecord) -> bool:
    if trade.unit not in (None, Unit.PRICE) or trade.security_type in BONDS:
        return False  # the quantity of a bond may be its face value, whatever the price is for
    return trade.price_type == PER_UNIT or (not trade.price_type and trade.security_type in SHARES)


def _is_plain_swap(trade: TradeRecord, points: Decimal) -> bool:
    rate = abs(to_decimal(trade.traded_price)) if trade.traded_price else 0
    is_even = len({leg.quantity for leg in trade.legs} - {None}) <= 1
    return is_even and abs(points) < _MOST_POINTS * (rate or 1)
