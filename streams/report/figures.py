"""All that the report says, added up from a pipeline's output in bounded memory."""

from collections.abc import Callable
from datetime import UTC, tzinfo

from streams.fix.values import ABSENT
from streams.pipeline import Output
from streams.records.codes import EventType
from streams.records.event import Event
from streams.report.bounded import Recent, Rows
from streams.report.funnel import MOST_REQUESTERS, Requests
from streams.report.history import History
from streams.report.money.ledger import Ledger
from streams.report.quality import Quality
from streams.report.scorecard import Scorecard

_MOST_ANSWERED = 20_000


class Figures:
    """Takes the output of a pipeline that has `final_outcomes`."""

    def __init__(self, *, every: bool = False, zone: tzinfo = UTC) -> None:
        """With `every`, no requester, dealer or instrument shares a row."""
        self.every = every
        self.zone = zone
        self.requests = Requests(every)
        self.scorecard = Scorecard(every)
        self.ledger = Ledger(every)
        self.history = History(zone)
        self.quality = Quality()
        self.events = 0
        self.open_requests = 0  # at the end: for the driver to set
        self.span: tuple[int, int] | None = None  # the first and last message with an event
        self._answered = Recent[int, bool](_MOST_ANSWERED)
        self._senders = Rows[str, _Sender](MOST_REQUESTERS, _Sender)

    def add(self, output: Output, choose: Callable[[Output], Output] | None = None) -> None:
        """`choose` narrows the output in place. It may keep an outcome, and drop its request."""
        for event in output.events:
            if event.type is EventType.REQUESTED:
                self.ledger.add_request(event)
        if choose is not None:
            choose(output)
        self.quality.add(output)
        for event in output.events:
            self._add_event(event)
        for outcome in output.outcomes:
            self.requests.add(outcome)
            self.scorecard.add_outcome(outcome)
            self.history.at(outcome.requested_at).requests.add(outcome)
            self.ledger.add_outcome(outcome)
        for trade in output.trades:
            self.scorecard.add_trade(trade)
            self.ledger.add_trade(trade)

    def likely_hubs(self) -> list[str]:
        """The requesters that sent one QuoteReqID to several parties."""
        senders = self._senders.all()
        return sorted(sender.name for sender in senders if sender.name and sender.fans_out)

    def _add_event(self, event: Event) -> None:
        self.events += 1
        self.quality.add_event(event)
        self.scorecard.add_event(event)
        if event.msg_type is not None:
            first, last = self.span or (event.time, event.time)
            self.span = min(first, event.time), max(last, event.time)
        kind = event.type
        if kind is EventType.QUOTED or kind is EventType.UPDATED:
            self._add_price(event)
        elif kind is EventType.TRADED or kind is EventType.TRADE_REJECTED:
            self._add_answer(event)
        elif kind is EventType.REQUESTED:
            self._senders[event.requester or ""].add(event)
        elif kind is EventType.COVERED or kind is EventType.DONE_AWAY:
            self.ledger.add_loss(event)

    def _add_price(self, event: Event) -> None:
        period = self.history.at(event.time)
        period.prices += 1
        if event.response_time_us != ABSENT:
            period.response.add(int(max(0, event.response_time_us)))

    def _add_answer(self, event: Event) -> None:
        """Only a hit's first answer counts, however many fills follow."""
        has_hit = event.hold_time_us != ABSENT
        if has_hit or event.cl_ord_id is not None:
            hit_at = event.time - event.hold_time_us if has_hit else None
            ids = event.quote_id, event.quote_entry_id, event.cl_ord_id
            hit = hash((event.key, hit_at, ids))
            if self._answered.get(hit):
                return
            self._answered.set(hit, True)
        self.scorecard.add_answer(event)
        period = self.history.at(event.time)
        period.trades += event.type is EventType.TRADED
        period.rejects += has_hit and event.type is EventType.TRADE_REJECTED


class _Sender:
    def __init__(self, name: str | None) -> None:
        self.name = name
        self.fans_out = False
        self._request: tuple[str | None, ...] = ()
        self._quoter: str | None = None

    def add(self, event: Event) -> None:
        request = event.quote_req_id, event.symbol, event.security_id
        if event.quote_req_id and request == self._request and event.quoter != self._quoter:
            self.fans_out = True
        self._request, self._quoter = request, event.quoter
