from streams.fix.values import ABSENT, MOST_SKEW
from streams.kafka.log.clock import FEED_PATIENCE, FeedMark, LogClock, decode_mark
from streams.pipeline.log_time import Stamped, Upcoming

START = 1_000_000_000


def record(clock, timestamp):
    stamped = Stamped(timestamp)
    stamped.sender = clock.sender("A", "B")
    clock.record(stamped, Upcoming(), max(timestamp, START), False)


def test_it_does_not_start_before_the_first_record():
    clock = LogClock(START)
    clock.idle_until(START + 50)
    assert clock.log_time == ABSENT


def test_it_never_goes_backwards():
    clock = LogClock(START)
    record(clock, 500)
    record(clock, 400)
    assert clock.log_time == 500


def test_idle_time_is_added_to_an_old_backlog():
    clock = LogClock(START)
    record(clock, 500)
    clock.idle_until(START + 7)
    assert clock.log_time == 507


def test_idle_time_counts_from_the_last_record_of_a_downtime():
    clock = LogClock(START, log_time=START)
    record(clock, START + 1000)
    clock.idle_until(START + 5000)
    assert clock.log_time == START + 5000


def test_a_wall_clock_set_back_adds_nothing():
    clock = LogClock(START, log_time=500)
    clock.idle_until(START - 100)
    assert (clock.log_time, clock.wall_time) == (500, START)


def test_a_feed_in_mid_file_stops_idle_time_until_it_is_given_up():
    clock = LogClock(START)
    clock.fed(START, FeedMark(500, 0, True))
    clock.idle_until(START + FEED_PATIENCE - 1)
    assert clock.log_time == 500
    clock.idle_until(START + FEED_PATIENCE)
    assert clock.log_time == 500 + FEED_PATIENCE


def test_a_file_older_than_log_time_keeps_its_pace_but_never_passes_the_present():
    clock = LogClock(START, log_time=9000)
    clock.fed(START, FeedMark(100, 0, True))
    clock.fed(START, FeedMark(130, 30, True))
    assert clock.log_time == 9030
    clock.fed(START, FeedMark(START - 100, START - 230, True))
    assert clock.log_time == START


def test_a_header_cannot_carry_log_time_into_the_future():
    clock = LogClock(START)
    clock.fed(START, FeedMark(10**17, 0, False))
    assert clock.log_time == START + MOST_SKEW


def test_only_a_header_that_feed_could_write_is_a_mark():
    mark = decode_mark(FeedMark(5, 2, True).encode())
    assert (mark.log_time, mark.gap, mark.more) == (5, 2, True)
    for header in (b"", b"1 2", b"-1 0 0", b"9" * 19 + b" 0 0", b"\xff 0 0"):
        assert decode_mark(header) is None
