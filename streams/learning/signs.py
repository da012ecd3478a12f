"""Signs that a replay's messages did not join as they should, at little cost to the replay."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Final

from streams.learning.clues import FROM_QUOTER, FROM_REQUESTER
from streams.learning.sides import judged
from streams.learning.timeouts import cut_short
from streams.pipeline import Output
from streams.records.event import Event

_MOST_EVENTS: Final = 5_000  # the first so many are looked at closely
_FEWEST: Final = 3
_USUAL_SHARE: Final = 0.75  # of orders that are hits. The rest may be resends, or ordinary flow


class Signs:
    def __init__(self) -> None:
        self._messages: Counter[str] = Counter()
        self._unjoined = 0
        self._events: list[Event] = []
        self._orders = 0  # that had come when the last of those events did

    def watch(self, outputs: Iterable[Output]) -> Iterator[Output]:
        for output in outputs:
            self._add(output)
            yield output

    def _add(self, output: Output) -> None:
        self._messages.update(output.messages)
        self._unjoined += sum(output.unjoined.values())
        if len(self._events) < _MOST_EVENTS:
            self._events += output.events
            self._orders += output.messages.get("D", 0) + output.messages.get("AB", 0)

    def advice(self) -> str:
        """Some sentences, or nothing if all looks well."""
        signs = list(self._signs())
        if not signs:
            return ""
        return (
            f"{' '.join(signs)} Run `quote-streams doctor` on the same input to see why, and"
            " whether a setting would help."
        )

    def _signs(self) -> Iterator[str]:
        types, events = self._messages.keys(), self._events
        if (
            self._unjoined
            and types.isdisjoint(FROM_REQUESTER)
            and not types.isdisjoint(FROM_QUOTER)
        ):
            yield "No request or order is in the input, which may be a log of one direction."
        elif self._messages["R"] >= _FEWEST and types.isdisjoint({*FROM_QUOTER, "AI", "b", "CW"}):
            yield "No dealer's answer is in the input, which may be a log of one direction."
        elif self._unjoined:
            yield "Some messages did not join a request, a quote or an order."
        elif not types.isdisjoint(("S", "i", "W", "X")):
            hits = [one for one in events if one.msg_type in ("D", "AB")]
            if len(hits) < self._orders * _USUAL_SHARE:
                yield "Some orders name no quote."
        reports = [event for event in events if event.msg_type in ("AI", "CW", "AG", "AJ")]
        if not self._unjoined and any(
            not (e.quote_req_id or e.quote_id or e.ioi_id) for e in reports
        ):
            yield "Some reports name no request or quote."
        sides = Counter((event.key, agrees) for event, agrees in judged(events))
        if any(
            not agrees and n >= max(_FEWEST, sides[key, True]) for (key, agrees), n in sides.items()
        ):
            yield "Some sides contradict their prices."
        if any(cut.setting.endswith("timeout") for cut in cut_short(events)):
            yield "Some dialogs went on after they had timed out."
