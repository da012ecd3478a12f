"""Where a replay's records go, and in which format."""

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager, nullcontext
from datetime import UTC, tzinfo
from enum import StrEnum
from pathlib import Path
from typing import Any, BinaryIO

import typer

from streams.cli.jobs.workbooks import check_can_write_xlsx
from streams.errors import UserError
from streams.pipeline import Output
from streams.replay.atomic import replacing
from streams.replay.kinds import RecordKind, Writer
from streams.replay.text_files import CsvWriter, JsonLinesWriter


class FileFormat(StrEnum):
    TABLE = "table"
    JSONL = "jsonl"
    CSV = "csv"
    AVRO = "avro"
    PARQUET = "parquet"
    XLSX = "xlsx"


_BY_SUFFIX = {
    **{f".{style}": style for style in FileFormat if style is not FileFormat.TABLE},
    ".ndjson": FileFormat.JSONL,
    ".txt": FileFormat.TABLE,
}


def choose_format(asked: FileFormat | None, path: Path | None) -> FileFormat:
    """Raises typer.BadParameter."""
    if path is None:
        if asked in (FileFormat.AVRO, FileFormat.PARQUET, FileFormat.XLSX) and sys.stdout.isatty():
            raise typer.BadParameter(f"{asked} is not for a terminal: add --output FILE")
        return asked or FileFormat.TABLE
    style = asked or _BY_SUFFIX.get(path.suffix.lower())
    if style is None:
        raise typer.BadParameter(f"add --format, or end --output in one of {' '.join(_BY_SUFFIX)}")
    return style


@contextmanager
def open_output(
    path: Path | None, style: FileFormat, kind: RecordKind, zone: tzinfo = UTC
) -> Iterator[Callable[[Output], None]]:
    """A file appears when the block ends without an error. No `path` is standard output."""
    with (
        nullcontext(sys.stdout.buffer) if path is None else replacing(path) as file,
        closing(_writer(file, style, kind, zone)) as writer,
    ):

        def write(output: Output) -> None:
            if items := kind.pick(output):
                writer.write(items)
                file.flush()  # whoever reads may be following a live log

        yield write


def _writer(file: BinaryIO, style: FileFormat, kind: RecordKind, zone: tzinfo) -> Writer:
    """Each format's library is loaded only if it is asked for."""
    match style:
        case FileFormat.TABLE:
            return _TableWriter(file, kind, zone)
        case FileFormat.JSONL:
            return JsonLinesWriter(file, kind)
        case FileFormat.CSV:
            return CsvWriter(file, kind)
        case FileFormat.AVRO:
            from streams.replay.avro_file import AvroWriter

            return AvroWriter(file, kind)
        case FileFormat.PARQUET:
            try:
                from streams.replay.parquet_file import ParquetWriter
            except ImportError as error:
                raise UserError(
                    f"Parquet needs pyarrow, which cannot be loaded: {error}. Install "
                    "quote-streams with its `parquet` extra, or choose another --format."
                ) from None
            return ParquetWriter(file, kind)
        case FileFormat.XLSX:
            check_can_write_xlsx()
            from streams.replay.xlsx_file import XlsxWriter

            return XlsxWriter(file, kind, zone)


class _TableWriter:
    def __init__(self, file: BinaryIO, kind: RecordKind, zone: tzinfo) -> None:
        from streams.cli.display.event_table import EventTable
        from streams.cli.display.open_table import OpenTable
        from streams.cli.display.outcome_table import OutcomeTable
        from streams.cli.display.trade_table import TradeTable

        table = {
            "event": EventTable,
            "outcome": OutcomeTable,
            "trade": TradeTable,
            "open item": OpenTable,
        }[kind.noun]
        is_stdout = file is sys.stdout.buffer
        self._table = table.for_stdout(zone) if is_stdout else table(zone=zone)
        self._encoding = sys.stdout.encoding if is_stdout else "utf-8"
        self._file = file
        self._as_dict = kind.as_dict

    def write(self, items: Sequence[Any]) -> None:
        text = self._table.render([*map(self._as_dict, items)])
        self._file.write(text.encode(self._encoding, "backslashreplace"))

    def close(self) -> None:
        """Nothing is held back."""
