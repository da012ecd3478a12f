"""What a dialog is about and at what prices. These values are never changed, so can be shared."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Final

from librt.strings import BytesWriter
from mypy_extensions import i64, mypyc_attr

from streams.avro.binary import write_optional_bytes, write_optional_string
from streams.fix.values import ABSENT, ZERO, differ, held, to_unscaled
from streams.lifecycle.meaning.generated import (
    InstrumentFields,
    MorePrices,
    PricesFields,
    TermsFields,
)
from streams.records.generated import Leg

MOST_LEGS: Final = 100
BUYS: Final = ("BUY", "BUY_MINUS")
SELLS: Final = ("SELL", "SELL_PLUS", "SELL_SHORT", "SELL_SHORT_EXEMPT", "SELL_UNDISCLOSED")


@mypyc_attr(acyclic=True, free_list_len=1)
class Instrument(InstrumentFields):
    def is_named(self) -> bool:
        return self.security_id is not None or self.symbol is not None

    def key(self) -> bytes:
        """Equal for the same instrument."""
        out = BytesWriter()
        self.write_key(out)
        return out.getvalue()

    def write_key(self, out: BytesWriter) -> None:
        write_optional_string(out, self.security_id)
        if self.security_id is None:
            write_optional_string(out, self.symbol)
            write_optional_string(out, self.suffix)
            write_optional_string(out, self.security_type)
            write_optional_string(out, self.maturity)
            write_optional_string(out, self.put_or_call)
            write_optional_bytes(out, self.strike)
            write_optional_string(out, self.exchange)

    def key_text(self) -> str:
        """The key as text, to be part of a longer one."""
        return self.key().decode("latin-1")

    def agrees(self, other: Instrument) -> bool:
        """Whether the two could be the same, judging by the fields that both give."""
        if self.is_implied != other.is_implied and self.is_named() and other.is_named():
            return not (  # an option and its underlying have different names
                differ(self.underlying_id, other.underlying_id)
                or differ(self.underlying_symbol, other.underlying_symbol)
            )
        if self.security_id is not None and other.security_id is not None:
            return self.security_id == other.security_id
        return not (
            differ(self.symbol, other.symbol)
            or differ(self.suffix, other.suffix)
            or _are_other_types(self.security_type, other.security_type)
            or differ(self.exchange, other.exchange)
            or self._is_other_series(other)
        )

    def is_plainly_not(self, other: Instrument) -> bool:
        """As `not agrees`, but one party may write EUR/USD, and the other EURUSD."""
        is_respelled = self.symbol != other.symbol and self.bare_symbol() == other.bare_symbol()
        return not (self.agrees(other) or (is_respelled and not self._is_other_series(other)))

    def bare_symbol(self) -> str | None:
        return None if self.symbol is None else self.symbol.replace("/", "")

    def selects(self, other: Instrument) -> bool:
        """Whether a cancel that lists this instrument means `other`: an option is not its stock."""
        if self.security_id is not None and other.security_id is not None:
            return self.security_id == other.security_id
        return self.agrees(other) and (self._is_plain() or not other._is_plain())

    def over(self, base: Instrument) -> Instrument:
        """This one, with what it omits taken from `base`, if that is the same instrument."""
        if not self.adds_to(base):
            return base
        if base is NO_INSTRUMENT or not self.agrees(base):
            return self
        if self.is_implied and base.is_named() and not base.is_implied:
            return base
        both = Instrument()
        both.inherit(self, base)
        both.is_implied = self.is_implied if self.is_named() else base.is_implied
        return both

    def _is_plain(self) -> bool:
        return (
            self.suffix is None
            and self.maturity is None
            and self.put_or_call is None
            and self.strike is None
        )

    def _is_other_series(self, other: Instrument) -> bool:
        return (
            differ(self.put_or_call, other.put_or_call)
            or differ(self.strike, other.strike)
            or _mature_apart(self.maturity, other.maturity)
        )


def _mature_apart(one: str | None, other: str | None) -> bool:
    return not (one is None or other is None or one.startswith(other) or other.startswith(one))


def _are_other_types(one: str | None, other: str | None) -> bool:
    """FOR is the older versions' one name for every kind of FX contract."""
    if one is None or other is None or one == other:
        return False
    return not ("FOR" in (one, other) and (one.startswith("FX") or other.startswith("FX")))


NO_INSTRUMENT: Final = Instrument()


@mypyc_attr(acyclic=True, free_list_len=1)
class Terms(TermsFields):
    def __init__(self, instrument: Instrument) -> None:
        super().__init__()
        self.instrument = instrument
        self.are_requesters_legs = False  # as read from a request or a hit
        self.packed: bytes | None = None  # as stored, once they have been

    def over(self, base: Terms) -> Terms:
        """These terms, with what they omit taken from `base`."""
        if base is NO_TERMS:
            return self
        instrument = self.instrument.over(base.instrument)
        keeps_side = self.is_requesters_side or not (self.side is None or base.is_requesters_side)
        sided = self if keeps_side else base
        same_side = sided.side == base.side and sided.is_requesters_side == base.is_requesters_side
        if same_side and instrument is base.instrument and not (self.legs or self.adds_to(base)):
            return base  # as a rule, so a whole dialog shares one
        both = Terms(instrument)
        both.side, both.is_requesters_side = sided.side, sided.is_requesters_side
        both.inherit(self, base)
        both.legs = _legs_over(self, base) if self.legs else base.legs
        return both

    def near_date(self) -> i64:
        if self.settl_date == ABSENT and self.is_swap and len(self.legs) == 2:
            return self.legs[1 - far_leg(self.legs)].settl_date
        return self.settl_date

    def far_date(self) -> i64:
        if self.far_settl_date == ABSENT and self.is_swap and len(self.legs) == 2:
            return self.legs[far_leg(self.legs)].settl_date
        return self.far_settl_date

    def buys(self) -> bool:
        return self.side in BUYS

    def sells(self) -> bool:
        return self.side in SELLS

    def settles_apart(self, other: Terms) -> bool:
        """By date if both have one: a tenor can be spelled in several ways."""
        if dates_differ(self.far_date(), other.far_date()):
            return True
        own, others = self.near_date(), other.near_date()
        if own != ABSENT and others != ABSENT:
            return own != others
        return differ(self.tenor, other.tenor)

    def has_other_legs(self, other: Terms) -> bool:
        """Judging by what both give, but not by symbols, which parties spell in their own ways."""
        if not self.legs or len(self.legs) != len(other.legs):
            return False
        return any(all(_are_other_contracts(leg, one) for one in other.legs) for leg in self.legs)

    def mismatches(self, other: Terms) -> i64:
        """How badly two entries for one instrument differ. Settlement weighs most."""
        return (
            (8 if self.settles_apart(other) or differ(self.tenor, other.tenor) else 0)
            + (4 if differ(self.quantity, other.quantity) else 0)
            + (2 if differ(self.side, other.side) else 0)
            + (1 if differ(self.currency, other.currency) else 0)
        )


NO_TERMS: Final = Terms(NO_INSTRUMENT)
NO_MORE: Final = MorePrices()


def far_leg(legs: Sequence[Leg]) -> i64:
    """Of a swap's two: the later, or else the second."""
    return 0 if legs[0].settl_date > legs[1].settl_date != ABSENT else 1


def dates_differ(one: i64, other: i64) -> bool:
    return one != ABSENT and other != ABSENT and one != other


def strip_quantity(legs: Sequence[Leg], quantities: Sequence[bytes | None]) -> bytes | None:
    """The total, if the legs are outrights of one security, each with its date, all on one side."""
    is_strip = are_one_security(legs) and all(
        leg.side is not None
        and leg.side == legs[0].side
        and leg.settl_date != ABSENT
        and leg.strike is None
        for leg in legs
    )
    if not (legs and is_strip) or None in quantities:
        return None
    return held(sum([to_unscaled(quantity or b"") for quantity in quantities]))


def are_one_security(legs: Sequence[Leg]) -> bool:
    symbols = {leg.symbol for leg in legs if leg.symbol is not None}
    return len(symbols) < 2 and len({leg.security_id for leg in legs if leg.security_id}) < 2


def _legs_over(terms: Terms, inherited: Terms) -> tuple[Leg, ...]:
    """In their own order, which their prices follow. A quote seldom repeats its legs' sides."""
    own, base = terms.legs, inherited.legs
    if len(own) != len(base):
        return base if len(own) == 1 and base else own
    rest = list(base)
    merged: list[Leg] = []
    for leg in own:
        twin = next((one for one in rest if _is_same_leg(leg, one)), leg)
        rest = [one for one in rest if one is not twin]
        merged.append(Leg())
        merged[-1].inherit(leg, twin)
        if not terms.are_requesters_legs:
            merged[-1].side = twin.side or leg.side  # a dealer may give its own
    return tuple(merged)


def _is_same_leg(one: Leg, other: Leg) -> bool:
    return not (differ(one.symbol, other.symbol) or _are_other_contracts(one, other))


def _are_other_contracts(one: Leg, other: Leg) -> bool:
    return (
        differ(one.security_id, other.security_id)
        or _mature_apart(one.maturity, other.maturity)
        or differ(one.put_or_call, other.put_or_call)
        or differ(one.strike, other.strike)
        or dates_differ(one.settl_date, other.settl_date)
    )


def _is_nothing(value: bytes | None) -> bool:
    return value is None or value == ZERO


@mypyc_attr(acyclic=True)
class Prices(PricesFields):
    def has_bid(self) -> bool:
        is_priced = self.bid_px is not None or self.bid_yield is not None
        return (
            is_priced or self.bid_size is not None or (self.more or NO_MORE).bid_points is not None
        )

    def has_offer(self) -> bool:
        is_priced = self.offer_px is not None or self.offer_yield is not None
        return (
            is_priced
            or self.offer_size is not None
            or (self.more or NO_MORE).offer_points is not None
        )

    def has_price(self, price: bytes | None) -> bool:
        return price is not None and price in (self.bid_px, self.offer_px, self.price)

    def has_level_of(self, hit: Prices, price: bytes | None) -> bool:
        """Whether it gives the yield, spread or swap points of a hit or a fill at that `price`."""
        own, dealt = self.more or NO_MORE, hit.more or NO_MORE
        levels = [self.bid_yield, self.offer_yield, own.yield_, own.spread]
        levels += [own.bid_points, own.offer_points]
        stated = [price, hit.bid_yield, hit.offer_yield, dealt.yield_, dealt.spread, dealt.points]
        return any(one not in (None, ZERO) and one in levels for one in stated)

    def covers(self, quantity: bytes) -> bool:
        """Whether no size that it gives is less."""
        sizes = [size for size in (self.bid_size, self.offer_size) if size is not None]
        return all(to_unscaled(size) >= to_unscaled(quantity) for size in sizes)

    def one_side(self, is_bid: bool) -> Prices:
        side = Prices()
        if is_bid:
            side.bid_px, side.bid_size, side.bid_yield = self.bid_px, self.bid_size, self.bid_yield
        else:
            side.offer_px, side.offer_size = self.offer_px, self.offer_size
            side.offer_yield = self.offer_yield
        return side

    def is_withdrawal(self) -> bool:
        """Whether this is the all-zero quote by which FIX cancels."""
        priced = self.bid_px is not None or self.offer_px is not None
        if not priced and self.price == ZERO:  # with no size, that is a price
            priced = self.bid_size is not None or self.offer_size is not None
        is_zero = priced and self._bid_is_nothing() and self._offer_is_nothing()
        more = self.more or NO_MORE  # a swap may leave its rates at zero, and give only points
        return is_zero and _is_nothing(more.bid_points) and _is_nothing(more.offer_points)

    def quoted(self) -> Prices:
        """Without a side that is all zeros. With no sizes at all, zero is a price: swap points."""
        if self.bid_size is None and self.offer_size is None:
            return self
        no_bid, no_offer = self._bid_is_nothing(), self._offer_is_nothing()
        if not (no_bid or no_offer):
            return self
        rest = self.over(NO_PRICES)
        if no_bid:
            rest.bid_px = rest.bid_size = None
        if no_offer:
            rest.offer_px = rest.offer_size = None
        return rest

    def over(self, base: Prices) -> Prices:
        both = Prices()
        both.inherit(self, base)
        return both

    def _bid_is_nothing(self) -> bool:
        return _is_nothing(self.bid_px) and _is_nothing(self.bid_size)

    def _offer_is_nothing(self) -> bool:
        return _is_nothing(self.offer_px) and _is_nothing(self.offer_size)


NO_PRICES: Final = Prices()
