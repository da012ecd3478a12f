"""One replay of the sample, and how far each of its messages joined."""

from collections.abc import Callable, Iterator
from typing import Final

from streams.learning.recurrence import HIT_TYPES
from streams.learning.sample import Message
from streams.logs import drive
from streams.pipeline import Pipeline
from streams.records.codes import EventType, Flag
from streams.records.event import Event
from streams.settings import Settings
from streams.settings.build import build_blueprint

# How far a message joined: to nothing, to a dialog that the log holds or, for a hit, to its quote.
NOTHING: Final = 0
DIALOG: Final = 1
QUOTE: Final = 2

PRICINGS: Final = frozenset((EventType.QUOTED, EventType.UPDATED))

Scores = dict[int, int]  # by the number of a message. More is better, and one left out has 0
Measure = Callable[["Trial"], Scores]


class Trial:
    def __init__(self, messages: list[Message], settings: Settings) -> None:
        self.messages = messages
        self.settings = settings
        self.events: list[Event] = []
        self.outcome_ids: set[str] = set()
        blueprint = build_blueprint(settings)
        self._parties = blueprint.directory.parties
        self._scores: dict[Measure, Scores] = {}
        pipeline = Pipeline(blueprint, records=False, final_outcomes=True, durable=False)
        for output in drive.replay(pipeline, [[one.entry for one in messages]], flush=True):
            self.events += output.events
            self.outcome_ids.update([outcome.outcome_id for outcome in output.outcomes])

    def party(self, comp_id: str) -> str:
        return self._parties.get(comp_id, comp_id)

    def scores(self, measure: Measure) -> Scores:
        if measure not in self._scores:
            self._scores[measure] = measure(self)
        return self._scores[measure]

    def message(self, event: Event) -> Message:
        return self.messages[event.source.position]

    def ends(self, event: Event) -> tuple[str, str]:
        """The CompIDs of the quoter and the requester, in the message behind the event."""
        one, other = self.message(event).link
        return (one, other) if self.party(one) == event.quoter else (other, one)

    def of_type(self, kind: EventType) -> Iterator[Event]:
        return (event for event in self.events if event.type is kind)


def joined(trial: Trial) -> Scores:
    """Flags alone would not tell: only the first message that names an unknown id is flagged."""
    requests: set[tuple[bytes, str | None]] = set()
    quotes: set[tuple[bytes, str | None]] = set()
    scores: Scores = {}
    for event in trial.events:
        if event.msg_type is None:
            continue
        kind, flags, number = event.type, event.flags, event.source.position
        if kind is EventType.REQUESTED:
            requests.add((event.key, event.quote_req_id))
        quote = (event.key, event.quote_id or event.quote_entry_id)
        if kind in PRICINGS:
            quotes.add(quote)
        elif quote in quotes and quote[1] and Flag.NO_QUOTE not in flags:
            is_exact = event.msg_type in HIT_TYPES and Flag.AMBIGUOUS not in flags
            if kind is not EventType.REPLACED:  # which says nothing of the message's own quote
                scores[number] = QUOTE if is_exact else DIALOG
            continue
        if (event.key, event.quote_req_id) in requests and Flag.NO_REQUEST not in flags:
            scores.setdefault(number, DIALOG)
    return scores
