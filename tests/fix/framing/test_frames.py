import gzip

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from streams.fix.framing.frames import split
from tests.fix.forms import (
    DATA_TAGS,
    DELIMITERS,
    WRAPPERS,
    as_csv,
    as_json,
    as_logstash,
    message,
    piped,
    quote,
    with_data,
)

QUOTE = quote()
HEARTBEAT = message(b"35=0")
AWKWARD = quote('58=say "hi", \\ or caf\u00e9 a=b'.encode())


def framed(record: bytes) -> list[bytes]:
    frames = split(record, DATA_TAGS)
    for frame in frames:
        assert [again.data for again in split(frame.original, DATA_TAGS)] == [frame.data]
    return [frame.data for frame in frames]


def test_a_clean_message_is_not_copied():
    (frame,) = split(QUOTE, DATA_TAGS)
    assert frame.data is QUOTE
    assert frame.original is QUOTE


@pytest.mark.parametrize(
    "record", [b"", b"hello", b"\x00\xff" * 9, b"58=FIX.4.4|44=1|", b"8=FIXED"]
)
def test_a_record_with_no_fix_is_one_empty_frame(record):
    (frame,) = split(record, DATA_TAGS)
    assert (frame.data, frame.original) == (b"", record)


@pytest.mark.parametrize("delimiter", DELIMITERS)
def test_each_delimiter(delimiter):
    spelled = AWKWARD.replace(b"\x01", delimiter)
    assert framed(spelled) == [AWKWARD]
    assert framed(spelled.removesuffix(delimiter)) == [AWKWARD]
    assert framed(spelled + spelled) == [AWKWARD, AWKWARD]


@pytest.mark.parametrize("version", [b"FIX.4.0", b"FIXT.1.1", b"FIX.5.0SP2", b"FIX.Latest"])
def test_each_begin_string(version):
    heartbeat = message(b"35=0", version=version)
    assert framed(heartbeat) == framed(piped(heartbeat)) == [heartbeat]


@pytest.mark.parametrize("delimiter", [b"\x01", b"|", b"^A", b" "])
@pytest.mark.parametrize("version", [b"IMIX.1.0", b"IMIXT.1.0", b"STEP.1.0.0", b"STEP.1.20"])
def test_imix_and_step_are_fix(version, delimiter):
    whole = message(b"35=S", b"117=Q1", version=version)
    spelled = whole.replace(b"\x01", delimiter)
    assert framed(as_json(spelled)) == [whole]
    assert framed(spelled[:-7] + spelled + QUOTE) == [whole[:-7], whole, QUOTE]


def test_a_long_prefix_inside_a_string():
    assert framed(as_json(b'a "b" ' * 3000 + AWKWARD)) == [AWKWARD]


@pytest.mark.parametrize(
    "text",
    [b"Not 8=FIX.4.4", b"Not 8=FIX.4.4|", b"8=FIX.4.4|35=D|44=9", b"Bad " + piped(HEARTBEAT)],
)
def test_piped_text_may_quote_a_piped_message(text):
    whole = quote(b"58=" + text)
    assert framed(piped(whole + HEARTBEAT)) == [whole, HEARTBEAT]


def test_a_quoted_message_is_text_even_if_the_checksum_is_wrong():
    whole = quote(b"58=Bad " + piped(HEARTBEAT)).replace(b"BANK", b"BANC")
    assert framed(piped(whole)) == [whole]


def test_a_message_that_ends_where_a_cut_one_would_have_is_not_its_text():
    cut = quote(b"58=" + b"x" * 60)[: -len(HEARTBEAT)]
    assert framed(piped(cut + HEARTBEAT))[1:] == [HEARTBEAT]


@pytest.mark.parametrize("delimiter", [b"|", b"^A"])
def test_no_wrong_data_length_hides_the_checksum(delimiter):
    for length in range(60):
        whole = quote(b"354=%d" % length, b"355=note\x01\x01more")
        (data,) = framed(whole.replace(b"\x01", delimiter))
        assert data.endswith(whole[-8:]), length


@pytest.mark.parametrize("form", WRAPPERS)
def test_each_log_format(form):
    wrapped = WRAPPERS[form](AWKWARD)
    assert framed(wrapped) == [AWKWARD]
    assert framed(wrapped + b"\r\n" + WRAPPERS[form](QUOTE)) == [AWKWARD, QUOTE]


@pytest.mark.parametrize("wrap", [as_json, as_csv])
def test_several_messages_in_one_quoted_string(wrap):
    assert framed(wrap(AWKWARD + QUOTE)) == [AWKWARD, QUOTE]


@pytest.mark.parametrize("indent", [None, 2])
def test_a_message_under_two_keys_is_read_once(indent):
    record = as_logstash(QUOTE + QUOTE + HEARTBEAT, indent)
    assert framed(record) == [QUOTE, QUOTE, HEARTBEAT]
    assert framed(record + record) == [QUOTE, QUOTE, HEARTBEAT] * 2


@pytest.mark.parametrize(
    "shape", [b'["%b", "%b"]', b'{"out": "%b"}\n{"in": "%b"}', b'[{"m": "%b"}, {"m": "%b"}]']
)
def test_a_message_that_was_logged_twice_is_read_twice(shape):
    assert framed(shape % (piped(QUOTE), piped(QUOTE))) == [QUOTE, QUOTE]


def test_different_messages_under_two_keys_are_both_read():
    record = b'{"out": "%b", "in": "%b"}' % (piped(QUOTE), piped(HEARTBEAT))
    assert framed(record) == [QUOTE, HEARTBEAT]


@pytest.mark.parametrize("encoding", ["utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_a_record_in_a_wide_encoding(encoding):
    assert framed(QUOTE.decode().encode(encoding)) == [QUOTE]


def test_a_gzipped_record():
    assert framed(gzip.compress(QUOTE + HEARTBEAT)) == [QUOTE, HEARTBEAT]


def test_a_record_that_unpacks_to_too_much_is_not_unpacked():
    assert framed(gzip.compress(QUOTE + b" " * (9 << 20))) == [b""]


def test_a_lone_message_keeps_its_whole_record_as_the_original():
    record = b"10:00 IN " + piped(QUOTE) + b"\n"
    assert split(record, DATA_TAGS)[0].original == record


@pytest.mark.parametrize("delimiter", [b"\x01", b"|"])
@pytest.mark.parametrize(
    "text", [b"a|b", b"two\nlines", b"FIX.4.4 is fine", b" padded ", b"FIX.4.2"]
)
def test_text_stays_whole(text, delimiter):
    whole = quote(b"58=" + text)
    assert framed(whole.replace(b"\x01", delimiter)) == [whole]


def test_with_soh_a_piped_message_is_text_even_if_body_length_is_wrong():
    whole = quote(b"58=Bad: " + piped(HEARTBEAT)).replace(b"BANK", b"B")
    assert framed(whole) == [whole]


@pytest.mark.parametrize("delimiter", [b"\x01", b"|", b"^A", b" | ", rb"\001"])
@pytest.mark.parametrize(
    "data", [b"a\x01b", b"\x0110=000\x01", b"a\nb", b"a|5=b", HEARTBEAT, HEARTBEAT + b"\n", b""]
)
def test_a_data_field_is_read_by_its_length(data, delimiter):
    whole = with_data(data)
    assert framed(whole.replace(b"\x01", delimiter) + b"\n" + QUOTE) == [whole, QUOTE]


def test_a_data_field_holding_a_message_needs_no_true_body_length():
    whole = with_data(HEARTBEAT).replace(b"BANK", b"B")
    assert framed(whole) == [whole]


def test_a_data_field_may_hold_half_a_message():
    whole = with_data(QUOTE[:40])
    assert framed(whole + HEARTBEAT) == [whole, HEARTBEAT]


@pytest.mark.parametrize("length", [b"1", b"999", b"x", b"9" * 30])
def test_a_data_field_with_a_wrong_length_ends_at_its_delimiter(length):
    whole = quote(b"354=" + length, b"355=abc")
    assert framed(piped(whole)) == [whole]


@pytest.mark.parametrize("delimiter", [b"\x01", b"|", b" | ", b" "])
@pytest.mark.parametrize("between", [b"", b"\n", b"\r\n10:00:01 IN "])
@pytest.mark.parametrize("first", [quote(b"58=hi"), with_data(b"x" * 70)], ids=["text", "data"])
def test_a_cut_message_never_takes_from_the_next(first, between, delimiter):
    for size in range(20, len(first) - 8):
        cut, whole = (part.replace(b"\x01", delimiter) for part in (first[:size], HEARTBEAT))
        broken, *rest = framed(cut + between + whole + b"\n" + whole)
        assert rest == [HEARTBEAT, HEARTBEAT], size
        assert cut.startswith(broken[:-1].replace(b"\x01", delimiter)), size


def test_a_cut_price_does_not_run_into_the_next_log_prefix():
    cut = QUOTE[: QUOTE.index(b"1.08512") + 3]
    broken, whole = framed(cut + b"20250303 : " + HEARTBEAT)
    assert broken.endswith(b"55=EUR/USD\x01")
    assert whole == HEARTBEAT


@pytest.mark.parametrize(
    "suffix", [b",20250303-10:00:00,BANK" * 4, b"... [truncated]" * 6, b"5" * 90]
)
@pytest.mark.parametrize("delimiter", [b"\x01", b"|"])
def test_a_cut_value_does_not_run_into_the_rest_of_its_line(suffix, delimiter):
    cut = QUOTE[: QUOTE.index(b"1.08512") + 3]
    assert framed(cut.replace(b"\x01", delimiter) + suffix) == [cut[: cut.index(b"132=")]]


@pytest.mark.parametrize("error", [0, -1, -40])
def test_a_last_field_is_kept_unless_body_length_ends_inside_it(error):
    body = QUOTE[QUOTE.index(b"35=") : -7]
    whole = b"8=FIX.4.4\x019=%d\x01%b" % (len(body) + error, body)
    assert framed(piped(whole)[:-1]) == [whole]


def test_pipes_that_are_spaced_out_only_further_on():
    assert framed(QUOTE.replace(b"\x01", b"|", 1).replace(b"\x01", b" | ")) == [QUOTE]


def test_a_message_with_no_checksum_ends_with_its_line():
    record = b"8=FIX.4.4|35=S|132=1.5| (in)\n44=9|\n8=FIX.4.4|35=0"
    assert framed(record) == [b"8=FIX.4.4\x0135=S\x01132=1.5\x01", b"8=FIX.4.4\x0135=0\x01"]


def test_the_tail_of_a_message_is_reported_and_not_taken_for_a_prefix():
    tail, whole = split(QUOTE[30:] + HEARTBEAT, DATA_TAGS)
    assert (tail.data, tail.original, whole.data) == (b"", QUOTE[30:], HEARTBEAT)


@pytest.mark.timeout(60)  # each takes seconds at most in linear time, and hours in quadratic
@pytest.mark.parametrize(
    "unit",
    [
        b"8=FIX",
        b"8=FIX.4.4|58=a\n|95=900000|96=",
        b"8=FIX.4.4\x019=900000\x01",
        b',"8=FIX.4.4|35=0|',
        b'{"a":"8=FIX.4.4|35=0|\\"',
        b"\nOD1GSVguNC40",
        b"|",
        b" ",
        b"9",
        b"\n",
    ],
)
def test_hostile_input_is_read_to_its_end(unit):
    record = b"8=FIX.4.4 | 58=" + unit * (200_000 // len(unit)) + b'"\n' + QUOTE
    assert split(record, DATA_TAGS)[-1].data == QUOTE


PIECES = [
    *(b"8=FIX.4.4", b"\x01", b"|", b"^A", b" ", b"\n", b"\r", b'"', b"\\", b",", b":", b"="),
    *(b"9=5", b"35=S", b"58=", b"95=3", b"95=12", b"96=", b"10=", b"10=123", b"1", b"x"),
    *(b"8=FIX.4.4|", b"8=FIX.4.4\x019=5\x01", HEARTBEAT, piped(HEARTBEAT)),
    *(b"OD1GSVguNC40ATM1PTAB", b"g9RklY", b"4PUZJW"),
]


@settings(max_examples=500, derandomize=True, deadline=None)
@given(st.lists(st.sampled_from(PIECES) | st.binary(max_size=3), max_size=30).map(b"".join))
def test_any_bytes_give_frames_that_split_to_themselves(record):
    for data in framed(record):
        assert data == b"" or (data.startswith(b"8=FIX") and data.endswith(b"\x01"))
