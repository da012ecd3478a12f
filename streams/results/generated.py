"""Generated from declared.py by `make generate`. Do not edit."""

from __future__ import annotations

from librt.strings import BytesWriter
from mypy_extensions import i64, mypyc_attr

from streams.avro.binary import (
    Reader,
    write_long,
    write_optional_bytes,
    write_optional_long,
    write_optional_string,
    write_string,
)
from streams.fix.values import ABSENT
from streams.records.codes import Result


@mypyc_attr(acyclic=True)
class RankingFields:
    """How the prices stood at a hit."""

    def __init__(self) -> None:
        self.sign: i64 = 0
        self.price_type: str | None = None
        self.quoted: bytes | None = None
        self.best: bytes | None = None
        self.cover: bytes | None = None

    def write(self, out: BytesWriter, version: i64) -> None:
        write_long(out, self.sign)
        write_optional_string(out, self.price_type)
        write_optional_bytes(out, self.quoted)
        write_optional_bytes(out, self.best)
        write_optional_bytes(out, self.cover)

    def read(self, reader: Reader, version: i64) -> None:
        self.sign = reader.long()
        self.price_type = reader.word() if reader.byte() else None
        self.quoted = reader.blob() if reader.byte() else None
        self.best = reader.blob() if reader.byte() else None
        self.cover = reader.blob() if reader.byte() else None


@mypyc_attr(acyclic=True)
class Fill:
    """One execution."""

    def __init__(self, exec_id: str | None, price: bytes | None, quantity: bytes | None) -> None:
        self.exec_id: str | None = exec_id
        self.price: bytes | None = price
        self.quantity: bytes | None = quantity
        self.instrument: str | None = None

    def write(self, out: BytesWriter, version: i64) -> None:
        write_optional_string(out, self.exec_id)
        write_optional_bytes(out, self.price)
        write_optional_bytes(out, self.quantity)
        if version < 2:
            return
        write_optional_string(out, self.instrument)

    def read(self, reader: Reader, version: i64) -> None:
        self.exec_id = reader.string() if reader.byte() else None
        self.price = reader.blob() if reader.byte() else None
        self.quantity = reader.blob() if reader.byte() else None
        if version < 2:
            return
        self.instrument = reader.string() if reader.byte() else None


@mypyc_attr(acyclic=True)
class TradeFields:
    """A hit, and the fills or the refusal that followed."""

    def __init__(self, result: Result) -> None:
        self.hit_serial: i64 = 0
        self.result: Result = result
        self.quoter: str | None = None
        self.dealer: str | None = None
        self.quote_id: str | None = None
        self.quote_entry_id: str | None = None
        self.quote_msg_id: str | None = None
        self.quote_resp_id: str | None = None
        self.cl_ord_id: str | None = None
        self.side: str | None = None
        self.price: bytes | None = None
        self.price_type: str | None = None
        self.hold_time_us: i64 = ABSENT
        self.fills: list[Fill] = []
        self.client: str | None = None
        self.account: str | None = None

    def write(self, out: BytesWriter, version: i64) -> None:
        write_long(out, self.hit_serial)
        write_string(out, self.result)
        write_optional_string(out, self.quoter)
        write_optional_string(out, self.dealer)
        write_optional_string(out, self.quote_id)
        write_optional_string(out, self.quote_entry_id)
        write_optional_string(out, self.quote_msg_id)
        write_optional_string(out, self.quote_resp_id)
        write_optional_string(out, self.cl_ord_id)
        write_optional_string(out, self.side)
        write_optional_bytes(out, self.price)
        write_optional_string(out, self.price_type)
        write_optional_long(out, self.hold_time_us)
        write_long(out, len(self.fills))
        for one_of_fills in self.fills:
            one_of_fills.write(out, version)
        if version < 2:
            return
        write_optional_string(out, self.client)
        write_optional_string(out, self.account)

    def read(self, reader: Reader, version: i64) -> None:
        self.hit_serial = reader.long()
        self.result = Result(reader.string())
        self.quoter = reader.word() if reader.byte() else None
        self.dealer = reader.word() if reader.byte() else None
        self.quote_id = reader.string() if reader.byte() else None
        self.quote_entry_id = reader.string() if reader.byte() else None
        self.quote_msg_id = reader.string() if reader.byte() else None
        self.quote_resp_id = reader.string() if reader.byte() else None
        self.cl_ord_id = reader.string() if reader.byte() else None
        self.side = reader.word() if reader.byte() else None
        self.price = reader.blob() if reader.byte() else None
        self.price_type = reader.word() if reader.byte() else None
        self.hold_time_us = reader.long() if reader.byte() else ABSENT
        self.fills = [Fill(None, None, None) for _ in range(reader.long())]
        for one_of_fills in self.fills:
            one_of_fills.read(reader, version)
        if version < 2:
            return
        self.client = reader.word() if reader.byte() else None
        self.account = reader.string() if reader.byte() else None
