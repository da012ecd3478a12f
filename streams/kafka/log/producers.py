"""How far each session's producer has its clock from the wall, as records that come live show."""

from typing import Final

from mypy_extensions import i64

from streams.fix.values import ABSENT
from streams.pipeline.log_time import JITTER, Sender

STEADY: Final[i64] = 1_000_000  # what has held for this long is no accident

_SAME: Final[i64] = 2 * JITTER
_FURTHEST: Final[i64] = 86_400_000_000  # any further behind is history being loaded, not a clock


def learn_lead(sender: Sender, timestamp: i64, arrived: i64) -> None:
    lead = timestamp - arrived
    if _is_same(lead, sender.lead) or lead < -_FURTHEST:
        sender.new_lead = ABSENT
    elif sender.new_lead == ABSENT or not _is_same(lead, sender.new_lead):
        sender.new_lead, sender.new_lead_since = lead, arrived
    elif arrived >= sender.new_lead_since + STEADY:
        lead = 0 if _is_same(lead, 0) else max(lead, sender.new_lead)
        sender.offset -= lead - sender.lead  # so that log time takes no step
        sender.lead, sender.new_lead = lead, ABSENT


def _is_same(one: i64, other: i64) -> bool:
    return -_SAME <= one - other <= _SAME
