"""The FIX session layer: headers, sequence numbers, logons and heartbeats."""

import time
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from streams.fix.framing.wire import with_envelope

MILLISECOND = 1_000
SECOND = 1_000_000
HEARTBEAT_SECONDS = 30


class Draft(NamedTuple):
    """A message before its session has numbered it. In `body`, `|` ends each field."""

    time: int
    sender: str
    target: str
    msg_type: str
    body: str


class Sent(NamedTuple):
    time: int  # microseconds since the epoch; also its SendingTime
    sender: str
    target: str
    data: bytes


def stamp(moment: int) -> str:
    return f"{_whole_second(moment // SECOND)}.{moment % SECOND // MILLISECOND:03d}"


@lru_cache(maxsize=256)
def _whole_second(second: int) -> str:
    return time.strftime("%Y%m%d-%H:%M:%S", time.gmtime(second))


class Sessions:
    def __init__(self) -> None:
        self._latest: dict[tuple[str, str], tuple[int, int]] = {}  # MsgSeqNum and time

    def send(self, draft: Draft) -> Iterator[Sent]:
        """The message, after an exchange of Logons if it is the first of its session."""
        if (draft.sender, draft.target) not in self._latest:
            logon = f"98=0|108={HEARTBEAT_SECONDS}|141=Y|"
            yield self._number(Draft(draft.time, draft.sender, draft.target, "A", logon))
            yield self._number(Draft(draft.time, draft.target, draft.sender, "A", logon))
        yield self._number(draft)

    def heartbeats(self, now: int) -> list[Sent]:
        since = now - HEARTBEAT_SECONDS * SECOND
        silent = [route for route, (_, sent_at) in self._latest.items() if sent_at <= since]
        return [self._number(Draft(now, sender, target, "0", "")) for sender, target in silent]

    def _number(self, draft: Draft) -> Sent:
        moment, sender, target, msg_type, body = draft
        seq_num = self._latest.get((sender, target), (0, 0))[0] + 1
        self._latest[sender, target] = seq_num, moment
        fields = f"35={msg_type}|49={sender}|56={target}|34={seq_num}|52={stamp(moment)}|{body}"
        data = with_envelope(b"FIX.4.4", fields.encode().replace(b"|", b"\x01"))
        return Sent(moment, sender, target, data)
