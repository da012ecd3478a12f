"""What a trade's fills come to."""

from collections.abc import Sequence
from typing import Final

from mypy_extensions import i64

from streams.fix.values import ABSENT, ONE, differ, held, quotient, to_unscaled
from streams.lifecycle.meaning.terms import Terms, dates_differ, strip_quantity
from streams.lifecycle.pricing import legs
from streams.records.codes import Unit
from streams.records.generated import Leg
from streams.results.generated import Fill

UNKNOWN_LEG: Final[i64] = -1


def leg_filled(terms: Terms, own: Terms, is_leg: bool) -> i64:
    """Which of the legs a fill with its `own` terms is of. ABSENT if it is of the whole."""
    is_far = terms.is_swap and own.settl_date != ABSENT and own.settl_date == terms.far_date()
    if not (is_leg or (is_far and own.far_date() == ABSENT) or _is_one_option(terms, own)):
        return ABSENT
    if terms.is_swap and not terms.legs:
        return 1 if is_far else 0 if own.settl_date != ABSENT else UNKNOWN_LEG
    fitting = [at for at, leg in enumerate(terms.legs) if _fits(leg, own)]
    if len(fitting) > 1:  # only then, since whoever sells a strategy takes each leg's other side
        fitting = [at for at in fitting if not differ(terms.legs[at].side, own.side)]
    return fitting[0] if len(fitting) == 1 else UNKNOWN_LEG


def _is_one_option(terms: Terms, own: Terms) -> bool:
    """Not every venue marks the fills of a strategy's legs."""
    if own.legs or len(terms.legs) < 2 or terms.instrument.strike is not None:
        return False
    return own.instrument.strike is not None and sum([_fits(leg, own) for leg in terms.legs]) == 1


def _fits(leg: Leg, fill: Terms) -> bool:
    instrument = fill.instrument
    return not (
        differ(leg.security_id, instrument.security_id)
        or differ(leg.symbol, instrument.symbol)
        or differ(leg.strike, instrument.strike)
        or differ(leg.put_or_call, instrument.put_or_call)
        or differ(leg.maturity, instrument.maturity)
        or dates_differ(leg.settl_date, fill.settl_date)
    )


def summed(fills: Sequence[Fill]) -> Fill:
    """The whole quantity, at its average price and level."""
    if len(fills) == 1:
        return fills[0]
    whole = Fill(None, None, None)
    if fills and all(fill.quantity is not None for fill in fills):
        sizes = [to_unscaled(fill.quantity or b"") for fill in fills]
        whole.quantity = held(sum(sizes))
        whole.price = _average([fill.price for fill in fills], sizes)
        whole.level = _average([fill.level for fill in fills], sizes)
    return whole


def _average(values: list[bytes | None], sizes: list[int]) -> bytes | None:
    if None in values:
        return None
    amounts = [size * to_unscaled(value or b"") for value, size in zip(values, sizes, strict=True)]
    return quotient(sum(amounts), sum(sizes))


def traded(fills: list[Fill], of: Sequence[Leg], unit: Unit | None) -> Fill:
    """Fills of single legs count only where there is none of the whole, and no leg lacks one."""
    wholes = [fill for fill in fills if fill.leg == ABSENT]
    whole = summed(wholes)
    if len(wholes) == len(fills):
        return whole
    if unit is Unit.POINTS and not of:
        of = [Leg(), Leg()]
    by_leg = [summed([fill for fill in fills if fill.leg == at]) for at in range(len(of))]
    prices = [leg.price for leg in by_leg]
    result = Fill(None, whole.price, whole.quantity)
    if unit is Unit.POINTS:  # a fill that is not marked as a leg's has the near rate
        result.level = whole.level or legs.swap_points(
            of, [one or whole.price for one in prices[:1]] + prices[1:]
        )
    elif unit is Unit.PRICE:
        result.level = whole.level or legs.net_price(of, prices)
    if not wholes and by_leg and all(leg.quantity is not None for leg in by_leg):
        ratio = ONE if of[0].ratio is None else abs(to_unscaled(of[0].ratio))
        whole_strip = (
            strip_quantity(of, [leg.quantity for leg in by_leg])
            if unit is not Unit.POINTS
            else None
        )
        result.quantity = whole_strip or quotient(
            to_unscaled(by_leg[0].quantity or b"") * ONE, ratio
        )
    return result
