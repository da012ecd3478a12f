"""Every setting, with its default."""

import codecs
import re
from datetime import timedelta
from pathlib import Path
from typing import Literal, Self

from pydantic import Field, SecretStr, ValidationInfo, field_validator, model_validator

from streams.settings.redaction import is_secret, redact
from streams.settings.registry import Registry
from streams.settings.types import Duration, Names, Section, as_list, read_secret
from streams.settings.venues import Venue

_TOPIC_NAME = re.compile(r"[A-Za-z0-9._-]{1,249}")
_FUNCTION = re.compile(r"(?!\d)\w+(\.(?!\d)\w+)*:(?!\d)\w+(\.(?!\d)\w+)*")
_KAFKA_SECRET_FILE = re.compile(r"(.*\.(?:username|password|passphrase|secret|pem))[._]file")


class Limits(Section):
    message_bytes: int = Field(default=1 << 20, ge=1, le=1 << 30)
    fields: int = Field(default=100_000, ge=1, le=1 << 30)
    group_depth: int = Field(default=16, ge=1, le=100)
    live_per_link: int = Field(default=1_500_000, ge=1, le=1 << 30)
    live_per_partition: int = Field(default=3_000_000, ge=1, le=1 << 30)
    remembered_per_link: int = Field(default=1_500_000, ge=1, le=1 << 30)
    remembered_per_partition: int = Field(default=3_000_000, ge=1, le=1 << 30)
    waiting_per_link: int = Field(default=50_000, ge=1, le=1 << 30)
    waiting_per_partition: int = Field(default=100_000, ge=1, le=1 << 30)
    links_per_partition: int = Field(default=50_000, ge=1, le=1 << 30)


class Settings(Section):
    bootstrap_servers: str = Field(default="127.0.0.1:9092", min_length=1)
    app_id: str = Field(default="quotes", max_length=200)
    input_topic: str = "fix.raw"  # or several, joined by commas
    keyed_by_link: bool = False
    keying_confirmed: bool = False
    instance_id: str | None = Field(default=None, max_length=253)
    group_protocol: Literal["classic", "consumer"] = "classic"
    token_provider: str | None = None
    partitions: int | None = Field(default=None, ge=1, le=10_000)
    replication_factor: int | None = Field(default=None, ge=1, le=100)
    keep_results: Duration | None = Field(default=None, ge=timedelta(hours=1))
    commit_interval: Duration = Field(default=timedelta(milliseconds=100), le=timedelta(seconds=5))
    save_interval: Duration = Field(default=timedelta(seconds=5), le=timedelta(minutes=1))
    metrics_host: str = Field(default="127.0.0.1", min_length=1)
    metrics_port: int = Field(default=9464, ge=0, le=65535)

    record_version: int = Field(default=1, ge=1, le=2)
    plain_avro: bool = False
    event_timestamps: bool = False
    strict: bool = False
    encoding: str = "latin-1"
    extra_msg_types: Names = []

    grace: Duration = timedelta(seconds=1)
    max_grace: Duration = timedelta(minutes=2)
    quote_timeout: Duration = timedelta(minutes=5)
    unsolicited_timeout: Duration = timedelta(hours=24)
    request_timeout: Duration = timedelta(minutes=5)
    quote_retention: Duration = timedelta(seconds=60)
    request_retention: Duration = timedelta(minutes=15)
    trade_retention: Duration = timedelta(hours=12)
    repeat_retention: Duration = timedelta(seconds=60)
    session_retention: Duration = timedelta(hours=24)

    hubs: Names = []
    hub_window: Duration = timedelta(milliseconds=250)
    parties: dict[str, Names] = {}
    venues: dict[str, Venue] = {}
    kafka: dict[str, SecretStr] = {}  # any of them may be a credential
    registry: Registry = Registry()
    limits: Limits = Limits()

    def librdkafka(self) -> dict[str, str]:
        """What every Kafka client is given. It holds secrets in the clear: never log it."""
        passed = {name: value.get_secret_value() for name, value in self.kafka.items()}
        return {**passed, "bootstrap.servers": self.bootstrap_servers}

    def redact(self, text: str) -> str:
        """`text` without any of the secrets in these settings."""
        secrets = [value for name, value in self.kafka.items() if is_secret(name)]
        if self.registry.password:
            secrets.append(self.registry.password)
        return redact(text, (secret.get_secret_value() for secret in secrets))

    @field_validator("bootstrap_servers", mode="before")
    @classmethod
    def _join_servers(cls, value: object) -> object:
        return ",".join(map(str, value)) if isinstance(value, list) else value

    @field_validator("input_topic", mode="before")
    @classmethod
    def _join_topics(cls, value: object) -> str:
        names = as_list(value)
        if not isinstance(names, list) or not names:
            names = [value]
        return ",".join(dict.fromkeys(cls._fit_for_a_topic(str(name)) for name in names))

    @field_validator("app_id")
    @classmethod
    def _fit_for_a_topic(cls, value: str) -> str:
        if not _TOPIC_NAME.fullmatch(value):
            raise ValueError("should be letters, digits, '.', '_' and '-', as Kafka topics are")
        return value

    @field_validator("token_provider")
    @classmethod
    def _names_a_function(cls, value: str | None) -> str | None:
        if value is not None and not _FUNCTION.fullmatch(value):
            raise ValueError('should be a module and a function in it, such as "msk:token"')
        return value

    @field_validator("encoding")
    @classmethod
    def _extends_ascii(cls, value: str) -> str:
        try:
            if b"8=FIX".decode(value, "replace") == "8=FIX":
                return codecs.lookup(value).name
        except (LookupError, UnicodeError):
            pass
        raise ValueError('should be an encoding that extends ASCII, such as "cp1252" or "gbk"')

    @field_validator("parties")
    @classmethod
    def _one_party_each(cls, parties: dict[str, list[str]]) -> dict[str, list[str]]:
        owners: dict[str, str] = {}
        for party, comp_ids in parties.items():
            for comp_id in comp_ids:
                if owners.setdefault(comp_id, party) != party:
                    raise ValueError(
                        f"CompID {comp_id} is listed under both {owners[comp_id]} and {party}; "
                        "it can belong to one party only"
                    )
        return parties

    @model_validator(mode="after")
    def _one_keyed_topic(self) -> Self:
        if self.keyed_by_link and "," in self.input_topic:
            raise ValueError(
                "keyed_by_link takes one input_topic: only the sequencer merges several"
            )
        return self

    @model_validator(mode="after")
    def _one_wire_format(self) -> Self:
        if self.plain_avro and self.registry.url is not None:
            raise ValueError("plain_avro and registry.url each choose a format: set only one")
        return self

    @model_validator(mode="after")
    def _name_parties(self) -> Self:
        """A CompID that `[parties]` renames would never match, and silently so."""
        for party, comp_ids in self.parties.items():
            for name in (*self.venues, *self.hubs):
                if name in comp_ids and name not in self.parties:
                    raise ValueError(
                        f"{name} is a CompID of {party}: under venues and hubs, use {party}"
                    )
        return self

    @field_validator("kafka", mode="before")
    @classmethod
    def _as_librdkafka_text(cls, table: object, info: ValidationInfo) -> object:
        if not isinstance(table, dict):
            return table
        folder: Path = (info.context or {}).get("folder", Path())
        passed: dict[str, object] = {}
        for name, value in table.items():
            if secret := _KAFKA_SECRET_FILE.fullmatch(name):
                if secret[1] in table:
                    raise ValueError(f"set {secret[1]} or {name}, not both")
                passed[secret[1]] = read_secret(folder / Path(str(value)).expanduser())
            else:
                passed[name] = _librdkafka_text(value)
        return passed


def _librdkafka_text(value: object) -> object:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, list):
        return ",".join(map(str, value))
    return value if isinstance(value, SecretStr) else SecretStr(str(value))
