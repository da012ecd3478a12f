"""A report on some parties only. A dealer that is chosen sees each request from its own side."""

from streams.pipeline import Output
from streams.query.choice import Query
from streams.records.codes import WAS_HIT, Result, TradeStatus, stronger
from streams.records.generated import DealerRow, Outcome, TradeRecord


class Chooser:
    def __init__(self, query: Query) -> None:
        self._query = query
        self._platforms: set[str | None] = set()  # through which a chosen dealer has answered

    def choose(self, output: Output) -> Output:
        parties = self._query.parties
        if not parties:
            return self._query.choose(output)
        for event in output.events:
            if event.dealer != event.quoter and parties.has_any([event.dealer]):
                self._platforms.add(event.quoter)
        outcomes = [one for one in output.outcomes if self._query.keeps(one, of_any_party=True)]
        trades = [one for one in output.trades if self._query.keeps(one, of_any_party=True)]
        output = self._query.choose(output)
        output.trades = [one for one in trades if self._narrow_panel(one)]
        output.outcomes = [one for one in outcomes if self._narrow(one)]
        return output

    def _narrow_panel(self, trade: TradeRecord) -> bool:
        """A rival's trade is no more than a hit at which the chosen dealers had a price."""
        has_any = self._query.parties.has_any
        platform = [] if trade.quoter == trade.dealer else [trade.quoter]
        if has_any([trade.requester, trade.client, *platform]):
            return True
        trade.panel = [row for row in trade.panel if has_any([row.dealer])]
        if has_any([trade.dealer]):
            return True
        trade.status = TradeStatus.HIT
        return bool(trade.panel)

    def _narrow(self, outcome: Outcome) -> bool:
        """Leaves out the rivals, whose quotes are not counted. False if nobody is left."""
        has_any = self._query.parties.has_any
        if has_any([outcome.requester, outcome.client]):
            return True
        rows = [row for row in outcome.dealers if has_any([row.dealer, row.quoter])]
        if len(rows) == len(outcome.dealers):
            return bool(rows)
        if outcome.winner not in [row.dealer for row in rows]:
            outcome.outcome = _result_for(rows, outcome.outcome)
            outcome.winner = outcome.cover_price = outcome.cover_distance = None
        # A request to its platform counts as asked, though it gave no answer.
        silent = {row.quoter for row in outcome.dealers} - {row.quoter for row in rows}
        outcome.dealers = rows + [DealerRow(name, name) for name in silent & self._platforms]
        return bool(outcome.dealers)


def _result_for(rows: list[DealerRow], result: Result) -> Result:
    """For dealers that did not win."""
    own: Result | None = None
    for row in rows:
        own = stronger(own, row.outcome)
    has_lost = result in (Result.TRADED, Result.HIT) and any(row.quotes for row in rows)
    if has_lost and own not in (*WAS_HIT, Result.COVERED):
        return Result.DONE_AWAY
    return own or Result.UNANSWERED
