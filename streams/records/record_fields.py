"""What the event and outcome records share: their fields' Avro types, and how to write them."""

from datetime import UTC, date, datetime, timedelta
from typing import Any, Final

from librt.strings import BytesWriter
from mypy_extensions import i64

from streams.avro.binary import NULL, PRESENT, write_long
from streams.fix.source import Source
from streams.fix.values import ABSENT, PRECISION, SCALE, to_decimal

Schema = dict[str, Any]

TIME: Final[Schema] = {"type": "long", "logicalType": "timestamp-micros"}
DATE: Final[Schema] = {"type": "int", "logicalType": "date"}
DECIMAL: Final[Schema] = {
    "type": "bytes",
    "logicalType": "decimal",
    "precision": PRECISION,
    "scale": SCALE,
}

_EPOCH: Final = datetime(1970, 1, 1, tzinfo=UTC)


def required(name: str, kind: object, default: object, doc: str) -> Schema:
    return {"name": name, "type": kind, "default": default, "doc": doc}


def optional(name: str, kind: object, doc: str) -> Schema:
    return required(name, ["null", kind], None, doc)


PARTY_FIELDS: Final = [
    optional("requester", "string", "The party that receives quotes."),
    optional("quoter", "string", "The party that sends them."),
    optional("dealer", "string", "Who stands behind the quote: a named party, or the quoter."),
]
ID_FIELDS: Final = [
    optional("quote_req_id", "string", "QuoteReqID(131)."),
    optional("quote_id", "string", "QuoteID(117); null if this is about a request."),
    optional("quote_entry_id", "string", "QuoteEntryID(299), for an entry of a mass quote."),
    optional("quote_msg_id", "string", "QuoteMsgID(1166)."),
    optional("quote_resp_id", "string", "QuoteRespID(693)."),
    optional("cl_ord_id", "string", "ClOrdID(11)."),
    optional("ioi_id", "string", "IOIID(23)."),
    optional("rfq_req_id", "string", "RFQReqID(644)."),
]
INSTRUMENT_FIELDS: Final = [
    optional("symbol", "string", "Symbol(55)."),
    optional("security_id", "string", "SecurityID(48)."),
    optional("side", "string", "The requester's side by name, such as BUY."),
    optional("quantity", DECIMAL, "OrderQty(38); on a TRADED event, LastQty(32)."),
    optional("currency", "string", "Currency(15)."),
    optional("settl_date", DATE, "SettlDate(64)."),
    optional("quote_type", "string", "QuoteType(537) by name, such as TRADEABLE."),
]


def write_optional_long(out: BytesWriter, value: i64) -> None:
    if value == ABSENT:
        out.append(NULL)
    else:
        out.append(PRESENT)
        write_long(out, value)


def as_dict(record: object, schema: Schema) -> dict[str, Any]:
    """As fastavro would read it. Not for the hot path."""
    return {
        field["name"]: _plain(getattr(record, field["name"]), field["type"])
        for field in schema["fields"]
    }


def _plain(value: Any, kind: Any) -> object:
    if isinstance(kind, list):
        return None if value is None or value == ABSENT else _plain(value, kind[1])
    if isinstance(value, Source):
        return value.as_dict()
    if kind is TIME:
        return _EPOCH + timedelta(microseconds=value)
    if kind is DATE:
        return date(1970, 1, 1) + timedelta(days=value)
    if kind is DECIMAL:
        return to_decimal(value)
    if isinstance(kind, str):
        return str(value) if kind == "string" else value
    if kind["type"] == "array":
        return [_plain(item, kind["items"]) for item in value]
    return as_dict(value, kind)
