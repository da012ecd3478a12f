"""How far a lane's replay got. The service may have got further, and published more."""

from streams.fix.framing.header import read_header
from streams.fix.source import Source
from streams.fix.values import ABSENT, MOST_SKEW
from streams.kafka.log.raw import LogItem
from streams.pipeline import Blueprint, Pipeline


class Horizon:
    def __init__(self, blueprint: Blueprint) -> None:
        self._blueprint = blueprint
        self._first_sent: dict[tuple[str, str], int] = {}
        self._fired_until: dict[bytes, int] = {}
        self._held: set[str] = set()

    def follow(self, item: LogItem) -> bool:
        """Whether it is a resend of a message from before the replay began."""
        if item.frame is None:
            return False
        header = read_header(item.frame.data, self._blueprint.data_tags)
        route = self._blueprint.route(header.sender, header.target)
        way = route.sender, route.target
        sent = header.sending_time if header.resend else header.time
        if ABSENT < sent <= item.received + MOST_SKEW:
            self._first_sent.setdefault(way, sent)
        return header.resend and header.time <= self._first_sent.get(way, header.time)

    def stop(self, pipeline: Pipeline) -> None:
        self._fired_until = pipeline.fired_until()
        self._held = set(map(str, pipeline.held()))

    def precedes_deadline(self, link_key: bytes, deadline: int) -> bool:
        return link_key in self._fired_until and deadline >= self._fired_until[link_key]

    def holds(self, source: Source) -> bool:
        """Whether a message of that raw record was still waiting for others at the end."""
        return str(source) in self._held
