"""What can be checked in deploy/ without running it."""

import re
import subprocess
import tomllib

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from streams.metrics.declarations import Metric
from streams.settings import load_settings
from tests.deploy.dashboards import DASHBOARDS, interpolate, panels, queries
from tests.support.product import quote_streams
from tests.support.tools import ROOT, require_tool

DEPLOY = ROOT / "deploy"
RULES = (DEPLOY / "prometheus/alerts.yml").read_text()
ALERTS = yaml.safe_load(RULES)["groups"][0]["rules"]
SERVICES = yaml.safe_load((DEPLOY / "compose.yaml").read_text())["services"]
DECLARED = {metric.value.name for metric in Metric}


def metrics_in(text: str) -> set[str]:
    names = re.findall(r"quote_streams_\w+", text)
    return {re.sub(r"_(bucket|count|sum)$", "", name) for name in names}


@pytest.mark.parametrize(
    "command",
    [
        "hadolint Dockerfile",
        "promtool check config prometheus/prometheus.yml",
        "promtool test rules prometheus/alerts.test.yml",
    ],
)
def test_the_tool_finds_no_fault(command):
    tool, *args = command.split()
    result = subprocess.run([require_tool(tool), *args], cwd=DEPLOY, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr


@pytest.mark.parametrize("alert", ALERTS, ids=lambda alert: alert["alert"])
def test_an_alert_has_a_runbook_entry_and_cases_both_ways(alert):
    name = alert["alert"]
    assert alert["annotations"]["runbook"] == f"docs/runbook.md#{name.lower()}"
    assert f"\n## {name}\n" in (ROOT / "docs/runbook.md").read_text()
    tests = yaml.safe_load((DEPLOY / "prometheus/alerts.test.yml").read_text())["tests"]
    cases = [
        case for test in tests for case in test["alert_rule_test"] if case["alertname"] == name
    ]
    assert {bool(case["exp_alerts"]) for case in cases} == {True, False}


def test_alerts_use_declared_metrics():
    assert metrics_in(RULES) <= DECLARED


def test_every_metric_is_on_a_dashboard_and_in_the_docs():
    assert metrics_in(" ".join(query for _, query in queries())) == DECLARED
    page = (ROOT / "docs/monitoring.md").read_text()
    assert {name for name in DECLARED if f"`{name.split('_', 2)[2]}`" not in page} == set()


@pytest.mark.parametrize("name", ["desk", "operators"])
def test_panels_are_described_and_do_not_overlap(name):
    dashboard = DASHBOARDS[name]
    variables = [variable["name"] for variable in dashboard["templating"]["list"]]
    assert variables == ["datasource", "app", "cluster", "namespace", "job", "dealer"]
    for panel in panels(dashboard):
        assert panel["description"] and panel["fieldConfig"]["defaults"]["unit"]
        assert panel["datasource"]["uid"] == "${datasource}"
    cells = [
        (x, y)
        for box in (panel["gridPos"] for panel in dashboard["panels"])
        for x in range(box["x"], box["x"] + box["w"])
        for y in range(box["y"], box["y"] + box["h"])
    ]
    assert len(cells) == len(set(cells))


def test_a_dashboard_counts_one_installation_of_an_application(tmp_path):
    (trades,) = (query for name, query in queries() if name.startswith("desk: Trades"))
    series = 'quote_streams_events_total{{app_id="fx",type="TRADED",{}}}'.format
    others = ['job="trial"', 'job="qs",namespace="trial"', 'job="qs",cluster="spare"']
    samples = {series('job="qs"'): "0x30 2x30"} | {series(one): "0x30 50x30" for one in others}
    expected = {"eval_time": "1h", "exp_samples": [{"labels": "{}", "value": 2}]}
    test = {
        "interval": "1m",
        "input_series": [{"series": name, "values": values} for name, values in samples.items()],
        "promql_expr_test": [{"expr": interpolate(trades, "fx"), **expected}],
    }
    (tmp_path / "test.yml").write_text(yaml.safe_dump({"tests": [test]}))
    command = [require_tool("promtool"), "test", "rules", tmp_path / "test.yml"]
    result = subprocess.run(command, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr
    for name, query in queries():
        assert query.count("quote_streams_") == query.count('job="$job"'), name


def test_the_image_pins_its_packages_and_has_the_notice():
    lines = (DEPLOY / "constraints.txt").read_text().splitlines()
    pins = dict(line.split("==") for line in lines if not line.startswith("#"))
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())
    wanted = project["project"]["dependencies"] + project["build-system"]["requires"]
    wanted += project["project"]["optional-dependencies"]["parquet"]
    for requirement in map(Requirement, wanted):
        assert pins[canonicalize_name(requirement.name)] in requirement.specifier
    assert "PIP_CONSTRAINT=/source/deploy/constraints.txt" in (DEPLOY / "Dockerfile").read_text()
    assert {"!NOTICE", "!deploy/constraints.txt"} <= {*(ROOT / ".dockerignore").read_text().split()}


def test_compose_mounts_files_that_exist():
    mounts = [volume for service in SERVICES.values() for volume in service.get("volumes", [])]
    assert mounts
    assert [mount for mount in mounts if not (DEPLOY / mount.split(":")[0]).exists()] == []


@pytest.mark.parametrize("name", ["service", "traffic"])
def test_compose_gives_flags_and_settings_that_exist(name, monkeypatch):
    service = SERVICES[name]
    assert quote_streams(*service["command"], "--help", env={}).returncode == 0
    for variable, value in service["environment"].items():
        monkeypatch.setenv(variable, value)
    address = load_settings().bootstrap_servers
    assert address in SERVICES["kafka"]["environment"]["KAFKA_ADVERTISED_LISTENERS"]
