from datetime import UTC, date, datetime, timedelta
from decimal import Decimal

import pytest
from hypothesis import HealthCheck, example, given, settings
from hypothesis import strategies as st

from streams.fix import values
from streams.fix.values import ABSENT
from tests.fix.decoder import decode, extra, quote, warnings
from tests.fix.oracle import value_of

EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
quick = settings(
    max_examples=300, deadline=None, derandomize=True, suppress_health_check=list(HealthCheck)
)


def whole(parse, text: bytes):
    return parse(b"7=" + text + b"7", 2, len(text) + 2)


@quick
@given(st.from_regex(rb"[+-]?[0-9]{0,22}\.?[0-9]{0,20}([eE][+-]?[0-9]{1,2})?", fullmatch=True))
@example(b"999999999999999999")
@example(b"-9.223372036854775808")
@example(b"1e999999999")
@example(b"0" * 5000 + b"1." + b"0" * 5000)
def test_decimals_agree_with_the_standard_library(text):
    parsed = whole(values.parse_decimal, text)
    assert (parsed and values.to_decimal(parsed)) == value_of("decimal", text)


@pytest.mark.parametrize("sign", [1, -1])
def test_decimals_at_every_byte_boundary(sign):
    for bits in range(120):
        step = 10 ** max(len(str(2**bits)) - 16, 0)  # few enough digits for the short path
        for unscaled in (sign * (2**bits // step + nudge) * step for nudge in (-1, 0, 1)):
            expected = unscaled.to_bytes((unscaled.bit_length() + 8) // 8, "big", signed=True)
            text = values.decimal_text(expected).encode()
            assert whole(values.parse_decimal, text) == expected
            assert (
                whole(values.parse_decimal, text.replace(b"0.", b".", abs(unscaled) < 10**18))
                == expected
            )


@pytest.mark.parametrize(
    ("text", "plain"),
    [
        (".99", "0.99"),
        ("1.", "1"),
        ("-0.5", "-0.5"),
        ("1E-8", "0.00000001"),
        ("+5", "5"),
        ("-0", "0"),
    ],
)
def test_decimal_spellings(text, plain):
    parsed = whole(values.parse_decimal, text.encode())
    assert values.decimal_text(parsed) == plain
    assert parsed == values.from_decimal(Decimal(plain))


@pytest.mark.parametrize("text", [b"", b".", b"-", b"1.2.3", b"1_0", b" 1", b"NaN", b"e5", b"1e"])
def test_text_that_is_no_number(text):
    assert whole(values.parse_decimal, text) is None
    assert whole(values.parse_integer, text) == ABSENT


@quick
@given(st.from_regex(rb"[+-]?0{0,20}[0-9]{0,21}", fullmatch=True))
@example(b"9223372036854775807")
@example(b"9223372036854775808")
@example(b"-4611686018427387905")
def test_integers_never_wrap(text):
    expected = value_of("long", text)
    assert whole(values.parse_integer, text) == (ABSENT if expected is None else expected)


@quick
@given(
    st.from_regex(
        rb"(0000|0001|1900|2000|2024|9999|[0-9]{4})(0[0-9]|1[0-3])([0-2][0-9]|3[0-2])"
        rb"-[0-2][0-4]:[0-6][09]:[0-6][019](\.[0-9]{0,13})?",
        fullmatch=True,
    )
)
@example(b"99991231-23:59:60")
@example(b"00010101-00:00:00")
def test_timestamps_agree_with_the_standard_library(text):
    expected = value_of("timestamp-micros", text)
    micros = (expected - EPOCH) // timedelta(microseconds=1) if expected else ABSENT
    assert whole(values.parse_timestamp, text) == micros


@pytest.mark.parametrize("year", [1900, 2000, 2023, 2024])
def test_every_day_of_a_year(year):
    for text in (b"%d%02d%02d" % (year, month, day) for month in range(14) for day in range(33)):
        expected = value_of("date", text)
        days = (expected - date(1970, 1, 1)).days if expected else ABSENT
        assert whole(values.parse_date, text) == days


@pytest.mark.parametrize(
    ("text", "held", "is_exact"),
    [
        ("20161231-23:59:59.123456000000", "2016-12-31T23:59:59.123456Z", True),
        ("20161231-23:59:59.123456789", "2016-12-31T23:59:59.123456Z", False),
        ("20161231-23:59:60", "2017-01-01T00:00:00Z", False),
    ],
)
def test_time_that_the_field_holds_only_nearly_is_also_in_extra(text, held, is_exact):
    record = decode(quote(f"62={text}"))
    assert (record["ValidUntilTime"], warnings(record)) == (datetime.fromisoformat(held), [])
    assert extra(record) == ([] if is_exact else [(62, text)])
