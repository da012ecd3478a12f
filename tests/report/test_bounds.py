"""What keeps the report small however long the input is."""

import pickle
import random
import statistics

import pytest

from streams.fix.source import file_line
from streams.pipeline import Output
from streams.records.codes import EventType, Result
from streams.records.event import Event
from streams.records.generated import DealerRow, Outcome
from streams.report.distribution import EXACT_UP_TO, RELATIVE_ERROR, Distribution
from streams.report.figures import Figures
from streams.report.history import DAY, MOST_SHOWN, SECOND, History
from streams.report.page import render
from streams.report.scorecard import MOST_DEALERS
from tests.lifecycle.dialog import START_US
from tests.report.support import Page


def merged_from_parts(values):
    whole = Distribution()
    for start in range(3):
        part = Distribution()
        for value in values[start::3]:
            part.add(value)
        whole.merge(part)
    return whole


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("size", [2, 7, EXACT_UP_TO, EXACT_UP_TO + 1, 20_000])
def test_percentiles_are_exact_for_few_values_and_within_the_bound_for_many(size, sign):
    dice = random.Random(size)
    values = [0] + [sign * dice.lognormvariate(0, 4) for _ in range(size - 1)]
    distribution = merged_from_parts(values)
    error = 1e-12 if size <= EXACT_UP_TO else RELATIVE_ERROR
    true = statistics.quantiles(values, n=100, method="inclusive")
    for percent in (1, 50, 90, 99):
        assert distribution.percentile(percent) == pytest.approx(true[percent - 1], rel=error)


def test_a_distribution_stops_growing():
    dice = random.Random(1)
    sizes = [
        len(pickle.dumps(merged_from_parts([dice.uniform(1e3, 1e6) for _ in range(count)])))
        for count in (5_000, 50_000)
    ]
    assert sizes[1] < 2 * sizes[0]


@pytest.mark.parametrize("step", [1, SECOND, 3600 * SECOND, 30 * DAY])
def test_any_length_of_time_fits_the_charts_with_nothing_lost(step):
    history = History()
    for number in range(2_000):
        history.at(START_US + number * step).prices += 1
    stretch = history.stretch()
    assert len(stretch.periods) <= MOST_SHOWN
    assert sum(period.prices for period in stretch.periods) == 2_000
    assert stretch.start <= START_US < stretch.start + stretch.width


def test_a_stray_stamp_does_not_squeeze_the_charts():
    history = History()
    for time in (0, *range(START_US, START_US + 600 * SECOND, SECOND)):
        history.at(time).prices += 1
    stretch = history.stretch()
    assert (stretch.start, stretch.width, stretch.left_off) == (START_US, 10 * SECOND, 1)


def figures_of_strangers(count):
    """Every request has a requester, a dealer and an instrument of its own."""
    figures = Figures()
    for number in range(count):
        time, name, output = START_US + number * SECOND, f"N{number:05}", Output()
        for kind in (EventType.REQUESTED, EventType.QUOTED):
            event = Event(kind, time, file_line("log", 1), b"")
            event.requester = event.quoter = event.dealer = event.symbol = name
            output.events.append(event)
        outcome = Outcome(name, Result.UNANSWERED, time, time)
        outcome.requester = outcome.symbol = name
        outcome.dealers = [DealerRow(name, name)]
        output.outcomes.append(outcome)
        figures.add(output)
    return figures


def test_names_past_the_limits_share_a_row_and_still_count():
    figures = figures_of_strangers(3_000)
    assert len(figures.requests.instruments.all()) == len(figures.requests.requesters.all()) == 2001

    page = Page(render(figures, source=""))
    scorecard = page.rows("scorecard")
    assert sum(name.startswith("N") for name in scorecard) == MOST_DEALERS
    assert (scorecard["All others"][0], scorecard["All dealers"][0]) == ("2,800", "3,000")
    assert page.rows("instruments")["All others"][0] == "2,989"
    assert len(page.html) < 300_000
