"""Names the forms of FIX that are not read, so that an error can say what to do."""

import re
from typing import Final

from streams.fix.framing.wire import PROTOCOLS

SAMPLE_BYTES: Final = 1 << 16
_EXPORT_RAW: Final = "Export the raw tag=value messages, which start with 8=FIX"
_FORMS: Final = (
    (
        re.compile(b"8=" + PROTOCOLS + rb"[\w.]{3,10}9=\d{1,9}35="),
        "FIX with no delimiters, so nothing shows where a value ends. Copying from a screen drops"
        " the SOH characters: use the log file itself, or export it with | between the fields",
    ),
    (
        re.compile(rb"(?:<|&lt;|\\u003[cC])(?:\w{1,20}:)?FIXML\b"),
        f"FIXML, the XML form of FIX, which is not read. {_EXPORT_RAW}",
    ),
    (
        re.compile(rb'"(?:(?i:Begin_?String)|8)\\*"\s*:\s*\\*"' + PROTOCOLS),
        f"FIX in JSON, with a key for each field, which is not read. {_EXPORT_RAW}",
    ),
)


def other_form(text: bytes) -> str | None:
    """For text in which no message was found: what it holds instead, and the remedy."""
    for pattern, description in _FORMS:
        if pattern.search(text, 0, SAMPLE_BYTES):
            return description
    return None
