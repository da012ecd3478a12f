import pytest

from streams.errors import UserError
from streams.kafka.client.config import Clients
from streams.settings import load_settings
from tests.support.processes import free_port


def clients(kafka: dict[str, object]) -> Clients:
    return Clients(load_settings(None, bootstrap_servers=f"127.0.0.1:{free_port()}", kafka=kafka))


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("isolation.level", "read_uncommitted"),
        ("enable.auto.commit", True),
        ("transactional.id", "mine"),
        ("acks", 1),
        ("request.required.acks", 1),
        ("topic.auto.offset.reset", "latest"),
    ],
)
def test_an_override_that_would_break_exactly_once_is_refused(name, value):
    with pytest.raises(UserError, match=f"cannot set {name}: "):
        clients({name: value})


def test_settings_pasted_from_another_client_are_taken():
    pasted = clients({"acks": "all", "enable.idempotence": True, "message.max.bytes": 500_000})
    assert pasted.max_message_bytes() == 500_000


def test_a_misspelt_setting_is_named():
    with pytest.raises(UserError, match=r"linger\.sm.*\[kafka\]"):
        clients({"linger.sm": 5}).admin()


@pytest.mark.parametrize("mechanism", [{}, {"sasl.mechanism": "GSSAPI"}])
def test_kerberos_says_how_to_get_a_build_that_has_it(mechanism):
    with pytest.raises(UserError, match=r"Kerberos.*set sasl\.mechanism.*--no-binary"):
        clients({"security.protocol": "SASL_SSL", **mechanism}).admin()
