"""Long lists and streams take work in step with their size. Work is counted in Python's calls."""

import sys

import pytest

from streams.compiled import is_compiled
from tests.lifecycle.dialog import Run, dialog

BOOKS = "toml venues.BANK.market_data_quotes = true"


def a_list(size, quote_id="Q{n}"):
    """It is asked for, quoted line by line, taken whole, and filled line by line."""
    lines = "".join(f"|55=S{n}|54=1|38=5" for n in range(size))
    yield f"0 FUND>BANK R 131=R1|146={size}{lines}"
    yield f"0 FUND>BANK R 131=R1|146={size}{lines}"
    for n in range(size):
        yield f"1 BANK>FUND S 131=R1|117={quote_id.format(n=n)}|55=S{n}|133=10"
    yield "2 FUND>BANK AJ 693=P1|131=R1|694=1|11=C1"
    for n in range(size):
        yield f"3 BANK>FUND 8 37=X|11=C1|17=E{n}|150=F|55=S{n}|32=5|31=10|151=0"


def a_list_under_one_quote_id(size):
    return a_list(size, "Q")


def a_list_order(size):
    entries = "".join(f"|299=E{n}|55=S{n}|133=10" for n in range(size))
    yield f"0 BANK>FUND i 117=M1|296=1|302=1|295={size}{entries}"
    yield f"1 FUND>BANK E 66=L|73={size}" + "".join(f"|11=C{n}|117=E{n}" for n in range(size))
    for n in range(size):
        yield f"2 BANK>FUND 8 37=X{n}|11=C{n}|17=E{n}|150=F|32=5|31=10|151=0"


def a_book(size):
    """It grows to `size` entries, of which each is changed, and then a snapshot replaces all."""
    yield BOOKS
    yield "0 FUND>BANK V 262=M|263=1|146=1|55=IBM"
    for n in range(size):
        yield f"1 BANK>FUND X 262=M|268=1|279=0|269=0|278=B{n}|55=IBM|270=10|271=5"
    for n in range(size):
        yield f"2 BANK>FUND X 262=M|268=1|279=1|278=B{n}|270=11"
    yield "3 BANK>FUND W 262=M|55=IBM|268=1|269=0|278=B|270=12"
    for n in range(size):
        yield f"4 FUND>BANK D 11=C{n}|278=B{n}|55=IBM|54=2"
        yield f"4 BANK>FUND 8 37=X{n}|11=C{n}|17=E{n}|150=F|32=5|31=11|151=0"


def calls_to_run(lines):
    script, calls = dialog("\n".join(lines)), 0
    run, log = Run(script.toml), script.log()

    def count(frame, event, argument):
        nonlocal calls
        calls += event == "call"

    sys.setprofile(count)
    try:
        for data, log_time in log:
            run.send(data, log_time)
    finally:
        sys.setprofile(None)
    return calls, [event.type for output in run.outputs for event in output.events]


@pytest.mark.parametrize("story", [a_list, a_list_under_one_quote_id, a_list_order, a_book])
def test_twice_the_size_is_twice_the_work(story):
    (small, _), (large, events) = calls_to_run(story(100)), calls_to_run(story(200))
    assert events.count("TRADED") == 200
    if not is_compiled():  # compiled code makes no calls that can be counted
        assert large < 2.3 * small
