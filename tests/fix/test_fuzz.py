from tests.fix.fuzz import Fuzzer


def test_short_seeded_run():
    fuzzer = Fuzzer(seed=0)
    for _ in range(1000):
        fuzzer.step()
    assert fuzzer.outcomes["decoded"] > 500
    assert fuzzer.outcomes["TRUNCATED"] > 20
