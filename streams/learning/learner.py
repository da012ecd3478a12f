"""Tries proposals on the sample, and keeps those that help."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import Final, NamedTuple

from streams.learning import hubs, sides, timeouts
from streams.learning.changes import Change, Proposal, SameParty, applied
from streams.learning.joins import STAGES, Joins
from streams.learning.sample import Sample
from streams.learning.trial import Trial, joined
from streams.settings import Settings

MOST_TRIALS: Final = 16
_GAINS_FOR_A_LOSS: Final = 10

Finder = Callable[[Trial], Iterable[Proposal]]


class Advice(NamedTuple):
    changes: tuple[Change, ...]
    reason: str
    effect: str  # such as "joins 412 of 415 hits; 3 before"


class Lesson(NamedTuple):
    sample: Sample
    given: Settings
    advice: list[Advice]
    trial: Trial  # with all the advice taken
    is_complete: bool  # or some proposals were left untried

    @property
    def settings(self) -> Settings:
        return self.trial.settings


def learn(sample: Sample, settings: Settings) -> Lesson:
    learner = _Learner(sample, settings)
    joins = Joins(sample.messages, settings)
    joining: list[Finder] = [partial(joins.propose, msg_types=types) for types in STAGES]
    # One change can bring the need for another to light. Hubs and sides are seen once all joins.
    rounds: list[list[Finder]] = [joining, [timeouts.propose], [sides.propose], [hubs.propose]]
    for finders in rounds:
        idle = 0
        while idle < len(finders):
            finders.append(finder := finders.pop(0))
            idle = 0 if learner.consider(finder(learner.trial)) else idle + 1
    return Lesson(sample, settings, learner.advice, learner.trial, learner.is_complete)


class _Learner:
    def __init__(self, sample: Sample, settings: Settings) -> None:
        self.trial = Trial(sample.messages, settings)
        self.advice: list[Advice] = []
        self.is_complete = True
        self._given = settings
        self._tried: set[tuple[Change, ...]] = set()
        self._trials = 1

    def consider(self, found: Iterable[Proposal]) -> bool:
        """Whether any is kept. They share a replay, so the cost does not grow with their number."""
        proposals = _without_repeats(one for one in found if one.changes not in self._tried)
        self._tried.update(one.changes for one in proposals)
        kept = [change for advice in self.advice for change in advice.changes]
        while proposals:
            if self._trials == MOST_TRIALS:
                self.is_complete = False
                break
            self._trials += 1
            changes = kept + [change for one in proposals for change in one.changes]
            after = Trial(self.trial.messages, applied(self._given, changes))
            losses = _losses(proposals[0], self.trial, after)
            helpful = [one for one in proposals if _helps(one, self.trial, after, losses)]
            if len(helpful) == len(proposals):
                self.advice += _advice(proposals, self.trial, after)
                self.trial = after
                return True
            proposals = helpful
        return False


def _without_repeats(proposals: Iterable[Proposal]) -> list[Proposal]:
    """Several links may call for the same change to their venue."""
    found: dict[tuple[Change, ...], Proposal] = {}
    for one in proposals:
        first = found.setdefault(one.changes, one)
        if first is not one and first.reason == one.reason:
            found[one.changes] = replace(first, about=first.about | one.about)
    return list(found.values())


def _losses(proposal: Proposal, before: Trial, after: Trial) -> Counter[str]:
    """By party, how many messages fare worse."""
    losses: Counter[str] = Counter()
    for measure in {joined, proposal.measure}:
        scores = after.scores(measure)
        for number, score in before.scores(measure).items():
            if scores.get(number, 0) < score:
                losses.update(map(after.party, after.messages[number].link))
    return losses


def _helps(proposal: Proposal, before: Trial, after: Trial, losses: Counter[str]) -> bool:
    old, new = before.scores(proposal.measure), after.scores(proposal.measure)
    gains = sum(new.get(number, 0) > old.get(number, 0) for number in proposal.about)
    parties = {after.party(change.comp_id) for change in proposal.changes}
    is_merge = all(isinstance(change, SameParty) for change in proposal.changes)
    lost = (min if is_merge else max)(losses[party] for party in parties)
    return gains > lost * _GAINS_FOR_A_LOSS


def _advice(proposals: list[Proposal], before: Trial, after: Trial) -> list[Advice]:
    """One for each reason. A message whose quote may lie outside the sample is not counted."""
    advice = []
    for reason in dict.fromkeys(one.reason for one in proposals):
        alike = [one for one in proposals if one.reason == reason]
        first, about = alike[0], {number for one in alike for number in one.about}
        old, new = (
            {number for number in about if trial.scores(first.measure).get(number, 0) >= first.goal}
            for trial in (before, after)
        )
        total = sum(number in new or after.messages[number].has_context for number in about)
        effect = f"{first.effect.format(f'{len(new):,} of {total:,}')}; {len(old):,} before"
        changes = tuple(dict.fromkeys(change for one in alike for change in one.changes))
        advice.append(Advice(changes, reason, effect))
    return advice
