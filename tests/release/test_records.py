"""The same traffic gives the records that the release gave."""

import pytest

import streams
from tests.release.compare import assert_same_records, differences, record_name
from tests.release.product import PRINTERS, SIMULATIONS, Product, load


@pytest.mark.parametrize("name", SIMULATIONS)
def test_simulate_gives_the_same_bytes(name):
    today, released = Product().simulate(name).split(b"\n"), load(f"{name}.log").split(b"\n")
    for line, (now, then) in enumerate(zip(today, released, strict=True), 1):
        assert now == then, f"line {line}"


def in_order(kind, records):
    """An outcome comes once nothing can change it, and a trade's stays open for a late bust."""
    return sorted(records, key=record_name) if kind == "outcomes" else list(records)


@pytest.mark.parametrize("kind", PRINTERS)
def test_commands_print_the_same_records(kind):
    today = Product().records(kind, load("traffic.log"))
    assert_same_records(in_order(kind, load(f"{kind}.json")), in_order(kind, today))


@pytest.mark.parametrize("kind", ["events", "outcomes"])
def test_api_gives_the_same_ids(kind, tmp_path):
    log = tmp_path / "traffic.log"
    log.write_bytes(load("traffic.log"))
    today = getattr(streams, kind)(log, flush=True)
    released, today = in_order(kind, load(f"{kind}.json")), in_order(kind, today)
    assert list(map(record_name, today)) == list(map(record_name, released))


A = {"outcome_id": "a", "dealers": [{"quotes": 1}]}
B = {"outcome_id": "b"}


@pytest.mark.parametrize(
    ("today", "expected"),
    [
        ([A | {"added": 1, "dealers": [{"quotes": 1, "added": 2}]}, B], []),
        ([A | {"dealers": [{"quotes": 2}]}, B], ["outcome a: .dealers[0].quotes was 1, and is 2"]),
        ([{"outcome_id": "a"}, B], ["outcome a: .dealers is gone"]),
        ([B], ["outcome a is lost"]),
        ([A, A, B], ["outcome a (copy 2) is new"]),
        ([B, A], ["outcome b now comes before outcome a"]),
    ],
)
def test_a_difference_names_its_record_and_field(today, expected):
    assert list(differences([A, B], today)) == expected
