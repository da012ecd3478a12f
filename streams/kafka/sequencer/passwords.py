"""Masks passwords before a message is stored on the by-link topic."""

from typing import Final

from mypy_extensions import i64

from streams.fix.framing.frames import Frame
from streams.fix.framing.header import Header, header_only
from streams.fix.framing.wire import EQUALS
from streams.fix.parsing.passwords import mask_tokens
from streams.fix.parsing.tokens import Tokenizer
from streams.fix.passwords import mask_passwords
from streams.pipeline import Blueprint

_ANY_NUMBER: Final = 1 << 40


class PasswordMasker:
    def __init__(self, blueprint: Blueprint) -> None:
        self._blueprint = blueprint
        self._tokenizer = Tokenizer(blueprint.catalog.data_tags, "latin-1")

    def mask(self, frame: Frame, header: Header) -> bytes:
        if not header.msg_type:
            return mask_passwords(frame.original)
        if not self._blueprint.reads(header):
            return header_only(frame.data, self._blueprint.data_tags)
        if _suspect(frame.data) or (frame.original is not frame.data and _suspect(frame.original)):
            return self._mask_fields(frame, header)
        return frame.original

    def _mask_fields(self, frame: Frame, header: Header) -> bytes:
        """Masked as the decoder would mask it."""
        tokens = self._tokenizer.cut(frame.data, _ANY_NUMBER, [])
        data = mask_tokens(tokens, header.msg_type, self._blueprint.catalog.data_tags)
        # The text around the message may hold one too.
        is_clean = data == frame.data and mask_passwords(frame.original) == frame.original
        return frame.original if is_clean else data


def _suspect(text: bytes) -> bool:
    """Whether a tag ends in 554, 925, 402, 404 or 96. One pass costs less than five searches."""
    size: i64 = len(text)
    last_three: i64 = 0
    for at in range(size):
        byte: i64 = text[at]
        if byte == EQUALS and _ends_like_a_password_tag(last_three):
            return True
        last_three = (last_three << 8 | byte) & 0xFFFFFF
    return False


def _ends_like_a_password_tag(last_three: i64) -> bool:
    """The bytes are packed into an integer, so `554` is 0x353534."""
    return last_three in (0x353534, 0x393235, 0x343032, 0x343034) or last_three & 0xFFFF == 0x3936
