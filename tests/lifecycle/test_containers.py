"""The core's own containers, against Python's."""

from random import Random

import pytest

from streams.lifecycle.containers.digests import DigestSet
from streams.lifecycle.containers.timers import NEVER, Clock, Timer


@pytest.mark.parametrize("size", [3, 12, 300])
def test_a_clock_always_knows_its_first_timer(size):
    random, clock = Random(size), Clock(0)
    timers, dues = [Timer(tie) for tie in range(size)], {}
    for _ in range(5000):
        timer = random.choice([*timers, *[clock.first() or timers[0]] * (size // 3)])
        if random.random() < 0.3:
            timer.stop()
            dues.pop(timer.tie, None)
        else:
            dues[timer.tie] = random.randrange(size)
            clock.set(timer, dues[timer.tie])
        due, tie = min(((due, tie) for tie, due in dues.items()), default=(NEVER, None))
        assert (clock.first_due(), clock.first()) == (due, None if tie is None else timers[tie])


def test_digests_come_and_go_as_in_a_set():
    random, digests, plain = Random(1), DigestSet(), set()
    pool = [0, 1, (1 << 61) - 1, *(random.getrandbits(61) for _ in range(300))]
    for share_added in (0.9, 0.05, 0.6, 0):
        for digest in random.choices(pool, k=3000):
            if random.random() < share_added:
                digests.add(digest)
                plain.add(digest)
            else:
                digests.discard(digest)
                plain.discard(digest)
            assert digests.size == len(plain)
        assert {digest for digest in pool if digests.has(digest)} == plain


def test_a_digest_keeps_its_number_as_others_come_and_go():
    random, digests = Random(1), DigestSet(24)
    plain = {random.getrandbits(37): random.getrandbits(24) for _ in range(500)}
    for digest, number in plain.items():
        digests.add(digest, number)
    for digest in random.sample(sorted(plain), 450):
        digests.discard(digest)
        plain[digest] = -1
    assert {digest: digests.value_of(digest) for digest in plain} == plain
