"""What the committed offsets keep of the producers' clocks."""

from streams.kafka.log.checkpoint import Checkpoint, decode_checkpoint, one_clock
from streams.kafka.log.clock import LogClock
from tests.kafka.messages import SECOND


def committed(log_time, leads):
    clock = LogClock(log_time, log_time)
    for name, seconds in leads.items():
        sender = clock.sender(name, "FUND")
        sender.lead, sender.is_known = seconds * SECOND, True
    metadata = Checkpoint(0, 1, clock=clock, senders=clock.off_senders()).metadata()
    return decode_checkpoint(0, metadata)


def leads_in(*checkpoints):
    return {sender.name: sender.lead // SECOND for sender in one_clock(checkpoints).off_senders()}


def test_a_topic_that_was_left_out_brings_back_no_old_clocks():
    left_out = committed(SECOND, {"ASH": 60, "OAK": 9})
    current = [committed(900 * SECOND, leads) for leads in ({"ASH": 5}, {"ELM": -7})]
    assert leads_in(left_out, *current) == {"ASH": 5, "ELM": -7}


def test_a_name_too_long_to_keep_costs_the_others_nothing():
    assert leads_in(committed(SECOND, {"X" * 4000: 5, "ASH": 5})) == {"ASH": 5}
