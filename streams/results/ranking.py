"""Ranks a hit against its panel: the level that was hit, the best, the cover and the mid."""

from typing import Final

from streams.fix.values import differ, either, quotient, to_unscaled
from streams.lifecycle.joining.narrowing import is_from_requester
from streams.lifecycle.meaning.action import Action, Kind
from streams.lifecycle.meaning.terms import Prices, Terms
from streams.lifecycle.pricing import legs, levels, sides
from streams.lifecycle.state.subjects import MOST_DEALERS, Hit, Quote
from streams.lifecycle.state.table import Status
from streams.records.codes import Unit, Unranked
from streams.records.generated import PanelRow
from streams.results.panel import Version, versions
from streams.results.trade import Trade

_PRICE_TYPES: Final = {Unit.YIELD: "9", Unit.SPREAD: "6", Unit.DISCOUNT: "4"}


def rank(trade: Trade, hit: Hit, action: Action, terms: Terms, rivals: list[Version]) -> None:
    record, quote = trade.record, hit.quote
    if quote is None or quote.status is Status.UNSEEN:
        _without_quote(trade, terms, hit.prices)
        return
    quoted = _versions(hit, quote)
    unit = levels.unit_of(quoted[0].terms, quoted[0].prices)
    if unit is None:
        is_switch = bool(terms.legs) and legs.are_different_securities(terms.legs)
        record.unranked = Unranked.DIFFERENT_SECURITIES if is_switch else Unranked.NO_LEVEL
        return
    _set_unit(trade, unit, quote.terms)
    stated = _stated_level(hit, action, terms, unit)
    taken = _version_taken(quoted, hit, unit, stated)
    is_offer = _side_taken(taken, _by_side(hit, action, terms), unit, stated or hit.prices.price)
    if is_offer is None:
        record.hit_level, record.unranked = stated, Unranked.NO_SIDE
        return
    level = levels.level(taken.terms, taken.prices, unit, is_offer)
    record.hit_level = either(stated, level) if hit.counter_key is not None else level
    if record.hit_level is None:
        record.hit_level, record.unranked = stated, Unranked.NO_LEVEL
        return
    rivals = [one for one in rivals if _is_in_unit(one, taken, unit)]
    two_way = [(one.terms, one.prices) for one in [taken, *rivals]]
    trade.sign = -1 if is_offer == sides.runs_as_price(terms, two_way, unit) else 1
    record.unranked = None
    _fill_in_panel(trade, _row(taken, record.hit_level, is_offer, hit), rivals, hit, unit, is_offer)
    others = [one.level(unit, not is_offer, record.quantity) for one in [taken, *rivals]]
    opposite = [-trade.sign * to_unscaled(one) for one in others if one is not None]
    if opposite and record.best_level is not None:
        both = to_unscaled(record.best_level) - trade.sign * max(opposite)
        record.mid_level = quotient(both, 2)


def _without_quote(trade: Trade, terms: Terms, prices: Prices) -> None:
    """A reported cover price may still be compared with what was dealt."""
    unit = levels.unit_of(terms, prices) or (
        None if terms.is_swap else levels.stated_unit(terms.price_type)
    )
    trade.record.unranked, is_offer = Unranked.NO_QUOTE, sides.takes_offer(terms)
    if unit is not None:
        _set_unit(trade, unit, terms)
        trade.record.hit_level = levels.level(terms, prices, unit, is_offer is not False)
        if is_offer is not None:
            trade.sign = -1 if is_offer == sides.runs_as_price(terms, [], unit) else 1


def _set_unit(trade: Trade, unit: Unit, terms: Terms) -> None:
    is_stated = unit is levels.stated_unit(terms.price_type)
    trade.record.unit = unit
    trade.record.price_type = terms.price_type if is_stated else _PRICE_TYPES.get(unit)


def _versions(hit: Hit, quote: Quote) -> list[Version]:
    """A maker's quote passes the side that was filled to the hit's stand-in."""
    quoted = versions(quote)
    if hit.status is Status.UNSEEN and (hit.prices.has_bid() or hit.prices.has_offer()):
        quoted[0].prices = hit.prices
        return quoted[:1]
    return quoted


def _stated_level(hit: Hit, action: Action, terms: Terms, unit: Unit) -> bytes | None:
    """By the hit, or by the fill if there was none."""
    if hit.status is Status.UNSEEN and not action.is_leg:
        return levels.fill_level(
            terms, action.prices, action.last_px, action.terms.price_type, unit
        )
    bid = levels.level(hit.terms, hit.prices, unit, False)
    offer = levels.level(hit.terms, hit.prices, unit, True)
    return levels.single_level(hit.terms, hit.prices, unit) or (
        None if differ(bid, offer) else bid or offer
    )


def _version_taken(quoted: list[Version], hit: Hit, unit: Unit, stated: bytes | None) -> Version:
    """The one with the hit's price, else the one that stood at its time."""
    for one in quoted:
        ways = [levels.level(one.terms, one.prices, unit, is_offer) for is_offer in (True, False)]
        if stated is not None and stated in ways:
            return one
    return next((one for one in quoted if one.since <= hit.origin.time), quoted[-1])


def _by_side(hit: Hit, action: Action, terms: Terms) -> bool | None:
    """Whether Side means the offer. On a fill that a venue sends to a maker, it is the maker's."""
    is_offer = sides.takes_offer(terms)
    if is_offer is None or terms.is_requesters_side or action.terms.side is None:
        return is_offer
    return is_offer != (action.kind is Kind.EXECUTION and is_from_requester(action, hit.end))


def _side_taken(
    taken: Version, by_side: bool | None, unit: Unit, stated: bytes | None
) -> bool | None:
    """Whether it was the offer. The hit's price decides, else its Side, else there is only one."""
    is_offer = sides.side_priced(taken.terms, taken.prices, unit, stated)
    if is_offer is None:
        is_offer = by_side
    if is_offer is None:
        has_bid = levels.sided_level(taken.terms, taken.prices, unit, False) is not None
        has_offer = levels.sided_level(taken.terms, taken.prices, unit, True) is not None
        return None if has_bid == has_offer else has_offer
    return is_offer


def _is_in_unit(rival: Version, taken: Version, unit: Unit) -> bool:
    """A price in percent of par is not one for each unit, though both are prices."""
    is_points = levels.unit_of(rival.terms, rival.prices) is Unit.POINTS
    is_other = unit is Unit.PRICE and differ(rival.terms.price_type, taken.terms.price_type)
    return is_points == (unit is Unit.POINTS) and not is_other


def _fill_in_panel(
    trade: Trade, dealt: PanelRow, rivals: list[Version], hit: Hit, unit: Unit, is_offer: bool
) -> None:
    record, sign = trade.record, trade.sign
    best = {dealt.dealer: dealt}
    for rival in rivals:
        level = rival.level(unit, is_offer, record.quantity)
        row = None if level is None else _row(rival, level, is_offer, hit)
        known = best.get(rival.dealer)
        if row is not None and (known is None or _merit(row, sign) > _merit(known, sign)):
            best[rival.dealer] = row
    others = [row for row in best.values() if row is not dealt]
    others.sort(key=lambda row: -_merit(row, sign))
    record.panel = sorted([dealt, *others[:MOST_DEALERS]], key=lambda row: -_merit(row, sign))
    record.best_level = record.panel[0].level
    cover = next((row for row in others if row.dealer != dealt.dealer), None)
    if cover is not None:
        record.cover_level, record.cover_dealer = cover.level, cover.dealer


def _merit(row: PanelRow, sign: int) -> int:
    return sign * to_unscaled(row.level or b"")


def _row(version: Version, level: bytes, is_offer: bool, hit: Hit) -> PanelRow:
    row = PanelRow()
    row.dealer, row.level, row.size = version.dealer, level, version.size(is_offer)
    row.age_us = hit.origin.time - version.since
    return row
