"""Which side of a quote the requester takes, and which way is better for it."""

from typing import Final

from streams.fix.values import to_unscaled
from streams.lifecycle.meaning.terms import BUYS, SELLS, Prices, Terms, far_leg
from streams.lifecycle.pricing.levels import sided_level
from streams.records.codes import Unit

_AS_DEFINED: Final = "AS_DEFINED"
_OPPOSITE: Final = "OPPOSITE"
_FX_TYPES: Final = (None, "FOR", "FXSPOT", "FXFWD", "FXSWAP", "FXNDF", "FXNDS", "SPOTFWD")
# Whoever lifts the offer of these pays the rate or the spread, and so wants it low.
_RUN_AS_PRICES: Final = frozenset(
    """
    IRS FRA FWDSWAP CAP FLR CLLR SWAPTION CDS TRS REPO RP RVRP BUYSELL SECLOAN MRGNLOAN
    """.split()  # noqa: SIM905
)
# ISO 4217, with the metals and the offshore yuan.
_CURRENCIES: Final = frozenset(
    """
    AED AFN ALL AMD ANG AOA ARS AUD AWG AZN BAM BBD BDT BGN BHD BIF BMD BND BOB BRL BSD BTN BWP BYN
    BZD CAD CDF CHF CLF CLP CNH CNY COP CRC CUP CVE CZK DJF DKK DOP DZD EGP ERN ETB EUR FJD FKP GBP
    GEL GHS GIP GMD GNF GTQ GYD HKD HNL HRK HTG HUF IDR ILS INR IQD IRR ISK JMD JOD JPY KES KGS KHR
    KMF KPW KRW KWD KYD KZT LAK LBP LKR LRD LSL LYD MAD MDL MGA MKD MMK MNT MOP MRU MUR MVR MWK MXN
    MYR MZN NAD NGN NIO NOK NPR NZD OMR PAB PEN PGK PHP PKR PLN PYG QAR RON RSD RUB RWF SAR SBD SCR
    SDG SEK SGD SHP SLE SOS SRD SSP STN SYP SZL THB TJS TMT TND TOP TRY TTD TWD TZS UAH UGX USD UYU
    UZS VES VND VUV WST XAF XAG XAU XCD XCG XOF XPD XPF XPT YER ZAR ZMW ZWG
    """.split()  # noqa: SIM905
)


def takes_offer(terms: Terms) -> bool | None:
    """By Side alone. None if that does not say."""
    buys = _buys(terms)
    return None if buys is None else buys != _is_dealt_in_second_currency(terms)


def _buys(terms: Terms) -> bool | None:
    side, legs = terms.side, terms.legs
    by_legs = legs[far_leg(legs)].side if terms.is_swap and len(legs) == 2 else None
    is_relative = side is None or side in (_AS_DEFINED, _OPPOSITE)
    if is_relative and legs and all(leg.side == legs[0].side for leg in legs):
        by_legs = legs[0].side
    if by_legs in BUYS or by_legs in SELLS:
        return (by_legs in BUYS) != (side == _OPPOSITE)
    if side in BUYS or side == _AS_DEFINED:
        return True
    return False if side in SELLS or side == _OPPOSITE else None


def _is_dealt_in_second_currency(terms: Terms) -> bool:
    """In FX, Side is of the dealt currency: buying USD in EUR/USD is selling EUR, at the bid."""
    instrument = terms.instrument
    pair = currency_pair(instrument.symbol, instrument.security_type)
    return pair is not None and instrument.strike is None and pair[1] == terms.currency


def currency_pair(symbol: str | None, security_type: str | None) -> tuple[str, str] | None:
    """The two currencies of FX spot, a forward or a swap."""
    if symbol is None or not 6 <= len(symbol) <= 7 or security_type not in _FX_TYPES:
        return None
    first, second = symbol[:3], symbol[-3:]
    return (first, second) if first in _CURRENCIES and second in _CURRENCIES else None


def side_priced(terms: Terms, prices: Prices, unit: Unit, price: bytes | None) -> bool | None:
    """Whether that is the quote's offer rather than its bid. None if it is neither, or both."""
    is_offer = price is not None and price == sided_level(terms, prices, unit, True)
    is_bid = price is not None and price == sided_level(terms, prices, unit, False)
    return None if is_offer == is_bid else is_offer


def runs_as_price(terms: Terms, quotes: list[tuple[Terms, Prices]], unit: Unit) -> bool:
    """Whether a lower offer and a higher bid are better. For a bond's yield it is the reverse."""
    if (
        unit is Unit.PRICE
        or unit is Unit.POINTS
        or terms.instrument.security_type in _RUN_AS_PRICES
    ):
        return True
    for its_terms, prices in quotes:
        bid = sided_level(its_terms, prices, unit, False)
        offer = sided_level(its_terms, prices, unit, True)
        if bid is not None and offer is not None and bid != offer:
            return to_unscaled(bid) < to_unscaled(offer)
    return False
