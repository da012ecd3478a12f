"""Masks passwords in bytes that may not parse, such as those of a dead letter."""

import base64
import re
from typing import Final

from streams.fix.encodings import from_base64, plain_bytes
from streams.fix.framing.wire import PROTOCOLS

MASK: Final = b"***"

# A tag follows anything but a digit, or one of the spellings of SOH that end in `01`.
_TAG_START: Final = rb"(?:(?<!\d)|(?<=01))"
_EQUALS: Final = rb"(?:=|\\+u003[dD])"
_PASSWORD: Final = re.compile(_TAG_START + rb"0{0,4}(554|925|140[24])" + _EQUALS)
_PASSWORD_OR_RAW_DATA: Final = re.compile(_TAG_START + rb"0{0,4}(554|925|140[24]|96)" + _EQUALS)
_BEGIN: Final = re.compile(b"8=" + PROTOCOLS)
_MSG_TYPE: Final = re.compile(_TAG_START + rb"35" + _EQUALS + rb"(A[A-Z]|B[A-Z]|\w)")
_MAY_LOG_ON: Final = (b"A", b"BE")  # Logon and UserRequest, where RawData(96) is a credential
_TEXT_TAGS: Final = (b"554", b"925")
_TRAILER: Final = re.compile(rb"[\x01|^]10=\d{3}[\x01|^]?\s*\Z")
_BASE64: Final = re.compile(rb"((?:[\w+/-]|\\++/){12,}+)=*")  # JSON may escape the slashes
_DEEPEST_BASE64: Final = 3


def mask_passwords(original: bytes) -> bytes:
    """The bytes with every password replaced, however the message is delimited or broken."""
    for text in (original, plain_bytes(original), original.replace(b"\x00", b"")):
        masked = _mask(text, _DEEPEST_BASE64)
        if masked != text:
            return masked
    return original


def _mask(text: bytes, depth: int) -> bytes:
    if depth:
        text = _BASE64.sub(lambda run: _mask_base64(run, depth - 1), text)
    msg_types = _MSG_TYPE.findall(text)
    one_has_no_type = len(msg_types) < max(1, len(_BEGIN.findall(text)))
    may_log_on = one_has_no_type or any(msg_type in _MAY_LOG_ON for msg_type in msg_types)
    pattern = _PASSWORD_OR_RAW_DATA if may_log_on else _PASSWORD
    pieces: list[bytes] = []
    position = 0
    while (field := pattern.search(text, position)) is not None:
        pieces += (text[position : field.end()], MASK)
        position = _value_end(text, field)
    return b"".join(pieces) + text[position:]


def _mask_base64(run: re.Match[bytes], depth: int) -> bytes:
    """Its head may be missing, or another word may run into it: try each start of a group."""
    letters = run[1].replace(b"\\", b"")
    for start in range(4):
        plain = from_base64(letters[start:])
        masked = _mask(plain, depth)
        if masked != plain:
            return letters[:start] + base64.b64encode(masked)
    return run[0]


def _value_end(text: bytes, field: re.Match[bytes]) -> int:
    """Only SOH surely ends a password, and not even that ends a data field: mask the rest."""
    if field[1] in _TEXT_TAGS and text.endswith(b"\x01", 0, field.start()):
        end = text.find(b"\x01", field.end())
        return end if end >= 0 else len(text)
    trailer = _TRAILER.search(text, max(field.end(), len(text) - 16))
    return trailer.start() if trailer else len(text)
