"""Generated from declared.py by `make generate`. Do not edit."""

from __future__ import annotations

from librt.strings import BytesWriter
from mypy_extensions import i64, mypyc_attr

from streams.avro.binary import (
    NULL,
    Reader,
    write_bytes,
    write_long,
    write_optional_bytes,
    write_optional_long,
    write_optional_string,
    write_source,
    write_string,
)
from streams.fix.source import Source
from streams.fix.values import ABSENT, either
from streams.records.codes import EventType, Flag, Reason, Result, TradeStatus, Unit, Unranked
from streams.records.json_values import (
    json_date,
    json_decimal,
    json_number,
    json_source,
    json_text,
    json_time,
)


@mypyc_attr(acyclic=True)
class EventFields:
    """Something that happened to a request, a quote or a hit."""

    def __init__(self, type: EventType, time: i64, source: Source) -> None:
        self.event_id: str = ""
        self.type: EventType = type
        self.time: i64 = time
        self.reason: Reason | None = None
        self.flags: tuple[Flag, ...] = ()
        self.msg_type: str | None = None
        self.source: Source = source
        self.requester: str | None = None
        self.quoter: str | None = None
        self.dealer: str | None = None
        self.quote_req_id: str | None = None
        self.quote_id: str | None = None
        self.quote_entry_id: str | None = None
        self.quote_msg_id: str | None = None
        self.quote_resp_id: str | None = None
        self.cl_ord_id: str | None = None
        self.ioi_id: str | None = None
        self.rfq_req_id: str | None = None
        self.symbol: str | None = None
        self.security_id: str | None = None
        self.side: str | None = None
        self.quantity: bytes | None = None
        self.currency: str | None = None
        self.settl_date: i64 = ABSENT
        self.quote_type: str | None = None
        self.bid_px: bytes | None = None
        self.offer_px: bytes | None = None
        self.bid_size: bytes | None = None
        self.offer_size: bytes | None = None
        self.price: bytes | None = None
        self.cover_price: bytes | None = None
        self.valid_until: i64 = ABSENT
        self.code: str | None = None
        self.text: str | None = None
        self.response_time_us: i64 = ABSENT
        self.quote_age_us: i64 = ABSENT
        self.hold_time_us: i64 = ABSENT
        self.overrules: str | None = None
        self.client: str | None = None
        self.account: str | None = None
        self.exec_id: str | None = None
        self.order_id: str | None = None
        self.security_type: str | None = None
        self.tenor: str | None = None
        self.unit: Unit | None = None
        self.bid_yield: bytes | None = None
        self.offer_yield: bytes | None = None
        self.bid_level: bytes | None = None
        self.offer_level: bytes | None = None
        self.cash_quantity: bytes | None = None
        self.far_settl_date: i64 = ABSENT
        self.code_name: str | None = None

    def write(self, out: BytesWriter, version: i64) -> None:
        write_string(out, self.event_id)
        write_string(out, self.type)
        write_long(out, self.time)
        write_optional_string(out, self.reason)
        if self.flags:
            write_long(out, len(self.flags))
        for one_of_flags in self.flags:
            write_string(out, one_of_flags)
        out.append(NULL)
        write_optional_string(out, self.msg_type)
        write_source(out, self.source)
        write_optional_string(out, self.requester)
        write_optional_string(out, self.quoter)
        write_optional_string(out, self.dealer)
        write_optional_string(out, self.quote_req_id)
        write_optional_string(out, self.quote_id)
        write_optional_string(out, self.quote_entry_id)
        write_optional_string(out, self.quote_msg_id)
        write_optional_string(out, self.quote_resp_id)
        write_optional_string(out, self.cl_ord_id)
        write_optional_string(out, self.ioi_id)
        write_optional_string(out, self.rfq_req_id)
        write_optional_string(out, self.symbol)
        write_optional_string(out, self.security_id)
        write_optional_string(out, self.side)
        write_optional_bytes(out, self.quantity)
        write_optional_string(out, self.currency)
        write_optional_long(out, self.settl_date)
        write_optional_string(out, self.quote_type)
        write_optional_bytes(out, self.bid_px)
        write_optional_bytes(out, self.offer_px)
        write_optional_bytes(out, self.bid_size)
        write_optional_bytes(out, self.offer_size)
        write_optional_bytes(out, self.price)
        write_optional_bytes(out, self.cover_price)
        write_optional_long(out, self.valid_until)
        write_optional_string(out, self.code)
        write_optional_string(out, self.text)
        write_optional_long(out, self.response_time_us)
        write_optional_long(out, self.quote_age_us)
        write_optional_long(out, self.hold_time_us)
        if version < 2:
            return
        write_optional_string(out, self.overrules)
        write_optional_string(out, self.client)
        write_optional_string(out, self.account)
        write_optional_string(out, self.exec_id)
        write_optional_string(out, self.order_id)
        write_optional_string(out, self.security_type)
        write_optional_string(out, self.tenor)
        write_optional_string(out, self.unit)
        write_optional_bytes(out, self.bid_yield)
        write_optional_bytes(out, self.offer_yield)
        write_optional_bytes(out, self.bid_level)
        write_optional_bytes(out, self.offer_level)
        write_optional_bytes(out, self.cash_quantity)
        write_optional_long(out, self.far_settl_date)
        write_optional_string(out, self.code_name)

    def to_avro(self, prefix: bytes, version: i64) -> bytes:
        out = BytesWriter()
        out.write(prefix)
        self.write(out, version)
        return out.getvalue()

    def write_json(self, out: BytesWriter) -> None:
        json_text(out, b'{"event_id":', self.event_id)
        json_text(out, b',"type":', self.type)
        json_time(out, b',"time":', self.time)
        json_text(out, b',"reason":', self.reason)
        out.write(b',"flags":[')
        for at, one_of_flags in enumerate(self.flags):
            json_text(out, b"," if at else b"", one_of_flags)
        out.write(b"]")
        json_text(out, b',"msg_type":', self.msg_type)
        json_source(out, b',"source":', self.source)
        json_text(out, b',"requester":', self.requester)
        json_text(out, b',"quoter":', self.quoter)
        json_text(out, b',"dealer":', self.dealer)
        json_text(out, b',"quote_req_id":', self.quote_req_id)
        json_text(out, b',"quote_id":', self.quote_id)
        json_text(out, b',"quote_entry_id":', self.quote_entry_id)
        json_text(out, b',"quote_msg_id":', self.quote_msg_id)
        json_text(out, b',"quote_resp_id":', self.quote_resp_id)
        json_text(out, b',"cl_ord_id":', self.cl_ord_id)
        json_text(out, b',"ioi_id":', self.ioi_id)
        json_text(out, b',"rfq_req_id":', self.rfq_req_id)
        json_text(out, b',"symbol":', self.symbol)
        json_text(out, b',"security_id":', self.security_id)
        json_text(out, b',"side":', self.side)
        json_decimal(out, b',"quantity":', self.quantity)
        json_text(out, b',"currency":', self.currency)
        json_date(out, b',"settl_date":', self.settl_date)
        json_text(out, b',"quote_type":', self.quote_type)
        json_decimal(out, b',"bid_px":', self.bid_px)
        json_decimal(out, b',"offer_px":', self.offer_px)
        json_decimal(out, b',"bid_size":', self.bid_size)
        json_decimal(out, b',"offer_size":', self.offer_size)
        json_decimal(out, b',"price":', self.price)
        json_decimal(out, b',"cover_price":', self.cover_price)
        json_time(out, b',"valid_until":', self.valid_until)
        json_text(out, b',"code":', self.code)
        json_text(out, b',"text":', self.text)
        json_number(out, b',"response_time_us":', self.response_time_us)
        json_number(out, b',"quote_age_us":', self.quote_age_us)
        json_number(out, b',"hold_time_us":', self.hold_time_us)
        json_text(out, b',"overrules":', self.overrules)
        json_text(out, b',"client":', self.client)
        json_text(out, b',"account":', self.account)
        json_text(out, b',"exec_id":', self.exec_id)
        json_text(out, b',"order_id":', self.order_id)
        json_text(out, b',"security_type":', self.security_type)
        json_text(out, b',"tenor":', self.tenor)
        json_text(out, b',"unit":', self.unit)
        json_decimal(out, b',"bid_yield":', self.bid_yield)
        json_decimal(out, b',"offer_yield":', self.offer_yield)
        json_decimal(out, b',"bid_level":', self.bid_level)
        json_decimal(out, b',"offer_level":', self.offer_level)
        json_decimal(out, b',"cash_quantity":', self.cash_quantity)
        json_date(out, b',"far_settl_date":', self.far_settl_date)
        json_text(out, b',"code_name":', self.code_name)
        out.write(b"}")

    def to_json(self) -> str:
        out = BytesWriter()
        self.write_json(out)
        return out.getvalue().decode("ascii")


@mypyc_attr(acyclic=True)
class DealerRow:
    """One dealer's part in the request."""

    def __init__(self, dealer: str | None, quoter: str | None) -> None:
        self.dealer: str | None = dealer
        self.quoter: str | None = quoter
        self.outcome: Result | None = None
        self.response_time_us: i64 = ABSENT
        self.quotes: i64 = 0
        self.bid_px: bytes | None = None
        self.offer_px: bytes | None = None
        self.price: bytes | None = None
        self.bid_yield: bytes | None = None
        self.offer_yield: bytes | None = None

    def write(self, out: BytesWriter, version: i64) -> None:
        write_optional_string(out, self.dealer)
        write_optional_string(out, self.quoter)
        write_optional_string(out, self.outcome)
        write_optional_long(out, self.response_time_us)
        write_long(out, self.quotes)
        write_optional_bytes(out, self.bid_px)
        write_optional_bytes(out, self.offer_px)
        write_optional_bytes(out, self.price)
        write_optional_bytes(out, self.bid_yield)
        write_optional_bytes(out, self.offer_yield)

    def write_json(self, out: BytesWriter) -> None:
        json_text(out, b'{"dealer":', self.dealer)
        json_text(out, b',"quoter":', self.quoter)
        json_text(out, b',"outcome":', self.outcome)
        json_number(out, b',"response_time_us":', self.response_time_us)
        json_number(out, b',"quotes":', self.quotes)
        json_decimal(out, b',"bid_px":', self.bid_px)
        json_decimal(out, b',"offer_px":', self.offer_px)
        json_decimal(out, b',"price":', self.price)
        json_decimal(out, b',"bid_yield":', self.bid_yield)
        json_decimal(out, b',"offer_yield":', self.offer_yield)
        out.write(b"}")

    def read(self, reader: Reader, version: i64) -> None:
        self.dealer = reader.word() if reader.byte() else None
        self.quoter = reader.word() if reader.byte() else None
        self.outcome = Result(reader.string()) if reader.byte() else None
        self.response_time_us = reader.long() if reader.byte() else ABSENT
        self.quotes = reader.long()
        self.bid_px = reader.blob() if reader.byte() else None
        self.offer_px = reader.blob() if reader.byte() else None
        self.price = reader.blob() if reader.byte() else None
        self.bid_yield = reader.blob() if reader.byte() else None
        self.offer_yield = reader.blob() if reader.byte() else None

    def copy(self) -> DealerRow:
        twin = DealerRow(self.dealer, self.quoter)
        twin.outcome = self.outcome
        twin.response_time_us = self.response_time_us
        twin.quotes = self.quotes
        twin.bid_px = self.bid_px
        twin.offer_px = self.offer_px
        twin.price = self.price
        twin.bid_yield = self.bid_yield
        twin.offer_yield = self.offer_yield
        return twin


@mypyc_attr(acyclic=True)
class Outcome:
    """What became of one instrument of a request. A later record with its id replaces it."""

    def __init__(self, outcome_id: str, outcome: Result, time: i64, requested_at: i64) -> None:
        self.outcome_id: str = outcome_id
        self.outcome: Result = outcome
        self.time: i64 = time
        self.requested_at: i64 = requested_at
        self.requester: str | None = None
        self.quoter: str | None = None
        self.dealer: str | None = None
        self.quote_req_id: str | None = None
        self.quote_id: str | None = None
        self.quote_entry_id: str | None = None
        self.quote_msg_id: str | None = None
        self.quote_resp_id: str | None = None
        self.cl_ord_id: str | None = None
        self.ioi_id: str | None = None
        self.rfq_req_id: str | None = None
        self.symbol: str | None = None
        self.security_id: str | None = None
        self.side: str | None = None
        self.quantity: bytes | None = None
        self.currency: str | None = None
        self.settl_date: i64 = ABSENT
        self.quote_type: str | None = None
        self.winner: str | None = None
        self.traded_price: bytes | None = None
        self.traded_quantity: bytes | None = None
        self.hold_time_us: i64 = ABSENT
        self.price_type: str | None = None
        self.best_price: bytes | None = None
        self.cover_price: bytes | None = None
        self.cover_distance: bytes | None = None
        self.dealers: list[DealerRow] = []
        self.client: str | None = None
        self.account: str | None = None
        self.unit: Unit | None = None
        self.trades: i64 = 0
        self.code_name: str | None = None
        self.text: str | None = None

    def write(self, out: BytesWriter, version: i64) -> None:
        write_string(out, self.outcome_id)
        write_string(out, self.outcome)
        write_long(out, self.time)
        write_long(out, self.requested_at)
        write_optional_string(out, self.requester)
        write_optional_string(out, self.quoter)
        write_optional_string(out, self.dealer)
        write_optional_string(out, self.quote_req_id)
        write_optional_string(out, self.quote_id)
        write_optional_string(out, self.quote_entry_id)
        write_optional_string(out, self.quote_msg_id)
        write_optional_string(out, self.quote_resp_id)
        write_optional_string(out, self.cl_ord_id)
        write_optional_string(out, self.ioi_id)
        write_optional_string(out, self.rfq_req_id)
        write_optional_string(out, self.symbol)
        write_optional_string(out, self.security_id)
        write_optional_string(out, self.side)
        write_optional_bytes(out, self.quantity)
        write_optional_string(out, self.currency)
        write_optional_long(out, self.settl_date)
        write_optional_string(out, self.quote_type)
        write_optional_string(out, self.winner)
        write_optional_bytes(out, self.traded_price)
        write_optional_bytes(out, self.traded_quantity)
        write_optional_long(out, self.hold_time_us)
        write_optional_string(out, self.price_type)
        write_optional_bytes(out, self.best_price)
        write_optional_bytes(out, self.cover_price)
        write_optional_bytes(out, self.cover_distance)
        if self.dealers:
            write_long(out, len(self.dealers))
        for one_of_dealers in self.dealers:
            one_of_dealers.write(out, version)
        out.append(NULL)
        if version < 2:
            return
        write_optional_string(out, self.client)
        write_optional_string(out, self.account)
        write_optional_string(out, self.unit)
        write_long(out, self.trades)
        write_optional_string(out, self.code_name)
        write_optional_string(out, self.text)

    def to_avro(self, prefix: bytes, version: i64) -> bytes:
        out = BytesWriter()
        out.write(prefix)
        self.write(out, version)
        return out.getvalue()

    def write_json(self, out: BytesWriter) -> None:
        json_text(out, b'{"outcome_id":', self.outcome_id)
        json_text(out, b',"outcome":', self.outcome)
        json_time(out, b',"time":', self.time)
        json_time(out, b',"requested_at":', self.requested_at)
        json_text(out, b',"requester":', self.requester)
        json_text(out, b',"quoter":', self.quoter)
        json_text(out, b',"dealer":', self.dealer)
        json_text(out, b',"quote_req_id":', self.quote_req_id)
        json_text(out, b',"quote_id":', self.quote_id)
        json_text(out, b',"quote_entry_id":', self.quote_entry_id)
        json_text(out, b',"quote_msg_id":', self.quote_msg_id)
        json_text(out, b',"quote_resp_id":', self.quote_resp_id)
        json_text(out, b',"cl_ord_id":', self.cl_ord_id)
        json_text(out, b',"ioi_id":', self.ioi_id)
        json_text(out, b',"rfq_req_id":', self.rfq_req_id)
        json_text(out, b',"symbol":', self.symbol)
        json_text(out, b',"security_id":', self.security_id)
        json_text(out, b',"side":', self.side)
        json_decimal(out, b',"quantity":', self.quantity)
        json_text(out, b',"currency":', self.currency)
        json_date(out, b',"settl_date":', self.settl_date)
        json_text(out, b',"quote_type":', self.quote_type)
        json_text(out, b',"winner":', self.winner)
        json_decimal(out, b',"traded_price":', self.traded_price)
        json_decimal(out, b',"traded_quantity":', self.traded_quantity)
        json_number(out, b',"hold_time_us":', self.hold_time_us)
        json_text(out, b',"price_type":', self.price_type)
        json_decimal(out, b',"best_price":', self.best_price)
        json_decimal(out, b',"cover_price":', self.cover_price)
        json_decimal(out, b',"cover_distance":', self.cover_distance)
        out.write(b',"dealers":[')
        for at, one_of_dealers in enumerate(self.dealers):
            out.write(b"," if at else b"")
            one_of_dealers.write_json(out)
        out.write(b"]")
        json_text(out, b',"client":', self.client)
        json_text(out, b',"account":', self.account)
        json_text(out, b',"unit":', self.unit)
        json_number(out, b',"trades":', self.trades)
        json_text(out, b',"code_name":', self.code_name)
        json_text(out, b',"text":', self.text)
        out.write(b"}")

    def to_json(self) -> str:
        out = BytesWriter()
        self.write_json(out)
        return out.getvalue().decode("ascii")


@mypyc_attr(acyclic=True)
class Leg:
    """One leg of a swap or a strategy."""

    def __init__(self) -> None:
        self.symbol: str | None = None
        self.security_id: str | None = None
        self.security_type: str | None = None
        self.maturity: str | None = None
        self.put_or_call: str | None = None
        self.strike: bytes | None = None
        self.side: str | None = None
        self.ratio: bytes | None = None
        self.quantity: bytes | None = None
        self.settl_date: i64 = ABSENT

    def write(self, out: BytesWriter, version: i64) -> None:
        write_optional_string(out, self.symbol)
        write_optional_string(out, self.security_id)
        write_optional_string(out, self.security_type)
        write_optional_string(out, self.maturity)
        write_optional_string(out, self.put_or_call)
        write_optional_bytes(out, self.strike)
        write_optional_string(out, self.side)
        write_optional_bytes(out, self.ratio)
        write_optional_bytes(out, self.quantity)
        write_optional_long(out, self.settl_date)

    def write_json(self, out: BytesWriter) -> None:
        json_text(out, b'{"symbol":', self.symbol)
        json_text(out, b',"security_id":', self.security_id)
        json_text(out, b',"security_type":', self.security_type)
        json_text(out, b',"maturity":', self.maturity)
        json_text(out, b',"put_or_call":', self.put_or_call)
        json_decimal(out, b',"strike":', self.strike)
        json_text(out, b',"side":', self.side)
        json_decimal(out, b',"ratio":', self.ratio)
        json_decimal(out, b',"quantity":', self.quantity)
        json_date(out, b',"settl_date":', self.settl_date)
        out.write(b"}")

    def read(self, reader: Reader, version: i64) -> None:
        self.symbol = reader.string() if reader.byte() else None
        self.security_id = reader.string() if reader.byte() else None
        self.security_type = reader.string() if reader.byte() else None
        self.maturity = reader.string() if reader.byte() else None
        self.put_or_call = reader.string() if reader.byte() else None
        self.strike = reader.blob() if reader.byte() else None
        self.side = reader.string() if reader.byte() else None
        self.ratio = reader.blob() if reader.byte() else None
        self.quantity = reader.blob() if reader.byte() else None
        self.settl_date = reader.long() if reader.byte() else ABSENT

    def inherit(self, own: Leg, base: Leg) -> None:
        """Takes each field from `own`, or from `base` where `own` has none."""
        self.symbol = either(own.symbol, base.symbol)
        self.security_id = either(own.security_id, base.security_id)
        self.security_type = either(own.security_type, base.security_type)
        self.maturity = either(own.maturity, base.maturity)
        self.put_or_call = either(own.put_or_call, base.put_or_call)
        self.strike = either(own.strike, base.strike)
        self.side = either(own.side, base.side)
        self.ratio = either(own.ratio, base.ratio)
        self.quantity = either(own.quantity, base.quantity)
        self.settl_date = base.settl_date if own.settl_date == ABSENT else own.settl_date


@mypyc_attr(acyclic=True)
class PanelRow:
    """A price that the requester could have dealt on."""

    def __init__(self) -> None:
        self.dealer: str | None = None
        self.level: bytes | None = None
        self.size: bytes | None = None
        self.age_us: i64 = ABSENT

    def write(self, out: BytesWriter, version: i64) -> None:
        write_optional_string(out, self.dealer)
        write_optional_bytes(out, self.level)
        write_optional_bytes(out, self.size)
        write_optional_long(out, self.age_us)

    def write_json(self, out: BytesWriter) -> None:
        json_text(out, b'{"dealer":', self.dealer)
        json_decimal(out, b',"level":', self.level)
        json_decimal(out, b',"size":', self.size)
        json_number(out, b',"age_us":', self.age_us)
        out.write(b"}")

    def read(self, reader: Reader, version: i64) -> None:
        self.dealer = reader.word() if reader.byte() else None
        self.level = reader.blob() if reader.byte() else None
        self.size = reader.blob() if reader.byte() else None
        self.age_us = reader.long() if reader.byte() else ABSENT


@mypyc_attr(acyclic=True)
class TradeRecord:
    """A hit and what came of it, or a fill with no hit. A later record with its id replaces it."""

    def __init__(self, trade_id: str, status: TradeStatus, time: i64, source: Source) -> None:
        self.trade_id: str = trade_id
        self.status: TradeStatus = status
        self.time: i64 = time
        self.source: Source = source
        self.outcome_id: str | None = None
        self.hit_at: i64 = ABSENT
        self.requester: str | None = None
        self.quoter: str | None = None
        self.dealer: str | None = None
        self.quote_req_id: str | None = None
        self.quote_id: str | None = None
        self.quote_entry_id: str | None = None
        self.quote_msg_id: str | None = None
        self.quote_resp_id: str | None = None
        self.cl_ord_id: str | None = None
        self.ioi_id: str | None = None
        self.rfq_req_id: str | None = None
        self.symbol: str | None = None
        self.security_id: str | None = None
        self.side: str | None = None
        self.quantity: bytes | None = None
        self.currency: str | None = None
        self.settl_date: i64 = ABSENT
        self.quote_type: str | None = None
        self.client: str | None = None
        self.account: str | None = None
        self.order_id: str | None = None
        self.exec_ids: tuple[str, ...] = ()
        self.security_type: str | None = None
        self.tenor: str | None = None
        self.maturity: str | None = None
        self.put_or_call: str | None = None
        self.strike: bytes | None = None
        self.far_settl_date: i64 = ABSENT
        self.legs: tuple[Leg, ...] = ()
        self.cash_quantity: bytes | None = None
        self.traded_quantity: bytes | None = None
        self.traded_price: bytes | None = None
        self.unit: Unit | None = None
        self.price_type: str | None = None
        self.hit_level: bytes | None = None
        self.traded_level: bytes | None = None
        self.best_level: bytes | None = None
        self.off_best: bytes | None = None
        self.cover_level: bytes | None = None
        self.cover_dealer: str | None = None
        self.cover_distance: bytes | None = None
        self.unranked: Unranked | None = None
        self.mid_level: bytes | None = None
        self.spread_paid: bytes | None = None
        self.panel: list[PanelRow] = []
        self.hold_time_us: i64 = ABSENT
        self.quote_age_us: i64 = ABSENT
        self.code: str | None = None
        self.code_name: str | None = None
        self.text: str | None = None

    def write(self, out: BytesWriter, version: i64) -> None:
        write_string(out, self.trade_id)
        write_string(out, self.status)
        write_long(out, self.time)
        write_source(out, self.source)
        write_optional_string(out, self.outcome_id)
        write_optional_long(out, self.hit_at)
        write_optional_string(out, self.requester)
        write_optional_string(out, self.quoter)
        write_optional_string(out, self.dealer)
        write_optional_string(out, self.quote_req_id)
        write_optional_string(out, self.quote_id)
        write_optional_string(out, self.quote_entry_id)
        write_optional_string(out, self.quote_msg_id)
        write_optional_string(out, self.quote_resp_id)
        write_optional_string(out, self.cl_ord_id)
        write_optional_string(out, self.ioi_id)
        write_optional_string(out, self.rfq_req_id)
        write_optional_string(out, self.symbol)
        write_optional_string(out, self.security_id)
        write_optional_string(out, self.side)
        write_optional_bytes(out, self.quantity)
        write_optional_string(out, self.currency)
        write_optional_long(out, self.settl_date)
        write_optional_string(out, self.quote_type)
        write_optional_string(out, self.client)
        write_optional_string(out, self.account)
        write_optional_string(out, self.order_id)
        if self.exec_ids:
            write_long(out, len(self.exec_ids))
        for one_of_exec_ids in self.exec_ids:
            write_string(out, one_of_exec_ids)
        out.append(NULL)
        write_optional_string(out, self.security_type)
        write_optional_string(out, self.tenor)
        write_optional_string(out, self.maturity)
        write_optional_string(out, self.put_or_call)
        write_optional_bytes(out, self.strike)
        write_optional_long(out, self.far_settl_date)
        if self.legs:
            write_long(out, len(self.legs))
        for one_of_legs in self.legs:
            one_of_legs.write(out, version)
        out.append(NULL)
        write_optional_bytes(out, self.cash_quantity)
        write_optional_bytes(out, self.traded_quantity)
        write_optional_bytes(out, self.traded_price)
        write_optional_string(out, self.unit)
        write_optional_string(out, self.price_type)
        write_optional_bytes(out, self.hit_level)
        write_optional_bytes(out, self.traded_level)
        write_optional_bytes(out, self.best_level)
        write_optional_bytes(out, self.off_best)
        write_optional_bytes(out, self.cover_level)
        write_optional_string(out, self.cover_dealer)
        write_optional_bytes(out, self.cover_distance)
        write_optional_string(out, self.unranked)
        write_optional_bytes(out, self.mid_level)
        write_optional_bytes(out, self.spread_paid)
        if self.panel:
            write_long(out, len(self.panel))
        for one_of_panel in self.panel:
            one_of_panel.write(out, version)
        out.append(NULL)
        write_optional_long(out, self.hold_time_us)
        write_optional_long(out, self.quote_age_us)
        write_optional_string(out, self.code)
        write_optional_string(out, self.code_name)
        write_optional_string(out, self.text)

    def to_avro(self, prefix: bytes, version: i64) -> bytes:
        out = BytesWriter()
        out.write(prefix)
        self.write(out, version)
        return out.getvalue()

    def write_json(self, out: BytesWriter) -> None:
        json_text(out, b'{"trade_id":', self.trade_id)
        json_text(out, b',"status":', self.status)
        json_time(out, b',"time":', self.time)
        json_source(out, b',"source":', self.source)
        json_text(out, b',"outcome_id":', self.outcome_id)
        json_time(out, b',"hit_at":', self.hit_at)
        json_text(out, b',"requester":', self.requester)
        json_text(out, b',"quoter":', self.quoter)
        json_text(out, b',"dealer":', self.dealer)
        json_text(out, b',"quote_req_id":', self.quote_req_id)
        json_text(out, b',"quote_id":', self.quote_id)
        json_text(out, b',"quote_entry_id":', self.quote_entry_id)
        json_text(out, b',"quote_msg_id":', self.quote_msg_id)
        json_text(out, b',"quote_resp_id":', self.quote_resp_id)
        json_text(out, b',"cl_ord_id":', self.cl_ord_id)
        json_text(out, b',"ioi_id":', self.ioi_id)
        json_text(out, b',"rfq_req_id":', self.rfq_req_id)
        json_text(out, b',"symbol":', self.symbol)
        json_text(out, b',"security_id":', self.security_id)
        json_text(out, b',"side":', self.side)
        json_decimal(out, b',"quantity":', self.quantity)
        json_text(out, b',"currency":', self.currency)
        json_date(out, b',"settl_date":', self.settl_date)
        json_text(out, b',"quote_type":', self.quote_type)
        json_text(out, b',"client":', self.client)
        json_text(out, b',"account":', self.account)
        json_text(out, b',"order_id":', self.order_id)
        out.write(b',"exec_ids":[')
        for at, one_of_exec_ids in enumerate(self.exec_ids):
            json_text(out, b"," if at else b"", one_of_exec_ids)
        out.write(b"]")
        json_text(out, b',"security_type":', self.security_type)
        json_text(out, b',"tenor":', self.tenor)
        json_text(out, b',"maturity":', self.maturity)
        json_text(out, b',"put_or_call":', self.put_or_call)
        json_decimal(out, b',"strike":', self.strike)
        json_date(out, b',"far_settl_date":', self.far_settl_date)
        out.write(b',"legs":[')
        for at, one_of_legs in enumerate(self.legs):
            out.write(b"," if at else b"")
            one_of_legs.write_json(out)
        out.write(b"]")
        json_decimal(out, b',"cash_quantity":', self.cash_quantity)
        json_decimal(out, b',"traded_quantity":', self.traded_quantity)
        json_decimal(out, b',"traded_price":', self.traded_price)
        json_text(out, b',"unit":', self.unit)
        json_text(out, b',"price_type":', self.price_type)
        json_decimal(out, b',"hit_level":', self.hit_level)
        json_decimal(out, b',"traded_level":', self.traded_level)
        json_decimal(out, b',"best_level":', self.best_level)
        json_decimal(out, b',"off_best":', self.off_best)
        json_decimal(out, b',"cover_level":', self.cover_level)
        json_text(out, b',"cover_dealer":', self.cover_dealer)
        json_decimal(out, b',"cover_distance":', self.cover_distance)
        json_text(out, b',"unranked":', self.unranked)
        json_decimal(out, b',"mid_level":', self.mid_level)
        json_decimal(out, b',"spread_paid":', self.spread_paid)
        out.write(b',"panel":[')
        for at, one_of_panel in enumerate(self.panel):
            out.write(b"," if at else b"")
            one_of_panel.write_json(out)
        out.write(b"]")
        json_number(out, b',"hold_time_us":', self.hold_time_us)
        json_number(out, b',"quote_age_us":', self.quote_age_us)
        json_text(out, b',"code":', self.code)
        json_text(out, b',"code_name":', self.code_name)
        json_text(out, b',"text":', self.text)
        out.write(b"}")

    def to_json(self) -> str:
        out = BytesWriter()
        self.write_json(out)
        return out.getvalue().decode("ascii")

    def read(self, reader: Reader, version: i64) -> None:
        self.trade_id = reader.string()
        self.status = TradeStatus(reader.string())
        self.time = reader.long()
        self.source = reader.source()
        self.outcome_id = reader.string() if reader.byte() else None
        self.hit_at = reader.long() if reader.byte() else ABSENT
        self.requester = reader.string() if reader.byte() else None
        self.quoter = reader.string() if reader.byte() else None
        self.dealer = reader.string() if reader.byte() else None
        self.quote_req_id = reader.string() if reader.byte() else None
        self.quote_id = reader.string() if reader.byte() else None
        self.quote_entry_id = reader.string() if reader.byte() else None
        self.quote_msg_id = reader.string() if reader.byte() else None
        self.quote_resp_id = reader.string() if reader.byte() else None
        self.cl_ord_id = reader.string() if reader.byte() else None
        self.ioi_id = reader.string() if reader.byte() else None
        self.rfq_req_id = reader.string() if reader.byte() else None
        self.symbol = reader.string() if reader.byte() else None
        self.security_id = reader.string() if reader.byte() else None
        self.side = reader.string() if reader.byte() else None
        self.quantity = reader.blob() if reader.byte() else None
        self.currency = reader.string() if reader.byte() else None
        self.settl_date = reader.long() if reader.byte() else ABSENT
        self.quote_type = reader.string() if reader.byte() else None
        self.client = reader.string() if reader.byte() else None
        self.account = reader.string() if reader.byte() else None
        self.order_id = reader.string() if reader.byte() else None
        self.exec_ids = tuple([reader.string() for _ in range(reader.long())])
        if self.exec_ids:
            reader.long()
        self.security_type = reader.word() if reader.byte() else None
        self.tenor = reader.word() if reader.byte() else None
        self.maturity = reader.string() if reader.byte() else None
        self.put_or_call = reader.word() if reader.byte() else None
        self.strike = reader.blob() if reader.byte() else None
        self.far_settl_date = reader.long() if reader.byte() else ABSENT
        self.legs = tuple([Leg() for _ in range(reader.long())])
        for one_of_legs in self.legs:
            one_of_legs.read(reader, version)
        if self.legs:
            reader.long()
        self.cash_quantity = reader.blob() if reader.byte() else None
        self.traded_quantity = reader.blob() if reader.byte() else None
        self.traded_price = reader.blob() if reader.byte() else None
        self.unit = Unit(reader.string()) if reader.byte() else None
        self.price_type = reader.word() if reader.byte() else None
        self.hit_level = reader.blob() if reader.byte() else None
        self.traded_level = reader.blob() if reader.byte() else None
        self.best_level = reader.blob() if reader.byte() else None
        self.off_best = reader.blob() if reader.byte() else None
        self.cover_level = reader.blob() if reader.byte() else None
        self.cover_dealer = reader.word() if reader.byte() else None
        self.cover_distance = reader.blob() if reader.byte() else None
        self.unranked = Unranked(reader.string()) if reader.byte() else None
        self.mid_level = reader.blob() if reader.byte() else None
        self.spread_paid = reader.blob() if reader.byte() else None
        self.panel = [PanelRow() for _ in range(reader.long())]
        for one_of_panel in self.panel:
            one_of_panel.read(reader, version)
        if self.panel:
            reader.long()
        self.hold_time_us = reader.long() if reader.byte() else ABSENT
        self.quote_age_us = reader.long() if reader.byte() else ABSENT
        self.code = reader.string() if reader.byte() else None
        self.code_name = reader.string() if reader.byte() else None
        self.text = reader.string() if reader.byte() else None

    def copy(self) -> TradeRecord:
        twin = TradeRecord(self.trade_id, self.status, self.time, self.source)
        twin.outcome_id = self.outcome_id
        twin.hit_at = self.hit_at
        twin.requester = self.requester
        twin.quoter = self.quoter
        twin.dealer = self.dealer
        twin.quote_req_id = self.quote_req_id
        twin.quote_id = self.quote_id
        twin.quote_entry_id = self.quote_entry_id
        twin.quote_msg_id = self.quote_msg_id
        twin.quote_resp_id = self.quote_resp_id
        twin.cl_ord_id = self.cl_ord_id
        twin.ioi_id = self.ioi_id
        twin.rfq_req_id = self.rfq_req_id
        twin.symbol = self.symbol
        twin.security_id = self.security_id
        twin.side = self.side
        twin.quantity = self.quantity
        twin.currency = self.currency
        twin.settl_date = self.settl_date
        twin.quote_type = self.quote_type
        twin.client = self.client
        twin.account = self.account
        twin.order_id = self.order_id
        twin.exec_ids = self.exec_ids
        twin.security_type = self.security_type
        twin.tenor = self.tenor
        twin.maturity = self.maturity
        twin.put_or_call = self.put_or_call
        twin.strike = self.strike
        twin.far_settl_date = self.far_settl_date
        twin.legs = self.legs
        twin.cash_quantity = self.cash_quantity
        twin.traded_quantity = self.traded_quantity
        twin.traded_price = self.traded_price
        twin.unit = self.unit
        twin.price_type = self.price_type
        twin.hit_level = self.hit_level
        twin.traded_level = self.traded_level
        twin.best_level = self.best_level
        twin.off_best = self.off_best
        twin.cover_level = self.cover_level
        twin.cover_dealer = self.cover_dealer
        twin.cover_distance = self.cover_distance
        twin.unranked = self.unranked
        twin.mid_level = self.mid_level
        twin.spread_paid = self.spread_paid
        twin.panel = self.panel
        twin.hold_time_us = self.hold_time_us
        twin.quote_age_us = self.quote_age_us
        twin.code = self.code
        twin.code_name = self.code_name
        twin.text = self.text
        return twin


@mypyc_attr(acyclic=True)
class DeadLetterFields:
    """Input that could not be used."""

    def __init__(
        self, reason: str, detail: str, source: Source, original_size: i64, original: bytes
    ) -> None:
        self.reason: str = reason
        self.detail: str = detail
        self.source: Source = source
        self.original_size: i64 = original_size
        self.original: bytes = original

    def write(self, out: BytesWriter, version: i64) -> None:
        write_string(out, self.reason)
        write_string(out, self.detail)
        write_source(out, self.source)
        write_long(out, self.original_size)
        write_bytes(out, self.original)

    def to_avro(self, prefix: bytes, version: i64) -> bytes:
        out = BytesWriter()
        out.write(prefix)
        self.write(out, version)
        return out.getvalue()
