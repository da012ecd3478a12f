"""What was wrong with the input, and so how far the figures can be trusted."""

from collections import Counter

from streams.fix.values import ABSENT
from streams.pipeline import Output
from streams.records.codes import EventType, Flag
from streams.records.event import Event

_MOST_EXAMPLES = 5


class Quality:
    def __init__(self) -> None:
        self.messages = 0
        self.duplicates = 0
        self.unmatched = 0
        self.evictions = 0
        self.busts = 0
        self.disputes = 0
        self.negative_times = 0
        self.flags: Counter[Flag] = Counter()
        self.warnings: Counter[str] = Counter()
        self.dead_letters: Counter[str] = Counter()
        self.examples: list[tuple[str, str]] = []  # the first dead letters: where, and why
        self.advice = ""  # on signs that messages did not join: for the driver to set

    def add(self, output: Output) -> None:
        self.messages += sum(output.messages.values())
        self.duplicates += output.duplicates
        self.unmatched += output.unmatched
        self.evictions += sum(output.evictions.values())
        self.warnings.update(output.warnings)
        self.dead_letters.update(letter.reason for letter in output.dead_letters)
        for letter in output.dead_letters[: _MOST_EXAMPLES - len(self.examples)]:
            self.examples.append((str(letter.source), letter.detail))

    def add_event(self, event: Event) -> None:
        for flag in event.flags:
            self.flags[flag] += 1
        self.busts += event.type is EventType.TRADE_BUSTED
        self.disputes += event.type is EventType.TRADE_DISPUTED
        self.negative_times += (
            ABSENT < event.response_time_us < 0 or ABSENT < event.hold_time_us < 0
        )

    def checks(self) -> list[tuple[str, int, str]]:
        """Each fault's name, its count and what it means."""
        flags = self.flags
        return [
            ("Unmatched", self.unmatched, "Messages that name a request or quote not in the input"),
            ("Ambiguous", flags[Flag.AMBIGUOUS], "Events whose id fitted more than one thing"),
            ("Disputed", self.disputes, "Fills that the other party did not accept"),
            ("Late", flags[Flag.LATE], "Hits sent in time that arrived after the quote's expiry"),
            ("Stale", flags[Flag.STALE], "Hits on a quote that had closed or been repriced"),
            ("Dead letters", self.dead_letters.total(), "Input that could not be read as FIX"),
            ("Duplicates", self.duplicates, "Resends and repeats, each counted only once"),
            ("Warnings", self.warnings.total(), "Faults in messages that were used all the same"),
            ("Clock skew", flags[Flag.CLOCK_SKEW], "Events whose message is stamped in the future"),
            ("Negative times", self.negative_times, "Answers stamped before their question"),
            ("Over a limit", self.evictions, "State that was given up early to bound memory"),
        ]
