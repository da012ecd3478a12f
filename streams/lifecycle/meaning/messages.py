"""From a parsed message to the action that it means. Only this package knows messages' tags."""

from collections.abc import Callable
from typing import Final

from mypy_extensions import i64

from streams.avro.catalog import DEFAULT_TYPES, MARKET_DATA_TYPES
from streams.fix.dictionary.code_names import code_name
from streams.fix.parsing.message import Message
from streams.fix.tags import Tag
from streams.fix.values import ABSENT, ZERO
from streams.lifecycle.meaning import codes, market_data, orders
from streams.lifecycle.meaning.action import Action, Kind
from streams.lifecycle.meaning.dialect import Dialect, View
from streams.lifecycle.meaning.fields import (
    legs_quantity,
    read_deadline,
    read_exposure_end,
    read_id,
    read_quote_type,
    read_terms,
    read_underlying,
)
from streams.lifecycle.meaning.parties import NO_PARTIES, read_parties
from streams.lifecycle.meaning.parts import read_about_quote, read_entry
from streams.lifecycle.meaning.prices import read_prices
from streams.lifecycle.meaning.routes import Profile
from streams.lifecycle.meaning.terms import NO_INSTRUMENT, Terms

_SUBSCRIBE: Final = 1
_UNSUBSCRIBE: Final = 2
_UNKNOWN_QUOTE: Final = 5  # QuoteRejectReason
_MARKET_DATA: Final = frozenset(MARKET_DATA_TYPES)

# Where a counterparty says why, or else how things stand: the first one present is the `code`.
CODE_TAGS: Final[dict[str, list[int]]] = {
    "AG": [Tag.QUOTE_REQUEST_REJECT_REASON],
    "AJ": [Tag.QUOTE_RESP_TYPE],
    "AI": [Tag.QUOTE_REJECT_REASON, Tag.QUOTE_STATUS],
    "b": [Tag.QUOTE_REJECT_REASON, Tag.QUOTE_STATUS],
    "CW": [Tag.QUOTE_REJECT_REASON, Tag.QUOTE_ACK_STATUS, Tag.QUOTE_STATUS],
    "8": [Tag.ORD_REJ_REASON, Tag.ORD_STATUS],
    "9": [Tag.CXL_REJ_REASON],
    "Q": [Tag.DK_REASON],
    "BN": [Tag.DK_REASON, Tag.EXEC_ACK_STATUS],
    "Y": [Tag.MD_REQ_REJ_REASON],
    "3": [Tag.SESSION_REJECT_REASON],
    "j": [Tag.BUSINESS_REJECT_REASON],
}
ENTRY_CODE_TAGS: Final[list[int]] = [Tag.QUOTE_ENTRY_REJECT_REASON, Tag.QUOTE_ENTRY_STATUS]


def read(message: Message, profile: Profile, action: Action) -> None:
    """Fills in `action`, whose kind stays NOTHING if the message is not about quoting."""
    dialect = profile.dialect
    msg_type, fields = message.msg_type, message.root
    edits = dialect.edits(msg_type, fields)
    if msg_type in CODE_TAGS:
        _read_code(View(fields, None), CODE_TAGS[msg_type], action)
    if edits is not None and edits.msg_type is not None:
        was, msg_type = msg_type, edits.msg_type
        if was not in _READERS or was not in DEFAULT_TYPES:  # it needs the new type's groups
            fields = profile.parse(_retyped(message.data, was, msg_type)).root
    reader = _READERS.get(msg_type)
    is_market_data = msg_type in _MARKET_DATA
    if reader is not None and (dialect.market_data_quotes or not is_market_data):
        view = View(fields, edits)
        if action.code is None and msg_type in CODE_TAGS:
            _read_code(view, CODE_TAGS[msg_type], action)
        action.text = view.text(Tag.TEXT)
        action.req_id = read_id(view, Tag.QUOTE_REQ_ID)
        if is_market_data:
            market_data.name_request(view, action)
        action.parties = read_parties(view, dialect, NO_PARTIES)
        if dialect.request_alias_tag:
            action.req_alias = read_id(view, dialect.request_alias_tag)
        reader(view, action, dialect)


def is_read(msg_type: str) -> bool:
    return msg_type in _READERS


def _retyped(data: bytes, was: str, msg_type: str) -> bytes:
    return data.replace(f"\x0135={was}\x01".encode(), f"\x0135={msg_type}\x01".encode(), 1)


def _read_code(view: View, tags: list[int], action: Action) -> None:
    for tag in tags:
        code = view.text(tag)
        if code is not None:
            action.code, action.code_name = code, code_name(tag, code)
            return


def _request(view: View, action: Action, dialect: Dialect) -> None:
    subscription = view.integer(Tag.SUBSCRIPTION_REQUEST_TYPE)
    if subscription == _UNSUBSCRIBE:
        action.kind, action.meaning = Kind.REQUEST_CANCEL, codes.CANCEL
    else:
        action.kind = Kind.REQUEST
    instruments = view.group(Tag.NO_RELATED_SYM) or [view]
    # Some venues put fields of their one instrument before the group.
    body = read_terms(view, from_requester=True) if len(instruments) == 1 else None
    action.cl_ord_id = read_id(view, Tag.CL_ORD_ID)  # of a request that is an order too
    entries: list[Action] = []
    for instrument in instruments:
        entry = read_entry(action, len(entries), instrument, dialect)
        deadline = _request_deadline(instrument, action)
        if body is not None:
            entry.terms = entry.terms.over(body)
            entry.quote_type = entry.quote_type or read_quote_type(view)
            deadline = _request_deadline(view, action) if deadline == ABSENT else deadline
        entry.terms.rfq_req_id = read_id(view, Tag.RFQ_REQ_ID)
        entry.terms.account = entry.terms.account or view.text(Tag.ACCOUNT)
        entry.cl_ord_id = read_id(instrument, Tag.CL_ORD_ID) or action.cl_ord_id
        entry.text = instrument.text(Tag.TEXT) or action.text
        entry.prices = read_prices(instrument)
        entry.deadline = deadline
        entry.is_subscription = subscription == _SUBSCRIBE
        entries.append(entry)
    action.entries = tuple(entries)


def _request_deadline(view: View, action: Action) -> i64:
    deadline = read_deadline(view, Tag.EXPIRE_TIME, action.skew)
    return (
        read_deadline(view, Tag.VALID_UNTIL_TIME, action.skew) if deadline == ABSENT else deadline
    )


def _request_reject(view: View, action: Action, dialect: Dialect) -> None:
    action.kind, action.meaning = Kind.REQUEST_REJECT, codes.REJECT
    action.entries = _listed(view, Tag.NO_RELATED_SYM, action, dialect)


def _listed(view: View, count_tag: i64, action: Action, dialect: Dialect) -> tuple[Action, ...]:
    listed = view.group(count_tag) or [view]
    return tuple([read_entry(action, at, entry, dialect) for at, entry in enumerate(listed)])


def _rfq_request(view: View, action: Action, dialect: Dialect) -> None:
    action.kind = Kind.RFQ_REQUEST
    instruments = view.group(Tag.NO_RELATED_SYM) or [view]
    action.terms = read_terms(instruments[0]) if len(instruments) == 1 else Terms(NO_INSTRUMENT)
    action.terms.rfq_req_id = read_id(view, Tag.RFQ_REQ_ID)


def _quote(view: View, action: Action, dialect: Dialect) -> None:
    action.kind = Kind.QUOTE
    read_about_quote(view, action)
    if action.deadline == ABSENT:
        action.deadline = read_exposure_end(view, action.time)
    if action.req_id is None and action.terms.quantity is None:
        action.terms.quantity = legs_quantity(action.terms)
    bid_id, offer_id = read_id(view, Tag.BID_ID), read_id(view, Tag.OFFER_ID)
    if bid_id is not None or offer_id is not None:
        action.side_ids = tuple([name for name in (bid_id, offer_id) if name is not None])


def _mass_quote(view: View, action: Action, dialect: Dialect) -> None:
    action.kind = Kind.MASS_QUOTE
    action.quote_id = read_id(view, Tag.QUOTE_ID)
    action.quote_type = read_quote_type(view)
    default_bid_size = view.decimal(Tag.DEF_BID_SIZE)
    default_offer_size = view.decimal(Tag.DEF_OFFER_SIZE)
    entries: list[Action] = []
    for quote_set in view.group(Tag.NO_QUOTE_SETS) or [view]:
        set_deadline = read_deadline(quote_set, Tag.QUOTE_SET_VALID_UNTIL_TIME, action.skew)
        for fields in quote_set.group(Tag.NO_QUOTE_ENTRIES):
            entry = _mass_entry(action, len(entries), quote_set, fields, dialect)
            entry.kind = Kind.QUOTE
            entry.req_id = read_id(quote_set, Tag.QUOTE_REQ_ID) or action.req_id
            prices = entry.prices = read_prices(fields)
            if prices.bid_size is None and prices.bid_px not in (None, ZERO):
                prices.bid_size = default_bid_size
            if prices.offer_size is None and prices.offer_px not in (None, ZERO):
                prices.offer_size = default_offer_size
            deadline = read_deadline(fields, Tag.VALID_UNTIL_TIME, action.skew)
            entry.deadline = set_deadline if deadline == ABSENT else deadline
            entries.append(entry)
    action.entries = tuple(entries)


def _mass_entry(
    action: Action, position: i64, quote_set: View, view: View, dialect: Dialect
) -> Action:
    entry = read_entry(action, position, view, dialect)
    entry.is_entry = True
    entry.quote_id = action.quote_id
    entry.set_id = quote_set.text(Tag.QUOTE_SET_ID)  # these two count from 0: it is no placeholder
    entry.entry_id = view.text(Tag.QUOTE_ENTRY_ID)
    instrument = entry.terms.instrument
    read_underlying(quote_set, instrument)
    entry.needs_set_id = instrument.is_implied or not instrument.is_named()
    if entry.needs_set_id and (instrument.underlying_symbol or instrument.underlying_id):
        # FX venues name the pair once, as the set's underlying.
        instrument.symbol = instrument.underlying_symbol
        instrument.security_id = instrument.underlying_id
        instrument.is_implied = False
    return entry


def _quote_cancel(view: View, action: Action, dialect: Dialect) -> None:
    action.kind, action.meaning = Kind.QUOTE_CANCEL, codes.CANCEL
    action.quote_id = read_id(view, Tag.QUOTE_ID)
    action.msg_id = read_id(view, Tag.QUOTE_MSG_ID)
    action.cancel_type = view.integer(Tag.QUOTE_CANCEL_TYPE)
    action.quote_type = read_quote_type(view)
    action.entries = _listed(view, Tag.NO_QUOTE_ENTRIES, action, dialect)


def _response(view: View, action: Action, dialect: Dialect) -> None:
    action.kind = Kind.RESPONSE
    resp_type = view.integer(Tag.QUOTE_RESP_TYPE)
    action.meaning = codes.BY_QUOTE_RESP_TYPE.get(resp_type, codes.STATUS)
    read_about_quote(view, action, from_requester=action.takes_quote())
    action.entry_id = view.text(Tag.QUOTE_ENTRY_ID)
    action.quote_id = action.quote_id or read_id(view, Tag.BID_ID) or read_id(view, Tag.OFFER_ID)
    action.terms.ioi_id = read_id(view, Tag.IOI_ID)
    action.cover_price = view.decimal(Tag.COVER_PRICE)


def _report(view: View, action: Action, dialect: Dialect) -> None:
    action.kind = Kind.REPORT
    read_about_quote(view, action)
    action.cancel_type = view.integer(Tag.QUOTE_CANCEL_TYPE)
    action.denies_quote = view.integer(Tag.QUOTE_REJECT_REASON) == _UNKNOWN_QUOTE
    by_ack = codes.BY_QUOTE_ACK_STATUS.get(view.integer(Tag.QUOTE_ACK_STATUS))
    by_status = codes.BY_QUOTE_STATUS.get(view.integer(Tag.QUOTE_STATUS), codes.STATUS)
    action.meaning = by_status if by_ack is None else by_ack
    entries: list[Action] = []
    for quote_set in view.group(Tag.NO_QUOTE_SETS):
        for fields in quote_set.group(Tag.NO_QUOTE_ENTRIES):
            entry = _mass_entry(action, len(entries), quote_set, fields, dialect)
            _read_code(fields, ENTRY_CODE_TAGS, entry)
            status = fields.integer(Tag.QUOTE_ENTRY_STATUS)
            if status != ABSENT:
                entry.meaning = codes.BY_QUOTE_STATUS.get(status, codes.STATUS)
            elif fields.text(Tag.QUOTE_ENTRY_REJECT_REASON) is not None:
                entry.meaning = codes.REJECT
            entries.append(entry)
    action.entries = tuple(entries)


def _status_request(view: View, action: Action, dialect: Dialect) -> None:
    action.kind = Kind.STATUS_REQUEST
    read_about_quote(view, action)


def _reject(view: View, action: Action, dialect: Dialect) -> None:
    action.kind, action.meaning = Kind.REJECT, codes.REJECT
    action.ref_id = read_id(view, Tag.BUSINESS_REJECT_REF_ID)
    action.ref_msg_type = view.text(Tag.REF_MSG_TYPE)
    action.ref_seq_num = view.integer(Tag.REF_SEQ_NUM)


_READERS: Final[dict[str, Callable[[View, Action, Dialect], None]]] = {
    "R": _request,
    "AG": _request_reject,
    "AH": _rfq_request,
    "S": _quote,
    "i": _mass_quote,
    "Z": _quote_cancel,
    "AJ": _response,
    "D": orders.order,
    "AB": orders.order,
    "E": orders.order_list,
    "G": orders.amendment,
    "AC": orders.amendment,
    "F": orders.order_cancel,
    "9": orders.order_cancel_reject,
    "8": orders.execution,
    "AE": orders.trade_capture,
    "Q": orders.dont_know_trade,
    "BN": orders.execution_ack,
    "AI": _report,
    "CW": _report,
    "b": _report,
    "a": _status_request,
    "3": _reject,
    "j": _reject,
    "V": _request,
    "Y": _request_reject,
    "W": market_data.snapshot,
    "X": market_data.refresh,
}
