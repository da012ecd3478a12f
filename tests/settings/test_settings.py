from datetime import timedelta
from pathlib import Path

import pytest

from streams.errors import UserError
from streams.settings import Settings, load_settings


@pytest.fixture
def load(tmp_path, monkeypatch):
    def load(toml: str | bytes = "", flags: dict | None = None, **variables: str) -> Settings:
        path = tmp_path / "settings.toml"
        path.write_bytes(toml.encode() if isinstance(toml, str) else toml)
        for name, value in variables.items():
            monkeypatch.setenv("QUOTE_STREAMS_" + name, value)
        return load_settings(path, **(flags or {}))

    return load


def test_flags_beat_variables_which_beat_the_file(load):
    toml = 'app_id = "file"\ninput_topic = "file"\nbootstrap_servers = "file"'
    settings = load(toml, {"app_id": "flag", "input_topic": None}, APP_ID="env", INPUT_TOPIC="env")
    assert (settings.app_id, settings.input_topic) == ("flag", "env")
    assert settings.bootstrap_servers == "file"


def test_a_variable_can_name_the_file(load, tmp_path):
    load("strict = true", CONFIG=str(tmp_path / "settings.toml"))
    assert load_settings().strict


def test_variables_reach_into_tables(load):
    settings = load(
        "[limits]\nfields = 5", LIMITS__GROUP_DEPTH="3", PARTIES__Bank="A, B", HUBS='["F"]'
    )
    assert (settings.limits.fields, settings.limits.group_depth) == (5, 3)
    assert (settings.parties, settings.hubs) == ({"Bank": ["A", "B"]}, ["F"])


def test_what_kubernetes_injects_for_a_service_is_ignored(load):
    settings = load(
        SERVICE_HOST="10.0.0.1",
        SERVICE_PORT="80",
        SERVICE_PORT_METRICS="80",
        PORT="tcp://10.0.0.1:80",
        PORT_80_TCP="tcp://10.0.0.1:80",
        PORT_80_TCP_ADDR="10.0.0.1",
        METRICS_PORT="tcp://10.0.0.1:80",
        KAFKA_SERVICE_HOST="10.0.0.2",
    )
    assert settings == Settings()


@pytest.mark.parametrize(
    ("toml", "variables", "complaint"),
    [
        ("grase = 1", {}, "settings.toml: unknown setting grase. Did you mean grace?"),
        ("[limits]\nfeilds = 1", {}, "Did you mean limits.fields?"),
        ("[limits]\nstrict = true", {}, "above the first [table]"),
        ("", {"APPID": "x"}, "Did you mean QUOTE_STREAMS_APP_ID?"),
        ("", {"KAFKA_LINGER_MS": "5"}, "Did you mean QUOTE_STREAMS_KAFKA__LINGER_MS?"),
        ("", {"GRACE": "soon"}, "QUOTE_STREAMS_GRACE: grace: should be seconds"),
        ("grace = -1", {}, "grace: should be seconds"),
        ("grace = true", {}, "grace: should be seconds"),
        ("grace = inf", {}, "grace: should be seconds"),
        ('grace = "9999999d"', {}, "at most"),
        ("grace = 2s", {}, "not valid TOML"),
        (b'app_id = "\xe9"', {}, "app_id is not UTF-8"),
        ("grace =\u00a02", {}, "no-break spaces"),
        ('app_id = "a b"', {}, "app_id: should be letters"),
        ('encoding = "utf-16"', {}, "extends ASCII"),
        ('encoding = "hex"', {}, "extends ASCII"),
        ('[parties]\nA = ["X"]\nB = ["X"]', {}, "X is listed under both A and B"),
        ('[kafka]\nsasl.password.file = "gone"', {}, "cannot read"),
    ],
)
def test_a_mistake_is_explained(load, toml, variables, complaint):
    with pytest.raises(UserError) as error:
        load(toml, **variables)
    assert complaint in str(error.value)


def test_a_missing_file_is_an_error(tmp_path):
    with pytest.raises(UserError, match="Cannot read the settings file"):
        load_settings(tmp_path / "gone.toml")


@pytest.mark.parametrize(
    ("text", "seconds"),
    [("2", 2), ("0.25", 0.25), ('"3"', 3), ('"500ms"', 0.5), ('"5 min"', 300), ('"1h30m"', 5400)],
)
def test_durations(load, text, seconds):
    assert load(f"grace = {text}").grace == timedelta(seconds=seconds)


@pytest.mark.parametrize("encoding", ["cp1252", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
def test_a_file_saved_on_windows(load, encoding):
    toml = '# caf\u00e9\r\n[parties]\r\nBANK = ["A"]\r\n'
    assert load(toml.encode(encoding)).parties == {"BANK": ["A"]}


def test_kafka_settings_pass_through_however_they_are_written(load):
    toml = '[kafka]\nlinger.ms = 5\n"socket.keepalive.enable" = true\n"bootstrap.servers" = "b:1"'
    assert load(toml, KAFKA__LINGER_MS="7", KAFKA__LOG_LEVEL="3").librdkafka() == {
        "bootstrap.servers": "b:1",
        "linger.ms": "7",
        "socket.keepalive.enable": "true",
        "log_level": "3",
    }


def test_secrets_come_from_files_and_are_never_shown(load, tmp_path):
    (tmp_path / "secret").write_text(" hunter2\n")
    settings = load(
        '[registry]\npassword_file = "secret"\nusername = "me"\nurl = "http://127.0.0.1:1"',
        KAFKA__SASL_PASSWORD_FILE="secret",
    )
    assert settings.librdkafka()["sasl.password"] == " hunter2"
    assert settings.registry.password.get_secret_value() == " hunter2"
    assert "hunter2" not in f"{settings!r} {settings.model_dump()} {settings.model_dump_json()}"


def test_a_secret_from_a_variable_overrides_a_secret_file(load):
    settings = load('[kafka]\nsasl.password.file = "gone"', KAFKA__SASL_PASSWORD="hunter2")
    assert settings.librdkafka()["sasl.password"] == "hunter2"


@pytest.mark.parametrize(
    "toml",
    [
        '[registry]\npasword = "hunter2"',
        '[registry]\npassword = ["hunter2"]',
        'kafka = "sasl.password=hunter2"',
        "[kafka]\nsasl.password = hunter2",
    ],
)
def test_an_error_never_shows_a_value(load, toml):
    with pytest.raises(UserError) as error:
        load(toml)
    assert "hunter2" not in str(error.value)


def test_every_setting_is_documented():
    page = "".join(path.read_text() for path in (Path(__file__).parents[2] / "docs").glob("*.md"))
    names = [*Settings.model_fields, *type(Settings().limits).model_fields]
    assert [name for name in names if f"`{name}`" not in page and f"`[{name}" not in page] == []


@pytest.mark.parametrize("section", ["parties", "venues", "kafka"])
def test_a_top_level_setting_under_a_table_of_free_names(load, section):
    with pytest.raises(UserError) as caught:
        load(f'[{section}]\nhubs = ["HERON", "PLOVER"]\nquote_timeout = "30s"')
    for name in ("hubs", "quote_timeout"):
        assert f"{name} is under [{section}]. It is a top-level setting" in str(caught.value)


@pytest.mark.parametrize(
    "toml",
    [
        '[venues.A]\ndictionary = "C:\\Users\\desk\\bank.xml"\n',
        '[venues.A]\ndictionary = "D:\\data\\bank.xml"',
        '[venues.A]\ndictionary = "C:\\temp\\bank.xml"',  # valid TOML, with a tab and a backspace
        '[kafka]\nssl.ca.location = "certs\\root.pem"',
        '[registry]\npassword_file = "C:\\fix\\"',
    ],
)
def test_a_windows_path_in_double_quotes(load, toml):
    with pytest.raises(UserError, match=r"backslash.*single quotes"):
        load(toml)


def test_a_windows_path_in_single_quotes(load):
    settings = load("[venues.A]\ndictionary = 'C:\\temp\\bank.xml'")
    assert str(settings.venues["A"].dictionary).endswith("C:\\temp\\bank.xml")


def test_settings_pasted_with_their_code_fence(load):
    with pytest.raises(UserError, match="Delete the lines of ```"):
        load("```toml\nstrict = true\n```\n")


@pytest.mark.parametrize("topics", [["in", "out"], "in, out,in", '["in", "out"]'])
def test_several_input_topics(topics):
    assert load_settings(input_topic=topics).input_topic == "in,out"
    with pytest.raises(UserError, match="keyed_by_link takes one input_topic"):
        load_settings(input_topic=topics, keyed_by_link=True)


@pytest.mark.parametrize("topics", [[], "", "in out", ["in", ""]])
def test_input_topics_that_kafka_could_not_have(topics):
    with pytest.raises(UserError, match="input_topic: should be letters"):
        load_settings(input_topic=topics)
