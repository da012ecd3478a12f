"""What a job did, for standard error."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from textwrap import wrap

from streams.cli.display.first_warnings import FirstWarnings
from streams.cli.display.terminal import note, paragraph, width_of_notes
from streams.cli.display.text import counted, safe
from streams.learning.signs import Signs
from streams.logs import Tally
from streams.metrics.timekeeping import Timekeeping, describe_errors, describe_strays
from streams.pipeline import Output

_LABEL_WIDTH = 14
_MOST_LISTED = 10
_MOST_TYPES = 200  # a damaged log can have a new one in every message


@dataclass
class Summary:
    tally: Tally = field(default_factory=Tally)
    signs: Signs = field(default_factory=Signs)  # of all the output, before any filter
    messages: int = 0
    skipped: int = 0
    skipped_types: Counter[str] = field(default_factory=Counter)
    duplicates: int = 0
    unmatched: int = 0
    unjoined_fills: int = 0
    unjoined: Counter[str] = field(default_factory=Counter)
    overruled: int = 0
    evictions: Counter[str] = field(default_factory=Counter)
    timekeeping: Timekeeping = field(default_factory=Timekeeping)
    events: Counter[str] = field(default_factory=Counter)
    warnings: Counter[str] = field(default_factory=Counter)
    first_warnings: FirstWarnings = field(default_factory=FirstWarnings)
    dead_letters: Counter[str] = field(default_factory=Counter)
    first_dead_letters: list[str] = field(default_factory=list)
    live_quotes: int = 0
    open_requests: int = 0

    def add(self, output: Output) -> None:
        self.duplicates += output.duplicates
        self.unmatched += output.unmatched
        self.unjoined_fills += output.unjoined_fills
        for (msg_type, tag), count in output.unjoined.items():
            self.unjoined[f"35={msg_type} " + (f"by tag {tag}" if tag else "with no id")] += count
        self.overruled += len([event for event in output.events if event.overrules])
        self.evictions.update(output.evictions)
        self.timekeeping.add(output)
        self.events.update([event.type for event in output.events])
        self.add_decoding(output)

    def add_decoding(self, output: Output) -> None:
        self.messages += sum(output.messages.values())
        self.skipped += output.skipped
        for msg_type, count in output.skipped_types.items():
            if len(self.skipped_types) < _MOST_TYPES or f"35={msg_type}" in self.skipped_types:
                self.skipped_types[f"35={msg_type}"] += count
        self.warnings.update(output.warnings)
        self.first_warnings.add(output)
        for letter in output.dead_letters:
            self.add_dead_letter(letter.reason, f"{letter.source}: {letter.detail}")

    def add_dead_letter(self, reason: str, description: str) -> None:
        self.dead_letters[reason] += 1
        if len(self.first_dead_letters) < _MOST_LISTED:
            self.first_dead_letters.append(description)

    def show(self, result: str, *, if_open: str = "") -> None:
        """`result` is what the messages gave, and `if_open` is advice on what is still open."""
        dead_letters = counted(self.dead_letters.total(), "dead letter")
        note()
        note(f"{counted(self.messages, 'message')}, {result}, {dead_letters}.")
        for label, items in self._rows(if_open):
            for line in _filled(items, width_of_notes() - _LABEL_WIDTH - 2):
                note(f"  {label:<{_LABEL_WIDTH}}{line}")
                label = ""
        for description in self.first_dead_letters:
            note(f"    {description}")
        if unlisted := self.dead_letters.total() - len(self.first_dead_letters):
            note(f"    and {unlisted:,} more")
        cautions = self.tally.cautions
        more = _some((len(cautions[_MOST_LISTED:]), "more file", " likewise."))
        for caution in [*cautions[:_MOST_LISTED], *more, self.signs.advice()]:
            paragraph(caution)

    def _rows(self, if_open: str) -> Iterator[tuple[str, list[str]]]:
        yield "Events", _by_count(self.events)
        still_open = _some((self.live_quotes, "quote", ""), (self.open_requests, "request", ""))
        if still_open and if_open:
            still_open[-1] += f" ({if_open})"
        yield "Still open", still_open
        yield (
            "Skipped",
            _some((self.duplicates, "duplicate", ""), (self.skipped, "message", " of other types")),
        )
        yield "", _most(self.skipped_types)
        yield (
            "Unmatched",
            _some(
                (self.unmatched, "message", " naming an unknown request or quote"),
                (self.unjoined_fills, "fill", " that joined nothing"),
            ),
        )
        yield "" if self.unmatched or self.unjoined_fills else "Unmatched", _most(self.unjoined)
        yield "Overruled", _some((self.overruled, "expired quote", " hit in time after all"))
        yield "Over a limit", _by_count(self.evictions)
        senders = self.tally.senders
        errors = describe_errors(senders) if self.tally.is_of_topic else ()
        yield "Timing", _first([*self.timekeeping.worst_first(), *errors])
        yield "Stray stamps", _first(describe_strays(senders))
        files = self.tally.skipped_files
        more_files = _some((len(files[_MOST_LISTED:]), "more file", ""))
        lines = _some((self.tally.skipped_lines, "line", ""))
        yield "No FIX in", [*lines, *files[:_MOST_LISTED], *more_files]
        yield "Warnings", _by_count(self.warnings)
        width = max(width_of_notes() - _LABEL_WIDTH - 2, _LABEL_WIDTH)
        for warning in self.first_warnings.lines():
            for line in wrap(safe(warning), width, subsequent_indent="  ", break_on_hyphens=False):
                yield "", [line]
        yield "Dead letters", _by_count(self.dead_letters)


def _by_count(counts: Mapping[str, int]) -> list[str]:
    return [f"{count:,} {name}" for name, count in Counter(counts).most_common() if count]


def _most(counts: Counter[str]) -> list[str]:
    listed = [f"{count:,} of {name}" for name, count in counts.most_common()]
    return listed[:_MOST_LISTED] + _some((len(listed[_MOST_LISTED:]), "more kind", ""))


def _first(items: Iterable[str]) -> list[str]:
    listed = list(items)
    return listed[:_MOST_LISTED] + _some((len(listed[_MOST_LISTED:]), "more session", ""))


def _some(*counts: tuple[int, str, str]) -> list[str]:
    return [counted(count, noun) + rest for count, noun, rest in counts if count]


def _filled(items: list[str], width: int) -> Iterator[str]:
    """Comma-separated lines that break between items only."""
    line = ""
    for item in map(safe, items):
        if line and len(line) + len(item) + 3 > width:
            yield line + ","
            line = ""
        line += f", {item}" if line else item
    if line:
        yield line
