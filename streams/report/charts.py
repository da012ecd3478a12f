"""The geometry of the charts over time. A template draws it as SVG."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import NamedTuple

from streams.report import formats
from streams.report.history import DAY, SECOND, Period, Stretch

WIDTH, HEIGHT = 520, 180
LEFT, RIGHT, TOP, BOTTOM = 52, 500, 10, 156  # of the plot

_MOST_LEVELS = 4
_MOST_TIME_LABELS = 6
_BAR_SHARE = 0.78
_WIDEST_BAR = 36
_LABEL_STEPS = [
    *(seconds * SECOND for seconds in (1, 2, 5, 10, 15, 20, 30)),
    *(minutes * 60 * SECOND for minutes in (1, 2, 5, 10, 15, 20, 30)),
    *(hours * 3600 * SECOND for hours in (1, 2, 3, 4, 6, 12, 24, 48, 96, 168)),
]


class Series(NamedTuple):
    label: str
    colour: str  # a class of the style sheet
    value: Callable[[Period], float | None]


class Bar(NamedTuple):
    x: float
    y: float
    width: float
    height: float
    colour: str
    tip: str


class Line(NamedTuple):
    points: list[tuple[float, float]]
    colour: str


@dataclass
class Chart:
    title: str
    series: Sequence[Series]
    times: list[tuple[float, str]]  # labels, by x
    levels: list[tuple[float, str]]  # labels, by y
    bars: list[Bar] = field(default_factory=list)
    lines: list[Line] = field(default_factory=list)


_REQUESTS = (
    Series("Traded", "good", lambda period: period.requests.traded),
    Series("Only quoted", "soft", lambda period: period.requests.quoted - period.requests.traded),
    Series("Not quoted", "warm", lambda period: period.requests.requests - period.requests.quoted),
)
_PRICES = (Series("New and updated", "main", lambda period: period.prices),)
_ANSWERS = (
    Series("Trades", "good", lambda period: period.trades),
    Series("Rejects", "bad", lambda period: period.rejects),
)
_RESPONSE = (
    Series("Median", "main", lambda period: period.response.median),
    Series("99th percentile", "warm", lambda period: period.response.p99),
)


def over_time(stretch: Stretch) -> list[Chart]:
    """Those that have something to show."""
    charts = (
        _stacked("Requests", _REQUESTS, stretch),
        _stacked("Quotes", _PRICES, stretch),
        _stacked("Trades and rejects", _ANSWERS, stretch),
        _lines("Response time", _RESPONSE, stretch),
    )
    return [chart for chart in charts if chart.bars or chart.lines]


def _stacked(title: str, series: Sequence[Series], stretch: Stretch) -> Chart:
    columns = [[one.value(period) or 0 for one in series] for period in stretch.periods]
    top, levels = _levels(max(map(sum, columns)), formats.compact)
    chart = Chart(title, series, _time_labels(stretch), levels)
    width = min(_WIDEST_BAR, (RIGHT - LEFT) / len(columns) * _BAR_SHARE)
    for index, values in enumerate(columns):
        x, y = _x(index + 0.5, stretch) - width / 2, float(BOTTOM)
        when = _time_label(stretch.start + index * stretch.width, stretch.width, stretch)
        for one, value in zip(series, values, strict=True):
            if value:
                height = BOTTOM - _y(value, top)
                y -= height
                tip = f"{when} · {one.label}: {value:,}"
                chart.bars.append(Bar(x, y, width, height, one.colour, tip))
    return chart


def _lines(title: str, series: Sequence[Series], stretch: Stretch) -> Chart:
    rows = [[one.value(period) for period in stretch.periods] for one in series]
    top, levels = _levels(max(value or 0 for row in rows for value in row), formats.duration)
    chart = Chart(title, series, _time_labels(stretch), levels)
    for one, values in zip(series, rows, strict=True):
        for run in _unbroken(values):
            points = [(_x(index + 0.5, stretch), _y(value, top)) for index, value in run]
            chart.lines.append(Line(points, one.colour))
    return chart


def _unbroken(values: list[float | None]) -> Iterator[list[tuple[int, float]]]:
    for is_gap, run in groupby(enumerate(values), key=lambda pair: pair[1] is None):
        if not is_gap:
            yield [(index, value or 0) for index, value in run]


def _x(periods: float, stretch: Stretch) -> float:
    return LEFT + (RIGHT - LEFT) * periods / len(stretch.periods)


def _y(value: float, top: float) -> float:
    return BOTTOM - (BOTTOM - TOP) * value / top


def _levels(highest: float, label: Callable[[float], str]) -> tuple[int, list[tuple[float, str]]]:
    """The top of the axis, and its round levels."""
    least = max(1, highest / _MOST_LEVELS)
    power: int = 10 ** math.floor(math.log10(least))
    step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= least)
    top = step * max(1, math.ceil(highest / step))
    return top, [(_y(at, top), label(at) if at else "0") for at in range(0, top + 1, step)]


def _time_labels(stretch: Stretch) -> list[tuple[float, str]]:
    length = stretch.width * len(stretch.periods)
    least = max(stretch.width, length / _MOST_TIME_LABELS)
    step = next((step for step in _LABEL_STEPS if step >= least), DAY * math.ceil(least / DAY))
    first = stretch.start + -stretch.start % step
    return [
        (_x((time - stretch.start) / stretch.width, stretch), _time_label(time, step, stretch))
        for time in range(first, stretch.start + length + 1, step)
    ]


def _time_label(time: int, step: int, stretch: Stretch) -> str:
    moment, length = formats.moment(time), stretch.width * len(stretch.periods)
    date = f"{moment.day} {moment:%b}"
    if step >= DAY:
        return f"{date} {moment.year}" if length > 300 * DAY else date
    if length > DAY:
        return f"{date} {moment:%H:%M}"
    return f"{moment:%H:%M}" if step >= 60 * SECOND else f"{moment:%H:%M:%S}"
