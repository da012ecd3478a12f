"""One request, or those that a hub sent to several dealers at once, and its outcome so far."""

from typing import Final

from mypy_extensions import i64

from streams.fix.values import either
from streams.lifecycle.containers.entities import Entity
from streams.lifecycle.meaning.terms import NO_TERMS
from streams.lifecycle.state.subjects import MOST_DEALERS, Request
from streams.lifecycle.state.table import Status
from streams.records.codes import Result
from streams.records.generated import DealerRow, Outcome
from streams.results.trade import Trade, deciding


class Inquiry(Entity):
    def __init__(self, serial: i64, outcome_id: str, requested_at: i64) -> None:
        super().__init__(serial, 0)
        self.outcome_id: Final = outcome_id
        self.requested_at = requested_at
        self.time = requested_at  # of its last change
        self.requester: str | None = None
        self.client: str | None = None
        self.req_id: str | None = None
        self.is_hubs = False
        self.terms = NO_TERMS
        self.quote_type: str | None = None
        self.ending: Result | None = None
        self.code_name: str | None = None  # these two are of the message that gave that ending
        self.text: str | None = None
        self.reported_cover: bytes | None = None
        self.rows: list[DealerRow] = []
        self.trades: list[Trade] = []  # the latest few, and the deciding one
        self.unlisted_trades: i64 = 0  # how many others stand
        self.requests: Final[list[Request]] = []
        self.is_revised = False  # by the action in hand
        self.has_trade_news = False  # likewise

    def is_decided(self) -> bool:
        """While a subscription runs on, only its trades are news."""
        is_running = False
        for request in self.requests:
            if request.status is Status.OPEN:
                if request.is_subscription:
                    return self.has_trade_news
                is_running = True
        return bool(self.trades) or not is_running

    def row(self, dealer: str | None, quoter: str | None) -> DealerRow:
        for row in self.rows:
            if row.dealer == dealer and row.quoter == quoter:
                return row
        row = DealerRow(dealer, quoter)
        if len(self.rows) < MOST_DEALERS:
            self.rows.append(row)
        return row


def outcome_of(inquiry: Inquiry) -> Outcome:
    rows = _rows_shown(inquiry)
    trade = deciding(inquiry.trades) if inquiry.trades else None
    result = _ending(inquiry, rows) if trade is None else trade.result
    outcome = Outcome(inquiry.outcome_id, result, inquiry.time, inquiry.requested_at)
    outcome.requester, outcome.quote_req_id = inquiry.requester, inquiry.req_id
    outcome.client, outcome.account = inquiry.client, inquiry.terms.account
    outcome.dealers = rows
    if all(row.quoter == rows[0].quoter for row in rows):
        outcome.quoter = rows[0].quoter
        outcome.dealer = rows[0].dealer if len(rows) == 1 else None
    terms = inquiry.terms
    outcome.ioi_id, outcome.rfq_req_id = terms.ioi_id, terms.rfq_req_id
    outcome.symbol, outcome.security_id = terms.instrument.symbol, terms.instrument.security_id
    outcome.side, outcome.quantity, outcome.currency = terms.side, terms.quantity, terms.currency
    outcome.settl_date, outcome.price_type = terms.settl_date, terms.price_type
    outcome.quote_type = inquiry.quote_type
    outcome.cover_price = inquiry.reported_cover
    outcome.code_name, outcome.text = inquiry.code_name, inquiry.text
    outcome.trades = inquiry.unlisted_trades + len([one for one in inquiry.trades if one.fills])
    if trade is not None:
        trade.show(outcome, inquiry.reported_cover)
    return outcome


def _rows_shown(inquiry: Inquiry) -> list[DealerRow]:
    """A platform that only passed its dealers' answers on is no dealer itself."""
    platforms = {row.quoter for row in inquiry.rows if row.dealer != row.quoter}
    rows: list[DealerRow] = []
    for row in inquiry.rows:
        if row.quotes or row.dealer != row.quoter or row.quoter not in platforms:
            shown = row.copy()
            if not row.quotes:
                shown.outcome = either(row.outcome, Result.UNANSWERED)
            rows.append(shown)
    return rows


def _ending(inquiry: Inquiry, rows: list[DealerRow]) -> Result:
    if inquiry.ending is None or inquiry.ending is Result.EXPIRED:
        return Result.EXPIRED if any(row.quotes for row in rows) else Result.UNANSWERED
    return inquiry.ending
