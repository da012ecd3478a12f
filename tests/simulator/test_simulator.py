import time
from collections import Counter, defaultdict
from itertools import islice

import pytest
import simplefix

from streams.fix.framing.header import read_header
from streams.simulator import DEFAULT_START, Sent, paced, simulate
from tests.fix.forms import DATA_TAGS


@pytest.fixture(scope="module")
def traffic() -> list[Sent]:
    return list(simulate(7, rate=60, seconds=90))


def test_a_seed_decides_the_traffic(traffic):
    assert list(simulate(7, rate=60, seconds=90)) == traffic
    assert list(islice(simulate(8, rate=60), 50)) != traffic[:50]


def test_messages_are_in_order_and_stamped_with_their_time(traffic):
    times = [message.time for message in traffic]
    assert times == sorted(times)
    assert times == [read_header(message.data, DATA_TAGS).time for message in traffic]


def test_each_session_logs_on_and_counts_from_one(traffic):
    sessions = defaultdict(list)
    for message in traffic:
        sessions[message.sender, message.target].append(read_header(message.data, DATA_TAGS))
    for headers in sessions.values():
        assert headers[0].resets
        assert [header.seq_num for header in headers] == list(range(1, len(headers) + 1))


def test_another_parser_arrives_at_the_same_body_length_and_checksum(traffic):
    parser = simplefix.FixParser()
    for message in traffic[::20]:
        parser.append_buffer(message.data)
        assert parser.get_message().encode() == message.data


def test_every_kind_of_message_is_there(traffic):
    types = Counter(read_header(message.data, DATA_TAGS).msg_type for message in traffic)
    assert set(types) == {"A", "0", "R", "S", "AG", "AJ", "D", "8", "Z"}
    assert types.most_common(1)[0][0] == "S"


def test_the_rate_is_about_what_was_asked(traffic):
    during = [m for m in traffic if m.time < DEFAULT_START + 90_000_000]
    assert len(during) / 90 == pytest.approx(60, rel=0.25)


def test_pacing_never_lets_a_message_out_early():
    now = time.time_ns() // 1000
    for message in paced(Sent(now + wait, "A", "B", b"") for wait in (0, 30_000, 60_000)):
        assert time.time() >= message.time / 1e6
