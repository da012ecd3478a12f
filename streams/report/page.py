"""The report as one HTML page, which needs no script and fetches nothing."""

from collections.abc import Callable, Collection, Mapping
from typing import Any

import jinja2

from streams.records.codes import Result
from streams.report import charts, distribution, formats
from streams.report.bounded import EVERY
from streams.report.cover import Scale
from streams.report.figures import Figures
from streams.report.funnel import busiest, ratio
from streams.report.money.tables import Tables
from streams.report.scorecard import together

_MOST_REQUESTERS, _MOST_INSTRUMENTS = 200, 12  # that are listed, unless every one is asked for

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


def render(
    figures: Figures,
    *,
    source: str,
    hubs: Collection[str] = (),
    filters: Mapping[str, Callable[[Any], str]] | None = None,
) -> str:
    """`source` says what was read, and `hubs` is the setting. `filters` replace the page's own."""
    dealers = figures.scorecard.dealers()
    overall, requests = together(dealers), figures.requests
    stretch = figures.history.stretch()
    every = EVERY if figures.every else None
    context: dict[str, Any] = {
        "figures": figures,
        "source": source,
        "period": figures.span and formats.span(*figures.span, figures.zone),
        "funnel": requests.total,
        "results": [(*_RESULTS[result], count) for result, count in requests.results.most_common()],
        "dealers": dealers,
        "overall": overall,
        "is_dealers_own": len(dealers) == 1,
        "money": Tables(figures.ledger, every=figures.every),
        "scales": [scale for scale in Scale if scale in overall.covers],
        "unlisted_hubs": [name for name in figures.likely_hubs() if name not in hubs],
        "requesters": busiest(requests.requesters.all(), every or _MOST_REQUESTERS),
        "instruments": busiest([*requests.instruments.all()], every or _MOST_INSTRUMENTS),
        "stretch": stretch,
        "charts": charts.over_time(stretch) if stretch else [],
        "quality": figures.quality,
    }
    environment = _environment()
    environment.filters.update(filters or {})
    return environment.get_template("report.html").render(context)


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
        amount=formats.amount,
        duration=formats.duration,
        name=formats.name,
        visible=formats.visible,
    )
    environment.globals.update(ratio=ratio, plot=charts, distribution=distribution)
    return environment
