"""JSON Lines, and CSV that is safe to open in a spreadsheet."""

import csv
import io
import json
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, BinaryIO, Final

from streams.avro.schema import Schema
from streams.replay.kinds import RecordKind

# Where a spreadsheet may see a formula begin: at the start of a cell, and after a character that
# it might take for the end of one, as it does a semicolon in much of Europe.
_SIGN: Final = r"[=+\-@\uff1d\uff0b\uff0d\uff20]"
_FORMULA: Final = re.compile(rf'^(?=[\s"]*{_SIGN})|(?<=[;\t\r\n])(?=[ "]*{_SIGN})')
_CONTROL: Final = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f]")
_LINES: Final = 50  # written at once: they stay in the CPU's cache, and need no fresh memory


class JsonLinesWriter:
    def __init__(self, file: BinaryIO, kind: RecordKind) -> None:
        self._file = file
        self._as_json = kind.as_json

    def write(self, items: Sequence[Any]) -> None:
        for start in range(0, len(items), _LINES):
            lines = map(self._as_json, items[start : start + _LINES])
            self._file.write("\n".join([*lines, ""]).encode())

    def close(self) -> None:
        """Nothing is held back."""


class CsvWriter:
    """Values are spelled as in JSON. A nested record's fields become columns of their own."""

    def __init__(self, file: BinaryIO, kind: RecordKind) -> None:
        self._file = file
        self._as_json = kind.as_json
        self._columns = list(_columns(kind.schema))
        self._put([["_".join(path) for path, _ in self._columns]])

    def write(self, items: Sequence[Any]) -> None:
        records = (json.loads(self._as_json(item)) for item in items)
        self._put([_cell(record, *column) for column in self._columns] for record in records)

    def close(self) -> None:
        """Nothing is held back."""

    def _put(self, rows: Iterable[Iterable[object]]) -> None:
        text = io.StringIO()
        csv.writer(text).writerows(rows)
        self._file.write(text.getvalue().encode(errors="backslashreplace"))


def as_text(cell: str) -> str:
    """An apostrophe disarms a formula. Control characters are spelled out, for terminals."""
    cell = _CONTROL.sub(lambda control: f"\\x{ord(control[0]):02x}", cell)
    return _FORMULA.sub("'", cell)


def _columns(schema: Schema) -> Iterator[tuple[tuple[str, ...], bool]]:
    """The path to each column's value, and whether it is text, which a message may have chosen."""
    for field in schema["fields"]:
        kind = field["type"][-1] if isinstance(field["type"], list) else field["type"]
        if isinstance(kind, dict) and kind["type"] == "record":
            yield from (((field["name"], *path), is_text) for path, is_text in _columns(kind))
        else:
            yield (field["name"],), kind == "string"


def _cell(value: Any, path: tuple[str, ...], is_text: bool) -> object:
    for name in path:
        value = value[name]
    if isinstance(value, list):
        are_words = all(isinstance(item, str) for item in value)
        return as_text(" ".join(value) if are_words else json.dumps(value, separators=(",", ":")))
    return as_text(value) if is_text and value else value
