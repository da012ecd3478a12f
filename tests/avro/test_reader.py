import json

import pytest

from streams.avro.reader import PlainReader, RecordReader, UnreadableRecord, to_json
from streams.avro.wire import registry_prefix, single_object_prefix
from tests.fix.decoder import decode, quote, stock

QUOTE = stock().catalog.schema("S")


def test_fingerprint_is_that_of_avros_own_test_vectors():
    fingerprint = (8247732601305521295).to_bytes(8, "little")
    assert single_object_prefix({"type": "int"}) == b"\xc3\x01" + fingerprint


def test_a_plain_record_must_fit_its_schema_exactly():
    reader, body = PlainReader(QUOTE), stock().encode(quote())
    assert reader.read(body) == ("Quote", decode(quote()))
    for other in (body[:-1], body + b"\x00", single_object_prefix(QUOTE) + body):
        with pytest.raises(UnreadableRecord, match="record_version"):
            reader.read(other)


def test_reads_either_wire_format():
    reader = RecordReader({"Quote": QUOTE}, {7: QUOTE}.__getitem__)
    for prefix in (single_object_prefix(QUOTE), registry_prefix(7)):
        assert reader.read(prefix + stock().encode(quote())) == ("Quote", decode(quote()))


@pytest.mark.parametrize(
    ("value", "cause"),
    [
        (b"", "not Avro"),
        (b"8=FIX.4.4", "not Avro"),
        (b"\xc3\x01" + bytes(20), "fingerprint"),
        (registry_prefix(7), "registry.url"),
        (single_object_prefix(QUOTE) + b"\x02\x0eFIX", "cut short"),
    ],
)
def test_unreadable_record(value, cause):
    with pytest.raises(UnreadableRecord, match=cause):
        RecordReader([QUOTE]).read(value)


def test_json():
    record = decode(quote("133=1E-8|134=1000|135=0|64=20240117|43=N|58=\x1b[2J\x9b"))
    shown = json.loads(to_json(record))
    assert [shown[name] for name in ("OfferPx", "BidSize", "OfferSize", "MidPx", "SettlDate")] == [
        *("0.00000001", "1000", "0", None, "2024-01-17")
    ]
    assert shown["SendingTime"] == "2024-01-15T10:30:00.000000Z"
    assert to_json(record).isprintable()


def test_sparse_json_leaves_out_only_what_is_absent():
    shown = json.loads(to_json(decode(quote("43=N|537=0")), sparse=True))
    assert shown["Instrument"] == {"Symbol": "EUR/USD"}
    assert (shown["PossDupFlag"], shown["QuoteType"]) == (False, 0)
    assert shown.keys().isdisjoint({"MidPx", "extra"})
