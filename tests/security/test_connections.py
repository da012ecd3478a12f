"""TLS and SASL/SCRAM against a real broker, and where a secret must never show."""

import json
import time

import pytest

from streams.settings import load_settings
from tests.security import providers
from tests.security.secured import PASSWORD, documented_acls
from tests.support.certificates import Certificates
from tests.support.processes import wait_for
from tests.support.product import (
    RunningService,
    committed_values,
    http_get,
    quote_streams,
    variables,
)
from tests.support.registry import Registry


def publish_events(secured, app_id, env, log) -> str:
    """Run the service until it has published, and return its log and its metrics."""
    secured.grant(app_id, documented_acls())
    with RunningService(log, env) as service:
        service.wait_until_ready()
        servers = secured.cluster.bootstrap_servers
        wait_for(lambda: committed_values(servers, f"{app_id}.lifecycle"), "events")
        metrics = http_get(service.port, "/metrics")[1]
        assert service.stop() == 0
    assert all(json.loads(line) for line in service.output().splitlines())
    return service.output() + metrics


def test_scram_over_tls_shows_no_secret_even_when_debugging(secured, app_id, tmp_path):
    env = secured.application(app_id)
    (tmp_path / "password").write_text(env.pop("QUOTE_STREAMS_KAFKA__SASL_PASSWORD") + "\n")
    with Registry(login="desk:staple-registry") as registry:
        env |= variables(
            kafka__sasl_password_file=tmp_path / "password",
            kafka__debug="conf,security",
            registry__url=registry.url.replace("://", "://desk:staple-registry@"),
        )
        shown = publish_events(secured, app_id, env, tmp_path / "log")
        doctor = quote_streams("doctor", env=env)
    assert doctor.returncode == 0, doctor.stdout
    shown += doctor.stdout + doctor.stderr
    assert PASSWORD not in shown
    assert "staple-registry" not in shown


def test_tls_with_a_client_certificate(secured, app_id, tmp_path):
    env = {name: value for name, value in secured.application(app_id).items() if "SASL" not in name}
    env |= variables(
        bootstrap_servers=secured.cluster.address("MUTUAL"),
        kafka__security_protocol="SSL",
        kafka__ssl_certificate_location=secured.certificates.client_cert,
        kafka__ssl_key_location=secured.certificates.client_key,
    )
    assert "quote_streams_events_total{" in publish_events(secured, app_id, env, tmp_path / "log")


def with_tokens(secured, app_id, provider: str) -> dict[str, str]:
    return variables(
        bootstrap_servers=secured.cluster.address("TOKEN"),
        app_id=app_id,
        input_topic=f"raw-{app_id}",
        metrics_port=0,
        token_provider=f"{providers.__name__}:{provider}",
        kafka__ssl_ca_location=secured.certificates.ca,
    )


def test_tokens_are_renewed_as_they_expire(secured, app_id, tmp_path):
    secured.application(app_id)
    secured.grant(app_id, documented_acls())
    servers, topic = secured.cluster.bootstrap_servers, f"{app_id}.fix.Quote"
    with RunningService(tmp_path / "log", with_tokens(secured, app_id, "short_lived")) as service:
        service.wait_until_ready()
        time.sleep(providers.LIFE_SECONDS)
        before = len(wait_for(lambda: committed_values(servers, topic), "quotes"))
        secured.send(app_id, seed=2)
        wait_for(lambda: len(committed_values(servers, topic)) > before, "more quotes")
        assert service.stop() == 0


@pytest.mark.parametrize(
    ("provider", "complaint"),
    [
        ("misspelt", "Cannot load the token_provider"),
        ("failing", "failed: LookupError('no credentials')"),
        ("with_a_life_for_an_expiry", "seconds since 1970"),
        ("for_nobody", "refused the credentials"),
    ],
)
def test_a_bad_token_provider(secured, app_id, provider, complaint):
    result = quote_streams("run", env=with_tokens(secured, app_id, provider))
    assert result.returncode == 1 and complaint in result.stderr, result.stderr
    assert "Traceback" not in result.stderr and "hunter2" not in result.stderr


@pytest.mark.parametrize("command", ["run", "doctor", "simulate --live"])
def test_a_wrong_password(secured, app_id, command):
    env = secured.application(app_id) | variables(kafka__sasl_password="wrong-horse")
    result = quote_streams(*command.split(), env=env)
    shown = result.stdout + result.stderr
    assert result.returncode == 1
    assert "refused the credentials" in shown
    assert "Traceback" not in shown
    assert "wrong-horse" not in shown


def test_a_broker_that_the_ca_did_not_sign(secured, app_id, tmp_path):
    env = secured.application(app_id) | variables(kafka__ssl_ca_location=Certificates(tmp_path).ca)
    result = quote_streams("run", env=env)
    assert result.returncode == 1
    assert "TLS to Kafka" in result.stderr
    assert "ssl.ca.location" in result.stderr


def test_printed_settings_hold_no_secret():
    settings = load_settings(
        kafka={"sasl.password": "first-secret", "ssl.key.pem": "second-secret"},
        registry={"url": "https://desk:third-secret@registry.test"},
    )
    for printed in (str(settings), repr(settings), settings.model_dump_json()):
        assert "-secret" not in printed
    assert "-secret" not in settings.redact("first-secret second-secret third-secret")


@pytest.mark.parametrize(
    "toml",
    [
        '[kafka]\n"sasl.pasword" = "hunter2"',
        '[kafka]\n"ssl.key.pem" = "hunter2"\n"security.protocol" = "SSL"',
        '[registry]\nusername = "desk"\npassword = ["hunter2"]',
    ],
)
def test_an_error_in_the_settings_does_not_quote_the_secret(toml, secured, tmp_path):
    (tmp_path / "settings.toml").write_text(toml)
    env = variables(bootstrap_servers=secured.cluster.address("SCRAM"), metrics_port=0)
    result = quote_streams("run", "--config", tmp_path / "settings.toml", env=env)
    assert result.returncode == 1
    assert "Traceback" not in result.stderr
    assert "hunter2" not in result.stdout + result.stderr
