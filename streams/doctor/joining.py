"""Why messages did not join: the settings that would help, and what none can mend."""

import json
import re
from collections.abc import Iterator
from itertools import pairwise
from typing import Final

from streams.doctor.findings import Finding, Severity, listed
from streams.learning.beyond_settings import flaws
from streams.learning.changes import with_parties
from streams.learning.learner import Lesson
from streams.learning.settings_file import as_toml

_SESSION_ROLE: Final = re.compile(
    r"[-_.](PX|MD|PRICES?|PRICING|QUOTES?|RFQ|TRD|TRADES?|TRADING|OE|ORD|ORDERS?)$", re.IGNORECASE
)


def check_joining(lesson: Lesson) -> Iterator[Finding]:
    yield from check_proposals(lesson)
    for flaw in flaws(lesson.trial):
        severity = Severity.WARNING if flaw.is_harmful else Severity.NOTE
        yield Finding(severity, flaw.text, listed(flaw.details))


def check_proposals(lesson: Lesson) -> Iterator[Finding]:
    if lesson.advice:
        yield Finding(
            Severity.WARNING,
            f"These settings gave better results on {lesson.sample.describe()}."
            " --write-config FILE saves them, and --learn applies them to a replay:",
            tuple(as_toml(lesson).strip().split("\n")),
        )
    if not lesson.is_complete:
        yield Finding(Severity.NOTE, "More may help. Save these settings, and run doctor again.")
    likely = _by_names(lesson)
    if likely:
        text = "By their names alone, these CompIDs may also be one party:"
        yield Finding(Severity.NOTE, text, ("[parties]", *likely))
    if not lesson.advice and not likely:
        text = f"No further setting was found that helps on {lesson.sample.describe()}."
        yield Finding(Severity.OK, text)


def _by_names(lesson: Lesson) -> list[str]:
    """No replay proves these, so they are never applied or saved."""
    stems: dict[str, list[str]] = {}
    for comp_id in sorted({name for one in lesson.sample.messages for name in one.link if name}):
        stems.setdefault(_SESSION_ROLE.sub("", comp_id), []).append(comp_id)
    pairs = (pair for comp_ids in stems.values() for pair in pairwise(comp_ids))
    return [
        f"{json.dumps(name)} = {json.dumps(comp_ids)}"
        for name, comp_ids in with_parties(lesson.settings, pairs).items()
        if comp_ids != lesson.settings.parties.get(name)
    ]
