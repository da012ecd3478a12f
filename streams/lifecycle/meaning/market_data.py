"""Reading market data as quotes: each bid or offer of W and X is a one-sided quote."""

from typing import Final

from streams.fix.tags import Tag
from streams.fix.values import decimal_text
from streams.lifecycle.meaning.action import Action, BookEntry, Kind
from streams.lifecycle.meaning.dialect import Dialect, View
from streams.lifecycle.meaning.fields import (
    INDICATIVE,
    TRADEABLE,
    read_deadline,
    read_id,
    read_terms,
)
from streams.lifecycle.meaning.parts import read_entry

_IS_BID: Final = {"0": True, "1": False}  # by MDEntryType
_CHANGES: Final = (1, 5)  # MDUpdateAction: change, overlay
_DELETE: Final = 2
_NOT_FIRM: Final = frozenset(("B", "I"))  # QuoteCondition: closed, non-firm
_IS_INDICATIVE: Final = 0  # MDQuoteType


def name_request(view: View, action: Action) -> None:
    """MDReqID is never a mere placeholder: feeds count it from 0."""
    action.req_id = view.unique_text(Tag.MD_REQ_ID) or action.req_id
    action.request_tag = Tag.MD_REQ_ID


def snapshot(view: View, action: Action, dialect: Dialect) -> None:
    action.kind = Kind.SNAPSHOT
    action.terms = read_terms(view)
    entries: list[Action] = []
    keys: set[str | None] = set()
    for fields in view.group(Tag.NO_MD_ENTRIES):
        if fields.text(Tag.MD_ENTRY_TYPE) in _IS_BID:
            entry = read_entry(action, len(entries), fields, dialect)
            entry.terms = entry.terms.over(action.terms)
            book = _read_book_entry(fields, entry)
            if entry.quote_key() in keys:  # the tiers of a ladder may all have one id
                book.name += f"\x02{len(entries)}"
            keys.add(entry.quote_key())
            entries.append(entry)
    action.entries = tuple(entries)


def refresh(view: View, action: Action, dialect: Dialect) -> None:
    entries: list[Action] = []
    previous = action.terms.instrument
    for fields in view.group(Tag.NO_MD_ENTRIES):
        entry = read_entry(action, len(entries), fields, dialect)
        book, update = _read_book_entry(fields, entry), fields.integer(Tag.MD_UPDATE_ACTION)
        book.is_change, book.is_delete = update in _CHANGES, update == _DELETE
        book.earlier_name = fields.text(Tag.MD_ENTRY_REF_ID)
        is_new = not (book.is_change or book.is_delete)
        if entry.terms.instrument.is_named():
            previous = entry.terms.instrument
        elif is_new:  # the standard lets it leave out the instrument of the entry before
            entry.terms.instrument = previous
        if book.is_bid is not None or not (is_new or fields.text(Tag.MD_ENTRY_TYPE)):
            entries.append(entry)
    action.entries = tuple(entries)
    if entries:
        action.kind = Kind.REFRESH


def _read_book_entry(view: View, entry: Action) -> BookEntry:
    md_entry_id, quote_entry_id = view.text(Tag.MD_ENTRY_ID), view.text(Tag.QUOTE_ENTRY_ID)
    price = view.decimal(Tag.MD_ENTRY_PX)
    name = (
        md_entry_id
        or quote_entry_id
        or view.text(Tag.MD_PRICE_LEVEL)
        or view.text(Tag.MD_ENTRY_POSITION_NO)
        or ("" if price is None else decimal_text(price))
    )
    book = entry.book = BookEntry(name, _IS_BID.get(view.text(Tag.MD_ENTRY_TYPE) or ""))
    book.price, book.size = price, view.decimal(Tag.MD_ENTRY_SIZE)
    entry.kind, entry.is_entry, entry.quote_tag = Kind.QUOTE, True, Tag.MD_ENTRY_ID
    entry.quote_id = entry.entry_id = quote_entry_id or md_entry_id
    names = dict.fromkeys([read_id(view, Tag.QUOTE_ID), md_entry_id, quote_entry_id])
    entry.side_ids = tuple([one for one in names if one is not None])
    entry.quote_type = _quote_type(view)
    entry.deadline = read_deadline(view, Tag.EXPIRE_TIME, entry.skew)
    return book


def _quote_type(view: View) -> str:
    conditions = (view.text(Tag.QUOTE_CONDITION) or "").split()
    is_firm = _NOT_FIRM.isdisjoint(conditions) and view.integer(Tag.MD_QUOTE_TYPE) != _IS_INDICATIVE
    return TRADEABLE if is_firm else INDICATIVE
