"""Masks the password fields of a message before it is parsed, so that no record can hold one."""

import re
from typing import Final

from mypy_extensions import i64

from streams.fix.parsing.tokens import NO_TAG, Tokens
from streams.fix.passwords import MASK, mask_passwords
from streams.fix.tags import Tag
from streams.fix.values import ABSENT

# A reject's Text, or XmlData, may quote a whole Logon.
_QUOTES_PASSWORD: Final = re.compile(
    rb"(?<![1-9])(?:554|925|140[24])=|01(?:554|925|140[24])=|35=(?:A|BE)\b"
)


def may_hold_password(tokens: Tokens) -> bool:
    """The quick test that nearly every message passes."""
    for token in range(tokens.count):
        tag = tokens.tag(token)
        if _is_password(tag, True) or tag == NO_TAG:
            return True
    return tokens.has_inner_equals


def mask_tokens(tokens: Tokens, msg_type: str, data_tags: dict[int, int]) -> bytes:
    """BodyLength and CheckSum move with the text, so they stay as right or wrong as they came.

    The result is then the same whether it is masked once, or by the sequencer and again later.
    """
    last = tokens.count - 1
    has_checksum = last > 0 and tokens.tag(last) == Tag.CHECK_SUM
    count = last if has_checksum else tokens.count
    head = tokens.data[: tokens.end(count - 1)] + b"\x01"
    fields = _masked_fields(tokens, count, msg_type in ("A", "BE"), data_tags)
    shift = sum([len(field) + 1 for field in fields]) - len(head)
    if shift and tokens.find(Tag.BODY_LENGTH) == 1 and tokens.integer(1) != ABSENT:
        fields[1] = b"9=%d" % (int(tokens.integer(1)) + shift)
    masked = b"\x01".join(fields) + b"\x01"
    if masked == head:
        return tokens.data
    if has_checksum and 0 <= tokens.integer(last) <= 255:
        return masked + b"10=%03d\x01" % ((tokens.integer(last) + sum(masked) - sum(head)) % 256)
    return masked + tokens.data[len(head) :]


def _masked_fields(
    tokens: Tokens, count: i64, logs_on: bool, data_tags: dict[int, int]
) -> list[bytes]:
    fields: list[bytes] = []
    in_password = False
    for token in range(count):
        tag, value = tokens.tag(token), tokens.raw(token)
        if in_password and tag == NO_TAG:
            continue  # the password had a delimiter in it
        in_password = _is_password(tag, logs_on)
        masked = MASK if in_password else _mask_quoted(value)
        has_length = token > 0 and data_tags.get(tokens.tag(token - 1)) == tag
        is_measured = has_length and tokens.integer(token - 1) == len(value)
        if has_length and masked != value:
            fields[-1] = f"{tokens.tag(token - 1)}={len(masked)}".encode()
        first = tokens.end(token - 1) + 1 if token > 0 else 0
        fields.append(tokens.data[first : tokens.start(token)] + masked)
        if in_password and logs_on and not is_measured and tag in data_tags.values():
            break  # there is no telling where this one ends
    return fields


def _is_password(tag: i64, logs_on: bool) -> bool:
    if tag == Tag.RAW_DATA:
        return logs_on
    if tag == Tag.PASSWORD or tag == Tag.NEW_PASSWORD:
        return True
    return tag == Tag.ENCRYPTED_PASSWORD or tag == Tag.ENCRYPTED_NEW_PASSWORD


def _mask_quoted(value: bytes) -> bytes:
    return mask_passwords(value) if _QUOTES_PASSWORD.search(value) else value
