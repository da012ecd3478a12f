"""The chart, as the real Helm renders it."""

import json
import subprocess
import tomllib
from pathlib import Path

import pytest
import yaml

from streams.settings import load_settings
from tests.deploy.chart import CHART, EVERY_OPTION, Pod, helm, only, render
from tests.support.tools import ROOT, require_tool

ONE_REPLAY = {"replay": {"enabled": True, "outputAppId": "trial"}, "keda": {"enabled": True}}
STRIMZI = yaml.safe_load((CHART / "examples/strimzi.yaml").read_text())
STRIMZI["keda"] = {"enabled": True}
VALUES = pytest.mark.parametrize(
    "values",
    [{}, EVERY_OPTION, ONE_REPLAY, STRIMZI],
    ids=["defaults", "every option", "one replay", "strimzi"],
)
CUSTOM_KINDS = {"ServiceMonitor", "PrometheusRule", "ScaledObject", "TriggerAuthentication"}


def validate(manifests, folder) -> subprocess.CompletedProcess:
    path = folder / "manifests.yaml"
    path.write_text(yaml.safe_dump_all(m for m in manifests if m["kind"] not in CUSTOM_KINDS))
    command = [require_tool("kubernetes-validate"), "--strict", path]
    return subprocess.run(command, capture_output=True, text=True)


@VALUES
def test_lint(values):
    result = helm("lint", "--strict", CHART, values=values)
    assert result.returncode == 0, result.stdout + result.stderr


@VALUES
def test_manifests_match_the_kubernetes_schemas(values, tmp_path):
    result = validate(render(values), tmp_path)
    assert result.returncode == 0, result.stdout + result.stderr
    assert "WARN" not in result.stdout


def test_the_validator_notices_a_misspelt_field(tmp_path):
    service = only(render({}), "Service")
    service["spec"]["clusterIp"] = "None"
    assert validate([service], tmp_path).returncode != 0


def test_settings_and_credentials_reach_the_service(tmp_path, monkeypatch):
    tls = {"ca.crt": "ca", "tls.crt": "certificate", "tls.key": "key"}
    secrets = {
        "kafka-login": {"username": "fx", "password": "for kafka"},
        "registry-login": {"username": "fx", "password": "for the registry"},
        "kafka-tls": tls,
        "registry-tls": tls,
    }
    venues = {"kind": "ConfigMap", "metadata": {"name": "venues"}, "data": {"ecn.xml": "<fix/>"}}
    pod = Pod([*render(EVERY_OPTION), venues], "StatefulSet", tmp_path, secrets)
    for name, value in pod.env.items():
        monkeypatch.setenv(name, value)

    settings = load_settings()

    folder = tmp_path / "etc/quote-streams"
    assert settings.librdkafka() == {
        "bootstrap.servers": "kafka:9092",
        "message.max.bytes": "4000000",
        "socket.keepalive.enable": "true",
        "security.protocol": "SASL_SSL",
        "sasl.mechanism": "SCRAM-SHA-512",
        "sasl.username": "fx",
        "sasl.password": "for kafka",
        "ssl.ca.location": f"{folder}/kafka-tls/ca.crt",
        "ssl.certificate.location": f"{folder}/kafka-tls/tls.crt",
        "ssl.key.location": f"{folder}/kafka-tls/tls.key",
    }
    assert settings.registry.client_config()["basic.auth.user.info"] == "fx:for the registry"
    assert settings.registry.key_file.read_text() == "key"
    assert not settings.registry.auto_register
    assert settings.instance_id == "fx-quote-streams-0"
    assert settings.parties == {"BANK": ["BANK_PX", "007"]}
    assert settings.grace.total_seconds() == 0.5
    assert settings.strict
    assert {path.name for path in (folder / "dictionaries").iterdir()} == {"bank.xml", "ecn.xml"}


VARIABLES = {  # by KEDA's name for the same thing
    "username": "SASL_USERNAME",
    "password": "SASL_PASSWORD",
    "ca": "SSL_CA_LOCATION",
    "cert": "SSL_CERTIFICATE_LOCATION",
    "key": "SSL_KEY_LOCATION",
}
STRIMZI_TLS = {"existingSecret": "quotes", "certKey": "user.crt", "privateKeyKey": "user.key"}


@pytest.mark.parametrize(
    ("credentials", "user_secret", "expected"),
    [
        (STRIMZI["credentials"], {"password": "p"}, {"username": "quotes", "password": "p"}),
        (
            {"kafkaTls": STRIMZI["credentials"]["kafkaTls"] | STRIMZI_TLS},
            {"ca.crt": "signs clients", "user.crt": "c", "user.key": "k"},
            {"cert": "c", "key": "k"},
        ),
    ],
    ids=["scram", "tls"],
)
def test_strimzis_secrets_reach_the_service_and_keda(credentials, user_secret, expected, tmp_path):
    manifests = render(STRIMZI | {"credentials": credentials})
    secrets = {"quotes": user_secret, "my-cluster-cluster-ca-cert": {"ca.crt": "signs brokers"}}
    secrets |= {m["metadata"]["name"]: m["stringData"] for m in manifests if m["kind"] == "Secret"}
    expected = expected | {"ca": "signs brokers"}

    references = only(manifests, "TriggerAuthentication")["spec"]["secretTargetRef"]
    assert {to["parameter"]: secrets[to["name"]][to["key"]] for to in references} == expected
    env = Pod(manifests, "StatefulSet", tmp_path, secrets).env
    for parameter, value in expected.items():
        given = env[f"QUOTE_STREAMS_KAFKA__{VARIABLES[parameter]}"]
        assert value == (Path(given).read_text() if given.startswith("/") else given)


def test_extra_volumes_are_mounted_in_every_pod(tmp_path):
    manifests = render(EVERY_OPTION)
    job = only(manifests, "CronJob")["spec"]["jobTemplate"]
    pods = [only(manifests, "StatefulSet")["spec"]["template"], job["spec"]["template"]]
    for pod in (*pods, only(manifests, "Pod")):
        assert EVERY_OPTION["extraVolumes"][0] in pod["spec"]["volumes"]
        assert EVERY_OPTION["extraVolumeMounts"][0] in pod["spec"]["containers"][0]["volumeMounts"]


def test_the_network_policy_admits_only_those_named():
    closed = only(render({"networkPolicy": {"enabled": True}}), "NetworkPolicy")["spec"]
    assert closed["policyTypes"] == ["Ingress"] and "ingress" not in closed
    policy = only(render(STRIMZI), "NetworkPolicy")["spec"]
    assert [rule["from"] for rule in policy["ingress"]] == [STRIMZI["networkPolicy"]["metricsFrom"]]
    assert policy["policyTypes"] == ["Ingress", "Egress"]
    assert [rule["ports"][0]["port"] for rule in policy["egress"]] == [53, 9093]


def keda_trigger(settings, **keda):
    manifests = render({"settings": settings, "keda": {"enabled": True, **keda}})
    return only(manifests, "ScaledObject")["spec"]["triggers"][0]["metadata"]


def test_keda_can_resolve_the_brokers_from_its_own_namespace():
    trigger = keda_trigger({"bootstrap_servers": "a:9092, b.example.com:9093,c,[::1]:9092"})
    expected = "a.default.svc:9092,b.example.com:9093,c.default.svc,[::1]:9092"
    assert trigger["bootstrapServers"] == expected


def test_idle_partitions_do_not_make_keda_add_pods():
    for trigger in (keda_trigger({"partitions": 120}), keda_trigger({}, partitions=120)):
        assert 40 * 120 / int(trigger["lagThreshold"]) < 2  # minReplicas


def test_the_users_security_protocol_wins():
    values = EVERY_OPTION | {"settings": {"kafka": {"security.protocol": "SASL_PLAINTEXT"}}}
    manifests = render(values)
    (text,) = filter(None, (m.get("data", {}).get("settings.toml") for m in manifests))
    assert tomllib.loads(text)["kafka"]["security.protocol"] == "SASL_PLAINTEXT"
    assert "tls" not in only(manifests, "ScaledObject")["spec"]["triggers"][0]["metadata"]


@pytest.mark.parametrize(
    "change", [{"settings": {"grace": "2s"}}, {"dictionaries": {"files": {"a.xml": "<fix/>"}}}]
)
def test_a_change_of_settings_restarts_the_pods(change):
    before, after = (only(render(v), "StatefulSet")["spec"]["template"] for v in ({}, change))
    assert before["metadata"]["annotations"] != after["metadata"]["annotations"]


def test_dashboards_and_rules_are_those_of_deploy():
    manifests = render(EVERY_OPTION)
    rules = ROOT / "deploy/prometheus/alerts.yml"
    assert only(manifests, "PrometheusRule")["spec"] == yaml.safe_load(rules.read_text())
    files = {name: text for m in manifests for name, text in m.get("data", {}).items()}
    for name in ("desk", "operators"):
        dashboard = ROOT / f"deploy/grafana/dashboards/{name}.json"
        assert json.loads(files[f"quote-streams-{name}.json"]) == json.loads(dashboard.read_text())


@pytest.mark.parametrize(("keyed", "topic"), [(False, "fx.by-link"), (True, "fix.raw")])
def test_keda_watches_what_the_workers_read(keyed, topic):
    manifests = render(EVERY_OPTION | {"settings": {"app_id": "fx", "keyed_by_link": keyed}})
    (trigger,) = only(manifests, "ScaledObject")["spec"]["triggers"]
    assert trigger["metadata"] == {
        "bootstrapServers": "kafka:9092",
        "consumerGroup": "fx",
        "topic": topic,
        "lagThreshold": "1000000",
        "offsetResetPolicy": "earliest",
        "sasl": "scram_sha512",
        "tls": "enable",
    }
    assert "replicas" not in only(manifests, "StatefulSet")["spec"]


def test_a_replay_verifies_unless_it_has_somewhere_to_write():
    def arguments(job):
        return " ".join(job["spec"]["template"]["spec"]["containers"][0]["args"])

    nightly = only(render(EVERY_OPTION), "CronJob")["spec"]["jobTemplate"]
    once = only(render(ONE_REPLAY), "Job")
    assert arguments(nightly) == "replay --from -24h --to -5m --verify"
    assert arguments(once) == "replay --from -24h --to -5m --output-app-id trial"


def test_a_replay_is_not_one_of_the_services_pods():
    manifests = render(ONE_REPLAY)
    labels = only(manifests, "Job")["spec"]["template"]["metadata"]["labels"]
    assert not only(manifests, "Service")["spec"]["selector"].items() <= labels.items()


def test_names_fit_with_the_longest_release_name():
    release = "r" * 53
    assert len(only(render(ONE_REPLAY, release), "Job")["metadata"]["name"]) <= 63
    assert len(only(render(EVERY_OPTION, release), "CronJob")["metadata"]["name"]) <= 52


@pytest.mark.parametrize(
    ("values", "complaint"),
    [
        ({"replicas": 3}, "replicas"),
        ({"settings": {"kafka": {"sasl.password": "x"}}}, "sasl.password"),
        ({"settings": {"registry": {"url": "https://a:b@host"}}}, "url"),
        ({"settings": {"instance_id": "shared"}}, "instance_id"),
        ({"keda": {"enabled": True, "minReplicas": 0}}, "minReplicas"),
        ({"keda": {"enabled": True}, "settings": {"token_provider": "a:b"}}, "token_provider"),
        ({"replay": {"enabled": True, "outputAppId": "quotes"}}, "must differ"),
    ],
)
def test_bad_values_are_refused(values, complaint):
    result = helm("template", "fx", CHART, values=values)
    assert result.returncode != 0
    assert complaint in result.stderr
