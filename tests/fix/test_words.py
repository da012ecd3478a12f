"""The shortcuts that read eight bytes at a time, against the plain way."""

from hypothesis import given, settings
from hypothesis import strategies as st

from streams.fix.framing.wire import checksum_of, may_hold
from streams.fix.words import Words

seeded = settings(derandomize=True, deadline=None)
alike = st.lists(st.sampled_from(b"\x00\x01\x80\xff8=F"), max_size=40).map(bytes)


@seeded
@given(st.binary(max_size=40) | st.builds(bytes.__mul__, st.just(b"\xff"), st.integers(0, 3000)))
def test_the_checksum_is_the_sum_of_the_bytes(data):
    for end in range(max(len(data) - 9, 0), len(data) + 1):
        assert checksum_of(data, end) == sum(data[:end]) % 256


@seeded
@given(alike, alike)
def test_three_bytes_are_never_missed(before, after):
    data = before + b"8=F" + after
    for start in range(len(before) + 1):
        assert may_hold(data, b"8=F", start, len(before) + 3)


@seeded
@given(alike.filter(lambda data: len(data) >= 8 and b"8=F" not in data))
def test_three_bytes_are_not_seen_where_they_are_not(data):
    assert not may_hold(data, b"8=F", 0, len(data))


@seeded
@given(alike)
def test_a_word_is_never_taken_for_another(data):
    words = Words("latin-1")
    for start in range(len(data) + 1):
        for end in range(start, len(data) + 1):
            assert words.at(data, start, end).raw == data[start:end]


def test_a_value_that_comes_again_is_the_same_object():
    words = Words("latin-1")
    assert words.text(b"8=FIX|55=EUR/USD", 9, 16) is words.text(b"8=FIXT|55=EUR/USD", 10, 17)
