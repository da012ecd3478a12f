"""Past a limit nothing is lost in silence, and no batch is unbounded."""

from collections import Counter

import pytest

from streams.lifecycle.state.partition import BATCH
from tests.lifecycle.dialog import START_US, Run, assert_events, dialog, play


def played(text):
    script = dialog(text)
    run = play(script)
    assert_events(run.events, script.expected)
    return run


def evictions(run):
    return sum((Counter(output.evictions) for output in run.outputs), Counter())


def test_the_oldest_live_quote_and_request_are_closed():
    run = played("""
        toml limits.live_per_link = 1
        0 BANK>FUND S 117=Q1|55=A|132=1
        1 BANK>FUND S 117=Q2|55=B|132=1
        2 FUND>BANK R 131=RQ1|55=A
        3 FUND>BANK R 131=RQ2|55=A
        = QUOTED flags=UNSOLICITED
        = QUOTED flags=UNSOLICITED
        = CANCELED quote_id=Q1 reason=LIMIT time=@1 msg_type=null
        = REQUESTED
        = REQUESTED
        = REQUEST_CANCELED quote_req_id=RQ1 reason=LIMIT
    """)
    assert evictions(run) == {"live_quotes": 1, "open_requests": 1}


def test_in_a_full_partition_the_growing_link_gives_way():
    played("""
        toml limits.live_per_partition = 2
        0 OTHER>FUND S 117=Q0|55=A|132=1
        1 BANK>FUND S 117=Q1|55=A|132=1
        2 BANK>FUND S 117=Q2|55=B|132=1
        = QUOTED flags=UNSOLICITED
        = QUOTED flags=UNSOLICITED
        = QUOTED flags=UNSOLICITED
        = CANCELED quote_id=Q1 reason=LIMIT
    """)


def test_the_oldest_closed_quote_is_forgotten():
    run = played("""
        toml limits.remembered_per_link = 1
        0 BANK>FUND S 117=Q1|55=A|132=1
        1 BANK>FUND S 117=Q2|55=A|132=1
        2 BANK>FUND S 117=Q3|55=A|132=1
        3 FUND>BANK D 11=C1|117=Q1
        = QUOTED flags=UNSOLICITED
        = REPLACED
        = QUOTED flags=UNSOLICITED
        = REPLACED
        = QUOTED flags=UNSOLICITED
        = HIT flags=NO_QUOTE
    """)
    assert evictions(run)["closed_quotes"] >= 1


def test_the_oldest_waiting_message_is_processed_early():
    run = played("""
        toml limits.waiting_per_link = 1
        0 BANK>FUND S 131=RQ1|117=Q1|132=1
        0 BANK>FUND S 131=RQ2|117=Q2|132=1
        0 FUND>BANK R 131=RQ2|55=A
        = QUOTED quote_id=Q1 flags=NO_REQUEST
        = REQUESTED
        = QUOTED quote_id=Q2
    """)
    assert evictions(run) == {"waiting": 1}


def test_a_link_too_many_is_a_dead_letter():
    run = played("""
        toml limits.links_per_partition = 1
        0 BANK>FUND S 117=Q1|132=1
        0 OTHER>FUND S 117=Q1|132=1
        = QUOTED flags=UNSOLICITED quoter=BANK
    """)
    (letter,) = [letter for output in run.outputs for letter in output.dead_letters]
    assert (letter.reason, letter.key) == ("OVER_LIMIT", b"FUND|OTHER")
    assert "links_per_partition" in letter.detail


def test_huge_values_still_join_and_make_no_huge_record():
    one, other = "x" * 300_000 + "1", "x" * 300_000 + "2"
    run = played(f"""
        0 BANK>FUND S 117={one}|55=A|132=1|58={one}
        0 BANK>FUND S 117={other}|55=B|132=2
        1 FUND>BANK D 11={one}|117={one}
        = QUOTED flags=UNSOLICITED
        = QUOTED flags=UNSOLICITED
        = HIT bid_px=1
    """)
    events = [event.to_avro(b"", 1) for output in run.outputs for event in output.events]
    assert max(map(len, [*events, *run.changelog.values()])) < 20_000


MANY = BATCH + 500


@pytest.fixture(scope="module")
def many_quotes():
    entries = "|".join(f"299={at}|132=1" for at in range(MANY))
    run = Run()
    script = dialog(f"0 BANK>FUND i 117=M|296=1|302=S|367=@5|295={MANY}|{entries}")
    run.send(script.messages[0], START_US)
    return run.changelog


@pytest.mark.parametrize(
    ("message", "seconds", "expected"),
    [
        ("9 FUND>BANK 0", 9, "EXPIRED"),
        ("9 BANK>FUND 0", 0, "EXPIRED"),
        ("1 BANK>FUND Z 298=4", 1, "CANCELED"),
    ],
    ids=["log time passes", "the quoter's clock jumps", "cancel all"],
)
def test_closing_many_at_once_takes_bounded_batches(many_quotes, message, seconds, expected):
    """With a restart between the batches, as after a crash."""
    run = Run()
    run.changelog = dict(many_quotes)
    run.restart()
    run.between_batches = Run.restart
    run.send(dialog(message).messages[0], START_US + seconds * 1_000_000)
    assert [len(output.events) for output in run.outputs] == [BATCH, MANY - BATCH]
    events = [event for output in run.outputs for event in output.events]
    assert [(event.type, event.quote_entry_id) for event in events] == [
        (expected, str(at)) for at in range(MANY)
    ]
