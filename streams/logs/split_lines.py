"""Joins the long lines that a container runtime logs in pieces."""

import re
from collections.abc import Iterator
from itertools import chain

# Docker marks a line's last piece with its line end; containerd and CRI-O, with F rather than P.
_DOCKER = re.compile(
    rb'\{"log": ?"(?P<text>(?:[^"\\\n]++|\\.)*+)", ?"stream": ?"(?P<stream>std(?:out|err))"'
)
_CRI = re.compile(
    rb"\d{4}-\d\d-\d\dT\S{8,30} (?P<stream>std(?:out|err)) (?P<part>[PF]) (?P<text>[^\n]*)"
)
_SIGN = re.compile(rb'\{"log": ?"|[Z\d] std(?:out|err) [PF] ')
_ENDED = re.compile(rb"(?:(?<!\\)(?:\\\\)*\\n|(?:\D|01)10=\d{3}(?:\\u0001|\W{1,3}|\^A)?)\Z")


def rejoined(chunks: Iterator[bytes], most_held: int) -> Iterator[bytes]:
    """Each later piece leaves an empty line, so that every line keeps its number."""
    head = next(filter(None, chunks), b"")
    if not _SIGN.search(head):
        yield head
        yield from chunks
        return
    joiner = _Joiner(most_held)
    unfinished = bytearray()
    for chunk in chain([head], chunks):
        whole, line_end, rest = chunk.rpartition(b"\n")
        if line_end:
            yield b"".join(map(joiner.add, (bytes(unfinished) + whole).split(b"\n")))
            unfinished.clear()
        unfinished += rest
        if len(unfinished) > most_held:
            yield joiner.release() + unfinished
            unfinished.clear()
    yield joiner.add(bytes(unfinished)) + joiner.release()


class _Joiner:
    """Standard output and standard error share the file, so their pieces may alternate."""

    def __init__(self, most_held: int) -> None:
        self._most_held = most_held
        self._held: list[bytes | bytearray] = []
        self._size = 0
        self._open: dict[bytes, bytearray] = {}  # by stream: a held line, up to its text's end

    def add(self, line: bytes) -> bytes:
        """The lines that are now complete."""
        piece = _DOCKER.match(line) or _CRI.match(line.removesuffix(b"\r"))
        if piece is None:
            self._held += [line, b"\n"]
        else:
            self._add_piece(piece, line)
        self._size += len(line) + 1
        return b"" if self._open and self._size <= self._most_held else self.release()

    def release(self) -> bytes:
        text = b"".join(self._held)
        self._held, self._size, self._open = [], 0, {}
        return text

    def _add_piece(self, piece: re.Match[bytes], line: bytes) -> None:
        stream, text, end = piece["stream"], piece["text"], piece.end("text")
        if stream in self._open:
            self._open[stream] += text
            self._held.append(b"\n")
        else:
            self._open[stream] = bytearray(line[:end])
            self._held += [self._open[stream], line[end:], b"\n"]
        is_last = piece["part"] == b"F" if piece.re is _CRI else _ENDED.search(text[-32:])
        if is_last:
            del self._open[stream]
