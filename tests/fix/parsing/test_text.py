"""Encodings, data fields and passwords."""

import json

import pytest

from streams.avro.reader import to_json
from tests.fix.decoder import Decoder, decode, extra, fix, quote, warnings


def as_bytes(text: str, encoding: str) -> str:
    return text.encode(encoding).decode("latin-1")


@pytest.mark.parametrize("encoding", ["utf-8", "latin-1"])
def test_text_is_utf_8_or_else_latin_1(encoding):
    text = as_bytes("Zürich", encoding)
    record = decode(quote(f"58={text}|9000={text}"))
    assert (record["Text"], extra(record)) == ("Zürich", [(9000, "Zürich")])


def test_configured_encoding():
    record = Decoder(encoding="cp1251").record(quote(f"58={as_bytes('Цена', 'cp1251')}"))
    assert record["Text"] == "Цена"


@pytest.mark.parametrize(
    ("named", "written", "text"),
    [("gbk", "gbk", "状态"), ("gbk", "utf-8", "€"), ("iso8859-1", "utf-8", "Zürich")],
)
def test_a_named_encoding_comes_before_utf_8_unless_it_is_latin_1(named, written, text):
    assert Decoder(encoding=named).record(quote(f"58={as_bytes(text, written)}"))["Text"] == text


def test_text_that_the_configured_encoding_cannot_read():
    assert Decoder(encoding="shift_jis").record(quote("58=\x81"))["Text"] == "\x81"


@pytest.mark.parametrize("encoding", ["Shift_JIS", "EUC-JP", "ISO-2022-JP", "UTF-8"])
def test_encoded_field_keeps_its_bytes_and_shows_as_its_text(encoding):
    raw = as_bytes("気配", encoding)
    record = decode(quote(f"347={encoding}|354={len(raw)}|355={raw}"))
    assert record["EncodedText"] == "気配".encode(encoding)
    assert json.loads(to_json(record))["EncodedText"] == "気配"


@pytest.mark.parametrize("encoding", ["nonsense", "zlib", "unicode_escape", "utf-16", "a\x00"])
def test_message_encoding_that_does_not_apply(encoding):
    record = decode(quote(f"347={encoding}|354=3|355=\\n\xe9"))
    assert json.loads(to_json(record))["EncodedText"] == "\\né"


def test_data_field_holding_a_whole_message():
    inner = quote("133=9")
    record = decode(quote(f"212={len(inner)}|213={inner.decode()}|133=2"))
    assert (record["XmlData"], record["OfferPx"], warnings(record)) == (inner, 2, [])


def test_data_field_in_extra_has_a_character_for_each_byte():
    assert extra(decode(quote("95=3|96=\xc3\xa9|"))) == [(95, "3"), (96, "\xc3\xa9\x01")]


@pytest.fixture(scope="module")
def with_logon() -> Decoder:
    return Decoder(extra_types=["A", "BE"])


@pytest.mark.parametrize(
    ("msg_type", "body"),
    [
        ("A", "554=hunter2"),
        ("A", "0554=hunter2"),
        ("A", "554=a|554=hunter2"),
        ("A", "554=a|hunter2"),
        ("A", "95=12|96=a|58=hunter2"),
        ("A", "95=3|96=a|58=hunter2"),
        ("A", "96=a|58=hunter2"),
        ("A", "1401=7|1402=hunter2|1403=7|1404=hunter2"),
        ("BE", "925=hunter2|95=7|96=hunter2"),
        ("S", "453=1|448=A|554=hunter2"),
        ("3", "58=Bad logon: 35=A^554=hunter2^10=000"),
        ("j", "212=17|213=35=A|554=hunter2|"),
    ],
)
def test_password_reaches_no_record(with_logon, msg_type, body):
    data = fix(msg_type, f"553=alice|{body}")
    assert b"hunter2" not in with_logon.encode(data) + with_logon.parse(data).data
    assert b"alice" in with_logon.encode(data)


def test_fields_after_a_password_are_kept(with_logon):
    record = with_logon.record(fix("A", "98=0|95=3|96=a|b|554=c|108=30"))
    assert (record["RawData"], record["Password"], record["HeartBtInt"]) == (b"***", "***", 30)
    assert warnings(record) == []


def test_text_with_an_equals_sign_is_no_password():
    assert decode(quote("58=96=a, 1554=b"))["Text"] == "96=a, 1554=b"
