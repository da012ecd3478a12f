"""The service comes back to an hour of traffic."""

from collections import Counter

from tests.kafka.messages import SECOND, fix, hit, now, quote

MINUTE = 60 * SECOND


def test_answers_in_the_backlog_count_and_the_rest_expires_once_caught_up(either_app):
    """Through the sequencer, the hits are on another partition, and are fetched long after."""
    app = either_app
    app.configure(kafka={"max.partition.fetch.bytes": 20_000})
    app.create_raw(2)
    start = now() - 70 * MINUTE
    app.send(quote(start, "OLD", seconds=30 * 60), timestamp=start // 1000)
    app.start()
    app.wait_for_events(1)
    app.stop()

    producer = app.producer(batch_size=10_000)
    for minute in range(10, 70):
        quoted = start + minute * MINUTE
        answered = quoted + 2 * SECOND
        producer.produce(app.raw, quote(quoted, f"Q{minute}", 5), None, 0, timestamp=quoted // 1000)
        padding = [fix(answered, "FUND>BANK", "0", "58=" + "x" * 9000)] * 10
        for value in [*padding, hit(answered, f"Q{minute}")]:
            producer.produce(app.raw, value, None, int(not app.keyed), timestamp=answered // 1000)
    last = now() - 20 * SECOND
    producer.produce(app.raw, quote(last, "LAST", 2), None, 0, timestamp=last // 1000)
    assert producer.flush(60) == 0
    app.start()

    events = app.wait_for_events(124)
    assert Counter(event["type"] for event in events) == {"QUOTED": 62, "HIT": 60, "EXPIRED": 2}
    assert [event["quote_id"] for event in events if event["type"] == "EXPIRED"] == ["OLD", "LAST"]
    assert not any(event["flags"] for event in events if event["type"] == "HIT")
