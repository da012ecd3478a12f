import bz2
import gzip
import lzma
import os
import resource
import time
import tracemalloc
from pathlib import Path

import pytest

from streams.errors import UserError
from streams.logs import Entry, Tally, read_logs
from streams.logs.compression import zstd
from streams.logs.entries import FileReader
from tests.fix.forms import DATA_TAGS, DELIMITERS, WRAPPERS, message, piped, quote, with_data

TEN_O_CLOCK = 1_740_996_000
HEARTBEAT = message(b"35=0")
MESSAGES = [quote(b'58=a "b"\nc'), with_data(b"x\n" + HEARTBEAT), HEARTBEAT]


def at(second: int, quote_id: str = "Q") -> bytes:
    return quote(quote_id=quote_id.encode(), time=b"20250303-10:00:%02d" % second)


def write(path: Path, *lines: bytes) -> Path:
    path.parent.mkdir(exist_ok=True)
    path.write_bytes(b"\n".join(lines))
    return path


def read(*paths: Path, **options) -> list[Entry]:
    return list(read_logs(paths, DATA_TAGS, **options))


def seconds(entries: list[Entry]) -> list[float]:
    return [entry.log_time / 1e6 - TEN_O_CLOCK for entry in entries]


def in_chunks(text: bytes, size: int) -> list[tuple[bytes, int]]:
    chunks = (text[start : start + size] for start in range(0, len(text), size))
    batches = FileReader("log", DATA_TAGS, 1 << 20, Tally()).batches(chunks)
    return [(entry.frame.data, entry.source.position) for batch in batches for entry in batch]


@pytest.mark.parametrize("separator", [b"\n", b" "])
@pytest.mark.parametrize("form", WRAPPERS)
def test_where_reads_end_changes_nothing(form, separator):
    text = separator.join(map(WRAPPERS[form], MESSAGES))
    whole = in_chunks(text, len(text))
    assert len(whole) == len(MESSAGES)
    if separator == b"\n" and form != "rsyslog":
        assert [data for data, _ in whole] == MESSAGES
    for size in (3, 41):
        assert in_chunks(text, size) == whole


@pytest.mark.parametrize("delimiter", [b"\x01", *DELIMITERS])
def test_a_capture_with_no_line_ends(delimiter):
    messages = [at(1), HEARTBEAT, at(2)]
    text = b"".join(messages).replace(b"\x01", delimiter)
    assert [data for data, _ in in_chunks(text, 7)] == messages


@pytest.mark.parametrize(
    "pack",
    [
        gzip.compress,
        bz2.compress,
        lzma.compress,
        zstd.compress,
        lambda text: zstd.compress(text[:50]) + zstd.compress(text[50:]),
        lambda text: gzip.compress(text[:50]) + gzip.compress(text[50:]),
        lambda text: text.decode().encode("utf-8-sig"),
        lambda text: text.decode().encode("utf-16"),
        lambda text: text.decode().encode("utf-16-be"),
        lambda text: gzip.compress(text.decode().encode("utf-16-le")),
        lambda text: text.replace(b"\n", b"\r\n"),
        lambda text: text.replace(b"\n", b"\r"),
    ],
)
def test_compression_encodings_and_line_ends(tmp_path, pack):
    messages = [quote("58=\u20ac".encode()), HEARTBEAT]
    log = write(tmp_path / "log", pack(b"\n".join(map(piped, messages))))
    assert [(e.frame.data, e.source.position) for e in read(log)] == list(
        zip(messages, (1, 2), strict=True)
    )


def test_lines_are_numbered_and_those_without_fix_are_counted(tmp_path):
    lines = (b"started", b"", b"IN " + MESSAGES[0] + b" ok", HEARTBEAT + HEARTBEAT, b"stopped")
    tally = Tally()
    entries = read(write(tmp_path / "log", *lines), tally=tally)
    assert [entry.source.position for entry in entries] == [3, 5, 5]
    assert tally.skipped_lines == 2
    assert tally.read_bytes == tally.total_bytes == (tmp_path / "log").stat().st_size


def test_log_time_is_the_latest_believable_time_so_far(tmp_path):
    future = quote(time=b"29990101-00:00:00")
    log = write(tmp_path / "log", HEARTBEAT, future, at(5), at(3), future, at(8))
    assert seconds(read(log)) == [5, 5, 5, 5, 5, 8]


def test_a_stamp_that_its_own_session_contradicts_takes_its_neighbours_time(tmp_path):
    stray, tally = quote(time=b"20250303-11:00:00"), Tally()
    entries = read(write(tmp_path / "log", at(1), stray, at(2), at(3)), tally=tally)
    assert seconds(entries) == [1, 1, 2, 3]
    assert [entry.is_stray for entry in entries] == [False, True, False, False]
    assert [sender.strays for sender in tally.senders] == [1]


def test_a_log_with_no_times_is_in_the_present(tmp_path):
    before = time.time()
    (entry,) = read(write(tmp_path / "log", HEARTBEAT))
    assert before - 1 <= entry.log_time / 1e6 <= time.time()


def test_files_are_merged_by_time_and_none_is_reordered(tmp_path):
    a, b = [at(2, "a"), at(6, "b"), at(1, "c")], [HEARTBEAT, at(3, "d"), at(6, "e"), at(7, "f")]
    entries = read(write(tmp_path / "a", *a), write(tmp_path / "b", *b))
    assert [entry.frame.data for entry in entries] == [a[0], b[0], b[1], a[1], a[2], b[2], b[3]]
    assert seconds(entries) == [2, 2, 3, 6, 6, 6, 7]


def test_a_folder_is_searched_and_its_other_files_are_passed_over(tmp_path):
    write(tmp_path / "in" / "x.log", at(2))
    write(tmp_path / "y.log", at(1))
    write(tmp_path / ".hidden", at(3))
    events = write(tmp_path / "event.log", b"Created session")
    tally = Tally()
    assert seconds(read(tmp_path, tmp_path / "y.log", tally=tally)) == [1, 2]
    assert tally.skipped_files == [str(events)]


def test_a_folder_may_hold_more_files_than_can_be_open(tmp_path):
    for second in range(60):
        write(tmp_path / f"{second}.log", at(second), at(second))
    limits = resource.getrlimit(resource.RLIMIT_NOFILE)
    in_use = max(int(path.name) for path in Path("/dev/fd").iterdir())
    resource.setrlimit(resource.RLIMIT_NOFILE, (in_use + 5, limits[1]))
    try:
        entries = read(tmp_path)
    finally:
        resource.setrlimit(resource.RLIMIT_NOFILE, limits)
    assert len(entries) == 120


def test_a_file_name_that_is_not_utf8_can_still_be_written_out(tmp_path):
    (entry,) = read(write(tmp_path / os.fsdecode(b"caf\xe9"), HEARTBEAT))
    assert entry.source.name.encode().endswith("caf\ufffd".encode())


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "holds no FIX messages: it is empty"),
        (b"a,b\n1,2\n", "holds no FIX"),
        (gzip.compress(HEARTBEAT * 99)[:-9], "damaged or cut short"),
        (b"PK\x03\x04" + HEARTBEAT, "zip archive"),
    ],
    ids=["empty", "no FIX", "cut gzip", "zip"],  # gzip's bytes hold the time, so cannot be an id
)
def test_a_file_that_cannot_be_used_is_named_with_the_cause(tmp_path, content, cause):
    log = write(tmp_path / "bad", content)
    for paths in ([log], [write(tmp_path / "good", HEARTBEAT), log]):
        with pytest.raises(UserError, match=f"bad.*{cause}"):
            read(*paths)


def test_a_missing_file_is_found_out_before_anything_is_read(tmp_path):
    with pytest.raises(UserError, match="no such file"):
        read_logs([write(tmp_path / "good", HEARTBEAT), tmp_path / "gone"], DATA_TAGS)


@pytest.mark.parametrize("head", [b"", b"8=FIX.4.4|58=", b'"8=FIX.4.4|58='])
def test_an_endless_line_is_not_held_in_memory(tmp_path, head):
    log = write(tmp_path / "log", at(1), head + b"x" * (16 << 20), at(2))
    tracemalloc.start()
    try:
        entries = read(log, max_message_bytes=1000)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert (entries[-1].frame.data, entries[-1].source.position) == (at(2), 3)
    assert len(entries) == (3 if head else 2)
    assert peak < 2 << 20


@pytest.mark.parametrize(
    ("order", "is_noticed"),
    [((4, 3, 3, 1), True), ((1, 2, 3), False), ((9, 1, 10, 2, 11, 3), False)],
)
def test_a_log_with_its_newest_first_is_noticed(tmp_path, order, is_noticed):
    tally = Tally()
    read(write(tmp_path / "log", *map(at, order)), tally=tally)
    assert any("newest messages first" in caution for caution in tally.cautions) == is_noticed


def test_a_file_named_like_standard_input_is_a_file_in_a_folder(tmp_path, monkeypatch):
    write(tmp_path / "-", at(1))
    monkeypatch.chdir(tmp_path)
    assert seconds(read(Path())) == [1]
