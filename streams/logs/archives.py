"""The files inside zip and tar archives. Their names are only labels: none becomes a path."""

import tarfile
import zipfile
from collections.abc import Iterator
from typing import IO, Any, Self

from streams.errors import UserError
from streams.logs.compression import DAMAGE, Stream
from streams.logs.files import CHUNK_BYTES, OtherForm

Member = tuple[str, Iterator[bytes]]  # its name, and its bytes until the next is asked for

_IN_A_WORKBOOK = {"[Content_Types].xml", "mimetype"}
_ENCRYPTED = 1
_LONGEST_TAR_HEADER = 1 << 20


def zip_members(file: IO[bytes], label: str) -> Iterator[Member]:
    problem = f"Cannot read {label}: it is a zip archive that"

    def chunks(member: zipfile.ZipInfo) -> Iterator[bytes]:
        if member.flag_bits & _ENCRYPTED:
            raise UserError(f"{problem} needs a password. Unpack it, and name the folder.")
        try:
            with archive.open(member) as content:
                yield from iter(lambda: content.read(CHUNK_BYTES), b"")
        except NotImplementedError:
            raise UserError(
                f"{problem} is packed by a rare method. Unpack it, and name the folder."
            ) from None
        except (*DAMAGE, zipfile.BadZipFile, ValueError) as error:
            raise UserError(f"{problem} is damaged ({error}).") from None

    try:
        archive = zipfile.ZipFile(file)
    except (*DAMAGE, zipfile.BadZipFile, ValueError, NotImplementedError):
        raise UserError(f"{problem} is damaged or cut short.") from None
    with archive:
        if _IN_A_WORKBOOK.intersection(archive.namelist()):
            raise OtherForm(f"{label} is a workbook or a document. Export it as CSV or text.")
        for member in archive.infolist():
            if not member.filename.endswith("/"):
                yield member.filename, chunks(member)


def tar_members(stored: Iterator[bytes], label: str) -> Iterator[Member]:
    problem = f"Cannot read {label}: it is a tar archive that is damaged or cut short"

    def chunks(content: IO[bytes]) -> Iterator[bytes]:
        try:
            yield from iter(lambda: content.read(CHUNK_BYTES), b"")
        except tarfile.TarError as error:
            raise UserError(f"{problem} ({error}).") from None

    stream: Any = Stream(stored)
    try:
        with tarfile.open(fileobj=stream, mode="r|", tarinfo=_Header, errors="replace") as archive:
            for member in archive:
                if member.isfile() and (content := archive.extractfile(member)):
                    yield member.name, chunks(content)
    except (tarfile.TarError, ValueError, RecursionError) as error:
        raise UserError(f"{problem} ({error}).") from None
    for _ in stored:  # a compressor's checksum comes last
        pass


class _Header(tarfile.TarInfo):
    @classmethod
    def fromtarfile(cls, archive: tarfile.TarFile) -> Self:
        """Left alone, tarfile takes a broken header for the end of the archive."""
        try:
            return super().fromtarfile(archive)
        except tarfile.EOFHeaderError:  # type: ignore[attr-defined]
            raise
        except tarfile.HeaderError as error:
            raise tarfile.ReadError(str(error)) from None

    def _proc_member(self, archive: tarfile.TarFile) -> Any:
        """The hook that tarfile gives subclasses. It would read a header of any size whole."""
        if not self.isfile() and self.size > _LONGEST_TAR_HEADER:
            raise tarfile.ReadError("a header is too long")
        return super()._proc_member(archive)  # type: ignore[misc]
