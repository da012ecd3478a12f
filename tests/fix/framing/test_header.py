import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from streams.fix.framing.frames import split
from streams.fix.framing.header import header_only, read_header
from streams.fix.values import ABSENT
from tests.fix.forms import DATA_TAGS, message, quote

NAMES = ("msg_type", "sender", "target", "seq_num", "resend", "resets", "sending_time", "time")
SENDING, ORIGINAL, TRANSACT = (b"%d=19700101-00:00:0%d" % p for p in ((52, 3), (122, 2), (60, 1)))


def header(data: bytes) -> dict[str, object]:
    read = read_header(data, DATA_TAGS)
    return {name: getattr(read, name) for name in NAMES}


def test_reads_the_header():
    time = 1_740_996_000_000_000
    assert list(header(quote()).values()) == ["S", "BANK", "FUND", 7, False, False, time, time]


def test_absent_fields():
    assert list(header(b"").values()) == ["", "", "", 0, False, False, ABSENT, ABSENT]


@pytest.mark.parametrize(
    ("fields", "second"),
    [
        ((TRANSACT, b"43=Y", SENDING, ORIGINAL), 2),
        ((TRANSACT, b"43=N", SENDING, ORIGINAL), 3),
        ((b"43=Y", SENDING), 3),
        ((b"52=soon", TRANSACT), 1),
    ],
)
def test_which_time_is_the_messages(fields, second):
    assert header(message(*fields))["time"] == second * 1_000_000


def test_only_a_logon_resets():
    assert header(message(b"35=A", b"141=Y"))["resets"]
    assert not header(message(b"35=S", b"141=Y"))["resets"]


def test_fields_inside_a_data_field_are_not_the_headers():
    assert header(message(b"212=8", b"213=\x0149=EVIL", b"49=BANK"))["sender"] == "BANK"


def test_a_sequence_number_too_large_to_hold_is_absent():
    assert header(message(b"34=" + b"9" * 20))["seq_num"] == 0


def test_header_only_drops_credentials():
    logon = message(b"35=A", b"49=A", b"95=7", b"96=x\x0149=pw", b"554=pw", b"141=Y")
    assert header_only(logon, DATA_TAGS) == message(b"35=A", b"49=A", b"141=Y")


FIELDS = [b"35=A", b"35=", b"49=\xff", b"56=a\nb", b"34=2", b"43=Y", b"141=Y", b"95=3", b"96="]


@settings(max_examples=200, derandomize=True, deadline=None)
@given(st.lists(st.sampled_from([*FIELDS, SENDING, ORIGINAL, TRANSACT]) | st.binary(max_size=6)))
def test_header_only_survives_framing_with_an_equal_header(fields):
    data = b"\x01".join(fields)
    (frame,) = split(header_only(data, DATA_TAGS), DATA_TAGS)
    assert header(frame.data) == header(data)
