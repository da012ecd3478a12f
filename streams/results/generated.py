"""Generated from declared.py by `make generate`. Do not edit."""

from __future__ import annotations

from librt.strings import BytesWriter
from mypy_extensions import i64, mypyc_attr

from streams.avro.binary import (
    Reader,
    write_optional_bytes,
    write_optional_long,
    write_optional_string,
)
from streams.fix.values import ABSENT


@mypyc_attr(acyclic=True)
class Fill:
    """One execution."""

    def __init__(self, exec_id: str | None, price: bytes | None, quantity: bytes | None) -> None:
        self.exec_id: str | None = exec_id
        self.price: bytes | None = price
        self.quantity: bytes | None = quantity
        self.instrument: str | None = None
        self.level: bytes | None = None
        self.leg: i64 = ABSENT

    def write(self, out: BytesWriter, version: i64) -> None:
        write_optional_string(out, self.exec_id)
        write_optional_bytes(out, self.price)
        write_optional_bytes(out, self.quantity)
        if version < 2:
            return
        write_optional_string(out, self.instrument)
        write_optional_bytes(out, self.level)
        write_optional_long(out, self.leg)

    def read(self, reader: Reader, version: i64) -> None:
        self.exec_id = reader.string() if reader.byte() else None
        self.price = reader.blob() if reader.byte() else None
        self.quantity = reader.blob() if reader.byte() else None
        if version < 2:
            return
        self.instrument = reader.string() if reader.byte() else None
        self.level = reader.blob() if reader.byte() else None
        self.leg = reader.long() if reader.byte() else ABSENT
