"""Text from bytes whose encoding is not certain. The result always encodes as UTF-8."""

import re
from typing import Final

_SURROGATE: Final = re.compile(r"[\ud800-\udfff]")
# The sender picks MessageEncoding(347), and Python's codecs include some that are no charsets.
_CHARSET: Final = re.compile(
    r"(utf.?(8|16|32)|iso.?(8859|2022)|shift.?jis|sjis|euc|gb|big5|koi8|windows|cp\d|latin)"
    r"[\w-]{0,12}",
    re.IGNORECASE | re.ASCII,
)


def decode_text(raw: bytes, encoding: str) -> str:
    """In the given encoding if it can be, else as UTF-8, else as Latin-1.

    Latin-1 can read any bytes, so it comes last even when it is the one given.
    """
    if encoding != "latin-1" and encoding != "iso8859-1" and not raw.isascii():
        text = _decode_as(raw, encoding)
        if text is not None:
            return text
    try:
        return raw.decode()
    except UnicodeDecodeError:
        return raw.decode("latin-1")


def decode_encoded(raw: bytes, message_encoding: str | None, encoding: str) -> str:
    """The text of an Encoded field, such as EncodedText(355)."""
    if message_encoding is not None and _CHARSET.fullmatch(message_encoding):
        return _decode_as(raw, message_encoding) or decode_text(raw, encoding)
    return decode_text(raw, encoding)


def _decode_as(raw: bytes, encoding: str) -> str | None:
    try:
        text = raw.decode(encoding)
    except (LookupError, ValueError, RuntimeError):  # the ISO-2022 codecs raise RuntimeError
        return None
    return None if _SURROGATE.search(text) else text
