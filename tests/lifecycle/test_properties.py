"""The promises of the lifecycle, on tangles of messages that share a few ids."""

import gc
from collections import Counter
from random import Random

from hypothesis import given, settings
from hypothesis import strategies as st

from streams.fix.framing.header import read_header
from streams.lifecycle.containers.entities import Entity
from tests.lifecycle.dialog import START_US, Run, blueprint, dialog, play

seeded = settings(derandomize=True, deadline=None)

TIGHT = """
toml quote_timeout = 6
toml request_timeout = 8
toml quote_retention = 4
toml request_retention = 12
toml repeat_retention = 3
toml hubs = ["FUND"]
"""
BOOKS = "toml venues.BANK.market_data_quotes = true\n"
CRAMPED = """
toml [limits]
toml live_per_link = 2
toml remembered_per_link = 2
toml waiting_per_link = 2
"""
CLOSES_A_QUOTE = ("REPLACED", "CANCELED", "EXPIRED", "REJECTED")
MAY_GIVE_NOTHING = ("0", "8", "3", "j", "AE", "F", "G", "Q", "V", "W", "X")
YEAR = 365 * 86_400_000_000

FIELDS = {
    "131": ["R1", "R1", "R2"],
    "117": ["Q1", "Q1", "Q2", "Q3", "R1"],
    "11": ["C1", "C2"],
    "693": ["P1", "P2"],
    "55": ["IBM", "IBM", "SAP"],
    "54": ["1", "2"],
    "115": ["ALPHA", "BETA"],
    "133": ["10", "11", "0"],
    "135": ["5", "0"],
    "1867": ["O1", "Q2"],
    "1166": ["V1", "V2"],
    "263": ["1", "2"],
    "694": [str(code) for code in (1, 1, 1, 2, 2, 3, 4, 5, 6, 7, 99)],
    "297": [str(code) for code in (0, 1, 5, 7, 10, 11, 21, 23)],
    "298": ["1", "4", "5"],
    "150": ["F", "F", "0", "4", "8", "H"],
    "151": ["0", "5"],
    "32": ["5"],
    "31": ["10", "12"],
    "17": ["E1", "E2", "E3"],
    "128": ["ALPHA", "BETA"],
    "38": ["5"],
    "132": ["9"],
    "537": ["1", "3"],
    "41": ["C1", "C2"],
    "37": ["X1", "X2"],
    "526": ["Q1", "A", "C1"],
    "278": ["A", "B"],
    "262": ["R1", "R2"],
    "73": ["2|11=C1|117=Q1|11=C2|117=Q2"],
    "552": ["1|54=1|11=C1", "2|54=2|37=X2|54=1|526=Q1"],
    "268": ["0", "1|269=0|278=A|270=9", "2|269=0|278=A|270=8|269=1|278=B|299=Q1|270=11"],
    "268.X": [
        "1|279=0|269=1|278=B|270=9",
        "1|279=1|278=B|280=A|270=8",
        "2|279=2|278=A|279=1|278=B",
    ],
    "45": ["1", "2", "3"],
    "379": ["R1", "Q1", "C1"],
    "146": ["1|55=IBM", "2|55=IBM|55=SAP"],
    "296": [
        "1|302=S|295=2|299=A|55=IBM|133=9|299=B|55=SAP|133=0",
        "1|302=S|295=1|299=B|55=SAP|133=7",
    ],
}
SHAPES = [  # MsgType, whether the requester usually sends it, its tags, and those it may have
    ("R", True, "131 146", "263 126 115 38 11"),
    ("R", True, "131 146", "126"),
    ("S", False, "131 117 133", "55 62 115 135 132 128"),
    ("S", False, "117 133", "131 55 62 115 135 693 1867 1166 537"),
    ("i", False, "117 296", "131"),
    ("AJ", True, "693 694", "117 131 11 54 62 1166"),
    ("D", True, "11 117", "54 55"),
    ("8", False, "150 17 32 31", "11 117 131 151"),
    ("8", False, "150 17 32 31", "11 41 37 526 55"),
    ("AE", False, "17 32 31 552", "55"),
    ("E", True, "73", ""),
    ("G", True, "41 11", "38 117"),
    ("F", True, "41 11", ""),
    ("Q", True, "37 17", ""),
    ("V", True, "262 146", "263"),
    ("W", False, "55 268", "262"),
    ("X", False, "268.X", "262"),
    ("AI", True, "297 117", "298 1166"),
    ("AI", False, "297", "117 131 11 115"),
    ("b", True, "297 117", "296"),
    ("AG", False, "131", "146 115"),
    ("Z", False, "298", "117 131 55 115 1166"),
    ("3", False, "45", ""),
    ("j", True, "379", ""),
    ("0", True, "", ""),
]


def message(pick, now):
    msg_type, by_requester, tags, optional = pick(SHAPES)
    ends = ["FUND", pick(["BANK", "BANK", "BANK", "OTHER"])]
    if by_requester == (pick(range(8)) == 0):
        ends.reverse()
    tags = [tag for tag in optional.split() if pick([True, False])] + tags.split()
    deadlines = [f"@{now + seconds}" for seconds in range(-1, 7)]
    fields = [f"{tag.split('.')[0]}={pick(FIELDS.get(tag, deadlines))}" for tag in tags]
    return f"{now - pick([0, 0, 0, 0.25, 2])} {'>'.join(ends)} {msg_type} {'|'.join(fields)}"


def tangle(setup, seeds):
    now, lines = 10.0, [setup]
    for seed in seeds:
        pick = Random(seed).choice
        now += pick([0, 0.25, 0.25, 0.5, 1, 3, 9])
        lines.append(message(pick, now))
    return "\n".join(lines)


def tangles(setups=(BOOKS, TIGHT + BOOKS, TIGHT + BOOKS + CRAMPED)):
    """One seed a message: far quicker to draw than each field, and it shrinks by dropping them."""
    seeds = st.lists(st.integers(0, 1 << 32), min_size=12, max_size=40)
    return st.builds(tangle, st.sampled_from(setups), seeds)


@seeded
@given(tangles())
def test_every_workflow_message_gives_an_event(script):
    script = dialog(script)
    answered = {event["source"]["line"] for event in play(script).events if event["msg_type"]}
    for line, data in enumerate(script.messages, 1):
        if read_header(data, blueprint().data_tags).msg_type not in MAY_GIVE_NOTHING:
            assert line in answered


@seeded
@given(tangles(setups=("", TIGHT, TIGHT + CRAMPED)))
def test_what_has_closed_is_not_closed_again(script):
    """Stand-ins for what was never seen, or is no longer remembered, make no such promise."""
    live = Counter()
    for event in play("flush\n" + script).events:
        kind = event["type"]
        link = event["requester"], event["quoter"]
        quote = link, event["quote_entry_id"] or event["quote_id"]
        request = link, event["quote_req_id"], "request"
        if kind in ("QUOTED", "REQUESTED"):
            live[quote if kind == "QUOTED" else request] += 1
        elif kind in CLOSES_A_QUOTE and event["quote_age_us"] is not None:
            assert live[quote] > 0, event
            live[quote] -= 1
        elif kind == "HIT" and not event["flags"] and event["msg_type"] == "D":
            live[quote] -= 1
        elif kind in ("REQUEST_EXPIRED", "REQUEST_CANCELED") and event["msg_type"] is None:
            assert live[request] > 0, event
            live[request] -= 1


@seeded
@given(tangles(), st.integers(1, 900_000))
def test_ticks_change_nothing(script, period):
    script = dialog(script)
    ticked, now = Run(script.toml), START_US
    for data, log_time in script.log():
        for tick in range(max(now, log_time - 6 * period), log_time + 1, period):
            ticked.tick(tick)
        ticked.send(data, now := log_time)
    ticked.finish()
    plain = play(script)
    assert (ticked.events, ticked.outcomes) == (plain.events, plain.outcomes)


@seeded
@given(tangles())
def test_restarts_change_nothing(script):
    restarted, plain = play("flush\n" + script, Run.restart), play("flush\n" + script)
    assert (restarted.events, restarted.outcomes) == (plain.events, plain.outcomes)


def test_links_that_fall_due_together_fire_in_the_order_of_their_timers():
    """The BANK link is due at 10 all along, but first for a request and then for a quote."""
    run = play("""
        0 FUND>OTHER R 131=R1|55=IBM|126=@10
        0 FUND>BANK R 131=R2|55=IBM|126=@10
        0 BANK>FUND S 117=Q1|55=IBM|133=1|62=@10
        20 FUND>THIRD 0
    """)
    expired = [event["quote_id"] or event["quote_req_id"] for event in run.events[-3:]]
    assert expired == ["Q1", "R1", "R2"]


@seeded
@given(tangles(setups=("", TIGHT)))
def test_a_link_gives_the_same_events_in_the_same_order_on_any_partition(script):
    script = dialog(script)
    apart = {"BANK": Run(script.toml), "OTHER": Run(script.toml)}
    for line, (data, log_time) in enumerate(script.log()):
        run = apart["OTHER" if b"OTHER" in data else "BANK"]
        run.lines = line
        run.send(data, log_time)
    together = play(script).events
    for party, run in apart.items():
        run.tick(log_time)
        run.finish()
        assert run.events == [e for e in together if party in (e["requester"], e["quoter"])]


@seeded
@given(tangles())
def test_event_ids_are_unique(script):
    events = play("flush\n" + script).events
    assert len({event["event_id"] for event in events}) == len(events)


@seeded
@given(tangles())
def test_state_is_empty_once_every_retention_has_passed(script):
    script = dialog(script)
    run = Run(script.toml)
    for data, log_time in script.log():
        run.send(data, log_time)
    assert run.changelog
    run.tick(START_US + YEAR)
    sizes = run.pipeline.sizes()
    assert run.changelog == {}
    assert sizes.live_quotes == sizes.closed_quotes == sizes.requests == sizes.hits == 0
    assert sizes.waiting == sizes.links == 0


@seeded
@given(tangles(), st.booleans())
def test_state_is_freed_by_tearing_down_or_else_by_the_collector(script, tears_down):
    script = dialog(script)
    gc.freeze()  # so that the search below is only of what is made from here on
    gc.disable()
    try:
        run = Run(script.toml)
        for data, log_time in script.log():
            run.send(data, log_time)
        assert any(isinstance(thing, Entity) for thing in gc.get_objects())
        while tears_down and not run.pipeline.tear_down():
            pass
        assert run.pipeline.take().events == []
        run.pipeline = None
        if not tears_down:
            gc.collect()
        assert [thing for thing in gc.get_objects() if isinstance(thing, Entity)] == []
    finally:
        gc.enable()
        gc.unfreeze()


@seeded
@given(tangles())
def test_a_final_outcome_is_the_last_that_was_published(script):
    last = {outcome["outcome_id"]: outcome for outcome in play("flush\n" + script).outcomes}
    final = play("flush\n" + script, final_outcomes=True).outcomes
    assert len(final) == len(last)
    assert {outcome["outcome_id"]: outcome for outcome in final} == last


DIALOG = [
    "0.0 FUND>BANK R 131=RQ1|146=1|55=IBM|54=1|38=100",
    "0.1 BANK>FUND S 131=RQ1|117=Q1|55=IBM|133=10|62=@5",
    "0.2 FUND>BANK AJ 693=RS1|117=Q1|694=2|11=C1|44=9",
    "0.3 BANK>FUND S 693=RS1|117=Q2|55=IBM|133=9.5|62=@5",
    "0.4 FUND>BANK D 11=C2|117=Q2|54=1|38=100",
    "0.5 BANK>FUND 8 37=X1|11=C2|17=E1|150=F|39=2|32=100|31=9.5|151=0|14=100",
]


@seeded
@given(st.permutations(DIALOG))
def test_children_before_their_parents_give_the_same_joins(shuffled):
    def joins(lines):
        events = play("\n".join(["flush", *lines])).events
        return [event | {"source": None, "event_id": None} for event in events]

    assert joins(shuffled) == joins(DIALOG)
