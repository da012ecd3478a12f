"""A process that dies between a commit and the next save of its state. No broker.

`journal-2.json` is a changelog that format 2 left after BEFORE, with a box and a journal. Never
make it again: `python -m tests.kafka.worker.test_journal` adds one for a new format.
"""

import json
from collections import Counter
from itertools import islice
from pathlib import Path
from random import Random

import pytest
from confluent_kafka import Message

from streams.kafka.client.outlet import Outlet
from streams.kafka.log.batches import Batch
from streams.kafka.log.clock import LogClock
from streams.kafka.log.merge import EndOffsets
from streams.kafka.worker.changelog import Changelog
from streams.kafka.worker.inbox import RawInbox
from streams.kafka.worker.journal import Journal
from streams.kafka.worker.rerun import Rerun
from streams.kafka.worker.task import Task
from streams.lifecycle.state.partition import BATCH
from streams.pipeline import Pipeline
from streams.simulator import simulate
from streams.store.format import VERSION, Stored
from tests.kafka.messages import SECOND, batch
from tests.lifecycle.dialog import PRESENT, blueprint, dialog

MAX_BYTES = 2000
NEVER = 1e9
BEFORE = """
    0 BANK>FUND S 117=Q1|55=IBM|133=10
    1 BANK>FUND S 117=Q2|55=IBM|133=11
    2 BANK>FUND S 117=Q3|55=SAP|133=12|62=@5
"""


class Partition:
    """A task with its changelog, and all that it has published."""

    def __init__(self, toml: str = "", stored: dict | None = None) -> None:
        self.stored = stored or {}
        self.outputs = []
        self._offset, self._items_done, self._clock = 0, None, LogClock(PRESENT)
        self.restart(toml)

    def restart(self, toml: str = "") -> bool:
        """Returns whether the rerun found a difference."""
        pipeline, tags = Pipeline(blueprint(toml)), blueprint(toml).data_tags
        self._changelog = Changelog("changelog", 0, pipeline, MAX_BYTES, NEVER)
        stored = Batch("changelog", 0)
        stored.records.extend(Message(key=key, value=value) for key, value in self.stored.items())
        self._changelog.load(stored)
        self._changelog.join_parts()
        rerun = Rerun(pipeline, self._changelog.take_journal(), tags)
        pipeline.loaded()
        while not rerun.step():
            pass
        amends, self.rerun_messages = rerun.finish(), rerun.messages
        self.outputs += [amends] if amends else []
        inbox = RawInbox("raw", 0, tags, self._offset, self._clock)
        self.task = Task(inbox, pipeline, Journal(rerun.early, tags), self._items_done)
        return amends is not None

    def add(self, log: list[tuple[bytes, int]]) -> None:
        self.task.add(batch(0, self._offset, [(time, data) for data, time in log]), PRESENT)
        self.task.inbox.observe(EndOffsets({0: self._offset + len(log)}, PRESENT, PRESENT, False))

    def work(self, log: list[tuple[bytes, int]], save: bool = False) -> None:
        self.add(log)
        while self.task.busy:
            self.outputs.append(self.task.run())
        self.commit(save)

    def commit(self, save: bool = False) -> None:
        self._changelog.write(
            Outlet(self._store, lambda: None, lambda: None), self.task.journal, save
        )
        self._offset, self._items_done = self.task.position()

    def _store(self, _, value, key, __) -> None:
        assert len(key) + len(value or b"") <= MAX_BYTES
        self.stored[key] = value

    def pages(self) -> list[bytes]:
        return [value for key, value in self.stored.items() if value and key.startswith(b"\0page")]

    def published(self, kind: str) -> list:
        return [record for output in self.outputs for record in getattr(output, kind)]

    def told(self) -> list[tuple[str, str]]:
        return [(event.type, event.quote_id) for event in self.published("events")]


def as_bytes(partition: Partition) -> list[list[bytes]]:
    kinds = ("events", "outcomes", "trades")
    return [[one.to_avro(b"", 2) for one in partition.published(kind)] for kind in kinds]


@pytest.mark.parametrize("seed", range(4))
def test_kills_between_saves_change_nothing(seed):
    random, toml = Random(seed), "quote_retention = 5\nrequest_retention = 10"
    log = [(sent.data, sent.time) for sent in islice(simulate(seed, rate=100, varied=0.3), 3000)]
    killed, undisturbed, rerun = Partition(toml), Partition(toml), 0
    for start in range(0, len(log), 50):
        undisturbed.work(log[start : start + 50])
        killed.work(log[start : start + 50], save=random.random() < 0.15)
        if random.random() < 0.3:
            assert not killed.restart(toml)
            rerun += killed.rerun_messages
    assert as_bytes(killed) == as_bytes(undisturbed)
    assert rerun > 500


def test_a_commit_writes_only_the_journal_and_a_save_takes_it_away():
    partition = Partition()
    partition.work(dialog(BEFORE).log())
    assert all(key.startswith(b"\0") for key in partition.stored) and partition.pages()
    partition.commit(save=True)
    assert not partition.pages()
    partition.restart()
    assert (partition.rerun_messages, partition.task.pipeline.sizes().live_quotes) == (0, 2)


def test_the_journal_holds_no_password():
    partition = Partition("strict = true")
    script = dialog("""
        0 BANK>FUND A 98=0|108=30|554=hunter2
        1 BANK>FUND S 117=Q1|55=IBM|133=1|58=554=hunter2
        2 BANK>FUND S 117=Q2|55=IBM|133=x|554=hunter2
    """)
    partition.work(script.log())
    assert b"117=Q1" in b"".join(partition.pages()) and b"hunter2" not in b"".join(
        partition.pages()
    )
    assert not partition.restart("strict = true")


def test_a_commit_in_the_middle_of_a_message_saves_the_state():
    many = BATCH + 5
    entries = "|".join(f"299={at}|132=1" for at in range(many))
    log = dialog(f"0 BANK>FUND i 117=M|296=1|302=S|295={many}|{entries}\n1 BANK>FUND Z 298=4").log()
    partition = Partition()
    partition.work(log[:1], save=True)
    partition.add(log[1:])
    partition.outputs.append(partition.task.run())
    partition.commit()
    assert not partition.restart()
    partition.work(log[1:])
    assert Counter(kind for kind, _ in partition.told()) == {"QUOTED": many, "CANCELED": many}


@pytest.mark.parametrize(("before", "after"), [(5, 60), (60, 5)], ids=["longer", "shorter"])
def test_after_a_change_of_settings_an_expiry_comes_once(before, after):
    log = dialog("""
        0 BANK>FUND S 117=Q1|55=IBM|133=1
        10 BANK>FUND 0
        20 BANK>FUND 0
        30 BANK>FUND 0
        100 BANK>FUND 0
    """).log()
    partition, changed = (
        Partition(f"unsolicited_timeout = {before}"),
        f"unsolicited_timeout = {after}",
    )
    partition.work(log[:2])
    assert partition.restart(changed)
    for message in log[2:]:  # it is remembered across saves, and further kills
        partition.work([message])
        assert not partition.restart(changed)
    assert partition.told() == [("QUOTED", "Q1"), ("EXPIRED", "Q1")]


def test_after_a_change_of_settings_outcomes_are_brought_up_to_date():
    log = dialog("""
        0 FUND>ASH R 131=R1|55=IBM|126=@5
        0 FUND>ELM R 131=R1|55=IBM|126=@50
        10 FUND>ASH 0
    """).log()
    partition = Partition('hubs = ["FUND"]')
    partition.work(log)
    assert partition.published("outcomes") == []
    assert partition.restart()
    assert [outcome.quoter for outcome in partition.published("outcomes")] == ["ASH"]
    assert len(partition.told()) == 3


def test_a_message_that_new_settings_refuse_becomes_a_dead_letter():
    partition = Partition()
    partition.work(dialog("0 BANK>FUND S 117=Q1|55=IBM|133=1|537=77").log())
    assert partition.restart("strict = true")
    assert [letter.reason for letter in partition.published("dead_letters")] == ["STRICT"]


def test_a_type_that_was_skipped_is_not_read_from_its_header_alone():
    partition = Partition()
    partition.work(dialog("0 FUND>BANK V 262=M1|146=1|55=IBM\n1 BANK>FUND W 262=M1|55=IBM").log())
    assert not partition.restart("venues.BANK.market_data_quotes = true")
    assert partition.rerun_messages == 2


def test_a_slow_producers_quote_has_its_own_time_before_and_after_a_kill():
    *before, hit = dialog("""
        0 BANK>FUND S 117=Q1|55=IBM|133=1
        5 ELM>FUND S 117=Q2|55=SAP|133=1
        6 ELM>FUND 0
        7 BANK>FUND 0
        8 FUND>ELM D 11=C1|117=Q2|54=1|38=5
    """).log()
    partition = Partition()
    partition.work([(data, time - 600 * SECOND * (b"49=ELM" in data)) for data, time in before])
    partition.restart()
    partition.work([hit])
    _, quoted, taken = partition.published("events")
    assert "CLOCK_SKEW" not in quoted.flags
    assert taken.quote_age_us == taken.time - quoted.time == 3 * SECOND


def test_the_committed_sample_of_format_2_still_opens():
    records = json.loads(Path(__file__).with_name("journal-2.json").read_text())
    partition = Partition("", {bytes.fromhex(key): bytes.fromhex(records[key]) for key in records})
    assert Stored.BOX in {key[0] for key in partition.stored} and partition.rerun_messages == 1
    log = dialog(BEFORE + "3 FUND>BANK D 11=C1|117=Q1\n9 BANK>FUND 0\n9 FUND>BANK 0").log()
    partition.work(log[3:])
    assert partition.told() == [("HIT", "Q1"), ("EXPIRED", "Q3")]
    assert partition.published("events")[0].quote_age_us == 3 * SECOND


if __name__ == "__main__":
    made = Partition()
    made.work(dialog(BEFORE).log()[:2], save=True)
    made.work(dialog(BEFORE).log()[2:])
    with Path(__file__).with_name(f"journal-{VERSION}.json").open("x") as file:
        json.dump({key.hex(): value.hex() for key, value in made.stored.items()}, file, indent=1)
