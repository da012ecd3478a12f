"""A closed quote answers alike from a shelf and as an object."""

from itertools import islice
from random import Random

import pytest

from streams.simulator import simulate
from streams.store.format import Stored
from tests.lifecycle.dialog import START_US, Run, dialog, play

SETUP = "flush\ntoml quote_retention = 20\ntoml request_retention = 30\n"


def ticking(seed: int) -> str:
    """Quotes with fresh ids, and now and then any kind of message about an earlier one."""
    random = Random(seed)
    pick, now, sent = random.choice, 0.0, 0
    lines = [SETUP + pick(["", 'toml hubs = ["FUND"]'])]
    lines += [
        f"0 FUND>BANK R 131=R{n}|{pick(['', '263=1|'])}146=1|55=IBM|54=1|38=5" for n in (1, 2)
    ]
    for number in range(250):
        now += pick([0, 0.25, 0.25, 0.5, 3])
        old = max(0, number - pick([1, 2, 3, 5, 10, 30, 60]))
        late = max(0, now - pick([0, 0, 0.5, 2]))
        if random.random() < 0.7:
            own = pick([number] * 9 + [old])
            extras = [f"131=R{pick('12')}", f"115={pick(['ASH', 'ELM', 'FIR'])}", f"1166=V{own}"]
            extras += [f"1867=O{number}", f"62=@{now + pick([1, 2, 9])}", "537=1"]
            fields = "|".join(one for one in extras if random.random() < 0.7)
            lines.append(
                f"{now} BANK>FUND S 117=Q{own}|55=IBM|133={pick('789')}|{fields}".strip("|")
            )
            sent += 1
            continue
        about = pick(
            [
                f"{late} FUND>BANK D 11=C{number}|117={pick('QO')}{old}|54=1|38=5",
                f"{late} FUND>BANK AJ 693=P{number}|117=Q{old}|694={pick('1236')}|1166=V{old}",
                f"{late} FUND>BANK 8 11=V{old}|17=E{number}|150=F|31=8|32=5",
                f"{late} FUND>BANK 3 45={max(1, sent - pick([0, 1, 5, 20]))}",
                f"{late} FUND>BANK j 379={pick('QK')}{old}|372={pick('SZ')}",
                f"{late} FUND>BANK AI 117=Q{old}|297={pick('0157')}|298=5",
                f"{now} BANK>FUND Z 117=Q{old}|1166=K{number}|298={pick('5551')}|55=IBM",
                f"{now} BANK>FUND 8 11=C{old}|117=Q{old}|17=E{number}|150=F|31=8|32=5",
            ]
        )
        lines.append(about)
        sent += "BANK>FUND" in about
    return "\n".join(lines)


def results(run: Run) -> tuple[list, ...]:
    return run.events, run.outcomes, run.trades


def boxes(run: Run) -> int:
    return sum(key[0] == Stored.BOX for key in run.changelog)


@pytest.mark.parametrize("seed", range(30))
def test_shelves_change_nothing(seed):
    seen = []

    def sometimes_restart(run: Run) -> None:
        seen.append(boxes(run))
        if run.lines % 7 == 0:
            run.restart()

    script = dialog(ticking(seed))
    assert results(play(script, sometimes_restart)) == results(play(script, durable=False))
    assert any(seen)


def test_shelves_change_nothing_on_simulated_traffic():
    toml = "quote_retention = 5\nrequest_retention = 10"
    shelved, plain = Run(toml), Run(toml, durable=False)
    for sent in islice(simulate(3, rate=200, varied=0.3), 6000):
        shelved.send(sent.data, sent.time)
        plain.send(sent.data, sent.time)
    assert results(shelved) == results(plain)
    assert boxes(shelved)


def test_many_closed_quotes_take_few_records_and_leave_none():
    run = Run()
    ticks = "\n".join(f"{n / 100} BANK>FUND S 117=Q{n}|55=IBM|133=1|62=@30" for n in range(1000))
    for data, log_time in dialog(ticks).log():
        run.send(data, log_time)
    run.restart()
    assert run.pipeline.sizes().closed_quotes == 999
    assert len(run.changelog) < 40
    run.tick(START_US + 200_000_000)
    assert run.pipeline.sizes().closed_quotes == boxes(run) == 0


def test_a_refusal_is_of_the_last_cancel_with_its_id():
    run = play("""
        0 BANK>FUND S 117=Q1|55=IBM|133=1
        0 BANK>FUND S 117=Q2|55=SAP|133=1
        1 BANK>FUND Z 117=Q1|1166=K|298=5
        2 BANK>FUND Z 117=Q2|1166=K|298=5
        3 FUND>BANK j 379=K|372=Z
    """)
    assert (run.events[-1]["reason"], run.events[-1]["quote_id"]) == ("CANCEL_REFUSED", "Q2")


def test_a_late_message_does_not_bring_back_what_has_been_forgotten():
    run = play("""
        0 BANK>FUND S 117=Q1|55=IBM|133=1|62=@500
        1 BANK>FUND S 117=Q2|55=IBM|133=1|62=@500
        10 BANK>FUND S 117=Q3|55=IBM|133=1|62=@500
        63 BANK>FUND 0
        63 FUND>BANK 0
        63.1 FUND>BANK D 52=@60|11=C1|117=Q1|54=1|38=5
    """)
    assert run.events[-1]["flags"] == ["NO_QUOTE"]
