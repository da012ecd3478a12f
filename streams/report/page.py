"""The report as one HTML page, which needs no script and fetches nothing."""

from collections.abc import Collection
from typing import Any

import jinja2

from streams.records.codes import Result
from streams.report import charts, distribution, formats
from streams.report.cover import Scale
from streams.report.figures import Figures
from streams.report.funnel import busiest, ratio
from streams.report.scorecard import MOST_DEALERS, together

_MOST_LISTED = 12  # requesters, and instruments

_RESULTS = {
    Result.TRADED: ("Traded", "good"),
    Result.HIT: ("Hit, no answer seen", "warm"),
    Result.TRADE_REJECTED: ("Hit, then rejected", "bad"),
    Result.COVERED: ("Covered", "soft"),
    Result.DONE_AWAY: ("Done away", "soft"),
    Result.PASSED: ("Passed", "soft"),
    Result.ENDED: ("Ended", "soft"),
    Result.CANCELED: ("Canceled", "soft"),
    Result.EXPIRED: ("Quoted, then expired", "soft"),
    Result.UNANSWERED: ("Unanswered", "warm"),
    Result.REJECTED: ("Declined", "warm"),
}


def render(figures: Figures, *, source: str, hubs: Collection[str] = ()) -> str:
    """`source` says what was read, and `hubs` is the setting."""
    dealers = figures.scorecard.dealers()
    overall, requests = together(dealers), figures.requests
    stretch = figures.history.stretch()
    context: dict[str, Any] = {
        "figures": figures,
        "source": source,
        "period": figures.span and formats.span(*figures.span),
        "funnel": requests.total,
        "results": [(*_RESULTS[result], count) for result, count in requests.results.most_common()],
        "dealers": dealers,
        "overall": overall,
        "scales": [scale for scale in Scale if scale in overall.covers],
        "unlisted_hubs": [name for name in figures.likely_hubs() if name not in hubs],
        "requesters": busiest(requests.requesters.all(), _MOST_LISTED),
        "instruments": busiest([*requests.instruments.all()], _MOST_LISTED),
        "stretch": stretch,
        "charts": charts.over_time(stretch) if stretch else [],
        "quality": figures.quality,
    }
    return _environment().get_template("report.html").render(context)


def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("streams.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(
        number=formats.count,
        percent=formats.percent,
        figure=formats.figure,
        duration=formats.duration,
        name=formats.name,
        visible=formats.visible,
    )
    environment.globals.update(
        ratio=ratio, plot=charts, distribution=distribution, most_dealers=MOST_DEALERS
    )
    return environment
