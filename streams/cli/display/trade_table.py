"""The table of trades, laid out as the table of events is."""

from collections.abc import Iterator

from streams.cli.display.event_table import Column, EventRecord, EventTable, duration, number, size
from streams.records.codes import Unit


class TradeTable(EventTable):
    def _all_columns(self) -> list[Column]:
        return [
            self._time_column(),
            Column("STATUS", lambda t: t["status"], 8),
            Column("REQUESTER", lambda t: t["requester"], 9, needs=72),
            Column("DEALER", lambda t: t["dealer"] or t["quoter"], 9),
            Column("SYMBOL", lambda t: t["symbol"] or t["security_id"], 11),
            Column("ORDER", lambda t: t["cl_ord_id"] or t["quote_resp_id"], 10, needs=120),
        ]

    def _details(self, record: EventRecord) -> tuple[list[str], Iterator[str]]:
        quantity = size(record["traded_quantity"] or record["quantity"])
        return [part for part in (record["side"], quantity, _level(record)) if part], _extras(
            record
        )


def _level(trade: EventRecord) -> str | None:
    """With its unit, so that swap points or a yield are not taken for a price."""
    level = number(trade["traded_level"]) or number(trade["hit_level"])
    if level is None:
        price = number(trade["traded_price"])
        return price and f"@{price}"
    return f"@{level}" if trade["unit"] in (Unit.PRICE, None) else f"@{level} {trade['unit']}"


def _extras(trade: EventRecord) -> Iterator[str]:
    if trade["cover_level"] is not None:
        yield f"cover {number(trade['cover_level'])} {trade['cover_dealer'] or ''}".rstrip()
    if trade["off_best"]:
        yield f"{number(trade['off_best'])} off best"
    if trade["hold_time_us"] is not None:
        yield f"held {duration(trade['hold_time_us'])}"
    if trade["unranked"]:
        yield f"unranked: {trade['unranked']}"
