"""Reading orders, their amendments, and reports of what became of them."""

from typing import Final

from streams.fix.tags import Tag
from streams.fix.values import ZERO
from streams.lifecycle.meaning import codes
from streams.lifecycle.meaning.action import Action, Kind
from streams.lifecycle.meaning.dialect import Dialect, View
from streams.lifecycle.meaning.fields import name_by_legs, read_id, read_side, read_terms
from streams.lifecycle.meaning.parties import read_parties
from streams.lifecycle.meaning.parts import read_about_quote
from streams.lifecycle.meaning.prices import all_in

_PARTIALLY_FILLED: Final = "1"
_ONE_LEG: Final = "2"
_UP_TO_FIX_42: Final = frozenset(("FIX.4.0", "FIX.4.1", "FIX.4.2"))
_APPL_VER_IDS_UP_TO_FIX_42: Final = frozenset(("2", "3", "4"))
_ENTRY_TAGS: Final[list[int]] = [Tag.QUOTE_ENTRY_ID, Tag.MD_ENTRY_ID]
_ENTRY_ID_SOURCES: Final = ("2", "3")  # RefOrderIDSource: an MDEntryID, or a QuoteEntryID


def order(view: View, action: Action, dialect: Dialect) -> None:
    quote_id = _quote_taken(view, action, dialect)
    if quote_id is not None or action.req_id is not None:
        action.kind, action.meaning = Kind.RESPONSE, codes.HIT
        read_about_quote(view, action, from_requester=True)
        action.quote_id, action.entry_id = quote_id, view.text(Tag.QUOTE_ENTRY_ID)
    else:
        cl_ord_id = read_id(view, Tag.CL_ORD_ID)
        action.plain_orders = () if cl_ord_id is None else (cl_ord_id,)


def _quote_taken(view: View, action: Action, dialect: Dialect) -> str | None:
    """Entries count from 0, so that is no placeholder for one."""
    if view.is_copy(Tag.QUOTE_ID, Tag.QUOTE_ENTRY_ID):
        return view.text(Tag.QUOTE_ENTRY_ID)
    quote_id = read_id(view, Tag.QUOTE_ID)
    if quote_id is not None:
        return quote_id
    refers = view.text(Tag.REF_ORDER_ID_SOURCE) in _ENTRY_ID_SOURCES
    for tag in [*_ENTRY_TAGS, Tag.REF_ORDER_ID] if refers else _ENTRY_TAGS:
        if view.text(tag) is not None:
            action.quote_tag = tag  # so it is counted, if market data is not read
            return view.text(tag) if dialect.market_data_quotes else None
    return None


def order_list(view: View, action: Action, dialect: Dialect) -> None:
    """Up to FIX 4.1, each order of a list is a message."""
    hits: list[Action] = []
    plain: list[str] = []
    for position, fields in enumerate(view.group(Tag.NO_ORDERS) or [view]):
        entry = action.entry(position)
        entry.req_id = read_id(fields, Tag.QUOTE_REQ_ID) or action.req_id
        entry.parties = read_parties(fields, dialect, action.parties)
        order(fields, entry, dialect)
        if entry.kind is Kind.RESPONSE:
            hits.append(entry)
        plain += entry.plain_orders
    action.entries, action.plain_orders = tuple(hits), tuple(plain)
    if hits:
        action.kind, action.meaning = Kind.RESPONSE, codes.HIT


def amendment(view: View, action: Action, dialect: Dialect) -> None:
    action.kind, action.meaning = Kind.AMENDMENT, codes.AMEND_ORDER
    read_about_quote(view, action, from_requester=True)
    action.quote_id = _quote_taken(view, action, dialect)
    _order_ids(view, action)


def order_cancel(view: View, action: Action, dialect: Dialect) -> None:
    action.kind, action.meaning = Kind.AMENDMENT, codes.WITHDRAW_ORDER
    _order_ids(view, action)


def order_cancel_reject(view: View, action: Action, dialect: Dialect) -> None:
    action.kind, action.meaning = Kind.AMENDMENT, codes.KEEP_ORDER
    _order_ids(view, action)


def _order_ids(view: View, action: Action) -> None:
    action.cl_ord_id = read_id(view, Tag.CL_ORD_ID)
    action.orig_cl_ord_id = read_id(view, Tag.ORIG_CL_ORD_ID)
    action.secondary_cl_ord_id = read_id(view, Tag.SECONDARY_CL_ORD_ID)
    action.order_id = read_id(view, Tag.ORDER_ID)


def execution(view: View, action: Action, dialect: Dialect) -> None:
    _execution(view, action, dialect)
    exec_type, by_trans_type = view.text(Tag.EXEC_TYPE), codes.BY_EXEC_TRANS_TYPE
    if (
        view.text(Tag.BEGIN_STRING) in _UP_TO_FIX_42
        or view.text(Tag.APPL_VER_ID) in _APPL_VER_IDS_UP_TO_FIX_42
    ):
        by_trans_type = codes.BY_EXEC_TRANS_TYPE_UP_TO_FIX_42
        exec_type = exec_type or view.text(Tag.ORD_STATUS)
    by_its_type = codes.BY_EXEC_TYPE.get(exec_type or "", codes.STATUS)
    action.meaning = by_trans_type.get(view.integer(Tag.EXEC_TRANS_TYPE), by_its_type)


def _execution(view: View, action: Action, dialect: Dialect) -> None:
    action.kind = Kind.EXECUTION
    read_about_quote(view, action)
    _order_ids(view, action)
    action.entry_id = view.text(Tag.QUOTE_ENTRY_ID)
    if action.entry_id is None and dialect.market_data_quotes:
        action.entry_id = view.text(Tag.MD_ENTRY_ID)
    action.exec_id = read_id(view, Tag.EXEC_ID)
    action.exec_ref_id = read_id(view, Tag.EXEC_REF_ID)
    action.last_px = view.decimal(Tag.LAST_PX) or all_in(
        view, Tag.LAST_SPOT_RATE, Tag.LAST_FORWARD_POINTS
    )
    action.last_qty = view.decimal(Tag.LAST_QTY)
    _progress(view, action)
    action.last_px = action.last_px or _only_fills_average(view, action)
    action.is_leg = view.text(Tag.MULTI_LEG_REPORTING_TYPE) == _ONE_LEG
    legs = view.group(Tag.NO_LEGS) if action.is_leg else []
    if len(legs) == 1:  # it describes the whole, and lists the leg that was filled
        terms = action.terms
        terms.side = read_side(legs[0], Tag.LEG_SIDE) or terms.side
        if legs[0].text(Tag.LEG_SYMBOL) or legs[0].text(Tag.LEG_SECURITY_ID):
            name_by_legs(legs, terms.instrument)


def _only_fills_average(view: View, action: Action) -> bytes | None:
    """AvgPx is of all the order's fills, so it is this one's price only if there is no other."""
    average = view.decimal(Tag.AVG_PX)
    is_only = action.last_qty not in (None, ZERO) and action.cum_qty in (None, action.last_qty)
    return average if is_only and average != ZERO else None


def _progress(view: View, action: Action) -> None:
    status, leaves = view.text(Tag.ORD_STATUS), view.decimal(Tag.LEAVES_QTY)
    if leaves is not None:
        action.is_partial = leaves != ZERO and leaves[0] < 0x80
    elif status is not None:
        action.is_partial = status == _PARTIALLY_FILLED
    action.cum_qty = view.decimal(Tag.CUM_QTY) or action.cum_qty


def trade_capture(view: View, action: Action, dialect: Dialect) -> None:
    """Its entries are its sides. Each tells of the one trade, and only one may be on this link."""
    exec_type = view.text(Tag.EXEC_TYPE)
    by_exec_type = codes.TRADE if exec_type in (None, "0") else codes.STATUS
    action.kind = Kind.EXECUTION
    action.meaning = (
        codes.BY_TRADE_REPORT_TYPE.get(view.integer(Tag.TRADE_REPORT_TYPE))
        or codes.BY_TRADE_REPORT_TRANS_TYPE.get(view.integer(Tag.TRADE_REPORT_TRANS_TYPE))
        or codes.BY_EXEC_TYPE.get(exec_type or "", by_exec_type)
    )
    sides: list[Action] = []
    for fields in view.group(Tag.NO_SIDES)[:2] or [view]:
        side = action.entry(len(sides))
        _execution(view, side, dialect)
        _order_ids(fields, side)
        _progress(fields, side)
        side.is_capture = True
        side.parties = read_parties(fields, dialect, action.parties)
        side.terms = read_terms(fields).over(side.terms)
        trade_id = read_id(view, Tag.TRADE_ID)
        side.exec_id = side.exec_id or trade_id or read_id(view, Tag.TRADE_REPORT_ID)
        if side.exec_ref_id is None and action.meaning is not codes.TRADE:
            is_own_id = read_id(view, Tag.EXEC_ID) is not None or trade_id is not None
            side.exec_ref_id = side.exec_id if is_own_id else read_id(view, Tag.TRADE_REPORT_REF_ID)
        sides.append(side)
    action.entries = tuple(sides)


def dont_know_trade(view: View, action: Action, dialect: Dialect) -> None:
    execution_ack(view, action, dialect)
    action.meaning = codes.DISPUTE


def execution_ack(view: View, action: Action, dialect: Dialect) -> None:
    action.kind = Kind.EXECUTION_ACK
    action.meaning = codes.BY_EXEC_ACK_STATUS.get(view.integer(Tag.EXEC_ACK_STATUS), codes.STATUS)
    _order_ids(view, action)
    action.exec_id = action.exec_ref_id = read_id(view, Tag.EXEC_ID)
    action.terms = read_terms(view)
