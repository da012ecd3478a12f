"""`--output-app-id`, on a real broker."""

import subprocess
from collections import Counter

import pytest

from streams.errors import UserError
from streams.kafka.client.names import Names
from streams.simulator import simulate
from tests.kafka.app import PRODUCT
from tests.kafka.messages import NOON
from tests.replay.support import PARTITIONS, at, message, replay, send, when


def contents(app, app_id: str) -> Counter:
    topics = Names(app_id).outputs(app.blueprint().catalog.names.values())
    return Counter(
        (record.topic().removeprefix(app_id), record.key(), record.value())
        for record in app.read(*topics)
    )


def test_a_job_that_is_killed_and_run_again_writes_each_record_once(app):
    app.configure(partitions=1)
    killed, whole = (f"{app.names.app_id}.{name}" for name in ("killed", "whole"))
    lines = [sent.data + b"\n" for sent in simulate(start=NOON, rate=50, seconds=15)]
    lines[5:5] = lines[4:5] * 2  # records that are equal but for their source
    command = [*PRODUCT, "replay", "-", "--config", app.config, "--output-app-id"]
    with subprocess.Popen([*command, killed], stdin=subprocess.PIPE) as job:
        job.stdin.writelines(lines[:200])
        job.stdin.flush()
        app.wait_for(lambda: app.read(f"{killed}.lifecycle"), "the first transaction")
        job.stdin.writelines(lines[200:-1])
        job.stdin.flush()
        job.kill()

    reports = [
        subprocess.run([*command, name], input=b"".join(lines), capture_output=True)
        for name in (killed, whole)
    ]
    assert [report.stderr for report in reports if report.returncode] == []
    assert b"were there already" in reports[0].stderr
    written = contents(app, killed)
    assert written == contents(app, whole)
    assert ".trades" in {topic for topic, *_ in written}
    assert {".lifecycle", ".expiry", ".outcomes", ".fix.Quote"} <= {topic for topic, *_ in written}


def test_overlapping_ranges_and_an_open_transaction_leave_no_duplicates(app):
    app.configure(partitions=1)
    app.create_raw(PARTITIONS)
    send(app, [message(n, "BANK>FUND", "S", f"117=Q{n}|55=S{n}|132=1") for n in range(6)])
    other = Names(f"{app.names.app_id}.other")
    replay(app, "--from", when(0), "--to", when(4), "--output-app-id", other.app_id)
    dying = app.producer(transactional_id=other.replay_transactional_id)
    dying.init_transactions(60)
    dying.begin_transaction()
    dying.produce(other.lifecycle, b"never committed")
    dying.flush(60)

    result = replay(app, "--from", when(2), "--output-app-id", other.app_id)
    assert "Wrote 4 records" in result.err and "4 were there already" in result.err
    quoted = [event["quote_id"] for event in app.decoded(other.lifecycle)]
    assert quoted == [f"Q{n}" for n in range(6)]
    assert not app.ends(app.names.lifecycle, app.names.changelog, other.changelog)


@pytest.mark.parametrize("ends", [(3, 9), (9, 3)])
def test_the_longer_of_two_ranges_has_the_last_word_on_an_outcome(app, ends):
    app.configure(partitions=1)
    app.create_raw(1)
    fill = message(1.9, "BANK>FUND", "8", "11=C1|17=E1|150=F|32=1|31=2|151=0")  # a slow clock
    dialog = [
        message(0, "FUND>BANK", "R", "131=R1|146=1|55=A|54=1"),
        message(1, "BANK>FUND", "S", "131=R1|117=Q1|133=2"),
        message(2, "FUND>BANK", "D", "11=C1|117=Q1"),
        fill._replace(time=at(4)),
    ]
    send(app, dialog, partition=0)
    other = Names(f"{app.names.app_id}.other")
    for end in ends:
        replay(app, "--to", when(end), "--output-app-id", other.app_id)
    assert app.decoded(other.outcomes)[-1]["outcome"] == "TRADED"
    assert app.decoded(other.trades)[-1]["status"] == "TRADED"


def test_the_id_of_a_service_is_refused(app):
    app.create_raw(1)
    with pytest.raises(UserError, match="live application's id"):
        replay(app, "--from", "earliest", "--output-app-id", app.names.app_id)
    other = Names(f"{app.names.app_id}.other")
    app.broker.create_topic(other.changelog)
    with pytest.raises(UserError, match="is the id of a service"):
        replay(app, "--from", "earliest", "--output-app-id", other.app_id)
    assert not app.ends(other.lifecycle)
