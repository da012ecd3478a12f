"""What the readers of several kinds of message share."""

from mypy_extensions import i64

from streams.fix.tags import Tag
from streams.lifecycle.meaning.action import Action, Kind
from streams.lifecycle.meaning.dialect import Dialect, View
from streams.lifecycle.meaning.fields import read_deadline, read_id, read_quote_type, read_terms
from streams.lifecycle.meaning.parties import read_parties
from streams.lifecycle.meaning.prices import read_prices


def read_entry(action: Action, position: i64, view: View, dialect: Dialect) -> Action:
    """One entry of a repeating group, as an action of its own."""
    entry = action.entry(position)
    entry.parties = read_parties(view, dialect, action.parties)
    entry.terms = read_terms(view, from_requester=action.kind is Kind.REQUEST)
    entry.quote_type = read_quote_type(view) or action.quote_type
    return entry


def read_about_quote(view: View, action: Action, *, from_requester: bool = False) -> None:
    action.quote_id = read_id(view, Tag.QUOTE_ID)
    action.msg_id = read_id(view, Tag.QUOTE_MSG_ID)
    action.resp_id = read_id(view, Tag.QUOTE_RESP_ID)
    action.cl_ord_id = read_id(view, Tag.CL_ORD_ID)
    action.terms = read_terms(view, from_requester=from_requester)
    action.prices = read_prices(view)
    action.quote_type = read_quote_type(view)
    action.deadline = read_deadline(view, Tag.VALID_UNTIL_TIME, action.skew)
