import gzip
import io
import random
import tarfile
import tracemalloc
import zipfile
from pathlib import Path

import pytest

from streams.errors import UserError
from streams.logs import Tally, unpacking
from streams.logs.compression import zstd
from tests.logs.test_logs import at, read, seconds, write


def zipped(files: dict[str, bytes]) -> bytes:
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return packed.getvalue()


def tarred(files: dict[str, bytes], form: int = tarfile.PAX_FORMAT) -> bytes:
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w", format=form) as archive:
        for name, content in files.items():
            member = tarfile.TarInfo(name)
            member.size = len(content)
            archive.addfile(member, io.BytesIO(content))
    return packed.getvalue()


PACKERS = {
    "zip": zipped,
    "tar": tarred,
    "GNU tar.gz": lambda files: gzip.compress(tarred(files, tarfile.GNU_FORMAT)),
    "tar.zst": lambda files: zstd.compress(tarred(files)),
}
FILES = {
    "./logs/out.log": at(2) + b"\n" + at(4),
    "logs/in.log.gz": gzip.compress(at(1) + b"\n" + at(3)),
    "more.zip": zipped({"late.log": at(5)}),
    "notes.txt": b"No messages",
    "book.xlsx": zipped({"[Content_Types].xml": at(9)}),
    "logs/.hidden": at(9),
    "__MACOSX/logs/out.log": at(9),
}


@pytest.mark.parametrize("form", PACKERS)
def test_an_archive_is_read_as_a_folder_is(tmp_path, form):
    archive, tally = write(tmp_path / "day", PACKERS[form](FILES)), Tally()
    entries = read(archive, tally=tally)
    assert seconds(entries) == [1, 2, 3, 4, 5]
    places = [str(entry.source).removeprefix(f"{archive}/") for entry in entries[2:]]
    assert places == ["logs/in.log.gz:2", "logs/out.log:2", "more.zip/late.log:1"]
    assert tally.skipped_files == [f"{archive}/notes.txt"]
    assert [f"{archive}/book.xlsx is a workbook" in caution for caution in tally.cautions] == [True]
    assert tally.read_bytes == pytest.approx(tally.total_bytes, abs=5)
    write(tmp_path / "beside.log", at(0), at(6))
    assert seconds(read(tmp_path)) == [0, 1, 2, 3, 4, 5, 6]


@pytest.mark.parametrize("form", PACKERS)
def test_an_archive_on_standard_input(monkeypatch, form):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(PACKERS[form](FILES))))
    assert seconds(read(Path("-"))) == [1, 2, 3, 4, 5]


@pytest.mark.parametrize("form", PACKERS)
def test_a_damaged_archive_never_passes_for_a_shorter_one(tmp_path, form):
    whole = PACKERS[form]({"a": at(1), "b": at(2)})
    for size in range(300 if form == "tar" else 10, min(len(whole), 2400), 32):
        with pytest.raises(UserError, match="damaged"):
            read(write(tmp_path / "cut", whole[:size]))


@pytest.mark.parametrize("form", ["zip", "tar.zst"])
def test_what_an_archive_unpacks_to_is_not_held_in_memory(tmp_path, form):
    archive = write(tmp_path / "big", PACKERS[form]({"a": b" " * (24 << 20) + at(1)}))
    tracemalloc.start()
    try:
        assert seconds(read(archive)) == [1]
        assert tracemalloc.get_traced_memory()[1] < 3 << 20
    finally:
        tracemalloc.stop()


def test_the_limits_on_an_archive(tmp_path, monkeypatch):
    def refused(content: bytes, cause: str) -> None:
        with pytest.raises(UserError, match=cause):
            read(write(tmp_path / "archive", content))

    nested = at(1)
    for _ in range(unpacking.DEEPEST + 1):
        nested = zipped({"inner": nested})
    refused(nested, "nested more than 3 deep")
    refused(tarred({"x" * (2 << 20): at(1)}), "header is too long")
    monkeypatch.setattr(unpacking, "_ROOM", 0)
    noise = random.Random(1).randbytes(1 << 16)
    refused(zstd.compress(tarred({"a": noise * 200})), "100 times its size")
    monkeypatch.setattr(unpacking, "MOST_MEMBERS", 2)
    refused(zipped(FILES), "more than 2 files")


def test_a_zip_archive_with_a_password(tmp_path):
    archive = bytearray(zipped({"a": at(1)}))
    archive[archive.index(b"PK\x01\x02") + 8] |= 1
    with pytest.raises(UserError, match="needs a password"):
        read(write(tmp_path / "locked", archive))
