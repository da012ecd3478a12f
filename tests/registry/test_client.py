"""Registering and fetching schemas, and what each way of failing is told as."""

import pytest

from streams.avro.reader import UnreadableRecord
from streams.avro.registry import SchemaRegistry
from streams.errors import UserError
from streams.settings import load_settings
from tests.support.certificates import Certificates
from tests.support.processes import free_port
from tests.support.registry import Registry

PRICE = {"type": "record", "name": "Quote", "fields": [{"name": "price", "type": "long"}]}
TEXT = {"type": "record", "name": "Quote", "fields": [{"name": "price", "type": "string"}]}
WIDER = PRICE | {"fields": [*PRICE["fields"], {"name": "size", "type": "long", "default": 0}]}


def client(url, **table) -> SchemaRegistry:
    return SchemaRegistry(load_settings(registry={"url": url, **table}).registry.client_config())


@pytest.fixture
def server():
    with Registry() as registry:
        yield registry


def test_a_compatible_schema_becomes_the_next_version(server):
    server.register("q-value", PRICE)
    schema_id = client(server.url).resolve("q-value", WIDER, register=True)
    assert server.subjects == {"q-value": [PRICE, WIDER]}
    assert client(server.url).fetch(schema_id) == WIDER


def test_an_incompatible_schema_names_its_subject(server):
    server.register("q-value", PRICE)
    with pytest.raises(UserError, match=r"register q-value.*incompatible.*another app_id"):
        client(server.url).resolve("q-value", TEXT, register=True)


@pytest.mark.parametrize("route", [[], ["latest"]])
def test_compatibility_is_tested_without_registering(server, route):
    server.compatibility_route = route
    server.register("q-value", PRICE)
    registry = client(server.url)
    assert registry.would_accept("q-value", WIDER)
    assert registry.would_accept("new-value", TEXT)
    assert not registry.would_accept("q-value", TEXT)
    assert server.schemas == [PRICE]


def test_without_auto_registration_a_schema_is_only_looked_up(server):
    schema_id = server.register("q-value", PRICE)
    assert client(server.url).resolve("q-value", PRICE, register=False) == schema_id
    with pytest.raises(UserError, match="auto_register is off"):
        client(server.url).resolve("q-value", WIDER, register=False)
    assert server.schemas == [PRICE]


def test_a_read_only_login_is_enough_for_a_registered_schema(server):
    schema_id = server.register("q-value", PRICE)
    server.writable = False
    assert client(server.url).resolve("q-value", PRICE, register=True) == schema_id
    with pytest.raises(UserError, match="this login may not"):
        client(server.url).resolve("q-value", WIDER, register=True)


def test_an_unknown_id_is_an_unreadable_record(server):
    with pytest.raises(UnreadableRecord, match="id, 7"):
        client(server.url).fetch(7)


def test_a_wrong_path_is_not_taken_for_a_missing_schema(server):
    with pytest.raises(UserError, match="not a registry's"):
        client(server.url + "/ui").find("q-value", PRICE)


@pytest.mark.parametrize("answer", [[], {}, "a login page"])
def test_another_kind_of_server(server, answer):
    server.answer = lambda *request: answer
    with pytest.raises(UserError, match="not a registry's"):
        client(server.url).find("q-value", PRICE)


def test_a_registry_that_is_down():
    with pytest.raises(UserError, match="Check that it is running"):
        client(f"http://127.0.0.1:{free_port()}").find("q-value", PRICE)


def test_a_login_in_the_url_is_used_and_never_printed():
    with Registry(login="desk:p@ss:word") as server:
        right = server.url.replace("://", "://desk:p%40ss:word@")
        assert client(right).resolve("q-value", PRICE, register=True) == 1
        with pytest.raises(UserError, match="login was refused") as refusal:
            client(server.url.replace("://", "://desk:hunter2@")).find("q-value", PRICE)
    assert "hunter2" not in str(refusal.value)


def test_tls_with_a_client_certificate(tmp_path):
    ours, theirs = Certificates(tmp_path / "ours"), Certificates(tmp_path / "theirs")
    identity = {"cert_file": ours.client_cert, "key_file": ours.client_key}
    with Registry(tls=ours.server_context(demand_certificate=True)) as server:
        assert client(server.url, ca_file=ours.ca, **identity).resolve("q", PRICE, register=True)
        with pytest.raises(UserError, match="CERTIFICATE_VERIFY_FAILED"):
            client(server.url, ca_file=theirs.ca, **identity).find("q", PRICE)


def test_a_missing_ca_file(tmp_path):
    with pytest.raises(UserError, match="Cannot load the TLS files"):
        client("https://127.0.0.1:1", ca_file=tmp_path / "absent.pem")


@pytest.mark.parametrize(
    ("table", "complaint"),
    [
        ({"url": "localhost:8081"}, "should be like"),
        ({"url": "http://host:port"}, "should be like"),
        ({"url": "desk:hunter2@host"}, "registry"),
        ({"url": "http://desk:hunter2@a,http://desk:hunter2@b"}, "should hold no login"),
        ({"url": "http://desk:hunter2@host", "password": "hunter2"}, "not both"),
        ({"url": "http://host", "password": "hunter2"}, "both username and password"),
        ({"url": "https://host", "key_file": "tls.key"}, "needs cert_file"),
    ],
)
def test_bad_settings(table, complaint):
    with pytest.raises(UserError, match=complaint) as error:
        load_settings(registry=table)
    assert "hunter2" not in str(error.value)
