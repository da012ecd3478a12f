"""The ACLs in docs/security.md are enough, and each of them is needed."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.security.secured import Acl, documented_acls
from tests.support.processes import wait_for
from tests.support.product import RunningService, committed_values, quote_streams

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


def test_what_tail_needs_besides(secured, with_state):
    topic = Acl("Topic", "quotes.lifecycle", "literal", "Read")
    secured.grant(APP_ID, [topic, Acl("Group", "quotes.tail", "literal", "Describe")])
    tail = quote_streams("tail", "--no-follow", env=with_state)
    assert tail.returncode == 0, tail.stderr
    assert "QUOTED" in tail.stdout
