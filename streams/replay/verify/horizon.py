"""How far a lane's replay got. The service may have got further, and published more."""

from typing import Final

from streams.fix.framing.header import read_header
from streams.fix.values import ABSENT, MOST_SKEW
from streams.kafka.log.raw import LogItem
from streams.pipeline import Blueprint

_LONGEST_WAIT: Final = 5  # in graces: a message waits one, and up to three more for a parent


class _LinkClocks:
    def __init__(self, grace: int) -> None:
        self.grace = grace
        self.offsets: dict[str, int] = {}  # each party's clock, less log time
        self.first_sent: dict[str, int] = {}


class Horizon:
    """Follows the parties' clocks as the core does, erring towards too early."""

    def __init__(self, blueprint: Blueprint) -> None:
        self.log_time: int = ABSENT
        self.has_waiting = False  # messages were still waiting for others at the end
        self._blueprint = blueprint
        self._links: dict[bytes, _LinkClocks] = {}

    def follow(self, item: LogItem) -> bool:
        """Whether it is a resend of a message from before the replay began."""
        self.log_time = max(self.log_time, item.log_time)
        if item.frame is None:
            return False
        header = read_header(item.frame.data, self._blueprint.data_tags)
        route = self._blueprint.route(header.sender, header.target)
        link = self._links.get(route.key)
        if link is None:
            link = self._links[route.key] = _LinkClocks(route.profile.rules.grace)
        sent = header.sending_time if header.resend else header.time
        if sent == ABSENT:
            link.offsets[""] = 0  # its deadlines run on log time
        elif sent <= item.received + MOST_SKEW:
            link.first_sent.setdefault(route.sender, sent)
            if not header.resend or route.sender not in link.offsets:
                link.offsets[route.sender] = sent - self.log_time
        return header.resend and header.time <= link.first_sent.get(route.sender, header.time)

    def precedes_deadline(self, link_key: bytes, deadline: int) -> bool:
        link = self._links.get(link_key)
        if link is None:
            return False
        slowest = self.log_time + min(link.offsets.values(), default=0)
        return deadline + link.grace >= slowest

    def may_hold(self, link_key: bytes, log_time: int) -> bool:
        """Whether a message that came at `log_time` may be among those still waiting."""
        link = self._links.get(link_key)
        if link is None or not self.has_waiting:
            return False
        return log_time + _LONGEST_WAIT * link.grace >= self.log_time
