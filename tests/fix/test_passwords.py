import base64
import gzip
import json

import pytest

from streams.fix.framing.frames import split
from streams.fix.passwords import mask_passwords
from tests.fix.forms import DATA_TAGS, DELIMITERS, WRAPPERS, as_connect, message, quote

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
        masked = mask_passwords(form)
        assert b"hunter" not in masked, form
        assert not any(b"hunter" in frame.data for frame in split(masked, DATA_TAGS)), form


def test_base64_that_holds_no_whole_message_is_masked_too():
    masked = mask_passwords(as_connect(b"553=me\x01554=hunter2\x01141=Y\x01"))
    assert base64.b64decode(json.loads(masked)["payload"]) == b"553=me\x01554=***\x01141=Y\x01"


def test_base64_is_not_kept_as_the_original_of_its_message():
    (frame,) = split(as_connect(quote() + b"554=hunter2\x01"), DATA_TAGS)
    assert frame.original == quote()


@pytest.mark.parametrize("pack", [gzip.compress, lambda data: data.decode().encode("utf-16")])
def test_a_packed_password_is_masked_too(pack):
    assert mask_passwords(pack(b"35=A\x01554=hunter2\x01")) == b"35=A\x01554=***\x01"


def test_other_messages_are_left_alone():
    whole = quote(b"95=3", b"96=abc", b"1554=x", b"296=1")
    assert mask_passwords(whole) == whole
    assert mask_passwords(as_connect(whole)) == as_connect(whole)
