"""What a message's text means, worked out with the standard library and none of the decoder."""

import re
from collections import Counter
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from fractions import Fraction

from tests.fix.decoder import is_group, present

TIMESTAMP = re.compile(rb"(\d{4})(\d\d)(\d\d)-(\d\d):(\d\d):([0-5]\d|60)(?:\.(\d{0,12}))?")


def text_of(raw: bytes) -> str:
    try:
        return raw.decode()
    except UnicodeDecodeError:
        return raw.decode("latin-1")


def value_of(avro_type: str, raw: bytes) -> object:
    """What the typed field must hold; None if it must be null."""
    try:
        return READERS[avro_type](raw)
    except (ValueError, OverflowError):
        return None


def _long(raw: bytes) -> int | None:
    number = int(Decimal(raw.decode())) if re.fullmatch(rb"[+-]?\d+", raw) else None
    return number if number is not None and -(2**62) < number < 2**63 else None


def _decimal(raw: bytes) -> Decimal | None:
    if not re.fullmatch(rb"[+-]?(\d++\.?\d*+|\.\d+)([eE][+-]?\d{1,9})?", raw):
        return None
    number = Decimal(raw.decode())
    if number and not -19 < number.adjusted() < 20:
        return None
    return number if not number or (Fraction(number) * 10**18).denominator == 1 else None


def _timestamp(raw: bytes) -> datetime | None:
    if not (match := TIMESTAMP.fullmatch(raw)):
        return None
    *minute, second = map(int, match.groups()[:6])
    micros = int((match[7] or b"").ljust(6, b"0")[:6])
    return datetime(*minute, tzinfo=UTC) + timedelta(seconds=second, microseconds=micros)


def _date(raw: bytes) -> object:
    midnight = _timestamp(raw + b"-00:00:00") if len(raw) == 8 else None
    return midnight and midnight.date()


READERS = {
    "string": lambda raw: text_of(raw) or None,
    "bytes": lambda raw: raw,
    "boolean": {b"Y": True, b"N": False}.get,
    "long": _long,
    "decimal": _decimal,
    "timestamp-micros": _timestamp,
    "date": _date,
}


def is_exact(avro_type: str, raw: bytes) -> bool:
    if value_of(avro_type, raw) is None:
        return False
    return avro_type != "timestamp-micros" or (raw[15:17] != b"60" and not raw[24:].strip(b"0"))


def pairs_of(data: bytes, data_tags: dict[int, int]) -> list[tuple[int, bytes]]:
    pairs: list[tuple[int, bytes]] = []
    while data:
        match = re.match(rb"(\d{1,9})=", data)
        tag = int(match[1]) if match else 0
        data = data[match.end() :] if tag else data
        end = data.index(b"\x01")
        if tag and pairs and data_tags.get(pairs[-1][0]) == tag:
            length = _long(pairs[-1][1])
            if length is not None and length >= 0 and data[length : length + 1] == b"\x01":
                end = length
        pairs.append((tag, data[:end]))
        data = data[end + 1 :]
    return pairs


def assert_nothing_lost(sent, fields: dict, record: dict, data_tags: dict[int, int]) -> None:
    """Each field sent is in the record once, and the record holds no value that was not sent."""
    typed, extras, types, counts = Counter(), Counter(), {}, set()

    def gather(fields: dict, scope: dict) -> None:
        extras.update((item["tag"], item["value"]) for item in scope["extra"])
        for field, value in present(fields, scope):
            tag = field["fixTag"]
            types[tag] = "long" if is_group(field) else field["type"]
            typed[tag, len(value) if is_group(field) else value] += 1
            if is_group(field):
                counts.add(tag)
                for entry in value:
                    gather(field["type"], entry)

    gather(fields, record)
    rounded = set()
    for tag, raw in sent:
        text = raw.decode("latin-1") if tag in data_tags.values() else text_of(raw)
        value = value_of(types[tag], raw) if tag in types else None
        if extras[tag, text]:
            extras[tag, text] -= 1
            if value is not None and not is_exact(types[tag], raw):
                rounded.add((tag, value))
        else:
            assert typed[tag, value] and is_exact(types[tag], raw), f"{tag}={raw!r} is lost"
            typed[tag, value] -= 1
    invented = [item for item in +typed if item not in rounded and item[0] not in counts]
    assert not invented and not +extras, f"never sent: {invented} {+extras}"
