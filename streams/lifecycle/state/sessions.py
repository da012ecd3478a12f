"""What is remembered of a FIX session's messages, so that one that comes twice is known."""

from typing import Final

from librt.vecs import vec
from mypy_extensions import i64

from streams.fix.framing.header import Header
from streams.lifecycle.containers.digests import text_digest
from streams.lifecycle.state.links import End, Item, Rank

_MOST_RUNS: Final = 256


class Session(Item):
    """The sequence numbers seen in one direction of a FIX session since they were last reset."""

    def __init__(self, end: End, serial: i64, name: str) -> None:
        super().__init__(end, serial, Rank.UPKEEP)
        self.name = name
        self.runs: list[int] = []  # first and last of each unbroken run, ascending
        self.last_turn: i64 = 0  # of its latest queued message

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


def order_digest(cl_ord_id: str) -> i64:
    """Among a party's digests, this marks an ordinary order: one that takes no quote."""
    return text_digest(cl_ord_id)
