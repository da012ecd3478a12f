"""From a parsed message to the action that it means. The only place that knows messages' tags."""

from collections.abc import Callable
from typing import Final

from mypy_extensions import i64

from streams.fix.parsing.message import Message
from streams.fix.tags import Tag
from streams.fix.values import ABSENT, ZERO
from streams.lifecycle.meaning import codes
from streams.lifecycle.meaning.action import Action, Kind
from streams.lifecycle.meaning.dialect import Dialect, View
from streams.lifecycle.meaning.fields import (
    read_deadline,
    read_dealer,
    read_exposure_end,
    read_id,
    read_party,
    read_prices,
    read_quote_type,
    read_terms,
    read_underlying,
)
from streams.lifecycle.meaning.routes import Profile
from streams.lifecycle.meaning.terms import NO_INSTRUMENT, Terms

_SUBSCRIBE: Final = 1
_UNSUBSCRIBE: Final = 2
_PARTIALLY_FILLED: Final = "1"
_ONE_LEG: Final = "2"
_UP_TO_FIX_42: Final = frozenset(("FIX.4.0", "FIX.4.1", "FIX.4.2"))
_APPL_VER_IDS_UP_TO_FIX_42: Final = frozenset(("2", "3", "4"))

# Where a counterparty says why, or else how things stand: the first one present is the `code`.
_CODE_TAGS: Final[dict[str, list[int]]] = {
    "AG": [Tag.QUOTE_REQUEST_REJECT_REASON],
    "AJ": [Tag.QUOTE_RESP_TYPE],
    "AI": [Tag.QUOTE_REJECT_REASON, Tag.QUOTE_STATUS],
    "b": [Tag.QUOTE_REJECT_REASON, Tag.QUOTE_STATUS],
    "CW": [Tag.QUOTE_REJECT_REASON, Tag.QUOTE_ACK_STATUS, Tag.QUOTE_STATUS],
    "8": [Tag.ORD_REJ_REASON, Tag.ORD_STATUS],
    "3": [Tag.SESSION_REJECT_REASON],
    "j": [Tag.BUSINESS_REJECT_REASON],
}
_ENTRY_CODE_TAGS: Final[list[int]] = [Tag.QUOTE_ENTRY_REJECT_REASON, Tag.QUOTE_ENTRY_STATUS]


def read(message: Message, profile: Profile, action: Action) -> None:
    """Fills in `action`, whose kind stays NOTHING if the message is not about quoting."""
    dialect = profile.dialect
    msg_type, fields = message.msg_type, message.root
    edits = dialect.edits(msg_type, fields)
    if msg_type in _CODE_TAGS:
        action.code = _first_text(View(fields, None), _CODE_TAGS[msg_type])
    if edits is not None and edits.msg_type is not None:
        was, msg_type = msg_type, edits.msg_type
        if was not in _READERS:  # a custom type has been parsed without its groups
            fields = profile.parse(_retyped(message.data, was, msg_type)).root
    reader = _READERS.get(msg_type)
    if reader is not None:
        view = View(fields, edits)
        if action.code is None and msg_type in _CODE_TAGS:
            action.code = _first_text(view, _CODE_TAGS[msg_type])
        action.text = view.text(Tag.TEXT)
        action.req_id = read_id(view, Tag.QUOTE_REQ_ID)
        action.dealer = read_dealer(view, dialect)
        action.on_behalf_of = read_party(view, Tag.ON_BEHALF_OF_COMP_ID, dialect)
        if dialect.request_alias_tag:
            action.req_alias = read_id(view, dialect.request_alias_tag)
        reader(view, action, dialect)


def is_read(msg_type: str) -> bool:
    return msg_type in _READERS


def _retyped(data: bytes, was: str, msg_type: str) -> bytes:
    return data.replace(f"\x0135={was}\x01".encode(), f"\x0135={msg_type}\x01".encode(), 1)


def _first_text(view: View, tags: list[int]) -> str | None:
    for tag in tags:
        text = view.text(tag)
        if text is not None:
            return text
    return None


def _entry(action: Action, position: i64, view: View, dialect: Dialect) -> Action:
    entry = action.entry(position)
    entry.req_id, entry.req_alias = action.req_id, action.req_alias
    entry.dealer = read_dealer(view, dialect) or action.dealer
    entry.on_behalf_of = action.on_behalf_of
    entry.terms = read_terms(view, from_requester=action.kind is Kind.REQUEST)
    entry.quote_type = read_quote_type(view) or action.quote_type
    return entry


def _request(view: View, action: Action, dialect: Dialect) -> None:
    subscription = view.integer(Tag.SUBSCRIPTION_REQUEST_TYPE)
    if subscription == _UNSUBSCRIBE:
        action.kind, action.meaning = Kind.REQUEST_CANCEL, codes.CANCEL
    else:
        action.kind = Kind.REQUEST
    instruments = view.group(Tag.NO_RELATED_SYM) or [view]
    # Some venues put fields of their one instrument before the group.
    body = read_terms(view, from_requester=True) if len(instruments) == 1 else None
    entries: list[Action] = []
    for instrument in instruments:
        entry = _entry(action, len(entries), instrument, dialect)
        deadline = _request_deadline(instrument, action)
        if body is not None:
            entry.terms = entry.terms.over(body)
            entry.quote_type = entry.quote_type or read_quote_type(view)
            deadline = _request_deadline(view, action) if deadline == ABSENT else deadline
        entry.terms.rfq_req_id = read_id(view, Tag.RFQ_REQ_ID)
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
    return tuple([_entry(action, at, entry, dialect) for at, entry in enumerate(listed)])


def _rfq_request(view: View, action: Action, dialect: Dialect) -> None:
    action.kind = Kind.RFQ_REQUEST
    instruments = view.group(Tag.NO_RELATED_SYM) or [view]
    action.terms = read_terms(instruments[0]) if len(instruments) == 1 else Terms(NO_INSTRUMENT)
    action.terms.rfq_req_id = read_id(view, Tag.RFQ_REQ_ID)


def _about_a_quote(view: View, action: Action, *, from_requester: bool = False) -> None:
    action.quote_id = read_id(view, Tag.QUOTE_ID)
    action.msg_id = read_id(view, Tag.QUOTE_MSG_ID)
    action.resp_id = read_id(view, Tag.QUOTE_RESP_ID)
    action.cl_ord_id = read_id(view, Tag.CL_ORD_ID)
    action.terms = read_terms(view, from_requester=from_requester)
    action.prices = read_prices(view)
    action.quote_type = read_quote_type(view)
    action.deadline = read_deadline(view, Tag.VALID_UNTIL_TIME, action.skew)


def _quote(view: View, action: Action, dialect: Dialect) -> None:
    action.kind = Kind.QUOTE
    _about_a_quote(view, action)
    if action.deadline == ABSENT:
        action.deadline = read_exposure_end(view, action.time)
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
    entry = _entry(action, position, view, dialect)
    entry.is_entry = True
    entry.quote_id = action.quote_id
    entry.set_id = quote_set.text(Tag.QUOTE_SET_ID)  # these two count from 0: it is no placeholder
    entry.entry_id = view.text(Tag.QUOTE_ENTRY_ID)
    instrument = entry.terms.instrument
    read_underlying(quote_set, instrument)
    if not instrument.is_named():  # FX venues name the pair once, as the set's underlying
        instrument.symbol = instrument.underlying_symbol
        instrument.security_id = instrument.underlying_id
    return entry


def _quote_cancel(view: View, action: Action, dialect: Dialect) -> None:
    action.kind, action.meaning = Kind.QUOTE_CANCEL, codes.CANCEL
    action.quote_id = read_id(view, Tag.QUOTE_ID)
    action.cancel_type = view.integer(Tag.QUOTE_CANCEL_TYPE)
    action.quote_type = read_quote_type(view)
    action.entries = _listed(view, Tag.NO_QUOTE_ENTRIES, action, dialect)


def _response(view: View, action: Action, dialect: Dialect) -> None:
    action.kind = Kind.RESPONSE
    resp_type = view.integer(Tag.QUOTE_RESP_TYPE)
    action.meaning = codes.BY_QUOTE_RESP_TYPE.get(resp_type, codes.STATUS)
    _about_a_quote(view, action, from_requester=action.takes_quote())
    action.entry_id = view.text(Tag.QUOTE_ENTRY_ID)
    action.quote_id = action.quote_id or read_id(view, Tag.BID_ID) or read_id(view, Tag.OFFER_ID)
    action.terms.ioi_id = read_id(view, Tag.IOI_ID)
    action.cover_price = view.decimal(Tag.COVER_PRICE)


def _order(view: View, action: Action, dialect: Dialect) -> None:
    quote_id, entry_id = read_id(view, Tag.QUOTE_ID), view.text(Tag.QUOTE_ENTRY_ID)
    if view.is_copy(Tag.QUOTE_ID, Tag.QUOTE_ENTRY_ID):
        quote_id = entry_id  # entries count from 0, so that is no placeholder here
    if quote_id is not None:
        action.kind, action.meaning = Kind.RESPONSE, codes.HIT
        _about_a_quote(view, action, from_requester=True)
        action.quote_id, action.entry_id = quote_id, entry_id
    else:
        action.cl_ord_id = read_id(view, Tag.CL_ORD_ID)


def _execution(view: View, action: Action, dialect: Dialect) -> None:
    action.kind = Kind.EXECUTION
    _about_a_quote(view, action)
    action.entry_id = view.text(Tag.QUOTE_ENTRY_ID)
    action.orig_cl_ord_id = read_id(view, Tag.ORIG_CL_ORD_ID)
    action.exec_id = read_id(view, Tag.EXEC_ID)
    action.exec_ref_id = read_id(view, Tag.EXEC_REF_ID)
    action.last_px = view.decimal(Tag.LAST_PX)
    action.last_qty = view.decimal(Tag.LAST_QTY)
    action.is_leg = view.text(Tag.MULTI_LEG_REPORTING_TYPE) == _ONE_LEG
    action.has_fills = view.decimal(Tag.CUM_QTY) not in (None, ZERO)
    status, leaves = view.text(Tag.ORD_STATUS), view.decimal(Tag.LEAVES_QTY)
    action.is_partial = status == _PARTIALLY_FILLED if leaves is None else _is_positive(leaves)

    by_type, by_trans_type = codes.BY_EXEC_TYPE, codes.BY_EXEC_TRANS_TYPE
    exec_type = view.text(Tag.EXEC_TYPE)
    if (
        view.text(Tag.BEGIN_STRING) in _UP_TO_FIX_42
        or view.text(Tag.APPL_VER_ID) in _APPL_VER_IDS_UP_TO_FIX_42
    ):
        by_type = codes.BY_EXEC_TYPE_UP_TO_FIX_42
        by_trans_type = codes.BY_EXEC_TRANS_TYPE_UP_TO_FIX_42
        exec_type = exec_type or status
    by_its_type = by_type.get(exec_type or "", codes.STATUS)
    action.meaning = by_trans_type.get(view.integer(Tag.EXEC_TRANS_TYPE), by_its_type)


def _is_positive(number: bytes) -> bool:
    return number != ZERO and number[0] < 0x80


def _report(view: View, action: Action, dialect: Dialect) -> None:
    action.kind = Kind.REPORT
    _about_a_quote(view, action)
    by_ack = codes.BY_QUOTE_ACK_STATUS.get(view.integer(Tag.QUOTE_ACK_STATUS))
    by_status = codes.BY_QUOTE_STATUS.get(view.integer(Tag.QUOTE_STATUS), codes.STATUS)
    action.meaning = by_status if by_ack is None else by_ack
    entries: list[Action] = []
    for quote_set in view.group(Tag.NO_QUOTE_SETS):
        for fields in quote_set.group(Tag.NO_QUOTE_ENTRIES):
            entry = _mass_entry(action, len(entries), quote_set, fields, dialect)
            entry.code = _first_text(fields, _ENTRY_CODE_TAGS) or action.code
            status = fields.integer(Tag.QUOTE_ENTRY_STATUS)
            if status != ABSENT:
                entry.meaning = codes.BY_QUOTE_STATUS.get(status, codes.STATUS)
            elif fields.text(Tag.QUOTE_ENTRY_REJECT_REASON) is not None:
                entry.meaning = codes.REJECT
            entries.append(entry)
    action.entries = tuple(entries)


def _status_request(view: View, action: Action, dialect: Dialect) -> None:
    action.kind = Kind.STATUS_REQUEST
    _about_a_quote(view, action)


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
    "D": _order,
    "AB": _order,
    "8": _execution,
    "AI": _report,
    "CW": _report,
    "b": _report,
    "a": _status_request,
    "3": _reject,
    "j": _reject,
}
