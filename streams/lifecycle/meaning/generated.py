"""Generated from declared.py by `make generate`. Do not edit."""

from __future__ import annotations

from librt.strings import BytesWriter
from mypy_extensions import i64, mypyc_attr

from streams.avro.binary import (
    Reader,
    write_boolean,
    write_long,
    write_optional_bytes,
    write_optional_long,
    write_optional_string,
)
from streams.fix.values import ABSENT, adds, either
from streams.records.generated import Leg


@mypyc_attr(acyclic=True)
class InstrumentFields:
    """What is being priced."""

    def __init__(self) -> None:
        self.security_id: str | None = None
        self.symbol: str | None = None
        self.suffix: str | None = None
        self.security_type: str | None = None
        self.maturity: str | None = None
        self.put_or_call: str | None = None
        self.strike: bytes | None = None
        self.exchange: str | None = None
        self.issuer: str | None = None
        self.underlying_id: str | None = None
        self.underlying_symbol: str | None = None
        self.underlying_issuer: str | None = None
        self.is_implied: bool = False

    def write(self, out: BytesWriter, version: i64) -> None:
        write_optional_string(out, self.security_id)
        write_optional_string(out, self.symbol)
        write_optional_string(out, self.suffix)
        write_optional_string(out, self.security_type)
        write_optional_string(out, self.maturity)
        write_optional_string(out, self.put_or_call)
        write_optional_bytes(out, self.strike)
        write_optional_string(out, self.exchange)
        write_optional_string(out, self.issuer)
        write_optional_string(out, self.underlying_id)
        write_optional_string(out, self.underlying_symbol)
        write_optional_string(out, self.underlying_issuer)
        if version < 2:
            return
        write_boolean(out, self.is_implied)

    def read(self, reader: Reader, version: i64) -> None:
        self.security_id = reader.string() if reader.byte() else None
        self.symbol = reader.string() if reader.byte() else None
        self.suffix = reader.string() if reader.byte() else None
        self.security_type = reader.string() if reader.byte() else None
        self.maturity = reader.string() if reader.byte() else None
        self.put_or_call = reader.string() if reader.byte() else None
        self.strike = reader.blob() if reader.byte() else None
        self.exchange = reader.string() if reader.byte() else None
        self.issuer = reader.string() if reader.byte() else None
        self.underlying_id = reader.string() if reader.byte() else None
        self.underlying_symbol = reader.string() if reader.byte() else None
        self.underlying_issuer = reader.string() if reader.byte() else None
        if version < 2:
            return
        self.is_implied = reader.byte() != 0

    def inherit(self, own: InstrumentFields, base: InstrumentFields) -> None:
        """Takes each field from `own`, or from `base` where `own` has none."""
        self.security_id = either(own.security_id, base.security_id)
        self.symbol = either(own.symbol, base.symbol)
        self.suffix = either(own.suffix, base.suffix)
        self.security_type = either(own.security_type, base.security_type)
        self.maturity = either(own.maturity, base.maturity)
        self.put_or_call = either(own.put_or_call, base.put_or_call)
        self.strike = either(own.strike, base.strike)
        self.exchange = either(own.exchange, base.exchange)
        self.issuer = either(own.issuer, base.issuer)
        self.underlying_id = either(own.underlying_id, base.underlying_id)
        self.underlying_symbol = either(own.underlying_symbol, base.underlying_symbol)
        self.underlying_issuer = either(own.underlying_issuer, base.underlying_issuer)

    def adds_to(self, base: InstrumentFields) -> bool:
        """Whether it has a value that `base` does not."""
        return (
            adds(self.security_id, base.security_id)
            or adds(self.symbol, base.symbol)
            or adds(self.suffix, base.suffix)
            or adds(self.security_type, base.security_type)
            or adds(self.maturity, base.maturity)
            or adds(self.put_or_call, base.put_or_call)
            or adds(self.strike, base.strike)
            or adds(self.exchange, base.exchange)
            or adds(self.issuer, base.issuer)
            or adds(self.underlying_id, base.underlying_id)
            or adds(self.underlying_symbol, base.underlying_symbol)
            or adds(self.underlying_issuer, base.underlying_issuer)
        )


@mypyc_attr(acyclic=True)
class TermsFields:
    """What a request hands down to its quotes, and a quote to its hits."""

    def __init__(self) -> None:
        self.side: str | None = None
        self.is_requesters_side: bool = False
        self.quantity: bytes | None = None
        self.currency: str | None = None
        self.settl_date: i64 = ABSENT
        self.tenor: str | None = None
        self.price_type: str | None = None
        self.rfq_req_id: str | None = None
        self.ioi_id: str | None = None
        self.account: str | None = None
        self.cash_quantity: bytes | None = None
        self.is_swap: bool = False
        self.far_settl_date: i64 = ABSENT
        self.legs: tuple[Leg, ...] = ()

    def write(self, out: BytesWriter, version: i64) -> None:
        write_optional_string(out, self.side)
        write_boolean(out, self.is_requesters_side)
        write_optional_bytes(out, self.quantity)
        write_optional_string(out, self.currency)
        write_optional_long(out, self.settl_date)
        write_optional_string(out, self.tenor)
        write_optional_string(out, self.price_type)
        write_optional_string(out, self.rfq_req_id)
        write_optional_string(out, self.ioi_id)
        if version < 2:
            return
        write_optional_string(out, self.account)
        write_optional_bytes(out, self.cash_quantity)
        write_boolean(out, self.is_swap)
        write_optional_long(out, self.far_settl_date)
        write_long(out, len(self.legs))
        for one_of_legs in self.legs:
            one_of_legs.write(out, version)

    def read(self, reader: Reader, version: i64) -> None:
        self.side = reader.string() if reader.byte() else None
        self.is_requesters_side = reader.byte() != 0
        self.quantity = reader.blob() if reader.byte() else None
        self.currency = reader.string() if reader.byte() else None
        self.settl_date = reader.long() if reader.byte() else ABSENT
        self.tenor = reader.string() if reader.byte() else None
        self.price_type = reader.string() if reader.byte() else None
        self.rfq_req_id = reader.string() if reader.byte() else None
        self.ioi_id = reader.string() if reader.byte() else None
        if version < 2:
            return
        self.account = reader.string() if reader.byte() else None
        self.cash_quantity = reader.blob() if reader.byte() else None
        self.is_swap = reader.byte() != 0
        self.far_settl_date = reader.long() if reader.byte() else ABSENT
        self.legs = tuple([Leg() for _ in range(reader.long())])
        for one_of_legs in self.legs:
            one_of_legs.read(reader, version)

    def inherit(self, own: TermsFields, base: TermsFields) -> None:
        """Takes each field from `own`, or from `base` where `own` has none."""
        self.quantity = either(own.quantity, base.quantity)
        self.currency = either(own.currency, base.currency)
        self.settl_date = base.settl_date if own.settl_date == ABSENT else own.settl_date
        self.tenor = either(own.tenor, base.tenor)
        self.price_type = either(own.price_type, base.price_type)
        self.rfq_req_id = either(own.rfq_req_id, base.rfq_req_id)
        self.ioi_id = either(own.ioi_id, base.ioi_id)
        self.account = either(own.account, base.account)
        self.cash_quantity = either(own.cash_quantity, base.cash_quantity)
        self.is_swap = own.is_swap or base.is_swap
        self.far_settl_date = (
            base.far_settl_date if own.far_settl_date == ABSENT else own.far_settl_date
        )

    def adds_to(self, base: TermsFields) -> bool:
        """Whether it has a value that `base` does not."""
        return (
            adds(self.quantity, base.quantity)
            or adds(self.currency, base.currency)
            or (self.settl_date != ABSENT and self.settl_date != base.settl_date)
            or adds(self.tenor, base.tenor)
            or adds(self.price_type, base.price_type)
            or adds(self.rfq_req_id, base.rfq_req_id)
            or adds(self.ioi_id, base.ioi_id)
            or adds(self.account, base.account)
            or adds(self.cash_quantity, base.cash_quantity)
            or (self.is_swap and not base.is_swap)
            or (self.far_settl_date != ABSENT and self.far_settl_date != base.far_settl_date)
        )


@mypyc_attr(acyclic=True)
class LegPrices:
    """Of the leg in the same place among the terms."""

    def __init__(self) -> None:
        self.bid_px: bytes | None = None
        self.offer_px: bytes | None = None
        self.price: bytes | None = None

    def write(self, out: BytesWriter, version: i64) -> None:
        write_optional_bytes(out, self.bid_px)
        write_optional_bytes(out, self.offer_px)
        write_optional_bytes(out, self.price)

    def read(self, reader: Reader, version: i64) -> None:
        self.bid_px = reader.blob() if reader.byte() else None
        self.offer_px = reader.blob() if reader.byte() else None
        self.price = reader.blob() if reader.byte() else None


@mypyc_attr(acyclic=True)
class MorePrices:
    """What few messages give, kept apart so that the rest do not pay for it."""

    def __init__(self) -> None:
        self.bid_points: bytes | None = None
        self.offer_points: bytes | None = None
        self.points: bytes | None = None
        self.yield_: bytes | None = None
        self.spread: bytes | None = None
        self.min_bid_size: bytes | None = None
        self.min_offer_size: bytes | None = None
        self.legs: tuple[LegPrices, ...] = ()

    def write(self, out: BytesWriter, version: i64) -> None:
        write_optional_bytes(out, self.bid_points)
        write_optional_bytes(out, self.offer_points)
        write_optional_bytes(out, self.points)
        write_optional_bytes(out, self.yield_)
        write_optional_bytes(out, self.spread)
        write_optional_bytes(out, self.min_bid_size)
        write_optional_bytes(out, self.min_offer_size)
        write_long(out, len(self.legs))
        for one_of_legs in self.legs:
            one_of_legs.write(out, version)

    def read(self, reader: Reader, version: i64) -> None:
        self.bid_points = reader.blob() if reader.byte() else None
        self.offer_points = reader.blob() if reader.byte() else None
        self.points = reader.blob() if reader.byte() else None
        self.yield_ = reader.blob() if reader.byte() else None
        self.spread = reader.blob() if reader.byte() else None
        self.min_bid_size = reader.blob() if reader.byte() else None
        self.min_offer_size = reader.blob() if reader.byte() else None
        self.legs = tuple([LegPrices() for _ in range(reader.long())])
        for one_of_legs in self.legs:
            one_of_legs.read(reader, version)

    def is_empty(self) -> bool:
        return (
            self.bid_points is None
            and self.offer_points is None
            and self.points is None
            and self.yield_ is None
            and self.spread is None
            and self.min_bid_size is None
            and self.min_offer_size is None
            and not self.legs
        )


@mypyc_attr(acyclic=True)
class PricesFields:
    """The prices and sizes that one message gives."""

    def __init__(self) -> None:
        self.bid_px: bytes | None = None
        self.offer_px: bytes | None = None
        self.bid_size: bytes | None = None
        self.offer_size: bytes | None = None
        self.bid_yield: bytes | None = None
        self.offer_yield: bytes | None = None
        self.price: bytes | None = None
        self.more: MorePrices | None = None

    def write(self, out: BytesWriter, version: i64) -> None:
        write_optional_bytes(out, self.bid_px)
        write_optional_bytes(out, self.offer_px)
        write_optional_bytes(out, self.bid_size)
        write_optional_bytes(out, self.offer_size)
        write_optional_bytes(out, self.bid_yield)
        write_optional_bytes(out, self.offer_yield)
        write_optional_bytes(out, self.price)
        if version < 2:
            return
        write_boolean(out, self.more is not None)
        if self.more is not None:
            self.more.write(out, version)

    def read(self, reader: Reader, version: i64) -> None:
        self.bid_px = reader.blob() if reader.byte() else None
        self.offer_px = reader.blob() if reader.byte() else None
        self.bid_size = reader.blob() if reader.byte() else None
        self.offer_size = reader.blob() if reader.byte() else None
        self.bid_yield = reader.blob() if reader.byte() else None
        self.offer_yield = reader.blob() if reader.byte() else None
        self.price = reader.blob() if reader.byte() else None
        if version < 2:
            return
        self.more = MorePrices() if reader.byte() else None
        if self.more is not None:
            self.more.read(reader, version)

    def inherit(self, own: PricesFields, base: PricesFields) -> None:
        """Takes each field from `own`, or from `base` where `own` has none."""
        self.bid_px = either(own.bid_px, base.bid_px)
        self.offer_px = either(own.offer_px, base.offer_px)
        self.bid_size = either(own.bid_size, base.bid_size)
        self.offer_size = either(own.offer_size, base.offer_size)
        self.bid_yield = either(own.bid_yield, base.bid_yield)
        self.offer_yield = either(own.offer_yield, base.offer_yield)
        self.price = either(own.price, base.price)
        self.more = either(own.more, base.more)
