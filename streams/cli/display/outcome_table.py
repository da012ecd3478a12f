"""The table of outcomes, laid out as the table of events is."""

from collections.abc import Iterator

from streams.cli.display.event_table import Column, EventRecord, EventTable, duration, number, size
from streams.cli.display.text import counted


class OutcomeTable(EventTable):
    def _all_columns(self) -> list[Column]:
        return [
            self._time_column(),
            Column("OUTCOME", lambda o: o["outcome"], 14),
            Column("REQUESTER", lambda o: o["requester"], 9, needs=72),
            Column("DEALER", lambda o: o["winner"] or o["dealer"], 9),
            Column("SYMBOL", lambda o: o["symbol"] or o["security_id"], 11),
            Column("REQUEST", lambda o: o["quote_req_id"], 10, needs=100),
        ]

    def _details(self, record: EventRecord) -> tuple[list[str], Iterator[str]]:
        price = number(record["traded_price"])
        quantity = size(record["traded_quantity"] or record["quantity"])
        parts = (record["side"], quantity, price and f"@{price}")
        return [part for part in parts if part], _extras(record)


def _extras(outcome: EventRecord) -> Iterator[str]:
    dealers = outcome["dealers"]
    quoted = sum(dealer["quotes"] > 0 for dealer in dealers)
    yield f"{quoted} of {counted(len(dealers), 'dealer')} quoted"
    if outcome["cover_price"] is not None:
        yield f"cover {number(outcome['cover_price'])}"
    if outcome["hold_time_us"] is not None:
        yield f"held {duration(outcome['hold_time_us'])}"
