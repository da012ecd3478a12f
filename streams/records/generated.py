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
from streams.fix.values import ABSENT
from streams.records.codes import EventType, Flag, Reason, Result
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
        out.write(b"}")

    def to_json(self) -> str:
        out = BytesWriter()
        self.write_json(out)
        return out.getvalue().decode("ascii")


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
