"""Messages that come twice: resends on a FIX session, and byte-identical repeats."""

from typing import Final

from librt.vecs import append, vec
from mypy_extensions import i64

from streams.fix.framing.header import Header
from streams.lifecycle.meaning.routes import Route
from streams.lifecycle.state.links import End, Item, Rank

NO_DIGEST: Final[i64] = -1  # of a message that is read only for its header

_MOST_RUNS: Final = 256
_BLOCK_SIZE: Final = 128
_BLOCKS_PER_RETENTION: Final = 8


class Session(Item):
    """The sequence numbers seen in one direction of a FIX session since they were last reset."""

    def __init__(self, end: End, serial: i64, name: str) -> None:
        super().__init__(end, serial, Rank.UPKEEP)
        self.name = name
        self.runs: list[int] = []  # first and last of each unbroken run, ascending

    def remember(self) -> None:
        super().remember()
        self.end.link.sessions[self.name] = self

    def forget(self) -> None:
        super().forget()
        del self.end.link.sessions[self.name]

    def has_seen(self, seq_num: int) -> bool:
        at = self._run_from(seq_num)
        return at >= 0 and seq_num <= self.runs[at + 1]

    def is_reset_by(self, header: Header) -> bool:
        """A new message can reuse a number, or go below them all, only after a reset."""
        if header.resets or header.renumbers:
            return True
        if header.resend or not self.runs:
            return False
        seq_num = header.seq_num
        return 0 < seq_num < self.runs[0] or self.has_seen(seq_num)

    def add(self, seq_num: int) -> None:
        runs = self.runs
        at = self._run_from(seq_num)
        if at >= 0 and seq_num <= runs[at + 1] + 1:
            runs[at + 1] = max(runs[at + 1], seq_num)
        else:
            at += 2
            runs[at:at] = [seq_num, seq_num]
        if at + 2 < len(runs) and runs[at + 2] == runs[at + 1] + 1:
            del runs[at + 1 : at + 3]
        if len(runs) > 2 * _MOST_RUNS:
            del runs[:2]  # a resend from so far back is then processed again rather than lost

    def _run_from(self, seq_num: int) -> int:
        """Where the last run that starts at or before `seq_num` is, or -2."""
        at = len(self.runs) - 2
        while at >= 0 and self.runs[at] > seq_num:
            at -= 2
        return at


class Repeats(Item):
    """Digests of a party's recent messages. A block is one changelog record, not one apiece."""

    def __init__(self, end: End, serial: i64) -> None:
        super().__init__(end, serial, Rank.UPKEEP)
        self.digests = vec[i64]()

    def remember(self) -> None:
        super().remember()
        for digest in self.digests:
            self.end.repeats.add(digest)

    def forget(self) -> None:
        super().forget()
        for digest in self.digests:
            self.end.repeats.discard(digest)


def is_duplicate(sender: End, session_name: str, header: Header, digest: i64) -> bool:
    is_read = digest != NO_DIGEST
    if is_read and sender.repeats.has(digest):
        return True
    if header.resets or header.renumbers or (is_read and not header.resend):
        return False
    session = sender.link.sessions.get(session_name)
    if session is None or not session.has_seen(header.seq_num):
        return False
    return header.resend or _is_old(sender, header)


def _is_old(sender: End, header: Header) -> bool:
    """A repeated heartbeat must neither set the clock back nor pass for a sequence reset."""
    return header.time <= sender.last_time


def open_session(sender: End, route: Route, header: Header) -> Session:
    link, name = sender.link, route.session
    if header.resets and route.opposite_session in link.sessions:
        link.sessions[route.opposite_session].forget()
    session = link.sessions.get(name)
    if session is None or session.is_reset_by(header):
        if session is not None:
            session.forget()
        session = Session(sender, sender.ledger.next_serial(), name)
        session.remember()
    link.log_clock.set(session, link.now + link.rules.session_retention)
    session.touch()
    return session


def note_seen(session: Session, header: Header, digest: i64) -> None:
    if header.seq_num > 0 and not header.renumbers:
        session.add(header.seq_num)
    if digest != NO_DIGEST:
        block = _block_with_room(session.end)
        block.digests = append(block.digests, digest)
        block.touch()
        session.end.repeats.add(digest)


def _block_with_room(sender: End) -> Repeats:
    retention = sender.link.rules.repeat_retention
    needed_until = sender.time() + retention
    block = sender.repeat_blocks.newest
    if (
        isinstance(block, Repeats)
        and len(block.digests) < _BLOCK_SIZE
        and block.due >= needed_until
    ):
        return block
    block = Repeats(sender, sender.ledger.next_serial())
    block.remember()
    block.join(sender.repeat_blocks)
    sender.set(block, needed_until + retention // _BLOCKS_PER_RETENTION)
    return block


def blocks_for(messages: i64) -> i64:
    """How many blocks hold that many messages, with room for quiet links' half-empty ones."""
    return max(messages // (_BLOCK_SIZE // 4), 2 * _BLOCKS_PER_RETENTION)
