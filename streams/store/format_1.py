"""Format 1 kept an inquiry's latest hits inside its record. Each becomes a trade of its own."""

from typing import Final

from xxhash import xxh3_128_hexdigest

from streams.avro.binary import Reader
from streams.fix.source import file_line
from streams.fix.values import either
from streams.lifecycle.pricing.levels import stated_unit
from streams.records.codes import Result, TradeStatus
from streams.records.generated import TradeRecord
from streams.results.generated import Fill
from streams.results.inquiry import Inquiry
from streams.results.trade import Trade

_STATUSES: Final = {
    Result.TRADED: TradeStatus.TRADED,
    Result.HIT: TradeStatus.HIT,
    Result.TRADE_REJECTED: TradeStatus.REJECTED,
}


def read_trade(reader: Reader, inquiry: Inquiry) -> Trade:
    """It takes the serial of its hit, by which that finds it. It has no panel."""
    sign, price_type, quoted = reader.long(), reader.optional_word(), reader.optional_blob()
    best, cover = reader.optional_blob(), reader.optional_blob()
    serial, result = reader.long(), Result(reader.string())
    trade_id = xxh3_128_hexdigest(f"{inquiry.outcome_id} {serial}".encode())
    status = _STATUSES.get(result, TradeStatus.CANCELED)
    record = TradeRecord(trade_id, status, inquiry.time, file_line("", 0))
    trade = Trade(serial, record)
    trade.result, trade.sign = result, sign
    trade.describe(inquiry.terms)
    record.outcome_id, record.quote_req_id = inquiry.outcome_id, inquiry.req_id
    record.requester, record.client = inquiry.requester, inquiry.requester
    record.quoter, record.dealer = reader.optional_word(), reader.optional_word()
    record.quote_id, record.quote_entry_id = reader.optional_string(), reader.optional_string()
    record.quote_msg_id, record.quote_resp_id = reader.optional_string(), reader.optional_string()
    record.cl_ord_id, record.side = reader.optional_string(), reader.optional_word()
    price, is_in_unit = reader.optional_blob(), reader.optional_word() == price_type
    record.unit, record.price_type = stated_unit(price_type), price_type
    record.hit_level = either(quoted, price if is_in_unit else None)
    record.best_level, record.cover_level = best, cover
    record.hold_time_us = reader.optional_long()
    for _ in range(reader.long()):
        fill = Fill(None, None, None)
        fill.read(reader, 1)
        fill.level = fill.price if is_in_unit else None
        trade.add(fill)
    trade.reckon()
    return trade
