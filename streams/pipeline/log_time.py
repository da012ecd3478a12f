"""Log time, from stamps that may be wrong: SendingTime in a file, the record's timestamp on Kafka.

Log time is what runs a silent link's clocks, so it must never run ahead of any session. A stamp is
therefore only an opinion. It is checked against the messages that follow it, and log time stops at
the earliest of those. The session that was ahead is then known to be, and by how much.
"""

from typing import Final

from mypy_extensions import i64, mypyc_attr

from streams.fix.values import ABSENT, MOST_SKEW

JITTER: Final[i64] = 250_000  # stamps that are out of order by less contradict nothing
LEAP: Final[i64] = 4 * JITTER  # a step from one stamp to the next that needs a second opinion
NO_CEILING: Final[i64] = 1 << 62
NEIGHBOURS: Final = 8

_MOST_SENDERS: Final = 50_000
_ENOUGH_LATER: Final = 3  # messages well past a stamp, after which none will contradict it
_LONGEST_CHAIN: Final = 3  # of senders, each ahead of the next


@mypyc_attr(acyclic=True)
class Sender:
    """One direction of a FIX session."""

    def __init__(self, name: str, target: str) -> None:
        self.name: Final = name
        self.target: Final = target
        self.offset: i64 = 0  # how far its stamps are ahead of log time
        self.is_known = False
        self.was_far_behind = False
        self.strays: i64 = 0  # its stamps that were missing or not believed
        self.stray_by: i64 = 0  # how far ahead the last of those was, where that is known
        self.chain: i64 = 0  # it was found ahead of one that was found ahead of one..., so many
        self.chained_at: i64 = 0
        # Kafka's merge alone uses these.
        self.seq_num: i64 = 0
        self.futile_searches: i64 = 0  # in a row, for a MsgSeqNum that it had skipped
        self.transit: i64 = 0  # its last believable timestamp, less that record's SendingTime
        self.lead: i64 = 0  # how far its producer's clock is ahead of the wall
        self.new_lead: i64 = ABSENT  # another, which has been seen since `new_lead_since`
        self.new_lead_since: i64 = 0

    def answers(self, other: "Sender") -> bool:
        return self is not other and self.name == other.target and self.target == other.name


NOBODY: Final = Sender("", "")


@mypyc_attr(acyclic=True)
class Stamped:
    def __init__(self, stamp: i64) -> None:
        self.sender = NOBODY  # until its header has been read
        self.stamp = stamp  # ABSENT if it has none


class Upcoming:
    """What has been read but has not had its turn, in one or more runs that are each in order."""

    def runs(self) -> i64:
        return 1

    def look(self, run: i64, ahead: i64) -> Stamped | None:
        return None


def agreed(stamp: i64, upcoming: Upcoming, run: i64, first: i64) -> i64:
    """The stamp, unless most of its neighbours from `first` on are well before it: then theirs."""
    stamps: list[int] = []
    for ahead in range(first, first + NEIGHBOURS):
        neighbour = upcoming.look(run, ahead)
        if neighbour is not None and neighbour.stamp != ABSENT:
            stamps.append(neighbour.stamp)
    middle: i64 = sorted(stamps)[len(stamps) // 2] if len(stamps) > 1 else stamp
    return middle if middle < stamp - LEAP else stamp


class LogTime:
    def __init__(self, log_time: i64 = ABSENT) -> None:
        self.log_time = log_time  # ABSENT until the first stamp
        self.senders: Final[dict[str, dict[str, Sender]]] = {}
        self._count: i64 = 0
        self._checked_until: i64 = ABSENT  # nothing upcoming is earlier
        self._earliest: i64 = ABSENT  # at the last check: the time of the earliest upcoming message
        self._earliest_own: i64 = ABSENT  # likewise, of those from the same sender
        self._objector = NOBODY  # whose the earliest was

    def sender(self, name: str, target: str) -> Sender:
        known = self.senders.get(name)
        sender = None if known is None else known.get(target)
        if sender is None:
            self._count += 1
            if self._count % _MOST_SENDERS == 0:
                self.senders.clear()
            sender = self.senders.setdefault(name, {})[target] = Sender(name, target)
        return sender

    def known_senders(self) -> list[Sender]:
        return [one for known in self.senders.values() for one in known.values() if one.is_known]

    def off_senders(self) -> list[Sender]:
        return [sender for sender in self.known_senders() if sender.lead or sender.offset]

    def advance(self, message: Stamped, upcoming: Upcoming, ceiling: i64) -> bool:
        """Moves on to the message, but not past `ceiling`. False if its stamp is a stray."""
        sender, stamp = message.sender, message.stamp
        if stamp == ABSENT:
            return True
        if self.log_time == ABSENT:
            self.start(stamp, upcoming, ceiling)
        time = self._time_of(message)
        sender.offset = stamp - time
        is_far_behind = time < self.log_time - MOST_SKEW
        was_known = sender.is_known
        is_new_clock = not was_known or (is_far_behind and sender.was_far_behind)
        sender.is_known, sender.was_far_behind = True, is_far_behind
        if time < self.log_time - JITTER and is_new_clock:
            sender.offset = stamp - self.log_time
        if time <= self.log_time:
            return True
        if time > self._checked_until:
            self._check(sender, time, upcoming, was_known)
            if time > self._earliest_own + JITTER:
                if time > self._earliest_own + LEAP:
                    sender.strays += 1
                    sender.stray_by = time - self._earliest_own
                self._checked_until = ABSENT
                return False
            if time > self._earliest + JITTER and self._is_to_blame(sender, time):
                ceiling = min(ceiling, self._earliest)
        self.log_time = max(self.log_time, min(time, ceiling))
        if time > ceiling + JITTER:
            sender.offset = stamp - self.log_time
        return True

    def start(self, stamp: i64, upcoming: Upcoming, ceiling: i64) -> None:
        theirs = agreed(stamp, upcoming, 0, 0)
        self.log_time = min(theirs if theirs < stamp - MOST_SKEW else stamp, ceiling)

    def _time_of(self, message: Stamped) -> i64:
        """Its sender's offset no longer holds if the stamp fits log time only without it."""
        time = message.stamp - message.sender.offset
        off, bare = time - self.log_time, message.stamp - self.log_time
        if -JITTER <= off <= MOST_SKEW:
            return time
        return message.stamp if max(bare, -bare) < min(max(off, -off), MOST_SKEW) else time

    def _check(self, sender: Sender, time: i64, upcoming: Upcoming, was_known: bool) -> None:
        """If the stamp is too far ahead, then by no more than it would move log time.

        So whatever contradicts it comes before the log is that much further on. A known sender
        is not held back by its own counterparty: their link learns which of the two is late.
        """
        horizon = time + min(time - self.log_time, MOST_SKEW) + 2 * JITTER
        self._earliest = self._earliest_own = NO_CEILING
        for run in range(upcoming.runs()):
            ahead: i64 = 0
            later: i64 = 0
            while later < _ENOUGH_LATER and (other := upcoming.look(run, ahead)) is not None:
                ahead += 1
                its_time = ABSENT if other.stamp == ABSENT else self._time_of(other)
                if its_time > horizon:
                    later += 1 if other.sender.is_known else 0
                elif was_known and other.sender.answers(sender) and its_time >= time - MOST_SKEW:
                    continue
                elif its_time >= self.log_time - JITTER and other.sender.is_known:  # else too late
                    if its_time < self._earliest:
                        self._earliest, self._objector = its_time, other.sender
                    if other.sender is sender:
                        self._earliest_own = min(self._earliest_own, its_time)
        self._checked_until = min(self._earliest, time + JITTER) + JITTER

    def _is_to_blame(self, sender: Sender, time: i64) -> bool:
        """Clocks cannot all be ahead of one another. A chain that keeps growing means that messages
        are late instead, and to hold back for each of those would bring log time to a crawl."""
        objector = self._objector
        is_recent = self.log_time <= objector.chained_at + MOST_SKEW
        sender.chain, sender.chained_at = 1 + (objector.chain if is_recent else 0), self.log_time
        return sender.chain <= _LONGEST_CHAIN or time > self._earliest + MOST_SKEW
