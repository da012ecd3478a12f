import gzip

import pytest

from streams.fix.passwords import mask_passwords
from tests.fix.forms import DELIMITERS, WRAPPERS, message, quote

SECRETS = [
    (b"554=hunter2",),
    (b"925=a|55=hunter2",),
    (b"95=12", b"96=a\x0155=hunter2"),
    (b"1401=7", b"1402=hunter2"),
    (b"1403=7", b"1404=hunter2"),
]


def test_the_rest_of_a_message_is_kept():
    logon = b"8=FIX.4.4\x0135=A\x01554=pw\x01141=Y\x01925=new\x0110=001\x01"
    assert mask_passwords(logon) == logon.replace(b"pw", b"***").replace(b"new", b"***")


@pytest.mark.parametrize("secret", SECRETS)
@pytest.mark.parametrize("msg_type", [b"35=A", b"35=BE", b"49=NO_TYPE"])
def test_no_form_of_a_message_shows_its_password(msg_type, secret):
    logon = message(msg_type, b"553=me", *secret, b"141=Y")
    forms = [logon.replace(b"\x01", delimiter) for delimiter in DELIMITERS]
    forms += [wrap(logon) for wrap in WRAPPERS.values()]
    forms += [logon[:size] for size in range(len(logon))]
    forms += [logon[logon.index(b"553") :], quote()[:50] + logon]
    for form in forms:
        assert b"hunter" not in mask_passwords(form), form


@pytest.mark.parametrize("pack", [gzip.compress, lambda data: data.decode().encode("utf-16")])
def test_a_packed_password_is_masked_too(pack):
    assert mask_passwords(pack(b"35=A\x01554=hunter2\x01")) == b"35=A\x01554=***\x01"


def test_other_messages_are_left_alone():
    whole = quote(b"95=3", b"96=abc", b"1554=x", b"296=1")
    assert mask_passwords(whole) == whole
