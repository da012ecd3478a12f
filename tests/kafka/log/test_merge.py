from streams.fix.framing.wire import DataTags
from streams.kafka.log.clock import LogClock
from streams.kafka.log.merge import BUFFER_BYTES, HOLD, EndOffsets, Merge
from tests.kafka.messages import NOON, SECOND, batch, fix

NOW = NOON + 1000 * SECOND


def merge_of(partitions: int) -> Merge:
    return Merge(dict.fromkeys(range(partitions), 0), LogClock(NOW), DataTags({}))


def ends(moment: int, *offsets: int, steady: bool = True) -> EndOffsets:
    return EndOffsets(dict(enumerate(offsets)), moment, moment, steady)


def drain(merge: Merge) -> list[tuple[int, int]]:
    return [(record.source.partition, record.source.position) for record in iter(merge.next, None)]


def test_records_leave_by_timestamp_then_sending_time_then_partition():
    merge = merge_of(3)
    merge.stop_at({0: 2, 1: 1, 2: 1})
    early, late = fix(NOON, "A>B", "0"), fix(NOON + SECOND, "A>B", "0")
    merge.add(batch(0, 0, [(NOON, late), (NOON + 1000, early), (NOON, b"past the end")]), NOW)
    merge.add(batch(1, 0, [(NOON, late)]), NOW)
    merge.add(batch(2, 0, [(NOON, early)]), NOW)
    assert drain(merge) == [(2, 0), (0, 0), (1, 0), (0, 1)]
    assert merge.finished()


def test_it_waits_for_a_partition_with_lag_however_long():
    merge = merge_of(2)
    merge.add(batch(0, 0, [(NOON + SECOND, b"")]), NOW)
    merge.observe(ends(NOW + 100 * SECOND, 1, 1))
    assert drain(merge) == []
    merge.add(batch(1, 0, [(NOON, b"")]), NOW + 100 * SECOND)
    merge.observe(ends(NOW + 101 * SECOND, 1, 1))
    assert drain(merge) == [(1, 0), (0, 0)]


def test_it_holds_a_record_briefly_for_a_partition_that_is_caught_up():
    merge = merge_of(2)
    merge.add(batch(0, 0, [(NOW, b"")]), NOW)
    merge.observe(ends(NOW + HOLD - 1, 1, 0))
    assert drain(merge) == [] and merge.positions() == {0: 0, 1: 0}
    merge.observe(ends(NOW + HOLD, 1, 0))
    assert drain(merge) == [(0, 0)] and merge.positions() == {0: 1, 1: 0}


def test_a_backlog_is_held_only_once():
    merge = merge_of(2)
    for moment in range(NOW, NOW + 50 * HOLD, HOLD):
        merge.observe(ends(moment, 1000, 0))
    merge.add(batch(0, 0, [(NOON, b"")]), NOW + 100 * SECOND)
    assert drain(merge) == [(0, 0)]


def test_time_runs_on_only_when_everything_has_been_read():
    merge = merge_of(1)
    merge.add(batch(0, 0, [(NOON, b"")]), NOW)
    drain(merge)
    merge.observe(ends(NOW + HOLD + 5 * SECOND, 2))
    merge.pass_idle_time()
    assert merge.clock.log_time == NOON
    merge.add(batch(0, 2, []), NOW)  # the missing offset was a transaction marker
    merge.pass_idle_time()
    assert merge.clock.log_time == NOON + 5 * SECOND


def test_time_does_not_run_on_just_after_an_outage():
    merge = merge_of(1)
    merge.add(batch(0, 0, [(NOON, b"")]), NOW)
    drain(merge)
    merge.observe(ends(NOW + 5 * SECOND, 1, steady=False))
    merge.pass_idle_time()
    assert merge.clock.log_time == NOON


def test_idle_time_counts_from_when_an_old_record_was_last_seen_missing():
    merge = merge_of(1)
    merge.observe(ends(NOW + 60 * SECOND, 0))
    merge.add(batch(0, 0, [(NOON, b"")]), NOW + 61 * SECOND)
    drain(merge)
    merge.observe(ends(NOW + 62 * SECOND, 1))
    merge.pass_idle_time()
    assert merge.clock.log_time == NOON + 2 * SECOND


def test_a_timestamp_in_the_future_counts_as_the_present():
    merge = merge_of(1)
    merge.add(batch(0, 0, [(1 << 70, b"")]), NOW)
    assert merge.next().log_time == NOW


def test_a_partition_that_runs_ahead_is_paused_until_it_has_drained():
    merge = merge_of(2)
    megabyte = bytes(1 << 20)
    count = BUFFER_BYTES // 2 // len(megabyte)
    merge.add(batch(0, 0, [(NOON, megabyte)] * count), NOW)
    assert merge.crowded() == [0]
    merge.add(batch(1, 0, [(NOON + SECOND, b"")]), NOW)
    merge.next()
    assert merge.crowded() == [0]
    drain(merge)
    assert merge.crowded() == []
