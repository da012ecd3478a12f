"""One test for each way that a message can be broken."""

from decimal import Decimal

import pytest

from streams.fix.faults import BadMessage, Fault
from streams.fix.warnings import MAX_WARNINGS
from tests.fix.decoder import Decoder, decode, extra, fix, quote, soh, stock, warnings


def refusal(data: bytes, **options) -> BadMessage:
    with pytest.raises(BadMessage) as caught:
        (Decoder(**options) if options else stock()).parse(data)
    return caught.value


def test_faultless_message():
    record = decode(quote())
    assert (record["BidPx"], warnings(record), extra(record)) == (Decimal("1.25"), [], [])


def test_wrong_checksum():
    assert warnings(decode(quote().replace(b"1.25", b"1.26"))) == [("CHECKSUM", 10)]


def test_missing_checksum():
    assert warnings(decode(quote()[:-7])) == [("CHECKSUM", 10)]


@pytest.mark.parametrize("length", ["9=0|", "9=9999|", "9=x|", "9=" + "9" * 30 + "|", ""])
def test_wrong_or_missing_body_length(length):
    record = decode(soh(f"8=FIX.4.4|{length}35=S|132=1.25|10=000|"))
    assert ("BODY_LENGTH", 9) in warnings(record)
    assert record["BidPx"] == Decimal("1.25")


def test_cut_anywhere_in_the_body():
    whole = quote()
    for end in range(whole.index(b"35="), len(whole) - 8):
        assert refusal(whole[:end].removesuffix(b"\x01") + b"\x01").reason is Fault.TRUNCATED


def test_cut_with_a_body_length_past_any_integer():
    assert refusal(soh(f"8=FIX.4.4|9={'9' * 30}|35=S|132=1|")).reason is Fault.TRUNCATED


@pytest.mark.parametrize("msg_type", ["", "35=|"])
def test_no_msg_type(msg_type):
    assert refusal(soh(f"8=FIX.4.4|9=5|{msg_type}49=A|10=000|")).reason is Fault.NO_MSG_TYPE


@pytest.mark.parametrize("data", [b"", b"hello", b"\x00\xff"])
def test_not_fix(data):
    assert refusal(data).reason is Fault.NOT_FIX


@pytest.mark.parametrize(
    ("limit", "enough"), [("message_bytes", None), ("fields", 15), ("group_depth", 2)]
)
def test_over_a_limit(limit, enough):
    data = quote("453=1|448=ABCDEFGHIJKLMNOPQRSTUVWXYZ|802=1|523=B")
    enough = enough or len(data)
    assert Decoder(**{f"max_{limit}": enough}).parse(data).warnings == []
    error = refusal(data, **{f"max_{limit}": enough - 1})
    assert error.reason is Fault.OVER_LIMIT
    assert f"limits.{limit}" in error.detail


def test_missing_required_field():
    assert warnings(decode(fix("S", "55=X|132=1"))) == [("MISSING_FIELD", 117)]


def test_missing_required_field_of_an_entry():
    record = decode(fix("i", "117=Q|296=1|302=1|304=1|295=1|132=1"))
    assert warnings(record) == [("MISSING_FIELD", 299)]


def test_required_fields_follow_the_version():
    assert warnings(decode(fix("Z", "298=4"))) == [("MISSING_FIELD", 117)]
    assert warnings(decode(fix("Z", "298=4", "FIXT.1.1"))) == []
    assert warnings(decode(fix("Z", "1128=6|298=4", "FIXT.1.1"))) == [("MISSING_FIELD", 117)]


@pytest.mark.parametrize("count", ["0", "1", "3", "-1", "", "two", "9" * 18, "9" * 40])
def test_wrong_group_count(count):
    record = decode(quote(f"453={count}|448=A|448=B"))
    assert [party["PartyID"] for party in record["PartyIDs"]][:1] == ["A"]
    assert ("GROUP_COUNT", 453) in warnings(record)
    assert (453, count) in extra(record)


def test_unknown_code():
    record = decode(quote("537=77"))
    assert (record["QuoteType"], warnings(record)) == (77, [("UNKNOWN_CODE", 537)])


@pytest.mark.parametrize("field", ["63=M3", "63=B", "537=00", "529=1 2", "336=MORNING"])
def test_valid_codes(field):
    assert warnings(decode(quote(field))) == []


@pytest.mark.parametrize(
    ("tag", "name", "text"),
    [
        (133, "OfferPx", "1,25"),
        (133, "OfferPx", "1e20"),
        (133, "OfferPx", "0.1234567890123456789"),
        (537, "QuoteType", "firm"),
        (1629, "ExposureDuration", "18446744073709551617"),
        (64, "SettlDate", "20230229"),
        (62, "ValidUntilTime", "20240115-24:00:00"),
        (1171, "PrivateQuote", "1"),
        (58, "Text", ""),
    ],
)
def test_value_of_the_wrong_type(tag, name, text):
    record = decode(quote(f"{tag}={text}"))
    assert (record[name], extra(record)) == (None, [(tag, text)])
    assert warnings(record) == [("BAD_VALUE", tag)]


def test_repeated_tag():
    record = decode(quote("132=9"))
    assert (record["BidPx"], extra(record)) == (Decimal("1.25"), [(132, "9")])
    assert warnings(record) == [("REPEATED_TAG", 132)]


@pytest.mark.parametrize("text", ["junk", "=1", "x=1", "0=1", "-5=1", "9" * 20 + "=1", "58"])
def test_field_that_is_not_tag_and_value(text):
    record = decode(quote(text))
    assert (extra(record), warnings(record)) == ([(0, text)], [("MALFORMED_FIELD", 0)])


@pytest.mark.parametrize("length", ["", "354=1|", "354=999|", "354=-1|", f"354={2**63 - 1}|"])
def test_data_field_with_a_wrong_or_missing_length(length):
    record = decode(quote(f"{length}355=abc|133=2"))
    assert (record["EncodedText"], record["OfferPx"]) == (b"abc", 2)
    assert warnings(record) == [("DATA_LENGTH", 354)]


def test_one_warning_for_many_entries_with_one_fault():
    assert warnings(decode(quote("453=500" + "|448=A|452=x" * 500))) == [("BAD_VALUE", 452)]


def test_warnings_are_capped():
    empty_fields = "|".join(f"{tag}=" for tag in range(11, 3000) if tag not in (35, 453))
    assert len(warnings(decode(fix("8", empty_fields)))) == MAX_WARNINGS


def test_strict_refuses_what_would_be_a_warning():
    error = refusal(quote("537=77|64=soon"), strict=True)
    assert error.reason is Fault.STRICT
    assert "QuoteType(537)" in error.detail
    assert "SettlDate(64)" in error.detail


def test_strict_takes_custom_tags():
    assert extra(Decoder(strict=True).record(quote("9000=x"))) == [(9000, "x")]


def test_lenient_parsing_refuses_nothing():
    codec = Decoder(strict=True, max_fields=2, max_message_bytes=2).catalog.codec("", "")
    assert codec.parse_leniently(soh("8=FIX.4.4|9=999|35=S|117=Q|")).root.text(117) == "Q"


@pytest.mark.parametrize(
    ("msg_type", "body", "missing"),
    [
        ("S", "117=Q|55=X", [132]),
        ("S", "117=Q|55=X|133=1", []),
        ("S", "117=Q|55=X|132=1|537=1", [54, 38]),
        ("S", "117=Q|55=X|132=1|537=3|54=1", [38]),
        ("S", "117=Q|55=X|132=1|537=1|54=1|152=100", []),
        ("S", "117=Q|55=X|132=1|537=1|555=1|600=Y", []),
        ("S", "117=Q|55=X|132=1|1080=R", [1081]),
        ("S", "117=Q|55=X|132=1|167=FXNDF", [64, 120]),
        ("S", "117=Q|55=X|132=1|167=FUT", [200]),
        ("S", "117=Q|55=X|132=1|167=OPT", [200, 201, 202]),
        ("S", "117=Q|55=X|132=1|167=OPT|541=20240621|461=OCXXXX|202=5", []),
        ("S", "117=Q|55=X|132=1|735=1|695=d", [443]),
        ("R", "131=R|146=2|55=X|55=Y|167=FUT", [200]),
        ("AJ", "693=A|694=1|55=X", [11, 54]),
        ("AJ", "693=A|694=2|55=X|11=C|54=1", [38]),
        ("AJ", "693=A|694=6|55=X", []),
        ("AJ", "693=A|694=6|55=X|735=1|695=d|443=20240115-12:00:00", []),
    ],
)
def test_conditional_fields(msg_type, body, missing):
    assert warnings(decode(fix(msg_type, body))) == [("CONDITIONAL_FIELD", tag) for tag in missing]


def test_a_tradeable_quote_had_no_side_before_fix_4_4():
    assert warnings(decode(fix("S", "117=Q|55=X|132=1|537=1", "FIX.4.3"))) == []
