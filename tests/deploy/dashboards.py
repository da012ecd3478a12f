"""The dashboards' panels and queries."""

import json
from string import Template
from typing import Any

from tests.support.tools import ROOT

DASHBOARDS = {
    path.stem: json.loads(path.read_text())
    for path in sorted((ROOT / "deploy/grafana/dashboards").glob("*.json"))
}


def panels(dashboard: dict[str, Any]) -> list[dict[str, Any]]:
    return [panel for panel in dashboard["panels"] if panel["type"] != "row"]


def queries() -> list[tuple[str, str]]:
    """Where each query is, and its text."""
    return [
        (f"{name}: {panel['title']} ({target['refId']})", target["expr"])
        for name, dashboard in DASHBOARDS.items()
        for panel in panels(dashboard)
        for target in panel["targets"]
    ]


def interpolate(query: str, app_id: str, dealer: str = ".*", job: str = "qs") -> str:
    """As Grafana would. An unknown variable is an error."""
    chosen = {"app": app_id, "cluster": "", "namespace": "", "job": job, "dealer": dealer}
    return Template(query).substitute(chosen, __rate_interval="5m", __range="1h")
