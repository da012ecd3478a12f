"""The fast writer against fastavro, and the promise that nothing is lost."""

import io
from datetime import UTC
from decimal import Decimal

import fastavro
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from streams.avro.catalog import DEFAULT_TYPES
from streams.fix.faults import Fault
from streams.fix.framing.wire import with_envelope
from streams.fix.source import Source
from streams.records.dead_letter import DeadLetter
from streams.records.declared import DEAD_LETTER
from tests.fix.decoder import SOURCE, is_group, scope_fields, stock
from tests.fix.oracle import assert_nothing_lost, pairs_of

quick = settings(
    max_examples=25, deadline=None, derandomize=True, suppress_health_check=list(HealthCheck)
)
DATA_TAGS = stock().catalog.data_tags
LENGTH_TAGS = {data: length for length, data in DATA_TAGS.items()}
ENVELOPE = (8, 9, 35, 10)

texts = st.text(st.characters(codec="utf-8", exclude_characters="\x01="), min_size=1, max_size=80)
decimals = st.builds(
    lambda digits, places: Decimal(f"{digits}e-{places}"),
    st.integers(-(10**20) + 1, 10**20 - 1),
    st.integers(0, 18),
)
VALUES = {  # each value, with its FIX text
    "string": texts.map(lambda value: (value, value.encode())),
    "bytes": st.binary(max_size=80).map(lambda value: (value, value)),
    "boolean": st.sampled_from([(True, b"Y"), (False, b"N")]),
    "long": st.integers(-(2**62) + 1, 2**63 - 1).map(lambda value: (value, b"%d" % value)),
    "decimal": decimals.map(lambda value: (value, f"{value:f}".encode())),
    "date": st.dates().map(lambda day: (day, f"{day.year:04}{day:%m%d}".encode())),
    "timestamp-micros": st.datetimes(timezones=st.just(UTC)).map(
        lambda time: (time, f"{time.year:04}{time:%m%d-%H:%M:%S.%f}".encode())
    ),
}
sources = st.builds(Source, texts, st.integers(-1, 2**31 - 1), st.integers(0, 2**63 - 1))


def fastavro_bytes(schema: dict, record: dict) -> bytes:
    out = io.BytesIO()
    fastavro.schemaless_writer(out, schema, record)
    return out.getvalue()


def put(record: dict, path: tuple[str, ...], value: object) -> None:
    for name in path[:-1]:
        record = record.setdefault(name, {})
    record[path[-1]] = value


def tags_within(fields: dict) -> set[int]:
    tags = set()
    for _, field in scope_fields(fields):
        tags |= {field["fixTag"]} | (tags_within(field["type"]) if is_group(field) else set())
    return tags


def some(draw, items: list, most: int) -> list:
    indexes = st.lists(st.integers(0, len(items) - 1), max_size=most, unique=True)
    return [items[index] for index in draw(indexes)] if items else []


def draw_scope(draw, fields: dict, depth: int = 0) -> tuple[dict, list[tuple[int, bytes]]]:
    """A record, and the FIX fields that say the same, in a random order."""
    members = list(scope_fields(fields))
    paths = {field["fixTag"]: path for path, field in members}
    plain = [(p, f) for p, f in members if not is_group(f) and f["fixTag"] not in ENVELOPE]
    first, *others = [(path, field) for path, field in plain if field["fixTag"] not in DATA_TAGS]
    record, wire = {}, []
    for path, field in [first, *some(draw, others, 8)]:
        value, text = draw(VALUES[field["type"]])
        if field["type"] == "bytes":
            put(record, paths[LENGTH_TAGS[field["fixTag"]]], len(text))
            wire.append((LENGTH_TAGS[field["fixTag"]], b"%d" % len(text)))
        put(record, path, value)
        wire.append((field["fixTag"], text))
    for tag, text in draw(st.lists(st.tuples(st.integers(5000, 39999), texts), max_size=2)):
        record.setdefault("extra", []).append({"tag": tag, "value": text})
        wire.append((tag, text.encode()))
    groups = [(path, field) for path, field in members if is_group(field) and depth < 3]
    ambiguous: set[int] = set()  # a count field that the group before it could also hold
    for path, field in some(draw, groups, 2):
        if field["fixTag"] not in ambiguous:
            size = draw(st.integers(1, 2))
            entries = [draw_scope(draw, field["type"], depth + 1) for _ in range(size)]
            put(record, path, [entry for entry, _ in entries])
            wire += [(field["fixTag"], b"%d" % size), *(p for _, pairs in entries for p in pairs)]
            ambiguous |= tags_within(field["type"])
    return record, wire


def message_of(msg_type: str, wire: list[tuple[int, bytes]]) -> bytes:
    body = b"".join(b"%d=%b\x01" % pair for pair in [(35, msg_type.encode()), *wire])
    return with_envelope(b"FIXT.1.1", body)


@pytest.mark.parametrize("msg_type", DEFAULT_TYPES)
@quick
@given(data=st.data(), source=sources)
def test_bytes_equal_fastavros(msg_type, data, source):
    record, wire = draw_scope(data.draw, stock().linked_schema(msg_type))
    raw = message_of(msg_type, wire)
    codec = stock().catalog.codec("", "")
    message = codec.parse(raw)
    record |= {
        "BeginString": "FIXT.1.1",
        "BodyLength": int(raw.split(b"\x01")[1][2:]),
        "MsgType": msg_type,
        "CheckSum": raw[-4:-1].decode(),
        "source": source.as_dict(),
        "warnings": [{"code": str(w.code), "tag": w.tag} for w in message.warnings],
    }
    expected = b"prefix" + fastavro_bytes(stock().schema(msg_type), record)
    assert codec.encode(message, source, b"prefix") == expected


@pytest.mark.parametrize("msg_type", DEFAULT_TYPES)
@quick
@given(data=st.data())
def test_nothing_is_lost(msg_type, data):
    """From a message whose fields are shuffled, repeated and given values of other types."""
    fields = stock().linked_schema(msg_type)
    _, wire = draw_scope(data.draw, fields)
    tags = st.sampled_from([tag for tag, _ in wire]) | st.integers(40_000, 10**9 - 1)
    values = st.one_of(*VALUES.values()).map(lambda pair: pair[1].replace(b"=", b""))
    for pair in data.draw(st.lists(st.tuples(tags, values), max_size=8)):
        wire.insert(data.draw(st.integers(0, len(wire))), pair)
    raw = message_of(msg_type, data.draw(st.just(wire) | st.permutations(wire)))
    assert_nothing_lost(pairs_of(raw, DATA_TAGS), fields, stock().record(raw), DATA_TAGS)


@settings(quick, max_examples=100)
@given(st.sampled_from(Fault), texts, st.binary(max_size=300), sources)
def test_dead_letter_bytes_equal_fastavros(reason, detail, original, source):
    record = {
        "reason": str(reason),
        "detail": detail,
        "source": source.as_dict(),
        "original_size": len(original),
        "original": original,
    }
    letter = DeadLetter(reason, detail, original, source, None)
    assert letter.to_avro_within(b"", 10_000) == fastavro_bytes(DEAD_LETTER.schema(), record)


def test_dead_letter_is_shortened_to_fit_and_says_so():
    letter = DeadLetter(Fault.OVER_LIMIT, "Too big.", b"x" * 5000, SOURCE, None)
    value = letter.to_avro_within(b"", 1000)
    record = fastavro.schemaless_reader(io.BytesIO(value), DEAD_LETTER.schema())
    assert 990 < len(value) <= 1000
    assert (record["original_size"], set(record["original"])) == (5000, set(b"x"))
    assert "shortened" in record["detail"]
