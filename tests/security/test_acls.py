"""The ACLs in docs/security.md are enough, and each of them is needed."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from streams.kafka.client.names import Names
from streams.settings import load_settings
from streams.settings.build import build_blueprint
from tests.kafka.messages import hit, now, quote
from tests.security.secured import Acl, documented_acls
from tests.support.processes import wait_for
from tests.support.product import RunningService, committed_values, quote_streams, send, variables

ACLS = documented_acls()
APP_ID = "least"


@pytest.fixture(scope="module")
def with_state(secured, tmp_path_factory):
    """The settings of an application that has run once, on the documented ACLs alone."""
    env = secured.application(APP_ID)
    secured.grant(APP_ID, ACLS)
    with RunningService(tmp_path_factory.mktemp("acls") / "log", env) as service:
        service.wait_until_ready()
        servers = secured.cluster.bootstrap_servers
        wait_for(lambda: committed_values(servers, f"{APP_ID}.changelog"), "state")
        assert service.stop() == 0
    return env


def assert_refused_and_diagnosed(env, operation):
    with ThreadPoolExecutor() as pool:
        run, doctor = pool.map(lambda command: quote_streams(command, env=env), ("run", "doctor"))
    assert run.returncode == 1
    assert "docs/security.md" in run.stderr
    assert "Traceback" not in run.stderr
    assert doctor.returncode == 1
    assert f"{operation} on " in doctor.stdout
    assert "Traceback" not in doctor.stderr


@pytest.mark.parametrize("acl", [acl for acl in ACLS if acl.operation != "Create"], ids=" ".join)
def test_each_acl_is_needed(secured, with_state, acl):
    secured.revoke(APP_ID, acl)
    try:
        assert_refused_and_diagnosed(with_state, acl.operation)
    finally:
        secured.grant(APP_ID, [acl])


def test_create_is_needed_while_topics_are_missing(secured, app_id):
    secured.grant(app_id, [acl for acl in ACLS if acl.operation != "Create"])
    assert_refused_and_diagnosed(secured.application(app_id), "Create")


def test_a_restart_restores_and_goes_on_without_create(secured, with_state, tmp_path):
    def events() -> int:
        return len(committed_values(secured.cluster.bootstrap_servers, f"{APP_ID}.fix.Quote"))

    (create,) = (acl for acl in ACLS if acl.operation == "Create")
    secured.revoke(APP_ID, create)
    before = events()
    secured.send(APP_ID, seed=2)
    with RunningService(tmp_path / "log", with_state) as service:
        wait_for(lambda: service.check_running() or events() > before, "more records")
        assert service.stop() == 0


@pytest.mark.parametrize("rights", [(), ("Describe", "DescribeConfigs")], ids=["none", "no-write"])
def test_a_login_with_no_right_to_the_trades_topic_runs_without_it(
    secured, app_id, tmp_path, rights
):
    """As one that was set up for the other topics by name. It may not apply keep_results either."""
    env = secured.application(app_id) | variables(keep_results="30d")
    others = Names("quotes").needed_outputs(build_blueprint(load_settings()).catalog.names.values())
    by_prefix = [acl for acl in ACLS if acl[:3] == ("Topic", "quotes.", "prefixed")]
    acls = [acl for acl in ACLS if acl not in by_prefix]
    acls += [Acl("Topic", "quotes.trades", "literal", right) for right in rights]
    for topic in (*others, "quotes.changelog", "quotes.by-link"):
        acls += [acl._replace(name=topic, pattern="literal") for acl in by_prefix]
    secured.grant(app_id, acls)
    for topic in ("outcomes", "trades") if rights else ("outcomes",):
        secured.cluster.create_topic(f"{app_id}.{topic}", 1, {"cleanup.policy": "compact"})

    servers = secured.cluster.bootstrap_servers
    with RunningService(tmp_path / "log", env) as service:
        service.wait_until_ready()
        send(servers, f"raw-{app_id}", [("", quote(now(), "TAKEN", 60)), ("", hit(now(), "TAKEN"))])
        events = f"{app_id}.lifecycle"
        wait_for(lambda: b"OTAKEN" in b"".join(committed_values(servers, events)), "the hit")
        assert service.stop() == 0
    log = (tmp_path / "log").read_text()
    assert log.count("running without the trades topic") == 1
    assert "keep_results does not hold" in log
    doctor = quote_streams("doctor", env=env)
    assert doctor.returncode == 0 and "without its trades topic" in doctor.stdout, doctor.stdout


def test_what_tail_needs_besides(secured, with_state):
    topic = Acl("Topic", "quotes.lifecycle", "literal", "Read")
    secured.grant(APP_ID, [topic, Acl("Group", "quotes.tail", "literal", "Describe")])
    tail = quote_streams("tail", "--no-follow", env=with_state)
    assert tail.returncode == 0, tail.stderr
    assert "QUOTED" in tail.stdout
