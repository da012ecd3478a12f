"""Messages that come twice: resends on a FIX session, and byte-identical repeats."""

from typing import Final

from librt.vecs import append
from mypy_extensions import i64

from streams.fix.framing.header import Header
from streams.lifecycle.meaning.routes import Route
from streams.lifecycle.state.links import End
from streams.lifecycle.state.sessions import Repeats, Session

NO_DIGEST: Final[i64] = -1  # of a message that is read only for its header

_BLOCK_SIZE: Final = 128
_BLOCKS_PER_RETENTION: Final = 8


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
        session = Session(sender, sender.partition.next_serial(), name)
        session.remember()
    link.log_clock.set(session, link.now + link.rules.session_retention)
    session.touch()
    return session


def note_seen(session: Session, header: Header, digest: i64) -> None:
    if header.seq_num > 0 and not header.renumbers:
        session.add(header.seq_num)
    if digest != NO_DIGEST:
        add_digest(session.end, digest)


def add_digest(sender: End, digest: i64) -> None:
    block = _block_with_room(sender)
    block.digests = append(block.digests, digest)
    block.touch()
    sender.repeats.add(digest)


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
    block = Repeats(sender, sender.partition.next_serial())
    block.remember()
    block.join(sender.repeat_blocks)
    sender.set(block, needed_until + retention // _BLOCKS_PER_RETENTION)
    return block


def blocks_for(messages: i64) -> i64:
    """How many blocks hold that many messages, with room for quiet links' half-empty ones."""
    return max(messages // (_BLOCK_SIZE // 4), 2 * _BLOCKS_PER_RETENTION)
