"""The record of a message that could not be used."""

from typing import Final

from librt.strings import BytesWriter

from streams.avro.binary import write_bytes, write_long, write_source, write_string
from streams.avro.schema import NAMESPACE, SOURCE_FIELD, Schema
from streams.fix.faults import DeadLetter

DEAD_LETTER_SCHEMA: Final[Schema] = {
    "type": "record",
    "name": "DeadLetter",
    "namespace": NAMESPACE,
    "doc": "Input that could not be used.",
    "fields": [
        {"name": "reason", "type": "string", "default": "", "doc": "A code, such as TRUNCATED."},
        {"name": "detail", "type": "string", "default": "", "doc": "The cause, in a sentence."},
        SOURCE_FIELD,
        {
            "name": "original_size",
            "type": "long",
            "default": 0,
            "doc": "More than the size of `original` if that was shortened to fit the topic.",
        },
        {
            "name": "original",
            "type": "bytes",
            "default": "",
            "doc": "The bytes as they came, with passwords masked.",
        },
    ],
}

_SHORTENED: Final = " The original is shortened here to fit the topic."
_LENGTH_BYTES: Final = 5  # the most that the length of `original` takes


def encode_dead_letter(letter: DeadLetter, prefix: bytes, max_bytes: int) -> bytes:
    """Keeps within `max_bytes` by cutting the end off the original, and says so."""
    whole = _encode(letter, prefix, letter.detail, letter.original)
    if len(whole) <= max_bytes:
        return whole
    detail = letter.detail + _SHORTENED
    room = max_bytes - len(_encode(letter, prefix, detail, b"")) - _LENGTH_BYTES
    return _encode(letter, prefix, detail, letter.original[: max(room, 0)])


def _encode(letter: DeadLetter, prefix: bytes, detail: str, original: bytes) -> bytes:
    out = BytesWriter()
    out.write(prefix)
    write_string(out, letter.reason)
    write_string(out, detail)
    write_source(out, letter.source)
    write_long(out, len(letter.original))
    write_bytes(out, original)
    return out.getvalue()
