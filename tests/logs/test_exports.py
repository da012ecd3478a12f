"""Logs as other tools hand them over: newest first, in pieces, in two encodings, or not as FIX."""

import gzip
import json
import tracemalloc

import pytest

from streams.errors import UserError
from streams.fix.framing.frames import Frame
from streams.fix.source import file_line
from streams.logs import Entry, Tally
from streams.logs.order import Order
from streams.logs.split_lines import rejoined
from streams.logs.wide_text import narrowed
from tests.fix.forms import DATA_TAGS, as_csv, as_json, message, piped, quote
from tests.logs.test_archives import zipped
from tests.logs.test_logs import at, read, seconds, write


def sent(number: int, second: int, sender: str = "BANK", msg_type: str = "S") -> bytes:
    time = f"20250303-{10 + second // 3600}:{second // 60 % 60:02}:{second % 60:02}"
    fields = f"35={msg_type} 49={sender} 56=X 34={number} 52={time} 58={'x' * 400}"
    return message(*fields.encode().split())


def frames(*paths, **options) -> list[bytes]:
    return [entry.frame.data for entry in read(*paths, **options)]


def pieces(text: bytes, size: int):
    return (text[start : start + size] for start in range(0, len(text), size))


# Five messages to a stamp, from two senders whose clocks are a minute apart.
TRAFFIC = [sent(n, n // 5 + 60 * (n % 2), "AB"[n % 2]) for n in range(1, 400)]


@pytest.mark.parametrize(
    "export",
    [
        lambda rows: b"_time,_raw\r\n" + b"\r\n".join(map(as_csv, rows)),
        lambda rows: gzip.compress(b"\n".join(map(piped, rows))),
        lambda rows: zipped({"hits.json": b"[" + b",".join(map(as_json, rows)) + b"]"}),
    ],
    ids=["CSV", "gzip", "one line of JSON, zipped"],
)
def test_an_export_with_its_newest_first_is_read_from_its_end(tmp_path, export):
    tally = Tally()
    assert frames(write(tmp_path / "export", export(TRAFFIC[::-1])), tally=tally) == TRAFFIC
    assert ["read from its end" in caution for caution in tally.cautions] == [True]


def test_such_an_export_is_merged_with_other_logs_and_keeps_its_line_numbers(tmp_path):
    write(tmp_path / "export", at(7), at(5), at(3), at(1))
    write(tmp_path / "log", at(2), at(6))
    entries = read(tmp_path)
    assert seconds(entries) == [1, 2, 3, 5, 6, 7]
    assert [entry.source.position for entry in entries] == [4, 1, 3, 2, 2, 1]


def test_such_an_export_is_not_held_in_memory():
    def batch(line: int) -> list[Entry]:
        frame = Frame(at(1), b"x" * 100_000)
        return [Entry(frame, file_line("export", line), 1000 - line, frame.header(DATA_TAGS))]

    batches = Order("export", DATA_TAGS, lambda: False).oldest_first(map(batch, range(1, 301)))
    tracemalloc.start()
    try:
        lines = [entry.source.position for (entry,) in batches]
        assert tracemalloc.get_traced_memory()[1] < 3 << 20
    finally:
        tracemalloc.stop()
    assert lines == list(range(300, 0, -1))


def test_one_dialog_is_reversed_but_answers_from_slow_clocks_are_not(tmp_path):
    dialog = [sent(1, 1, "FUND", "R"), sent(1, 2, "A"), sent(1, 3, "B")]
    assert frames(write(tmp_path / "log", *dialog[::-1])) == dialog
    skewed = [sent(1, 3, "FUND", "R"), sent(1, 2, "A"), sent(1, 1, "B")]
    assert frames(write(tmp_path / "log", *skewed)) == skewed


@pytest.mark.parametrize(
    "numbers",
    [
        [*range(200, 0, -1), *range(200, 700)],
        [block + n for block in range(100, 0, -5) for n in range(5)][4:],
    ],
    ids=["backwards at first", "sorted by a coarser time"],
)
def test_a_log_in_neither_order_is_read_as_it_is_with_a_caution(tmp_path, numbers):
    rows, tally = [sent(n, n) for n in numbers], Tally()
    assert frames(write(tmp_path / "log", *rows), tally=tally) == rows
    assert ["not in order of time" in caution for caution in tally.cautions] == [True]


def docker(text: bytes, is_last: bool, stream: str = "stdout") -> bytes:
    row = {"log": text.decode() + "\n" * is_last, "stream": stream, "time": "2025-03-03T10:00:00Z"}
    return json.dumps(row, separators=(",", ":")).encode()


def cri(text: bytes, is_last: bool, stream: str = "stdout") -> bytes:
    return f"2025-03-03T10:00:00.1Z {stream} {'PF'[is_last]} ".encode() + text


@pytest.mark.parametrize("line", [docker, cri])
def test_a_line_that_a_container_split_anywhere_is_joined(tmp_path, line):
    text = b"IN " + at(1)
    for cut in range(1, len(text) - 1):
        rows = [
            line(text[:cut], False),
            line(b"a warning", True, "stderr"),
            line(text[cut:-2], False),
            line(text[max(cut, len(text) - 2) :], True),
            line(at(2), True),
        ]
        entries = read(write(tmp_path / "log", *rows))
        assert [(e.frame.data, e.source.position) for e in entries] == [(at(1), 1), (at(2), 5)], cut


def test_pieces_that_never_end_are_passed_on():
    chunks = list(rejoined(iter([cri(b"x" * 100, False) + b"\n"] * 100), 1000))
    assert max(map(len, chunks)) < 1200
    assert b"".join(chunks).count(b"x") == 10_000


@pytest.mark.parametrize(
    "encodings",
    [
        ("utf-8", "utf-16"),
        ("utf-8", "utf-16-le", "utf-8"),
        ("utf-16", "utf-8", "utf-16"),
        ("utf-16-be", "utf-8"),
    ],
)
def test_a_file_that_changes_its_encoding(tmp_path, encodings):
    whole = quote("58=状态 €".encode())
    text = b"".join(f"IN {piped(whole).decode()}\r\n".encode(one) for one in encodings)
    entries = read(write(tmp_path / "log", text))
    assert [e.frame.data for e in entries] == [whole] * len(encodings)
    assert [e.source.position for e in entries] == list(range(1, len(encodings) + 1))
    for size in (1, 7):
        assert b"".join(narrowed(pieces(text, size))).count(piped(whole)) == len(encodings)


@pytest.mark.parametrize(
    ("content", "form"),
    [
        (b"10:00 " + quote().replace(b"\x01", b""), "no delimiters"),
        (b'<?xml version="1.0"?>\n<FIXML v="5.0 SP2"><Quot QID="Q1"/></FIXML>', "FIXML"),
        (b'{"Header": {"BeginString": "FIX.4.4", "MsgType": "S"}}', "FIX in JSON"),
        (as_json(b'{"8":"FIXT.1.1","35":"S"}'), "FIX in JSON"),
        (b"7z\xbc\xaf\x27\x1c", "7-Zip"),
    ],
)
def test_a_form_that_is_not_read_is_named(tmp_path, content, form):
    with pytest.raises(UserError, match=form):
        read(write(tmp_path / "other", content))
    write(tmp_path / "log", at(1))
    tally = Tally()
    assert seconds(read(tmp_path, tally=tally)) == [1]
    assert [form in caution for caution in tally.cautions] == [True]
