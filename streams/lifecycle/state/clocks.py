"""A party's clock, as the stamps of its messages show it, and how late those messages come."""

from typing import Final

from mypy_extensions import i64

from streams.fix.values import ABSENT
from streams.lifecycle.containers.timers import Clock
from streams.lifecycle.meaning.rules import Rules

_LEAST_IN_A_PERIOD: Final = 8  # messages: fewer say too little about how late they can be


class PartyClock(Clock):
    """A message's lead is its stamp less its log time. The later it arrives, the lower that is."""

    def __init__(self, number: i64) -> None:
        super().__init__(number)
        self.lead: i64 = 0  # of its last message
        self.best_lead: i64 = ABSENT  # of its promptest recent one; ABSENT until it is heard
        self.lateness: i64 = 0  # how far behind that one its messages have lately been
        # The same two for the current period, which lasts `max_grace` or more.
        self.period_lead: i64 = 0
        self.period_lateness: i64 = 0
        self.period_start: i64 = 0
        self.period_messages: i64 = 0

    def hear(self, stamp: i64, now: i64, rules: Rules) -> bool:
        """False if the clock has been set back, by more than any delay could explain."""
        lead = self.lead = stamp - now
        is_set_back = self.best_lead != ABSENT and self.best_lead - lead > rules.max_grace
        if is_set_back or self.best_lead == ABSENT:
            self.best_lead = lead
            self._begin_period(now)
        elif (
            self.period_messages >= _LEAST_IN_A_PERIOD and now > self.period_start + rules.max_grace
        ):
            self._relax()
            self._begin_period(now)
        self.best_lead = max(self.best_lead, lead)
        self.lateness = max(self.lateness, self.best_lead - lead)
        self.period_lead = max(self.period_lead, lead)
        self.period_lateness = max(self.period_lateness, self.best_lead - lead)
        self.period_messages += 1
        return not is_set_back

    def sure_lead(self, grace: i64) -> i64:
        """All that it sent before log time plus this has come, if it is no later than usual.

        Every timer allows for `grace` already. Beyond that, a quarter is added to the lateness,
        since the worst that has been seen is seldom the worst there is.
        """
        if self.lateness <= grace:
            return self.lead
        return self.best_lead - self.lateness - self.lateness // 4

    def _relax(self) -> None:
        """Halfway to the last period's lateness. What has become steady counts as lead instead."""
        steady = self.best_lead - self.period_lead
        self.lateness = max(0, (self.lateness + self.period_lateness) // 2 - steady)
        self.best_lead = self.period_lead

    def _begin_period(self, now: i64) -> None:
        self.period_lead, self.period_lateness = self.lead, 0
        self.period_start, self.period_messages = now, 0
